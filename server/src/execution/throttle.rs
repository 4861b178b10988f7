//! Holds a school's long runs to a third of the processor while another school is at work.
//!
//! Priorities would not do: a thread cannot get its own back, and a request that wakes still waits
//! for the end of a time slice. So long runs pause, and leave the other cores idle.

use std::{
    cell::RefCell,
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    thread::sleep,
    time::{Duration, Instant},
};

use nix::time::ClockId;

use crate::base::ids::SchoolId;

/// How often a wait for an outside program should call [`charge`]. A run is not timed before the first tick.
pub const TICK: Duration = Duration::from_millis(2);
/// Reading a processor clock is a system call.
const SHORTEST_SLICE: Duration = Duration::from_micros(250);
/// A run that uses less processor time is free. A longer one pays for all of it.
const GRACE: Duration = Duration::from_millis(6);
/// How long a school counts as at work after it starts a run.
const MEMORY: Duration = Duration::from_secs(10);
/// A run that paused for longer might have ended in time on a quieter machine.
const NOTABLE_PAUSE: Duration = Duration::from_secs(1);

pub struct Throttle {
    cores_of_a_school: f64,
    usage: Mutex<Usage>,
}

#[derive(Default)]
struct Usage {
    /// The last two schools to start a run, and when.
    latest: [Option<(SchoolId, Instant)>; 2],
    /// When each school's long runs will have paid for the time that they used.
    paid_at: HashMap<SchoolId, Instant>,
}

struct ThrottledRun {
    throttle: Arc<Throttle>,
    school: SchoolId,
    next_charge: Instant,
    last_reading: Option<(ClockId, Duration)>,
    owed: Duration,
    is_long: bool,
    paused: Duration,
}

thread_local! {
    /// A run has its thread to itself, whether it is in the engine or waits for a program.
    static RUN: RefCell<Option<ThrottledRun>> = const { RefCell::new(None) };
}

impl Throttle {
    pub fn new(cores: usize) -> Self {
        Self { cores_of_a_school: cores as f64 / 3.0, usage: Mutex::default() }
    }

    /// Does a school's work on this thread, and holds it to the school's share.
    pub fn run<T>(self: Arc<Self>, school: SchoolId, work: impl FnOnce() -> T) -> T {
        let (started, zero) = (Instant::now(), Duration::ZERO);
        self.note_start(school, started);
        RUN.set(Some(ThrottledRun {
            throttle: self,
            school,
            next_charge: started + TICK,
            last_reading: None,
            owed: TICK,
            is_long: false,
            paused: zero,
        }));
        let outcome = work();
        RUN.set(None);
        outcome
    }

    fn note_start(&self, school: SchoolId, now: Instant) {
        let latest = &mut self.usage().latest;
        if latest[0].is_some_and(|(last, _)| last != school) {
            latest[1] = latest[0];
        }
        latest[0] = Some((school, now));
    }

    /// How long to pause, having just used this much processor time.
    fn pause_after(&self, school: SchoolId, used: Duration, now: Instant) -> Duration {
        let mut usage = self.usage();
        if !usage.latest.iter().flatten().any(|(other, at)| *other != school && now - *at < MEMORY) {
            return Duration::ZERO;
        }
        let began = now.checked_sub(used).unwrap_or(now);
        let paid_at = usage.paid_at.entry(school).or_insert(began);
        *paid_at = began.max(*paid_at) + used.div_f64(self.cores_of_a_school);
        *paid_at - now
    }

    fn usage(&self) -> MutexGuard<'_, Usage> {
        self.usage.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Charges this thread's run for the time that `clock` shows since the last call, and says how long to pause.
pub fn charge(clock: impl FnOnce() -> nix::Result<ClockId>) -> Option<Duration> {
    RUN.with_borrow_mut(|run| {
        let (run, now) = (run.as_mut()?, Instant::now());
        if now < run.next_charge {
            return None;
        }
        run.next_charge = now + SHORTEST_SLICE;
        let clock = clock().ok()?;
        let reading = Duration::from(clock.now().ok()?);
        let (_, before) = run.last_reading.replace((clock, reading)).filter(|(last, _)| *last == clock)?;
        run.owed += reading.saturating_sub(before);
        run.is_long |= run.owed >= GRACE;
        if !run.is_long {
            return None;
        }
        let pause = run.throttle.pause_after(run.school, std::mem::take(&mut run.owed), now);
        run.paused += pause;
        run.next_charge += pause;
        (!pause.is_zero()).then_some(pause)
    })
}

/// The engine's heartbeat.
pub fn heartbeat() {
    if let Some(pause) = charge(|| Ok(ClockId::CLOCK_THREAD_CPUTIME_ID)) {
        sleep(pause);
    }
}

/// Whether the pauses, rather than the script, may be to blame if this thread's run is out of time.
pub fn was_held_back() -> bool {
    RUN.with_borrow(|run| run.as_ref().is_some_and(|run| run.paused > NOTABLE_PAUSE))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SLICE: Duration = Duration::from_millis(10);

    #[test]
    fn long_runs_share_a_third_of_the_cores_only_while_another_school_works() {
        let (throttle, north, south, now) = (Throttle::new(3), SchoolId(1), SchoolId(2), Instant::now());
        let pauses = |school, now| [(); 3].map(|()| throttle.pause_after(school, SLICE, now));
        throttle.note_start(north, now);
        assert_eq!(pauses(north, now), [Duration::ZERO; 3]);

        throttle.note_start(south, now);
        throttle.note_start(north, now);
        throttle.note_start(north, now);
        assert_eq!(pauses(north, now), [Duration::ZERO, SLICE, 2 * SLICE]);
        assert_eq!(pauses(south, now), [Duration::ZERO, SLICE, 2 * SLICE]);
        assert_eq!(pauses(north, now + MEMORY), [Duration::ZERO; 3]);
    }
}
