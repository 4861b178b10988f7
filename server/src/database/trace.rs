//! Has each transaction of a request leave a trace, so that what it did is known if its server dies.

use uuid::Uuid;

use crate::base::ids::SchoolId;

tokio::task_local! {
    static CURRENT: TracedRun;
}

/// One run of a request that has an idempotency key.
#[derive(Clone, Copy)]
pub struct TracedRun {
    pub school: SchoolId,
    pub id: Uuid,
}

impl TracedRun {
    /// Each transaction that `work` begins in the school adds a row to `idempotent_commits`.
    pub async fn covering<T>(self, work: impl Future<Output = T>) -> T {
        CURRENT.scope(self, work).await
    }
}

/// What to add to the statements that begin a transaction. It is usually nothing.
pub(super) fn statement(school: SchoolId) -> String {
    let run = CURRENT.try_with(|run| *run).ok().filter(|run| run.school == school);
    run.map(|TracedRun { id, .. }| format!("; INSERT INTO idempotent_commits (claim) VALUES ('{id}')"))
        .unwrap_or_default()
}
