//! What only exams have: the versions that they keep, and answers to release.

use super::sheets::{self, Sheet};
use crate::{
    base::{
        caller::Caller,
        error::{Error, Result},
    },
    database::{Database, Transaction},
    schools::audit,
};

/// Gives the current versions to those items of an open exam that have none.
pub(super) async fn pin(transaction: &mut Transaction, sheet: i64) -> Result<()> {
    sqlx::query!("SELECT FROM pin_exam_items(ARRAY(SELECT module_id FROM exercises WHERE sheet_id = $1))", sheet)
        .execute(&mut **transaction)
        .await?;
    Ok(())
}

pub(super) async fn unpin(transaction: &mut Transaction, sheet: i64) -> Result<()> {
    sqlx::query!("UPDATE exercises SET pinned_version = NULL, pinned_library = NULL WHERE sheet_id = $1", sheet)
        .execute(&mut **transaction)
        .await?;
    Ok(())
}

/// The items whose module or script library has changed since they took their version.
pub async fn outdated_items(database: &Database, caller: &Caller, sheet: i64) -> Result<Vec<i64>> {
    let mut transaction = database.enter(caller.school).await?;
    sheets::teach(&mut transaction, caller, sheet).await?;
    let query = sqlx::query_scalar!(
        "SELECT exercises.id FROM exercises JOIN modules ON modules.id = module_id
         WHERE sheet_id = $1 AND (pinned_version <> version_id
                                  OR pinned_library <> (SELECT version_id FROM modules WHERE address = ''))",
        sheet
    );
    Ok(query.fetch_all(&mut *transaction).await?)
}

/// Lets students see their marked papers before the exam closes, or stops that.
pub async fn release_answers(database: &Database, caller: &Caller, sheet: i64, released: bool) -> Result<()> {
    let mut transaction = database.enter(caller.school).await?;
    let (_, sheet) = sheets::edit(&mut transaction, caller, sheet).await?;
    store_release(&mut transaction, caller, &sheet, released).await?;
    Ok(transaction.commit().await?)
}

/// For a sheet that [`sheets::edit`] has locked.
pub(super) async fn store_release(
    transaction: &mut Transaction,
    caller: &Caller,
    sheet: &Sheet,
    released: bool,
) -> Result<()> {
    let exam = sheet.exam.as_ref().ok_or_else(|| Error::invalid("answers_released", "error-not-exam", ""))?;
    if exam.answers_released == released {
        return Ok(());
    }
    sqlx::query!("UPDATE sheets SET answers_released = $2 WHERE id = $1", sheet.id, released)
        .execute(&mut **transaction)
        .await?;
    audit::record(transaction, caller, if released { "answers-released" } else { "answers-withheld" }, &sheet.title)
        .await
}
