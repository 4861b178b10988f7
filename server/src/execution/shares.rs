//! Keeps one school from taking every worker, so that the others are served while its scripts run away.

use std::{
    collections::HashMap,
    pin::pin,
    sync::{Arc, Mutex, PoisonError},
    time::Duration,
};

use ardoise_engine::host::{Job, JobOutput, ProgramError, Programs};
use tokio::{
    runtime::Handle,
    sync::{OwnedSemaphorePermit, Semaphore},
    time::timeout,
};

use crate::{
    base::ids::SchoolId,
    execution::{programs::RequestPrograms, throttle},
};

/// Newcomers are refused at once while an earlier request has waited this long.
const LATE: Duration = Duration::from_secs(3);

/// A number of places for each school, each with a bounded queue.
pub struct Shares {
    places: usize,
    longest_queue: usize,
    patience: Duration,
    schools: Mutex<HashMap<SchoolId, Share>>,
}

struct Share {
    /// The map has one reference, and so has whoever holds a place or waits for one.
    places: Arc<Semaphore>,
    /// The map has one reference, and so has each request that is late.
    late: Arc<()>,
}

impl Shares {
    pub fn new(places: usize, longest_queue: usize, patience: Duration) -> Self {
        Self { places, longest_queue, patience, schools: Mutex::default() }
    }

    /// Gives nothing at once if the school's queue is full or late, or else once the patience has run out.
    pub async fn take(&self, school: SchoolId) -> Option<OwnedSemaphorePermit> {
        let (places, late) = {
            let mut schools = self.schools.lock().unwrap_or_else(PoisonError::into_inner);
            let new_share = || Share { places: Arc::new(Semaphore::new(self.places)), late: Arc::default() };
            let Share { places, late } = schools.entry(school).or_insert_with(new_share);
            let has_room =
                Arc::strong_count(places) <= self.places + self.longest_queue && Arc::strong_count(late) == 1;
            has_room.then(|| (places.clone(), Arc::downgrade(late)))?
        };
        let mut place = pin!(places.acquire_owned());
        if let Ok(place) = timeout(LATE, &mut place).await {
            return place.ok();
        }
        let _late = late.upgrade();
        timeout(self.patience.saturating_sub(LATE), place).await.ok()?.ok()
    }
}

/// The outside programs of one request, which takes a place in its school's share when it first calls one.
pub struct SharedPrograms {
    programs: RequestPrograms,
    place: Option<OwnedSemaphorePermit>,
    shares: Arc<Shares>,
    school: SchoolId,
    /// Whether a call found no free worker, which is no fault of the module's or the learner's.
    pub was_busy: bool,
}

impl SharedPrograms {
    pub fn new(programs: RequestPrograms, shares: Arc<Shares>, school: SchoolId) -> Self {
        Self { programs, place: None, shares, school, was_busy: false }
    }
}

impl Programs for SharedPrograms {
    fn run(&mut self, job: &Job<'_>) -> Result<JobOutput, ProgramError> {
        if self.place.is_none() {
            self.place = Handle::current().block_on(self.shares.take(self.school));
        }
        let outcome = if self.place.is_some() { self.programs.run(job) } else { Err(ProgramError::Busy) };
        self.was_busy |= match outcome {
            Err(ProgramError::Busy) => true,
            Err(ProgramError::TimedOut) => throttle::was_held_back(),
            _ => false,
        };
        outcome
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    #[tokio::test]
    async fn a_school_queues_behind_itself_only_and_not_without_end() {
        let (shares, north, south) = (Shares::new(1, 1, Duration::from_secs(60)), SchoolId(1), SchoolId(2));
        let first = shares.take(north).await.unwrap();
        let mut second = Box::pin(shares.take(north));
        assert!((&mut second).now_or_never().is_none());
        assert!(matches!(shares.take(north).now_or_never(), Some(None)));
        assert!(matches!(shares.take(south).now_or_never(), Some(Some(_))));
        drop(first);
        assert!(second.await.is_some());
    }

    #[tokio::test]
    async fn a_queue_that_is_late_takes_no_one_until_it_has_caught_up() {
        let (shares, north) = (Shares::new(1, 100, Duration::from_secs(60)), SchoolId(1));
        let first = shares.take(north).await.unwrap();
        let mut second = Box::pin(shares.take(north));
        assert!(timeout(LATE + LATE / 10, &mut second).await.is_err());
        assert!(matches!(shares.take(north).now_or_never(), Some(None)));
        drop(first);
        assert!(second.await.is_some());
        assert!(shares.take(north).await.is_some());
    }
}
