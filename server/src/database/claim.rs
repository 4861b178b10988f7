//! Has each transaction of a request leave a trace, so that what it did is known if its server dies.

use uuid::Uuid;

use crate::schools::SchoolId;

tokio::task_local! {
    static CURRENT: Claim;
}

/// One run of a request that has an idempotency key.
#[derive(Clone, Copy)]
pub struct Claim {
    pub school: SchoolId,
    pub id: Uuid,
}

impl Claim {
    /// Each transaction that `work` begins in the school adds a row to `idempotent_commits`.
    pub async fn covering<T>(self, work: impl Future<Output = T>) -> T {
        CURRENT.scope(self, work).await
    }
}

/// What to add to the statements that begin a transaction. It is usually nothing.
pub(super) fn trace(school: SchoolId) -> String {
    let claim = CURRENT.try_with(|claim| *claim).ok().filter(|claim| claim.school == school);
    claim
        .map(|Claim { id, .. }| format!("; INSERT INTO idempotent_commits (claim) VALUES ('{id}')"))
        .unwrap_or_default()
}
