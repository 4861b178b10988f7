//! What one run may spend.

use std::time::{Duration, Instant};

use crate::error::{Error, Result};

/// The bounds of one run. Passing one is an error of kind [`Limit`](crate::ErrorKind::Limit).
///
/// ```
/// # use ardoise_engine::host::{MemoryHost, MemorySource};
/// # use ardoise_engine::{ErrorKind, Module, Request};
/// let module = Module::new("loop.en", MemorySource::from_iter([("main.phtml", ":again\n!goto again")]))?;
/// let mut request = Request::default();
/// request.limits.steps = 100;
/// let error = module.run(&request, MemoryHost::default().host()).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Limit);
/// assert_eq!(error.to_string(), "main.phtml:2: the script ran more than 100 steps; is a loop endless?");
/// # Ok::<(), ardoise_engine::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Instructions run. Default: 5,000,000.
    pub steps: u64,
    /// Files being read at once, one inside the other. Default: 40.
    pub depth: usize,
    /// Calls, tags and statements of OPUS, Meta-HTML and WMLScript running at once, one inside
    /// the other. Default: 5,000.
    pub nesting: usize,
    /// Wall-clock time, outside programs included. Default: 10 seconds.
    pub time: Duration,
    /// Bytes in one value. Default: 128 KiB.
    pub value_size: usize,
    /// Bytes in all variables together. Default: 16 MiB.
    pub memory: usize,
    /// Bytes in the page. Default: 8 MiB.
    pub output: usize,
    /// Bytes written to files. Default: 1 MiB.
    pub written: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            steps: 5_000_000,
            depth: 40,
            nesting: 5000,
            time: Duration::from_secs(10),
            value_size: 128 << 10,
            memory: 16 << 20,
            output: 8 << 20,
            written: 1 << 20,
        }
    }
}

/// Counts a run's steps and time against its [`Limits`].
#[derive(Debug)]
pub(crate) struct Budget {
    pub(crate) limits: Limits,
    heartbeat: Option<fn()>,
    deadline: Instant,
    steps: u64,
    /// Work left before the clock is read again, since reading it costs more than a step.
    until_clock: usize,
}

/// The work of one step, in the unit of [`Budget::work`].
const STEP_WORK: usize = 64;
const LONGEST_RUN: Duration = Duration::from_secs(365 * 86_400);

/// A step may be long, and a host that paces runs must hear from them often.
fn work_between_clocks(heartbeat: Option<fn()>) -> usize {
    STEP_WORK * if heartbeat.is_some() { 16 } else { 256 }
}

impl Budget {
    pub(crate) fn new(limits: Limits, heartbeat: Option<fn()>) -> Self {
        let deadline = Instant::now() + limits.time.min(LONGEST_RUN);
        Self { limits, heartbeat, deadline, steps: 0, until_clock: work_between_clocks(heartbeat) }
    }

    pub(crate) fn deadline(&self) -> Instant {
        self.deadline
    }

    /// Starts the count again, so that a page can still say that a limit was passed.
    pub(crate) fn renew(&mut self) {
        *self = Self::new(self.limits, self.heartbeat);
    }

    #[inline]
    pub(crate) fn step(&mut self) -> Result<()> {
        self.steps += 1;
        if self.steps > self.limits.steps {
            return Err(self.out_of_steps());
        }
        self.work(STEP_WORK)
    }

    #[cold]
    fn out_of_steps(&self) -> Error {
        Error::limit(format!("the script ran more than {} steps; is a loop endless?", self.limits.steps))
    }

    /// Notes that about `bytes` bytes were handled, so that heavy steps meet the clock sooner.
    #[inline]
    pub(crate) fn work(&mut self, bytes: usize) -> Result<()> {
        match self.until_clock.checked_sub(bytes) {
            Some(left) => {
                self.until_clock = left;
                Ok(())
            }
            None => self.check_time(),
        }
    }

    #[cold]
    pub(crate) fn check_time(&mut self) -> Result<()> {
        self.until_clock = work_between_clocks(self.heartbeat);
        if let Some(beat) = self.heartbeat {
            beat();
        }
        if Instant::now() > self.deadline {
            return Err(Error::limit(format!("the script ran longer than {:?}", self.limits.time)));
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn check_value(&self, bytes: usize) -> Result<()> {
        check_size("a value", bytes, self.limits.value_size)
    }

    #[inline]
    pub(crate) fn check_output(&self, bytes: usize) -> Result<()> {
        check_size("the page", bytes, self.limits.output)
    }
}

#[inline]
pub(crate) fn check_size(what: &str, bytes: usize, limit: usize) -> Result<()> {
    #[cold]
    fn too_large(what: &str, limit: usize) -> Error {
        Error::limit(format!("{what} grew past {limit} bytes"))
    }
    if bytes > limit { Err(too_large(what, limit)) } else { Ok(()) }
}
