//! Changing an exercise that is on a sheet.

use sqlx::types::Json;

use super::{
    prerequisites,
    sheets::{self, HEAVIEST, MOST_POINTS, Sheet, Status},
};
use crate::{
    accounts::Caller,
    database::Database,
    error::{Error, Result},
    input,
};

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

/// Returns the exercise's sheet.
pub async fn change(database: &Database, caller: &Caller, id: i64, change: Change<'_>) -> Result<i64> {
    let mut transaction = database.enter(caller.school).await?;
    let sheet = sheets::holding(&mut transaction, id).await?;
    let (_, sheet) = sheets::edit(&mut transaction, caller, sheet).await?;
    let required = input::number("required", change.required, MOST_POINTS)?;
    let weight = input::number("weight", change.weight, HEAVIEST)?;
    sqlx::query!(
        "UPDATE exercises SET title = $2, required = $3, weight = $4, prerequisites = $5 WHERE id = $1",
        id,
        input::name("title", change.title)?,
        required,
        if required == 0.0 { 0.0 } else { weight },
        Json(prerequisites::parse(change.prerequisites, &sheet, id)?) as _
    )
    .execute(&mut *transaction)
    .await?;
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
            sheets::typed_settings(parameters)?,
            variant_of
        )
        .execute(&mut *transaction)
        .await?;
    }
    transaction.commit().await?;
    Ok(sheet.id)
}

/// Adds to a draft the exercise `source` of another of the caller's sheets.
pub async fn copy(database: &Database, caller: &Caller, sheet: i64, source: i64) -> Result<()> {
    let mut transaction = database.enter(caller.school).await?;
    sheets::edit_draft(&mut transaction, caller, sheet).await?;
    let origin = sheets::holding(&mut transaction, source).await?;
    sheets::open(&mut transaction, caller, origin).await?.0.require_teacher()?;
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
