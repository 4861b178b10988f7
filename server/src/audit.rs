//! The audit log.

use crate::{accounts::Caller, database::Transaction, error::Result};

/// Logs an act in the transaction that does it. The page shows the text of the key `audit-ACTION`.
pub async fn record(transaction: &mut Transaction, caller: &Caller, action: &str, subject: &str) -> Result<()> {
    let actor = caller.account.as_ref().map_or("", |account| &account.login);
    sqlx::query!("INSERT INTO audit_log (actor, action, subject) VALUES ($1, $2, $3)", actor, action, subject)
        .execute(&mut **transaction)
        .await?;
    Ok(())
}
