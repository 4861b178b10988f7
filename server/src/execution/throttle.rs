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

use crate::schools::SchoolId;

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

pub struct Ledger {
    cores_of_a_school: f64,
    books: Mutex<Books>,
}

#[derive(Default)]
struct Books {
    /// The last two schools to start a run, and when.
    latest: [Option<(SchoolId, Instant)>; 2],
    /// When each school's long runs will have paid for the time that they used.
    paid_at: HashMap<SchoolId, Instant>,
}

struct Pace {
    ledger: Arc<Ledger>,
    school: SchoolId,
    next_charge: Instant,
    last_reading: Option<(ClockId, Duration)>,
    owed: Duration,
    is_long: bool,
    paused: Duration,
}

thread_local! {
    /// A run has its thread to itself, whether it is in the engine or waits for a program.
    static PACE: RefCell<Option<Pace>> = const { RefCell::new(None) };
}

impl Ledger {
    pub fn new(cores: usize) -> Self {
        Self { cores_of_a_school: cores as f64 / 3.0, books: Mutex::default() }
    }

    /// Does a school's work on this thread, at the school's pace.
    pub fn pace<T>(self: Arc<Self>, school: SchoolId, work: impl FnOnce() -> T) -> T {
        let (started, zero) = (Instant::now(), Duration::ZERO);
        self.note_start(school, started);
        PACE.set(Some(Pace {
            ledger: self,
            school,
            next_charge: started + TICK,
            last_reading: None,
            owed: TICK,
            is_long: false,
            paused: zero,
        }));
        let outcome = work();
        PACE.set(None);
        outcome
    }

    fn note_start(&self, school: SchoolId, now: Instant) {
        let latest = &mut self.books().latest;
        if latest[0].is_some_and(|(last, _)| last != school) {
            latest[1] = latest[0];
        }
        latest[0] = Some((school, now));
    }

    /// How long to pause, having just used this much processor time.
    fn pause_after(&self, school: SchoolId, used: Duration, now: Instant) -> Duration {
        let mut books = self.books();
        if !books.latest.iter().flatten().any(|(other, at)| *other != school && now - *at < MEMORY) {
            return Duration::ZERO;
        }
        let began = now.checked_sub(used).unwrap_or(now);
        let paid_at = books.paid_at.entry(school).or_insert(began);
        *paid_at = began.max(*paid_at) + used.div_f64(self.cores_of_a_school);
        *paid_at - now
    }

    fn books(&self) -> MutexGuard<'_, Books> {
        self.books.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Charges this thread's run for the time that `clock` shows since the last call, and says how long to pause.
pub fn charge(clock: impl FnOnce() -> nix::Result<ClockId>) -> Option<Duration> {
    PACE.with_borrow_mut(|pace| {
        let (pace, now) = (pace.as_mut()?, Instant::now());
        if now < pace.next_charge {
            return None;
        }
        pace.next_charge = now + SHORTEST_SLICE;
        let clock = clock().ok()?;
        let reading = Duration::from(clock.now().ok()?);
        let (_, before) = pace.last_reading.replace((clock, reading)).filter(|(last, _)| *last == clock)?;
        pace.owed += reading.saturating_sub(before);
        pace.is_long |= pace.owed >= GRACE;
        if !pace.is_long {
            return None;
        }
        let pause = pace.ledger.pause_after(pace.school, std::mem::take(&mut pace.owed), now);
        pace.paused += pause;
        pace.next_charge += pause;
        (!pause.is_zero()).then_some(pause)
    })
}

/// The engine's heartbeat.
pub fn keep() {
    if let Some(pause) = charge(|| Ok(ClockId::CLOCK_THREAD_CPUTIME_ID)) {
        sleep(pause);
    }
}

/// Whether the pauses, rather than the script, may be to blame if this thread's run is out of time.
pub fn was_held_back() -> bool {
    PACE.with_borrow(|pace| pace.as_ref().is_some_and(|pace| pace.paused > NOTABLE_PAUSE))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SLICE: Duration = Duration::from_millis(10);

    #[test]
    fn long_runs_share_a_third_of_the_cores_only_while_another_school_works() {
        let (ledger, north, south, now) = (Ledger::new(3), SchoolId(1), SchoolId(2), Instant::now());
        let pauses = |school, now| [(); 3].map(|()| ledger.pause_after(school, SLICE, now));
        ledger.note_start(north, now);
        assert_eq!(pauses(north, now), [Duration::ZERO; 3]);

        ledger.note_start(south, now);
        ledger.note_start(north, now);
        ledger.note_start(north, now);
        assert_eq!(pauses(north, now), [Duration::ZERO, SLICE, 2 * SLICE]);
        assert_eq!(pauses(south, now), [Duration::ZERO, SLICE, 2 * SLICE]);
        assert_eq!(pauses(north, now + MEMORY), [Duration::ZERO; 3]);
    }
}
