//! Mail. A message is queued in the transaction that causes it, and sent later.

pub mod delivery;
pub mod settings;

pub use crate::base::names::is_address;
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        paging::Listing,
    },
    database::{Database, Transaction},
    jobs::{self, Kind},
};

const LONGEST_SUBJECT: usize = 200;
/// A school with this many messages waiting queues no more.
const MOST_WAITING: i64 = 10_000;
const DAYS_KEPT: i32 = 30;

pub struct Message {
    pub recipient: String,
    pub subject: String,
    pub body: String,
    /// A secret path below the site's URL, which ends the message. It may be empty.
    pub link: String,
}

/// A message of the outbox.
pub struct Entry {
    pub id: i64,
    pub time: String,
    pub recipient: String,
    pub subject: String,
    pub status: String,
    pub tries: i32,
    pub error: String,
}

/// One address, trimmed, or nothing.
pub fn optional_address<'a>(field: &'static str, text: &'a str) -> Result<&'a str> {
    let text = text.trim();
    if text.is_empty() || is_address(text) { Ok(text) } else { Err(Error::invalid(field, "error-email", "")) }
}

pub async fn queue(transaction: &mut Transaction, message: &Message) -> Result<()> {
    let subject: String = message.subject.replace(char::is_control, " ").chars().take(LONGEST_SUBJECT).collect();
    let queued = sqlx::query_scalar!(
        "INSERT INTO outbox (recipient, subject, body, link) SELECT $1, $2, $3, $4
         WHERE (SELECT count(*) FROM outbox WHERE status = 'waiting' AND school_id = current_school()) < $5
         RETURNING id",
        message.recipient,
        subject,
        message.body.replace('\0', ""),
        message.link,
        MOST_WAITING
    );
    let id = queued.fetch_optional(&mut **transaction).await?;
    let id = id.ok_or_else(|| Error::invalid("", "error-outbox-full", MOST_WAITING))?;
    enqueue(transaction, id, !message.link.is_empty()).await
}

/// Someone is waiting for a link, so it goes first.
async fn enqueue(transaction: &mut Transaction, id: i64, has_link: bool) -> Result<()> {
    jobs::enqueue_sending(transaction, Kind::Mail, id, "mail", has_link).await
}

pub async fn send_test(database: &Database, caller: &Caller, message: Message) -> Result<()> {
    caller.require(Role::Administrator)?;
    if !is_address(&message.recipient) {
        return Err(Error::invalid("recipient", "error-email", ""));
    }
    let mut transaction = database.enter(caller.school).await?;
    queue(&mut transaction, &message).await?;
    Ok(transaction.commit().await?)
}

/// The latest first.
pub async fn outbox(database: &Database, caller: &Caller, listing: Listing<'_>) -> Result<Vec<Entry>> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    let query = sqlx::query_as!(
        Entry,
        r#"SELECT id, school_time(created_at) AS "time!", recipient, subject, status, tries, error FROM outbox
           WHERE school_id = current_school() AND strpos(lower(recipient || ' ' || subject), lower($1)) > 0
           ORDER BY id DESC LIMIT $2 OFFSET $3"#,
        listing.words,
        Listing::LIMIT,
        listing.offset()
    );
    Ok(query.fetch_all(&mut *transaction).await?)
}

/// Tries a failed or waiting message again, at once.
pub async fn resend(database: &Database, caller: &Caller, id: i64) -> Result<()> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    let has_link = sqlx::query_scalar!(
        r#"UPDATE outbox SET status = 'waiting', tries = 0 WHERE id = $1 AND status <> 'sent' RETURNING link <> '' AS "has_link!""#,
        id
    );
    let has_link = has_link.fetch_optional(&mut *transaction).await?.ok_or_else(Error::not_found)?;
    enqueue(&mut transaction, id, has_link).await?;
    Ok(transaction.commit().await?)
}

pub async fn delete_expired(transaction: &mut Transaction) -> Result<()> {
    sqlx::query!(
        "WITH links AS (DELETE FROM password_links WHERE expires_at < now())
         DELETE FROM outbox WHERE status <> 'waiting' AND created_at < now() - make_interval(days => $1)",
        DAYS_KEPT
    )
    .execute(&mut **transaction)
    .await?;
    Ok(())
}
