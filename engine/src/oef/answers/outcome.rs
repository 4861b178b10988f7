//! What becomes of an answer: a mark, or a refusal.

use crate::error::Error;
pub(in crate::oef) use crate::runtime::series::{Mark, Shown, Verdict};

impl Mark {
    /// An answer that is read, but not yet judged.
    pub(super) fn new(read: impl Into<String>, show: fn(String) -> Shown) -> Self {
        let read = read.into();
        Self { given: read.clone(), shown: show(read.clone()), read, ..Self::default() }
    }

    pub(super) fn judged(self, verdict: Verdict, expected: Shown) -> Self {
        Self { verdict, credit: f64::from(verdict == Verdict::Right), expected, ..self }
    }

    /// A wrong answer that earns `share` all the same, if that is more than nothing.
    pub(super) fn or_partly(self, share: f64) -> Self {
        if self.verdict == Verdict::Wrong && share > 0.0 {
            Self { verdict: Verdict::Partial, credit: share, ..self }
        } else {
            self
        }
    }
}

impl Verdict {
    pub(super) fn of(is_right: bool) -> Self {
        Self::graded(is_right, false)
    }

    pub(super) fn graded(is_right: bool, is_close: bool) -> Self {
        match (is_right, is_close) {
            (true, _) => Self::Right,
            (_, true) => Self::Close,
            _ => Self::Wrong,
        }
    }
}

/// Why an answer is sent back unmarked: the key of a message, and the text that it quotes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::oef) struct Refusal {
    pub(in crate::oef) key: &'static str,
    pub(in crate::oef) detail: String,
}

impl Refusal {
    pub(in crate::oef) fn new(key: &'static str) -> Self {
        Self::quoting(key, "")
    }

    pub(super) fn quoting(key: &'static str, detail: &str) -> Self {
        Self { key, detail: detail.to_owned() }
    }
}

pub(in crate::oef) enum Stop {
    /// A refusal that comes whether the answer is right or wrong.
    Refused(Refusal),
    /// A refusal that may depend on being right, so that it must wait for all the other fields.
    Deferred(Refusal),
    Fault(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Fault(error)
    }
}

impl From<Refusal> for Stop {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}
