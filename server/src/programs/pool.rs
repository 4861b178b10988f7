//! A bounded pool of warm workers, for blocking threads.

use std::pin::pin;
use std::sync::Arc;
use std::task::{Context, Poll, Wake, Waker};
use std::thread::{self, Thread};
use std::time::Instant;

use ardoise_engine::host::{Job, JobOutput, ProgramError};
use deadpool::unmanaged;

use super::Settings;

/// A program that serves one session after another.
pub(super) trait Worker: Sized {
    /// Starts the program without waiting for it to be ready.
    fn start(prelude: &'static str, settings: &Settings) -> Result<Self, ProgramError>;

    /// Waits until the worker is as good as new. False if it is not.
    fn is_pristine(&mut self, deadline: Instant) -> bool;

    fn run(&mut self, job: &Job<'_>, deadline: Instant) -> Result<JobOutput, ProgramError>;

    /// Starts undoing the session. False if it did something that cannot be undone.
    fn begin_reset(&mut self) -> bool;
}

/// A place in the pool, empty until it is first needed.
struct Slot<W> {
    worker: Option<W>,
    prelude: &'static str,
}

pub(super) struct Pool<W> {
    slots: unmanaged::Pool<Slot<W>>,
    settings: Arc<Settings>,
}

impl<W: Worker> Pool<W> {
    pub(super) fn new(settings: &Arc<Settings>) -> Self {
        let slots = (0..settings.workers.get()).map(|_| Slot { worker: None, prelude: "" });
        Self { slots: slots.collect::<Vec<_>>().into(), settings: Arc::clone(settings) }
    }

    /// Runs `job` in the session that `kept` holds if it asks to, and otherwise in a new one.
    pub(super) fn run(&self, job: &Job<'_>, kept: &mut Option<Session<W>>) -> Result<JobOutput, ProgramError> {
        let resumed = kept.take().filter(|_| job.keep_state);
        let mut session = match resumed {
            Some(session) => session,
            None => self.open(job.prelude, job.deadline)?,
        };
        let mut worker = session.slot.worker.take().ok_or(ProgramError::Stopped)?;
        let output = worker.run(job, self.settings.deadline(job))?;
        session.slot.worker = Some(worker);
        *kept = job.keep_state.then_some(session);
        Ok(output)
    }

    fn open(&self, prelude: &'static str, deadline: Instant) -> Result<Session<W>, ProgramError> {
        let wait = self.settings.wait_limit;
        let mut slot = block_until(self.slots.get(), deadline.min(Instant::now() + wait))
            .and_then(Result::ok)
            .ok_or(ProgramError::Busy)?;
        let is_pristine = |worker: &mut W| worker.is_pristine(Instant::now() + super::START_LIMIT);
        let mut worker = slot.worker.take().filter(|_| slot.prelude == prelude);
        if !worker.as_mut().is_some_and(is_pristine) && !is_pristine(worker.insert(W::start(prelude, &self.settings)?))
        {
            return Err(ProgramError::Unavailable("it failed to start".to_owned()));
        }
        *slot = Slot { worker, prelude };
        Ok(Session { slot, settings: Arc::clone(&self.settings) })
    }
}

/// The sole use of a worker. Dropping it resets the worker, or else replaces it.
pub(super) struct Session<W: Worker> {
    slot: unmanaged::Object<Slot<W>>,
    settings: Arc<Settings>,
}

impl<W: Worker> Drop for Session<W> {
    fn drop(&mut self) {
        if !self.slot.worker.as_mut().is_some_and(W::begin_reset) {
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
