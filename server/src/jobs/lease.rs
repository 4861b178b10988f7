//! One run of a job: claiming it, keeping it, and giving it back.

use std::{
    sync::atomic::{AtomicI32, Ordering::Relaxed},
    time::Duration,
};

use serde::{Serialize, de::DeserializeOwned};
use uuid::Uuid;

use super::{Kind, Next, tasks::Failure};
use crate::{
    base::{
        error::{Error, Result},
        ids::SchoolId,
    },
    database::{Database, Transaction},
};

/// How long after its last sign of life a job is taken from its server.
pub(super) const LEASE: Duration = Duration::from_secs(30);
/// Tasks use the processor, where other jobs mostly wait for another server.
const MOST_TASKS_OF_A_SCHOOL: i64 = 2;

pub struct Job {
    pub school: SchoolId,
    pub slug: String,
    pub kind: Kind,
    /// For a task: who asked, and their account unless they are a platform.
    pub actor: Option<String>,
    pub account: Option<i64>,
    pub(super) id: i64,
    /// This run included.
    pub(super) faults: i32,
    payload: serde_json::Value,
    lane: String,
    revision: i64,
    run: Uuid,
    progress: [AtomicI32; 2],
}

impl Job {
    /// Takes the school's next job that is due, and whose lane is free.
    pub(super) async fn claim(database: &Database, school: SchoolId) -> Result<Option<Self>> {
        let mut transaction = database.enter(school).await?;
        // Two servers would otherwise each find a lane free.
        sqlx::query!("SELECT FROM pg_advisory_xact_lock(hashtextextended('jobs', current_school()))")
            .execute(&mut *transaction)
            .await?;
        let run = Uuid::now_v7();
        let row = sqlx::query!(
            r#"WITH running AS (
                   SELECT lane, actor FROM jobs WHERE school_id = current_school() AND run IS NOT NULL AND leased_until > now()
               )
               UPDATE jobs SET run = $1, leased_until = now() + make_interval(secs => $2), faults = faults + 1
               WHERE id = (SELECT id FROM jobs
                           WHERE school_id = current_school() AND status = 'waiting' AND due_at <= now()
                             AND lane NOT IN (SELECT lane FROM running)
                             AND (actor IS NULL OR (SELECT count(actor) FROM running) < $3)
                           ORDER BY is_urgent DESC, due_at, id LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED)
               RETURNING id, kind AS "kind: Kind", payload, lane, actor, account_id, revision, faults,
                         (SELECT slug FROM schools WHERE id = current_school()) AS "slug!""#,
            run,
            LEASE.as_secs_f64(),
            MOST_TASKS_OF_A_SCHOOL
        );
        let Some(row) = row.fetch_optional(&mut *transaction).await? else { return Ok(None) };
        transaction.commit().await?;
        Ok(Some(Self {
            school,
            slug: row.slug,
            kind: row.kind,
            actor: row.actor,
            account: row.account_id,
            id: row.id,
            faults: row.faults,
            payload: row.payload,
            lane: row.lane,
            revision: row.revision,
            run,
            progress: Default::default(),
        }))
    }

    pub fn payload<T: DeserializeOwned>(&self) -> Result<T> {
        T::deserialize(&self.payload).map_err(Error::internal)
    }

    /// Says how far a task is. It is stored with the next renewal of the lease.
    pub fn report(&self, done: usize, total: usize) {
        for (figure, value) in self.progress.iter().zip([done, total]) {
            figure.store(value.try_into().unwrap_or(i32::MAX), Relaxed);
        }
    }

    /// Returns false if the job was cancelled, or taken by another server.
    pub(super) async fn renew(&self, database: &Database) -> Result<bool> {
        let mut transaction = database.enter(self.school).await?;
        let [done, total] = self.progress.each_ref().map(|figure| figure.load(Relaxed));
        // The run itself may hold the row, as it stores its output.
        let is_held = sqlx::query_scalar!(
            r#"WITH renewed AS (
                   UPDATE jobs SET leased_until = now() + make_interval(secs => $3), done = $4, total = $5
                   WHERE id = (SELECT id FROM jobs WHERE id = $1 AND run = $2 FOR NO KEY UPDATE SKIP LOCKED)
               )
               SELECT EXISTS (SELECT FROM jobs WHERE id = $1 AND run = $2) AS "is_held!""#,
            self.id,
            self.run,
            LEASE.as_secs_f64(),
            done,
            total
        );
        let is_held = is_held.fetch_one(&mut *transaction).await?;
        transaction.commit().await?;
        Ok(is_held)
    }

    /// Ends a task, and commits what it did together with its output. A task that was cancelled commits nothing.
    pub async fn finish(&self, transaction: Transaction, output: &impl Serialize) -> Result<Next> {
        self.end(transaction, true, serde_json::to_vec(output).map_err(Error::internal)?).await?;
        Ok(Next::Done)
    }

    pub(super) async fn fail(&self, database: &Database, failure: &Failure) -> Result<()> {
        self.end(database.enter(self.school).await?, false, serde_json::to_vec(failure).map_err(Error::internal)?).await
    }

    async fn end(&self, mut transaction: Transaction, is_done: bool, output: Vec<u8>) -> Result<()> {
        let ended = sqlx::query!(
            "UPDATE jobs SET status = CASE WHEN $3 THEN 'done' ELSE 'failed' END::job_status, output = $4, run = NULL
             WHERE id = $1 AND run = $2",
            self.id,
            self.run,
            is_done,
            output
        );
        if ended.execute(&mut *transaction).await?.rows_affected() == 1 {
            transaction.commit().await?;
        }
        Ok(())
    }

    /// Gives the job back. If it was asked for again during the run, it is due at once whatever `next` says.
    pub(super) async fn release(&self, database: &Database, next: Next, is_fault: bool) -> Result<()> {
        let mut transaction = database.enter(self.school).await?;
        let delay = match next {
            Next::Done => {
                sqlx::query!(
                    "DELETE FROM jobs WHERE id = $1 AND run = $2 AND revision = $3",
                    self.id,
                    self.run,
                    self.revision
                )
                .execute(&mut *transaction)
                .await?;
                Duration::ZERO
            }
            Next::Later(delay) | Next::LaneLater(delay) => delay,
        };
        sqlx::query!(
            "WITH own AS (
                 UPDATE jobs SET run = NULL, faults = CASE WHEN $5 THEN faults ELSE 0 END,
                                 due_at = CASE WHEN revision = $3 THEN now() + make_interval(secs => $4) ELSE now() END
                 WHERE id = $1 AND run = $2 RETURNING due_at
             )
             UPDATE jobs SET due_at = own.due_at FROM own
             WHERE $6 AND lane = $7 AND id <> $1 AND status = 'waiting' AND jobs.due_at < own.due_at",
            self.id,
            self.run,
            self.revision,
            delay.as_secs_f64(),
            is_fault,
            matches!(next, Next::LaneLater(_)),
            self.lane
        )
        .execute(&mut *transaction)
        .await?;
        Ok(transaction.commit().await?)
    }
}
