//! Running the jobs that are due. Every server does.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use tokio::{
    sync::Notify,
    time::{sleep, timeout},
};

use super::{Job, Next, backoff, lease::LEASE, tasks::Failure};
use crate::{
    base::{
        error::{Error, Result},
        ids::SchoolId,
    },
    database::Database,
};

/// How often the queue is read, and a lease renewed.
const PERIOD: Duration = Duration::from_secs(1);
/// A task fails after this many faults in a row. Other jobs are tried for ever, since nobody would ask again.
const MOST_FAULTS: i32 = 5;

/// Knows what each kind of job does.
pub trait Handler: Clone + Send + Sync + 'static {
    fn run(&self, job: &Job) -> impl Future<Output = Result<Next>> + Send;
}

#[derive(Clone)]
pub struct Worker {
    database: Database,
    bell: Arc<Notify>,
}

impl Worker {
    pub fn new(database: Database) -> Self {
        Self { database, bell: Arc::default() }
    }

    /// Has this server read the queue now, rather than within a second.
    pub fn wake(&self) {
        self.bell.notify_one();
    }

    pub async fn run_for_ever(self, handler: impl Handler) {
        loop {
            timeout(PERIOD, self.bell.notified()).await.ok();
            match self.schools_with_work().await {
                Ok(schools) => {
                    for school in schools {
                        self.start_due(school, &handler).await.unwrap_or_else(|error| error.log("the job queue"));
                    }
                }
                Err(error) => error.log("the job queue"),
            }
        }
    }

    async fn schools_with_work(&self) -> Result<Vec<SchoolId>> {
        let query = sqlx::query_scalar!(
            "SELECT id FROM schools
             WHERE NOT suspended AND id IN (SELECT school_id FROM jobs WHERE status = 'waiting' AND due_at <= now())"
        );
        let schools = query.fetch_all(&mut *self.database.enter(SchoolId::SITE).await?).await?;
        Ok(schools.into_iter().map(SchoolId).collect())
    }

    /// Starts one job for each free lane. The next ones wait for the next round, so that every school gets its turn.
    async fn start_due(&self, school: SchoolId, handler: &impl Handler) -> Result<()> {
        let mut claimed = Vec::new();
        while let Some(job) = Job::claim(&self.database, school).await? {
            claimed.push(job);
        }
        for job in claimed {
            let (worker, handler) = (self.clone(), handler.clone());
            tokio::spawn(async move {
                worker.attend(&job, &handler).await.unwrap_or_else(|error| error.log("the job queue"));
                worker.wake();
            });
        }
        Ok(())
    }

    async fn attend(&self, job: &Job, handler: &impl Handler) -> Result<()> {
        let is_task = job.actor.is_some();
        if is_task && job.faults > MOST_FAULTS {
            return job.fail(&self.database, &Failure::internal()).await;
        }
        let outcome = tokio::select! {
            outcome = handler.run(job) => outcome,
            () = self.keep(job) => return Ok(()),
        };
        match outcome {
            Ok(next) => job.release(&self.database, next, false).await,
            Err(Error::Busy) => job.release(&self.database, Next::Later(backoff(1)), false).await,
            Err(error) => match Failure::of_refusal(&error).filter(|_| is_task) {
                Some(failure) => job.fail(&self.database, &failure).await,
                None => {
                    error.log(&format!("the job {:?}", job.kind));
                    job.release(&self.database, Next::Later(backoff(job.faults)), true).await
                }
            },
        }
    }

    /// Returns once the job is no longer this run's.
    async fn keep(&self, job: &Job) {
        let mut renewed = Instant::now();
        while renewed.elapsed() < LEASE {
            sleep(PERIOD).await;
            match job.renew(&self.database).await {
                Ok(true) => renewed = Instant::now(),
                Ok(false) => return,
                Err(error) => error.log("the job queue"),
            }
        }
    }
}
