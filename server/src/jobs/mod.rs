//! The one queue for work outside a request: a row of `jobs` for each piece of work.
//!
//! A job is queued in the transaction that causes it, and any server may run it. It runs again if that server dies,
//! so it must do no harm twice. A *task* is a job that someone waits for: it shows progress, can be cancelled, and
//! keeps its output for a day.
//!
//! The crates that queue jobs in PostgreSQL keep tables of their own, which row-level security and a school's
//! backup would not reach.

mod lease;
pub mod tasks;
mod worker;

use std::time::Duration;

use serde::{Deserialize, Serialize};

pub use self::{
    lease::Job,
    worker::{Handler, Worker},
};
use crate::{base::error::Result, database::Transaction};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, sqlx::Type)]
#[serde(rename_all = "kebab-case")]
#[sqlx(type_name = "text", rename_all = "kebab-case")]
pub enum Kind {
    Mail,
    Grade,
    Printing,
    RegradePlan,
    Regrade,
    ClassList,
    Slips,
    Check,
}

/// What becomes of a job after a run.
pub enum Next {
    Done,
    /// It runs again after this long.
    Later(Duration),
    /// So do all the jobs of its lane, which would meet the same obstacle.
    LaneLater(Duration),
}

/// The wait after this many failures in a row. It doubles from two seconds to an hour.
pub fn backoff(failures: i32) -> Duration {
    Duration::from_secs(2_u64.saturating_pow(failures.unsigned_abs()).min(3600))
}

/// Queues the sending of the row that has this id, or makes it due at once.
pub async fn enqueue_sending(
    transaction: &mut Transaction,
    kind: Kind,
    id: i64,
    lane: &str,
    is_urgent: bool,
) -> Result<()> {
    sqlx::query!("SELECT FROM enqueue_sending($1, $2, $3, $4)", kind as Kind, id, lane, is_urgent)
        .execute(&mut **transaction)
        .await?;
    Ok(())
}

/// Queues a job of which a school has one at most, or puts it off until `delay` from now.
pub async fn enqueue_chore(transaction: &mut Transaction, kind: Kind, delay: Duration) -> Result<()> {
    sqlx::query!(
        "INSERT INTO jobs (kind, payload, key, lane, due_at) VALUES ($1, '{}', '', $1, now() + make_interval(secs => $2))
         ON CONFLICT (school_id, kind, key) WHERE status = 'waiting'
         DO UPDATE SET revision = jobs.revision + 1, due_at = excluded.due_at",
        kind as Kind,
        delay.as_secs_f64()
    )
    .execute(&mut **transaction)
    .await?;
    Ok(())
}

pub async fn is_waiting(transaction: &mut Transaction, kind: Kind) -> Result<bool> {
    let query = sqlx::query_scalar!(
        r#"SELECT EXISTS (SELECT FROM jobs WHERE kind = $1 AND status = 'waiting') AS "is_waiting!""#,
        kind as Kind
    );
    Ok(query.fetch_one(&mut **transaction).await?)
}

/// Makes the waiting jobs of one kind due at once, as what held them back may be gone.
pub async fn hasten(transaction: &mut Transaction, kind: Kind) -> Result<()> {
    sqlx::query!(
        "UPDATE jobs SET due_at = least(due_at, now()), revision = revision + 1 WHERE kind = $1 AND status = 'waiting'",
        kind as Kind
    )
    .execute(&mut **transaction)
    .await?;
    Ok(())
}
