//! The audit log.

use crate::{
    base::{
        caller::{Caller, Role},
        error::Result,
        paging::Listing,
    },
    database::{Database, Transaction},
};

pub struct Entry {
    pub time: String,
    /// A login, or a platform's key. Empty for the command line.
    pub actor: String,
    pub action: String,
    pub subject: String,
}

/// Logs an act in the transaction that does it. The page shows the text of the key `audit-ACTION`.
pub async fn record(transaction: &mut Transaction, caller: &Caller, action: &str, subject: &str) -> Result<()> {
    sqlx::query!("INSERT INTO audit_log (actor, action, subject) VALUES ($1, $2, $3)", caller.actor(), action, subject)
        .execute(&mut **transaction)
        .await?;
    Ok(())
}

/// The latest first.
pub async fn list(database: &Database, caller: &Caller, listing: Listing<'_>) -> Result<Vec<Entry>> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    let query = sqlx::query_as!(
        Entry,
        r#"SELECT school_time(done_at) AS "time!", actor, action, subject FROM audit_log
           WHERE strpos(lower(actor || ' ' || action || ' ' || subject), lower($1)) > 0 ORDER BY id DESC LIMIT $2 OFFSET $3"#,
        listing.words,
        Listing::LIMIT,
        listing.offset()
    );
    Ok(query.fetch_all(&mut *transaction).await?)
}

/// Takes an erased account's login out of the entries that name it.
pub async fn forget(transaction: &mut Transaction, login: &str) -> Result<()> {
    sqlx::query!(
        "UPDATE audit_log SET actor = CASE actor WHEN $1 THEN '…' ELSE actor END,
                              subject = regexp_replace(subject, $2, '…', 'g')
         WHERE actor = $1 OR subject ~ $2",
        login,
        format!(r"(?<![\w.@-]){}(?![\w.@-])", login.replace('.', r"\."))
    )
    .execute(&mut **transaction)
    .await?;
    Ok(())
}
