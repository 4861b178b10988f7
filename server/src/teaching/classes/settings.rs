//! What a teacher sets for a whole class.

use super::{Class, window::Window};
use crate::{
    base::{
        caller::Caller,
        error::{Error, Result},
        input,
    },
    database::{Database, Transaction},
    schools::audit,
};

pub const LARGEST_SCALE: f64 = 1000.0;

#[derive(serde::Deserialize)]
pub struct Settings<'a> {
    pub name: &'a str,
    pub scale: f64,
    pub manual_percent: f64,
    pub allows_suspension: bool,
    pub checks_address: bool,
    pub allowed: &'a str,
    pub excepted: &'a str,
}

impl<'a> Settings<'a> {
    /// As they are now.
    pub fn of(class: &'a Class) -> Self {
        Self {
            name: &class.name,
            scale: class.scale,
            manual_percent: class.manual_percent,
            allows_suspension: class.allows_suspension,
            checks_address: class.checks_address,
            allowed: class.allowed.text(),
            excepted: class.excepted.text(),
        }
    }
}

pub async fn change(database: &Database, caller: &Caller, class: i64, settings: Settings<'_>) -> Result<()> {
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    store(&mut transaction, &class, settings).await?;
    Ok(transaction.commit().await?)
}

pub async fn store(transaction: &mut Transaction, class: &Class, settings: Settings<'_>) -> Result<()> {
    class.require_teacher()?;
    let (allowed, excepted) =
        (Window::parse("allowed", settings.allowed)?, Window::parse("excepted", settings.excepted)?);
    sqlx::query!(
        "UPDATE classes SET name = $2, scale = $3, manual_percent = $4, allows_suspension = $5, checks_address = $6,
                            allowed = $7, excepted = $8
         WHERE id = $1",
        class.id,
        input::name("name", settings.name)?,
        input::from_one("scale", settings.scale, LARGEST_SCALE)?,
        input::number("manual_percent", settings.manual_percent, 100.0)?,
        settings.allows_suspension,
        settings.checks_address,
        allowed.text(),
        excepted.text()
    )
    .execute(&mut **transaction)
    .await?;
    Ok(())
}

/// Deletes a class with its sheets and grades, if `name` is its name. The accounts stay.
pub async fn delete(database: &Database, caller: &Caller, class: i64, name: &str) -> Result<()> {
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    if name.trim() != class.name {
        return Err(Error::invalid("confirmation", "error-type-name", &class.name));
    }
    sqlx::query!("DELETE FROM classes WHERE id = $1", class.id).execute(&mut *transaction).await?;
    audit::record(&mut transaction, caller, "class-deleted", &class.name).await?;
    Ok(transaction.commit().await?)
}
