//! A platform's own ids for users, classes and sheets.

use std::collections::HashMap;

use crate::{
    base::{caller::Caller, error::Result, input},
    database::{Database, Transaction},
    teaching::classes::Class,
};

const LONGEST: usize = 255;

/// Which users or classes to list, in the order of their ids.
#[derive(Default)]
pub struct Selection<'a> {
    pub id: Option<i64>,
    pub external_id: Option<&'a str>,
    pub after: Option<i64>,
    pub most: Option<i64>,
}

pub fn check(given: Option<&str>) -> Result<Option<&str>> {
    given.map(|id| input::optional_line("external_id", id, LONGEST)).transpose()
}

/// Without one, the sheet keeps what it has.
pub async fn name_sheet(transaction: &mut Transaction, sheet: i64, given: Option<&str>) -> Result<()> {
    sqlx::query!("UPDATE sheets SET external_id = coalesce($2, external_id) WHERE id = $1", sheet, check(given)?)
        .execute(&mut **transaction)
        .await?;
    Ok(())
}

/// By sheet.
pub async fn of_sheets(database: &Database, caller: &Caller, class: &Class) -> Result<HashMap<i64, Option<String>>> {
    class.require_teacher()?;
    let query = sqlx::query!("SELECT id, external_id FROM sheets WHERE class_id = $1", class.id);
    let names =
        query.map(|row| (row.id, row.external_id)).fetch_all(&mut *database.enter(caller.school).await?).await?;
    Ok(names.into_iter().collect())
}
