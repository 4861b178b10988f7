//! Where modules run: worker threads, confined programs, and each school's share of them.

pub mod programs;
mod shares;
pub mod throttle;

use std::{sync::Arc, time::Duration};

use tokio::runtime::Handle;

use self::{
    programs::{Pools, Settings},
    shares::{SharedPrograms, Shares},
    throttle::Throttle,
};
use crate::base::{
    error::{Error, Result},
    ids::SchoolId,
    workers::{self, Workers},
};

/// More than one, since a run may be waiting for Maxima.
const RUNS_PER_CORE: usize = 8;
/// A school may take this many of them.
const SCHOOL_RUNS_PER_CORE: usize = 4;
/// So that a class does not wait for programs to start once one call has been made.
const SPARE_WORKERS: usize = 2;
const LONGEST_QUEUE: usize = 4096;
const PATIENCE: Duration = Duration::from_secs(5);

pub struct Executor {
    pub programs: Pools,
    workers: Workers,
    worker_shares: Shares,
    program_shares: Arc<Shares>,
    throttle: Arc<Throttle>,
}

impl Default for Executor {
    fn default() -> Self {
        let programs = Settings { spares: SPARE_WORKERS, ..Settings::default() };
        let all_but_one = programs.workers.get() - 1;
        Self {
            worker_shares: Shares::new(SCHOOL_RUNS_PER_CORE * workers::cores(), LONGEST_QUEUE, PATIENCE),
            program_shares: Arc::new(Shares::new(all_but_one, LONGEST_QUEUE, programs.wait_limit)),
            programs: Pools::new(programs),
            throttle: Arc::new(Throttle::new(workers::cores())),
            workers: Workers::new(RUNS_PER_CORE, PATIENCE),
        }
    }
}

impl Executor {
    /// The outside programs, for one of a school's requests.
    pub fn programs_of_request(&self, school: SchoolId) -> SharedPrograms {
        SharedPrograms::new(self.programs.for_request(), self.program_shares.clone(), school)
    }

    /// Does a school's blocking work on a worker, within the school's share.
    pub async fn run<T: Send + 'static>(
        &self,
        school: SchoolId,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T> {
        let place = self.worker_shares.take(school).await.ok_or(Error::Busy)?;
        let throttle = self.throttle.clone();
        let work = move || {
            let _place = place;
            throttle.run(school, work)
        };
        self.workers.run(work).await
    }

    /// The same for work that calls outside programs, one at a time.
    pub async fn run_with_programs<T: Send + 'static>(
        &self,
        school: SchoolId,
        work: impl FnOnce(Pools) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (programs, shares) = (self.programs.clone(), self.program_shares.clone());
        let work = move || {
            let _place = Handle::current().block_on(shares.take(school)).ok_or(Error::Busy)?;
            work(programs)
        };
        self.run(school, work).await?
    }
}
