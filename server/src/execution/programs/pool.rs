//! A bounded pool of warm workers, for blocking threads.

use std::{
    pin::pin,
    sync::{Arc, Mutex, PoisonError},
    task::{Context, Poll, Wake, Waker},
    thread::{self, Thread},
    time::{Duration, Instant},
};

use ardoise_engine::host::{Job, JobOutput, ProgramError};
use deadpool::unmanaged;

use super::Settings;

const START_LIMIT: Duration = Duration::from_secs(10);

/// A program that serves one session after another.
pub(super) trait Worker: Sized {
    /// Starts the program without waiting for it to be ready.
    fn start(prelude: &'static str, settings: &Settings) -> Result<Self, ProgramError>;

    /// Waits until the worker is as good as new. False if it is not.
    fn is_pristine(&mut self, deadline: Instant) -> bool;

    /// Whether `source` uses only what a reset undoes, and nothing that looks into the process.
    fn is_undoable(&self, source: &str) -> bool;

    fn run(&mut self, job: &Job<'_>, deadline: Instant) -> Result<JobOutput, ProgramError>;

    /// Starts undoing a session of undoable jobs. False if the worker is worn out.
    fn begin_reset(&mut self) -> bool;
}

/// A place in the pool, empty until it is first needed.
struct Slot<W> {
    worker: Option<W>,
    prelude: &'static str,
    /// Whether the worker has served an earlier session.
    is_used: bool,
}

type Slots<W> = unmanaged::Pool<Slot<W>>;

pub(super) struct Pool<W> {
    /// By prelude, so that jobs of two kinds do not keep restarting each other's workers.
    slots: Mutex<Vec<(&'static str, Slots<W>)>>,
    settings: Arc<Settings>,
}

impl<W: Worker> Pool<W> {
    pub(super) fn new(settings: &Arc<Settings>) -> Self {
        Self { slots: Mutex::default(), settings: Arc::clone(settings) }
    }

    fn slots_for(&self, prelude: &'static str) -> unmanaged::Pool<Slot<W>> {
        let mut all = self.slots.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, slots)) = all.iter().find(|(known, _)| *known == prelude) {
            return slots.clone();
        }
        let empty = (0..self.settings.workers.get()).map(|_| Slot { worker: None, prelude, is_used: false });
        let slots = unmanaged::Pool::from(Vec::from_iter(empty));
        all.push((prelude, slots.clone()));
        slots
    }

    /// Runs `job` in the session that `kept` holds if it asks to, and otherwise in a new one.
    pub(super) fn run(&self, job: &Job<'_>, kept: &mut Option<Session<W>>) -> Result<JobOutput, ProgramError> {
        let resumed = kept.take().filter(|_| job.keep_state);
        let mut session = match resumed {
            Some(session) => session,
            None => self.open(job.prelude, job.deadline)?,
        };
        let mut worker = session.slot.worker.take().ok_or(ProgramError::Stopped)?;
        session.is_undoable &= worker.is_undoable(job.setup) && worker.is_undoable(job.script);
        if !session.is_undoable && session.slot.is_used {
            // Such a job could sift the process's memory for what earlier requests left there.
            worker = self.start_ready(job.prelude)?;
            session.slot.is_used = false;
            for (setup, script) in &session.history {
                let mut earlier = *job;
                (earlier.setup, earlier.script) = (setup, script);
                worker.run(&earlier, self.settings.deadline(job))?;
            }
        }
        let output = worker.run(job, self.settings.deadline(job))?;
        if job.keep_state && session.slot.is_used {
            session.history.push((job.setup.to_owned(), job.script.to_owned()));
        }
        session.slot.worker = Some(worker);
        *kept = job.keep_state.then_some(session);
        Ok(output)
    }

    fn open(&self, prelude: &'static str, deadline: Instant) -> Result<Session<W>, ProgramError> {
        let wait = self.settings.wait_limit;
        let mut slot = block_until(self.slots_for(prelude).get(), deadline.min(Instant::now() + wait))
            .and_then(Result::ok)
            .ok_or(ProgramError::Busy)?;
        let is_pristine = |worker: &mut W| worker.is_pristine(Instant::now() + START_LIMIT);
        if !slot.worker.as_mut().is_some_and(is_pristine) {
            slot.worker = None;
            *slot = Slot { worker: Some(self.start_ready(prelude)?), prelude, is_used: false };
            self.start_spares(prelude);
        }
        Ok(Session { slot, is_undoable: true, history: Vec::new(), settings: Arc::clone(&self.settings) })
    }

    /// One request has waited for a start, so others may follow. These workers boot while idle.
    fn start_spares(&self, prelude: &'static str) {
        let slots = self.slots_for(prelude);
        let idle = Vec::from_iter(std::iter::from_fn(|| slots.try_get().ok()).take(self.settings.spares));
        for mut slot in idle.into_iter().rev().filter(|slot| slot.worker.is_none()) {
            slot.worker = W::start(prelude, &self.settings).ok();
        }
    }

    fn start_ready(&self, prelude: &'static str) -> Result<W, ProgramError> {
        let mut worker = W::start(prelude, &self.settings)?;
        let is_ready = worker.is_pristine(Instant::now() + START_LIMIT);
        is_ready.then_some(worker).ok_or_else(|| ProgramError::Unavailable("it failed to start".to_owned()))
    }
}

/// The sole use of a worker. Dropping it resets the worker, or else replaces it.
pub(super) struct Session<W: Worker> {
    slot: unmanaged::Object<Slot<W>>,
    is_undoable: bool,
    /// The setup and script of each job so far, should the session have to move to a new process.
    history: Vec<(String, String)>,
    settings: Arc<Settings>,
}

impl<W: Worker> Drop for Session<W> {
    fn drop(&mut self) {
        self.slot.is_used = self.is_undoable && self.slot.worker.as_mut().is_some_and(W::begin_reset);
        if !self.slot.is_used {
            // The successor boots while idle. If it cannot start, the next request learns why.
            self.slot.worker = W::start(self.slot.prelude, &self.settings).ok();
        }
    }
}

struct Unpark(Thread);

impl Wake for Unpark {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}

/// Drives `future` on this thread, since commands such as `ardoise run` have no async runtime.
fn block_until<F: Future>(future: F, deadline: Instant) -> Option<F::Output> {
    let waker = Waker::from(Arc::new(Unpark(thread::current())));
    let mut future = pin!(future);
    loop {
        if let Poll::Ready(output) = future.as_mut().poll(&mut Context::from_waker(&waker)) {
            return Some(output);
        }
        thread::park_timeout(deadline.checked_duration_since(Instant::now())?);
    }
}
