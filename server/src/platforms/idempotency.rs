//! The keys under which a platform may send a write again, and the replies that are kept for that.

use uuid::Uuid;

use crate::{
    base::{error::Result, ids::SchoolId},
    database::{Database, TracedRun, Transaction},
};

/// A request that has no reply after this long is taken to have died with its server.
const ABANDONED_AFTER_SECONDS: f64 = 30.0;

/// What became of the earlier requests with a key.
pub enum Earlier {
    /// There was none, or it changed nothing.
    Nothing(TracedRun),
    AnotherRequest,
    Running,
    ReplyLost,
    Answered(i32, Vec<u8>),
}

/// Takes the key, unless an earlier request has it.
pub async fn claim(database: &Database, school: SchoolId, token: i64, key: &str, hash: &[u8]) -> Result<Earlier> {
    let mut transaction = database.enter(school).await?;
    let abandoned = sqlx::query_scalar!(
        "SELECT claim FROM idempotent_requests WHERE token_id = $1 AND key = $2 AND request_hash = $3 AND status IS NULL
         AND created_at < now() - make_interval(secs => $4) FOR UPDATE SKIP LOCKED",
        token,
        key,
        hash,
        ABANDONED_AFTER_SECONDS
    );
    if let Some(abandoned) = abandoned.fetch_optional(&mut *transaction).await?
        && !release(&mut transaction, abandoned).await?
    {
        return Ok(Earlier::ReplyLost);
    }
    let insert = sqlx::query_scalar!(
        "INSERT INTO idempotent_requests (token_id, key, request_hash) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING RETURNING claim",
        token,
        key,
        hash
    );
    if let Some(id) = insert.fetch_optional(&mut *transaction).await? {
        transaction.commit().await?;
        return Ok(Earlier::Nothing(TracedRun { school, id }));
    }
    let earlier = sqlx::query!(
        "SELECT request_hash, status, secret AS body FROM idempotent_requests WHERE token_id = $1 AND key = $2",
        token,
        key
    );
    Ok(match earlier.fetch_optional(&mut *transaction).await? {
        Some(earlier) if earlier.request_hash != hash => Earlier::AnotherRequest,
        Some(earlier) => earlier.status.map_or(Earlier::Running, |status| Earlier::Answered(status, earlier.body)),
        None => Earlier::Running,
    })
}

/// Frees the key, unless its request has committed something.
async fn release(transaction: &mut Transaction, claim: Uuid) -> Result<bool> {
    let delete = sqlx::query!(
        "DELETE FROM idempotent_requests WHERE claim = $1 AND NOT EXISTS (SELECT FROM idempotent_commits WHERE claim = $1)",
        claim
    );
    Ok(delete.execute(&mut **transaction).await?.rows_affected() == 1)
}

/// Keeps the status and body of a run's reply. Without them, the key is freed for another try.
pub async fn settle(database: &Database, run: TracedRun, reply: Option<(u16, &[u8])>) -> Result<()> {
    let mut transaction = database.enter(run.school).await?;
    if let Some((status, body)) = reply {
        sqlx::query!(
            "UPDATE idempotent_requests SET status = $2, secret = $3 WHERE claim = $1",
            run.id,
            i32::from(status),
            body
        )
        .execute(&mut *transaction)
        .await?;
    } else {
        release(&mut transaction, run.id).await?;
    }
    Ok(transaction.commit().await?)
}
