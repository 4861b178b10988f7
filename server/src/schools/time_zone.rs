//! A school's time zone.

use jiff::tz::TimeZone;

use super::audit;
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        ids::SchoolId,
    },
    database::{self, Database},
};

/// The names of the form `Europe/Paris`, and `UTC`.
pub fn names() -> Vec<String> {
    let is_usual =
        |name: &String| name.contains('/') && !name.starts_with("Etc/") && name.starts_with(char::is_uppercase);
    let mut names = Vec::from_iter(jiff::tz::db().available().map(|name| name.to_string()).filter(is_usual));
    names.sort();
    names.insert(0, "UTC".to_owned());
    names
}

/// Dates that were already set keep their instant.
pub async fn set(database: &Database, caller: &Caller, name: &str) -> Result<()> {
    caller.require(Role::Administrator)?;
    let zone = TimeZone::get(name.trim()).ok();
    let name = zone.as_ref().and_then(TimeZone::iana_name).ok_or_else(|| Error::invalid("zone", "error-zone", name))?;
    let mut transaction = database.enter(SchoolId::SITE).await?;
    sqlx::query!("UPDATE schools SET time_zone = $2 WHERE id = $1", caller.school.0, name)
        .execute(&mut *transaction)
        .await?;
    database::switch_school(&mut transaction, caller.school).await?;
    audit::record(&mut transaction, caller, "time-zone", name).await?;
    Ok(transaction.commit().await?)
}
