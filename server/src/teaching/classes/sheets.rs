//! Sheets and exams: a class's lists of exercises.

use sqlx::types::Json;

pub use super::model::Sheet;
use super::{Class, exams};
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        input::{self, Parameters},
    },
    database::{Database, Transaction},
    schools::audit,
};

pub const MOST_POINTS: f64 = 200.0;
pub const HEAVIEST: f64 = 100.0;
const USUAL_EXAM_MINUTES: f64 = 30.0;
/// Parameters that belong to one request rather than to a module's settings.
const NOT_SETTINGS: [&str; 5] = ["module", "cmd", "session", "worksheet", "lang"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, sqlx::Type)]
#[serde(rename_all = "lowercase")]
#[sqlx(type_name = "sheet_status", rename_all = "lowercase")]
pub enum Status {
    /// Editable, and unseen by students.
    Draft,
    /// The only status in which scores count.
    Active,
    /// Open for practice; grades are kept.
    Expired,
    /// Unseen by students; grades are kept.
    Hidden,
}

impl Status {
    pub const ALL: [Self; 4] = [Self::Draft, Self::Active, Self::Expired, Self::Hidden];

    pub fn name(self) -> &'static str {
        match self {
            Self::Draft => "draft",
            Self::Active => "active",
            Self::Expired => "expired",
            Self::Hidden => "hidden",
        }
    }
}

pub struct Draft {
    pub id: i64,
    pub title: String,
    pub class: String,
}

/// The sheets of a class that the caller may see, oldest first.
pub async fn of_class(transaction: &mut Transaction, class: &Class) -> Result<Vec<Sheet>> {
    let sheets = sqlx::query_scalar!(
        r#"SELECT document AS "sheet!: Json<Sheet>" FROM sheet_documents WHERE class_id = $1 ORDER BY id"#,
        class.id
    );
    let sheets = sheets.fetch_all(&mut **transaction).await?.into_iter().map(|sheet| sheet.0);
    Ok(sheets.filter(|sheet| class.shows(sheet)).collect())
}

/// The sheet and its class, if the caller may see them.
pub async fn open(transaction: &mut Transaction, caller: &Caller, id: i64) -> Result<(Class, Sheet)> {
    let row = sqlx::query!(
        r#"SELECT class_id AS "class!", document AS "sheet!: Json<Sheet>" FROM sheet_documents WHERE id = $1"#,
        id
    );
    let row = row.fetch_optional(&mut **transaction).await?.ok_or_else(Error::not_found)?;
    let class = Class::open(transaction, caller, row.class).await?;
    if class.shows(&row.sheet) { Ok((class, row.sheet.0)) } else { Err(Error::not_found()) }
}

/// The same, for one of the class's teachers.
pub async fn teach(transaction: &mut Transaction, caller: &Caller, id: i64) -> Result<(Class, Sheet)> {
    let (class, sheet) = open(transaction, caller, id).await?;
    class.require_teacher()?;
    Ok((class, sheet))
}

pub async fn open_to_teach(database: &Database, caller: &Caller, id: i64) -> Result<(Class, Sheet)> {
    teach(&mut database.enter(caller.school).await?, caller, id).await
}

/// The number of the sheet that holds an exercise. It gives no right to either.
pub async fn holding(transaction: &mut Transaction, exercise: i64) -> Result<i64> {
    let sheet = sqlx::query_scalar!("SELECT sheet_id FROM exercises WHERE id = $1", exercise);
    sheet.fetch_optional(&mut **transaction).await?.ok_or_else(Error::not_found)
}

/// The sheet that holds an exercise, for one of its teachers.
pub async fn teach_exercise(transaction: &mut Transaction, caller: &Caller, exercise: i64) -> Result<(Class, Sheet)> {
    let sheet = holding(transaction, exercise).await?;
    teach(transaction, caller, sheet).await
}

/// Locks a sheet for one of its teachers.
pub(super) async fn edit(transaction: &mut Transaction, caller: &Caller, id: i64) -> Result<(Class, Sheet)> {
    sqlx::query!("SELECT FROM sheets WHERE id = $1 FOR NO KEY UPDATE", id).execute(&mut **transaction).await?;
    teach(transaction, caller, id).await
}

pub(super) async fn edit_draft(transaction: &mut Transaction, caller: &Caller, id: i64) -> Result<()> {
    match edit(transaction, caller, id).await?.1.status {
        Status::Draft => Ok(()),
        _ => Err(Error::invalid("", "error-sheet-fixed", "")),
    }
}

/// An exam that is made this way shows no score until it closes.
pub async fn create(database: &Database, caller: &Caller, class: i64, title: &str, is_exam: bool) -> Result<i64> {
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    let id = insert(&mut transaction, &class, title, is_exam).await?;
    sqlx::query!("UPDATE sheets SET shows_scores = minutes IS NULL WHERE id = $1", id)
        .execute(&mut *transaction)
        .await?;
    transaction.commit().await?;
    Ok(id)
}

pub(super) async fn insert(transaction: &mut Transaction, class: &Class, title: &str, is_exam: bool) -> Result<i64> {
    class.require_teacher()?;
    // Sheets are numbered in the order of their ids, so they must appear in that order.
    super::lock(transaction, class.id).await?;
    let insert = sqlx::query_scalar!(
        "INSERT INTO sheets (class_id, title, minutes) VALUES ($1, $2, $3) RETURNING id",
        class.id,
        input::name("title", title)?,
        is_exam.then_some(USUAL_EXAM_MINUTES)
    );
    Ok(insert.fetch_one(&mut **transaction).await?)
}

/// Deletes a sheet with its grades, and returns its class.
pub async fn delete(database: &Database, caller: &Caller, id: i64) -> Result<i64> {
    let mut transaction = database.enter(caller.school).await?;
    let (class, sheet) = edit(&mut transaction, caller, id).await?;
    sqlx::query!("DELETE FROM sheets WHERE id = $1", id).execute(&mut *transaction).await?;
    audit::record(&mut transaction, caller, "sheet-deleted", &format!("{} · {}", sheet.title, class.name)).await?;
    transaction.commit().await?;
    Ok(class.id)
}

/// The sheets that the caller can add exercises to, newest first.
pub async fn drafts(database: &Database, caller: &Caller) -> Result<Vec<Draft>> {
    caller.require(Role::Teacher)?;
    let mut transaction = database.enter(caller.school).await?;
    let query = sqlx::query_as!(
        Draft,
        "SELECT sheets.id, title, name AS class FROM sheets JOIN classes ON classes.id = class_id
         WHERE status = 'draft' AND ($2 OR class_id IN (SELECT class_id FROM members WHERE account_id = $1 AND teaches))
         ORDER BY sheets.id DESC",
        caller.account_id(),
        caller.role >= Role::Administrator
    );
    Ok(query.fetch_all(&mut *transaction).await?)
}

pub async fn set_status(database: &Database, caller: &Caller, id: i64, status: Status) -> Result<()> {
    let mut transaction = database.enter(caller.school).await?;
    let (_, sheet) = edit(&mut transaction, caller, id).await?;
    store_status(&mut transaction, &sheet, status).await?;
    Ok(transaction.commit().await?)
}

/// For a sheet that [`edit`] has locked, or that the transaction made.
pub async fn store_status(transaction: &mut Transaction, sheet: &Sheet, status: Status) -> Result<()> {
    if status != Status::Draft && sheet.exercises.is_empty() {
        return Err(Error::invalid("", "error-sheet-empty", ""));
    }
    if status == Status::Draft && is_worked(transaction, sheet.id).await? {
        return Err(Error::invalid("", "error-sheet-worked", ""));
    }
    sqlx::query!("UPDATE sheets SET status = $2 WHERE id = $1", sheet.id, status as Status)
        .execute(&mut **transaction)
        .await?;
    match status {
        _ if sheet.exam.is_none() => Ok(()),
        Status::Draft => exams::unpin(transaction, sheet.id).await,
        _ => exams::pin(transaction, sheet.id).await,
    }
}

async fn is_worked(transaction: &mut Transaction, sheet: i64) -> Result<bool> {
    let query = sqlx::query_scalar!(
        r#"SELECT EXISTS (SELECT FROM attempts JOIN exercises ON exercises.id = exercise_id
                          WHERE sheet_id = $1 AND registered) AS "worked!""#,
        sheet
    );
    Ok(query.fetch_one(&mut **transaction).await?)
}

/// The module's settings among the parameters of a request, as a query string.
pub fn settings(parameters: &Parameters) -> String {
    let settings = parameters.iter().filter(|(name, _)| !NOT_SETTINGS.contains(&name.as_str()));
    input::encode_query(&settings.cloned().collect::<Vec<_>>())
}
