//! Stores new practice attempts. Those that arrive while a school's last commit is under way share the next one.

use std::{
    collections::HashMap,
    mem,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use sqlx::{PgExecutor, types::Json};
use tokio::sync::oneshot;
use uuid::Uuid;

use super::storage::WrittenFile;
use crate::{
    base::{
        error::{Error, Result},
        ids::SchoolId,
        input::Parameters,
    },
    content::catalog::Edition,
    database::Database,
};

const LARGEST_GROUP: usize = 64;

pub struct NewAttempt {
    pub id: Uuid,
    pub secret_hash: Vec<u8>,
    pub edition: Arc<Edition>,
    /// Set if the edition comes from memory, and so may be older than the request.
    pub remembered_revision: Option<i64>,
    pub account: Option<i64>,
    pub seed: u32,
    pub parameters: Parameters,
    pub state: Option<Vec<u8>>,
    pub files: Vec<(String, WrittenFile)>,
}

type Waiting = (Arc<NewAttempt>, oneshot::Sender<bool>);

/// A school has a queue for as long as a task is emptying it.
#[derive(Clone, Default)]
pub struct GroupCommit(Arc<Mutex<HashMap<SchoolId, Vec<Waiting>>>>);

impl GroupCommit {
    /// Returns once the attempt is durable, or false if its edition is out of date.
    pub async fn store(&self, database: &Database, school: SchoolId, attempt: NewAttempt) -> Result<bool> {
        let (attempt, (sender, outcome)) = (Arc::new(attempt), oneshot::channel());
        let start_queue = || {
            tokio::spawn(self.clone().empty(database.clone(), school));
            Vec::new()
        };
        self.queues().entry(school).or_insert_with(start_queue).push((attempt.clone(), sender));
        match outcome.await {
            Ok(is_stored) => Ok(is_stored),
            // The group failed, perhaps for another member's fault.
            Err(_) => match attempt.insert(&mut database.self_scoped().await?, school).await {
                // It was committed after all, and only the reply was lost.
                Err(Error::Database(sqlx::Error::Database(cause))) if cause.is_unique_violation() => Ok(true),
                outcome => outcome,
            },
        }
    }

    async fn empty(self, database: Database, school: SchoolId) {
        // Giving a connection back to the pool costs a round trip.
        let Ok(mut connection) = database.self_scoped().await else {
            self.queues().remove(&school);
            return;
        };
        while let Some(group) = self.next_group(school) {
            let attempts = Vec::from_iter(group.iter().map(|(attempt, _)| &**attempt));
            let Ok(stored) = insert(&mut connection, school, &attempts).await else {
                self.queues().remove(&school);
                return;
            };
            for (attempt, sender) in group {
                sender.send(stored.contains(&attempt.id)).ok();
            }
        }
    }

    fn next_group(&self, school: SchoolId) -> Option<Vec<Waiting>> {
        let mut queues = self.queues();
        let queue = queues.get_mut(&school)?;
        if queue.is_empty() {
            queues.remove(&school);
            return None;
        }
        let later = queue.split_off(queue.len().min(LARGEST_GROUP));
        Some(mem::replace(queue, later))
    }

    fn queues(&self) -> MutexGuard<'_, HashMap<SchoolId, Vec<Waiting>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl NewAttempt {
    /// Returns false, having stored nothing, if its edition is out of date.
    pub async fn insert(&self, executor: impl PgExecutor<'_>, school: SchoolId) -> Result<bool> {
        Ok(!insert(executor, school, &[self]).await?.is_empty())
    }
}

async fn insert(executor: impl PgExecutor<'_>, school: SchoolId, attempts: &[&NewAttempt]) -> sqlx::Result<Vec<Uuid>> {
    fn column<'a, T>(attempts: &[&'a NewAttempt], cell: impl Fn(&'a NewAttempt) -> T) -> Vec<T> {
        attempts.iter().copied().map(cell).collect()
    }
    let files = attempts
        .iter()
        .flat_map(|new| new.files.iter().map(|(path, file)| (new.id, path, file.content(), file.original())));
    let (owners, paths, contents, originals): (Vec<_>, Vec<_>, Vec<_>, Vec<_>) = files.collect();
    let query = sqlx::query_scalar!(
        r#"SELECT start_attempts($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15) AS "stored!""#,
        school.0,
        column(attempts, |new| new.id) as _,
        column(attempts, |new| &new.secret_hash) as _,
        column(attempts, |new| new.edition.module_id) as _,
        column(attempts, |new| new.edition.version_id) as _,
        column(attempts, |new| new.edition.library_id) as _,
        column(attempts, |new| new.remembered_revision) as _,
        column(attempts, |new| new.account) as _,
        column(attempts, |new| i64::from(new.seed)) as _,
        column(attempts, |new| Json(&new.parameters)) as _,
        column(attempts, |new| new.state.as_deref()) as _,
        owners as _,
        paths as _,
        contents as _,
        originals as _
    );
    query.fetch_one(executor).await
}
