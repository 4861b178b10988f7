//! Keeps a recursive interpreter within the run's limits on nesting and memory.

use crate::error::{Error, Result};
use crate::limits::{Budget, check_size};

/// Source text may nest this deep.
pub(crate) const DEEPEST_SYNTAX: usize = 200;
const STACK_MARGIN: usize = 256 << 10;
const STACK_SEGMENT: usize = 2 << 20;

/// Runs `work` with stack to spare, however small the thread's own.
pub(crate) fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_MARGIN, STACK_SEGMENT, work)
}

#[derive(Default)]
pub(crate) struct Usage {
    nesting: usize,
    /// Bytes in the values that unfinished expressions are waiting with.
    held: usize,
    /// Bytes stored since the variables were last measured.
    stored: usize,
}

pub(crate) trait Interpreter: Sized {
    fn meters(&mut self) -> (&mut Budget, &mut Usage);

    /// The bytes in all variables.
    fn memory(&self) -> usize;

    fn budget(&mut self) -> &mut Budget {
        self.meters().0
    }

    /// Takes one step, one level deeper.
    fn nested<T, E: From<Error>>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<T, E> {
        let (budget, usage) = self.meters();
        budget.step()?;
        let (held, limit) = (usage.held, budget.limits.nesting);
        if usage.nesting >= limit {
            return Err(Error::limit(format!("calls nest more than {limit} deep; is a recursion endless?")).into());
        }
        usage.nesting += 1;
        let result = with_stack(|| work(self));
        let (_, usage) = self.meters();
        usage.nesting -= 1;
        usage.held = held;
        result
    }

    /// Counts a value that is kept until the current level ends.
    fn hold(&mut self, bytes: usize) -> Result<()> {
        let (budget, usage) = self.meters();
        usage.held = usage.held.saturating_add(bytes);
        budget.work(bytes)?;
        check_size("the memory of unfinished calls", usage.held, budget.limits.memory)
    }

    /// Counts what was put in a variable. Measuring them all is slow, so it waits until enough was.
    fn note_stored(&mut self, bytes: usize) -> Result<()> {
        let (budget, usage) = self.meters();
        budget.work(bytes)?;
        let limit = budget.limits.memory;
        usage.stored += bytes;
        if usage.stored < limit / 4 {
            return Ok(());
        }
        usage.stored = 0;
        check_size("the memory of the variables", self.memory(), limit)
    }
}
