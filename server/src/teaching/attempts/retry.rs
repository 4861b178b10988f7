//! Paces a request that has to run again because another one saved first.
//!
//! The database alone decides who wins. Losers on one server then queue by module, so that they
//! do not all collide again.

use std::{
    hash::{BuildHasher, RandomState},
    time::{Duration, Instant},
};

use tokio::{
    sync::{Mutex, MutexGuard},
    time::{sleep, timeout_at},
};

use super::Runner;
use crate::base::error::{Error, Result};

const PATIENCE: Duration = Duration::from_secs(30);

pub struct Queues([Mutex<()>; 64], RandomState);

impl Default for Queues {
    fn default() -> Self {
        Self(std::array::from_fn(|_| Mutex::new(())), RandomState::new())
    }
}

pub struct Retry<'a> {
    queues: &'a Queues,
    deadline: Instant,
    turn: Option<MutexGuard<'a, ()>>,
}

impl<'a> Retry<'a> {
    pub fn new(runner: &'a Runner) -> Self {
        Self { queues: &runner.queues, deadline: Instant::now() + PATIENCE, turn: None }
    }

    pub fn has_waited(&self) -> bool {
        self.turn.is_some()
    }

    pub async fn wait(&mut self, module: i64) -> Result<()> {
        if Instant::now() > self.deadline {
            return Err(Error::Busy);
        }
        if self.turn.is_some() {
            sleep(Duration::from_millis(rand::random_range(0..10))).await;
        } else {
            let Queues(queues, hasher) = self.queues;
            let queue = &queues[hasher.hash_one(module) as usize % queues.len()];
            self.turn = Some(timeout_at(self.deadline.into(), queue.lock()).await.map_err(|_| Error::Busy)?);
        }
        Ok(())
    }
}
