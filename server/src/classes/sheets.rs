//! Sheets: a class's lists of exercises.

use super::Class;
use crate::{
    accounts::{Caller, Role},
    database::{Database, Transaction},
    error::{Error, Result},
    input::{self, Parameters},
};

const MOST_POINTS: f64 = 200.0;
const HEAVIEST: f64 = 100.0;
const LONGEST_PARAMETERS: usize = 4000;
/// Parameters that belong to one request rather than to a module's settings.
const NOT_SETTINGS: [&str; 5] = ["module", "cmd", "session", "worksheet", "lang"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, sqlx::Type)]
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

pub struct Sheet {
    pub id: i64,
    pub title: String,
    pub status: Status,
    pub exercises: Vec<Exercise>,
}

pub struct Exercise {
    pub id: i64,
    pub sheet_id: i64,
    pub title: String,
    pub module: String,
    pub parameters: String,
    pub required: f64,
    pub weight: f64,
}

pub struct NewExercise<'a> {
    pub module: &'a str,
    pub title: &'a str,
    /// A query string, or a whole link to the module.
    pub parameters: &'a str,
    pub required: f64,
    pub weight: f64,
}

pub struct Draft {
    pub id: i64,
    pub title: String,
    pub class: String,
}

/// The sheets of a class that the caller may see, oldest first.
pub async fn of_class(transaction: &mut Transaction, class: &Class) -> Result<Vec<Sheet>> {
    load(transaction, class, None).await
}

async fn load(transaction: &mut Transaction, class: &Class, only: Option<i64>) -> Result<Vec<Sheet>> {
    let mut sheets = sqlx::query!(
        r#"SELECT id, title, status AS "status: Status" FROM sheets
           WHERE class_id = $1 AND id = coalesce($2, id) AND ($3 OR status IN ('active', 'expired')) ORDER BY id"#,
        class.id,
        only,
        class.taught
    )
    .map(|row| Sheet { id: row.id, title: row.title, status: row.status, exercises: Vec::new() })
    .fetch_all(&mut **transaction)
    .await?;
    let ids: Vec<i64> = sheets.iter().map(|sheet| sheet.id).collect();
    let exercises = sqlx::query_as!(
        Exercise,
        "SELECT exercises.id, sheet_id, exercises.title, address AS module, parameters, required, weight
         FROM exercises JOIN modules ON modules.id = module_id WHERE sheet_id = ANY($1) ORDER BY exercises.id",
        &ids
    );
    for exercise in exercises.fetch_all(&mut **transaction).await? {
        if let Ok(index) = ids.binary_search(&exercise.sheet_id) {
            sheets[index].exercises.push(exercise);
        }
    }
    Ok(sheets)
}

/// The sheet and its class, if the caller may see them.
pub async fn open(transaction: &mut Transaction, caller: &Caller, id: i64) -> Result<(Class, Sheet)> {
    let class = sqlx::query_scalar!("SELECT class_id FROM sheets WHERE id = $1", id)
        .fetch_optional(&mut **transaction)
        .await?
        .ok_or_else(Error::not_found)?;
    let class = Class::open(transaction, caller, class).await?;
    let sheet = load(transaction, &class, Some(id)).await?.pop().ok_or_else(Error::not_found)?;
    Ok((class, sheet))
}

/// The number of the sheet that holds an exercise. It gives no right to either.
pub async fn holding(transaction: &mut Transaction, exercise: i64) -> Result<i64> {
    let sheet = sqlx::query_scalar!("SELECT sheet_id FROM exercises WHERE id = $1", exercise);
    sheet.fetch_optional(&mut **transaction).await?.ok_or_else(Error::not_found)
}

/// Locks a sheet for one of its teachers.
async fn edit(transaction: &mut Transaction, caller: &Caller, id: i64) -> Result<Sheet> {
    sqlx::query!("SELECT FROM sheets WHERE id = $1 FOR NO KEY UPDATE", id).execute(&mut **transaction).await?;
    let (class, sheet) = open(transaction, caller, id).await?;
    class.require_teacher()?;
    Ok(sheet)
}

async fn edit_draft(transaction: &mut Transaction, caller: &Caller, id: i64) -> Result<()> {
    match edit(transaction, caller, id).await?.status {
        Status::Draft => Ok(()),
        _ => Err(Error::invalid("", "error-sheet-fixed", "")),
    }
}

pub async fn create(database: &Database, caller: &Caller, class: i64, title: &str) -> Result<i64> {
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    let title = input::name("title", title)?;
    let id = sqlx::query_scalar!("INSERT INTO sheets (class_id, title) VALUES ($1, $2) RETURNING id", class.id, title)
        .fetch_one(&mut *transaction)
        .await?;
    transaction.commit().await?;
    Ok(id)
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
    let sheet = edit(&mut transaction, caller, id).await?;
    if status != Status::Draft && sheet.exercises.is_empty() {
        return Err(Error::invalid("", "error-sheet-empty", ""));
    }
    if status == Status::Draft && is_worked(&mut transaction, id).await? {
        return Err(Error::invalid("", "error-sheet-worked", ""));
    }
    sqlx::query!("UPDATE sheets SET status = $2 WHERE id = $1", id, status as Status)
        .execute(&mut *transaction)
        .await?;
    Ok(transaction.commit().await?)
}

async fn is_worked(transaction: &mut Transaction, sheet: i64) -> Result<bool> {
    let query = sqlx::query_scalar!(
        r#"SELECT EXISTS (SELECT FROM attempts JOIN exercises ON exercises.id = exercise_id
                          WHERE sheet_id = $1 AND registered) AS "worked!""#,
        sheet
    );
    Ok(query.fetch_one(&mut **transaction).await?)
}

pub async fn add_exercise(database: &Database, caller: &Caller, sheet: i64, exercise: NewExercise<'_>) -> Result<()> {
    let mut transaction = database.enter(caller.school).await?;
    edit_draft(&mut transaction, caller, sheet).await?;
    let title = input::name("title", exercise.title)?;
    let required = input::number("required", exercise.required, MOST_POINTS)?;
    let weight = input::number("weight", exercise.weight, HEAVIEST)?;
    let query = input::optional_line("parameters", exercise.parameters, LONGEST_PARAMETERS)?;
    let query = query.split_once("wims.cgi").map_or(query, |(_, rest)| rest.trim_start_matches('/'));
    let parameters = settings(&input::parse_query(query.trim_start_matches('?').as_bytes())?);
    sqlx::query_scalar!(
        "INSERT INTO exercises (sheet_id, module_id, title, parameters, required, weight)
         SELECT $1, id, $3, $4, $5, $6 FROM modules WHERE address = $2 AND playable RETURNING id",
        sheet,
        exercise.module,
        title,
        parameters,
        required,
        if required == 0.0 { 0.0 } else { weight }
    )
    .fetch_optional(&mut *transaction)
    .await?
    .ok_or_else(|| Error::missing("error-no-module", exercise.module))?;
    Ok(transaction.commit().await?)
}

/// Returns the exercise's sheet.
pub async fn remove_exercise(database: &Database, caller: &Caller, exercise: i64) -> Result<i64> {
    let mut transaction = database.enter(caller.school).await?;
    let sheet = holding(&mut transaction, exercise).await?;
    edit_draft(&mut transaction, caller, sheet).await?;
    sqlx::query!("DELETE FROM exercises WHERE id = $1", exercise).execute(&mut *transaction).await?;
    transaction.commit().await?;
    Ok(sheet)
}

/// The module's settings among the parameters of a request, as a query string.
pub fn settings(parameters: &Parameters) -> String {
    let settings = parameters.iter().filter(|(name, _)| !NOT_SETTINGS.contains(&name.as_str()));
    input::encode_query(&settings.cloned().collect::<Vec<_>>())
}
