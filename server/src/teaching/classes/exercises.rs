//! The exercises of a sheet: adding, changing and removing them.

use sqlx::types::Json;

use super::{
    exams,
    prerequisites::{self, Prerequisite},
    sheets::{self, HEAVIEST, MOST_POINTS, Sheet, Status},
};
use crate::{
    base::{
        caller::Caller,
        error::{Error, Result},
        input,
    },
    content::catalog::{self, Edition},
    database::{Database, Transaction},
};

const LONGEST_PARAMETERS: usize = 4000;

#[derive(serde::Deserialize)]
pub struct NewExercise<'a> {
    pub module: &'a str,
    pub title: &'a str,
    /// A query string, or a whole link to the module.
    pub parameters: &'a str,
    pub required: f64,
    pub weight: f64,
}

pub struct Change<'a> {
    pub title: &'a str,
    pub required: f64,
    pub weight: f64,
    /// Such as `1+2:60,3:50`.
    pub prerequisites: &'a str,
    /// What is drawn, which can change only in a draft.
    pub draw: Option<Draw<'a>>,
}

pub struct Draw<'a> {
    pub parameters: &'a str,
    pub variant_of: Option<i64>,
}

pub async fn sheet_of(database: &Database, caller: &Caller, exercise: i64) -> Result<Sheet> {
    Ok(sheets::teach_exercise(&mut database.enter(caller.school).await?, caller, exercise).await?.1)
}

/// Adds an exercise at the end of a draft, and returns its id.
pub async fn add(database: &Database, caller: &Caller, sheet: i64, exercise: NewExercise<'_>) -> Result<i64> {
    let mut transaction = database.enter(caller.school).await?;
    sheets::edit_draft(&mut transaction, caller, sheet).await?;
    catalog::find(&mut transaction, caller, exercise.module).await?;
    let parameters = &typed_settings(exercise.parameters)?;
    let id = insert(&mut transaction, sheet, NewExercise { parameters, ..exercise }, None).await?;
    transaction.commit().await?;
    Ok(id)
}

/// For a draft that may be edited, and parameters that are [`sheets::settings`]. The module need not be playable yet.
pub async fn insert(
    transaction: &mut Transaction,
    sheet: i64,
    exercise: NewExercise<'_>,
    variant_of: Option<i64>,
) -> Result<i64> {
    let title = input::name("title", exercise.title)?;
    let (required, weight) = demand(exercise.required, exercise.weight)?;
    let query = sqlx::query_scalar!(
        "INSERT INTO exercises (sheet_id, module_id, title, parameters, required, weight, variant_of)
         SELECT $1, id, $3, $4, $5, $6, $7 FROM modules WHERE address = $2 RETURNING id",
        sheet,
        exercise.module,
        title,
        exercise.parameters,
        required,
        weight,
        variant_of
    );
    query.fetch_optional(&mut **transaction).await?.ok_or_else(|| Error::missing("error-no-module", exercise.module))
}

/// The required points and the weight, checked. What requires nothing weighs nothing.
fn demand(required: f64, weight: f64) -> Result<(f64, f64)> {
    let required = input::number("required", required, MOST_POINTS)?;
    let weight = input::number("weight", weight, HEAVIEST)?;
    Ok((required, if required == 0.0 { 0.0 } else { weight }))
}

/// The module's settings in a query string, or in a whole link.
fn typed_settings(typed: &str) -> Result<String> {
    let query = input::optional_line("parameters", typed, LONGEST_PARAMETERS)?;
    let query = query.split_once("wims.cgi").map_or(query, |(_, rest)| rest.trim_start_matches('/'));
    Ok(sheets::settings(&input::parse_query(query.trim_start_matches('?').as_bytes())?))
}

pub async fn store_prerequisites(transaction: &mut Transaction, id: i64, prerequisites: &[Prerequisite]) -> Result<()> {
    sqlx::query!("UPDATE exercises SET prerequisites = $2 WHERE id = $1", id, Json(prerequisites) as _)
        .execute(&mut **transaction)
        .await?;
    Ok(())
}

/// Returns the exercise's sheet.
pub async fn change(database: &Database, caller: &Caller, id: i64, change: Change<'_>) -> Result<i64> {
    let mut transaction = database.enter(caller.school).await?;
    let sheet = sheets::holding(&mut transaction, id).await?;
    let (_, sheet) = sheets::edit(&mut transaction, caller, sheet).await?;
    let (required, weight) = demand(change.required, change.weight)?;
    let title = input::name("title", change.title)?;
    sqlx::query!(
        "UPDATE exercises SET title = $2, required = $3, weight = $4 WHERE id = $1",
        id,
        title,
        required,
        weight
    )
    .execute(&mut *transaction)
    .await?;
    store_prerequisites(&mut transaction, id, &prerequisites::parse(change.prerequisites, &sheet, id)?).await?;
    if let Some(Draw { parameters, variant_of }) = change.draw {
        if sheet.status != Status::Draft {
            return Err(Error::invalid("", "error-sheet-fixed", ""));
        }
        if variant_of
            .is_some_and(|item| sheet.exam.is_none() || item == id || sheet.items().all(|other| other.id != item))
        {
            return Err(Error::invalid("", "error-request", "variant_of"));
        }
        // Its own variants follow it to its new item.
        sqlx::query!(
            "UPDATE exercises SET parameters = CASE WHEN id = $1 THEN $2 ELSE parameters END, variant_of = $3
             WHERE id = $1 OR variant_of = $1 AND $3::bigint IS NOT NULL",
            id,
            typed_settings(parameters)?,
            variant_of
        )
        .execute(&mut *transaction)
        .await?;
    }
    transaction.commit().await?;
    Ok(sheet.id)
}

/// Has an exercise drawn from this edition from now on: that of its own module, or of a copy.
pub async fn move_to(transaction: &mut Transaction, caller: &Caller, id: i64, edition: &Edition) -> Result<()> {
    let sheet = sheets::holding(transaction, id).await?;
    sheets::edit(transaction, caller, sheet).await?;
    let moved = sqlx::query!(
        "UPDATE exercises SET module_id = $2, pinned_version = NULL, pinned_library = NULL
         WHERE id = $1 AND EXISTS (SELECT FROM modules WHERE id = $2 AND version_id = $3 FOR NO KEY UPDATE)",
        id,
        edition.module_id,
        edition.version_id
    );
    if moved.execute(&mut **transaction).await?.rows_affected() == 0 {
        return Err(Error::invalid("", "error-regrade-outdated", ""));
    }
    exams::pin(transaction, sheet).await
}

/// Adds to a draft the exercise `source` of another of the caller's sheets.
pub async fn copy(database: &Database, caller: &Caller, sheet: i64, source: i64) -> Result<()> {
    let mut transaction = database.enter(caller.school).await?;
    sheets::edit_draft(&mut transaction, caller, sheet).await?;
    sheets::teach_exercise(&mut transaction, caller, source).await?;
    sqlx::query!(
        "INSERT INTO exercises (sheet_id, module_id, title, parameters, required, weight)
         SELECT $1, module_id, title, parameters, required, weight FROM exercises WHERE id = $2",
        sheet,
        source
    )
    .execute(&mut *transaction)
    .await?;
    Ok(transaction.commit().await?)
}

/// Returns the exercise's sheet.
pub async fn remove(database: &Database, caller: &Caller, id: i64) -> Result<i64> {
    let mut transaction = database.enter(caller.school).await?;
    let sheet = sheets::holding(&mut transaction, id).await?;
    sheets::edit_draft(&mut transaction, caller, sheet).await?;
    sqlx::query!("DELETE FROM exercises WHERE id = $1", id).execute(&mut *transaction).await?;
    transaction.commit().await?;
    Ok(sheet)
}
