//! The clients that may speak `adm/raw`.

use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        ids::SchoolId,
        input,
        secret::Secret,
    },
    database::Database,
    schools::audit,
};

pub struct Connection {
    pub id: i64,
    pub ident: String,
}

/// Returns its password, which cannot be read again.
pub async fn create(database: &Database, caller: &Caller, ident: &str) -> Result<String> {
    caller.require(Role::Administrator)?;
    let (ident, secret) = (input::name("ident", ident)?, Secret::random());
    if !ident.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c)) {
        return Err(Error::invalid("ident", "error-ident", ""));
    }
    let mut transaction = database.enter(caller.school).await?;
    let insert = sqlx::query!(
        "INSERT INTO connections (ident, secret_hash) VALUES ($1, $2) ON CONFLICT DO NOTHING",
        ident,
        secret.hash()
    );
    if insert.execute(&mut *transaction).await?.rows_affected() == 0 {
        return Err(Error::invalid("ident", "error-exists", ident));
    }
    audit::record(&mut transaction, caller, "connection-created", ident).await?;
    transaction.commit().await?;
    Ok(secret.reveal())
}

pub async fn list(database: &Database, caller: &Caller) -> Result<Vec<Connection>> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    let query = sqlx::query_as!(Connection, "SELECT id, ident FROM connections ORDER BY ident");
    Ok(query.fetch_all(&mut *transaction).await?)
}

/// Its classes stay, and answer a new connection of the same name.
pub async fn revoke(database: &Database, caller: &Caller, id: i64) -> Result<()> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    let ident = sqlx::query_scalar!("DELETE FROM connections WHERE id = $1 RETURNING ident", id);
    let ident = ident.fetch_optional(&mut *transaction).await?.ok_or_else(Error::not_found)?;
    audit::record(&mut transaction, caller, "connection-revoked", &ident).await?;
    Ok(transaction.commit().await?)
}

pub async fn accepts(database: &Database, school: SchoolId, ident: &str, password: &str) -> Result<bool> {
    let Some(secret) = Secret::parse(password.trim()) else { return Ok(false) };
    let mut transaction = database.enter(school).await?;
    let query = sqlx::query!("SELECT id FROM connections WHERE ident = $1 AND secret_hash = $2", ident, secret.hash());
    Ok(query.fetch_optional(&mut *transaction).await?.is_some())
}
