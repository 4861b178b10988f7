//! Finds the leftmost, then longest, match by trying every path.

use hashbrown::HashSet;

use super::parser::{Anchor, is_word};
use super::{Captures, Pattern, Step};
use crate::error::{Error, Result};
use crate::limits::Budget;

/// A search that remembers more states than this is stopped, to bound its memory.
const MOST_STATES: usize = 500_000;
/// Those of groups 0 to 9, since a back-reference has one digit.
const REFERRED_SLOTS: usize = 20;

enum Task {
    Run { step: usize, at: usize },
    Restore { slot: usize, value: Option<usize> },
}

struct Search<'a> {
    pattern: &'a Pattern,
    text: &'a str,
    slots: Vec<Option<usize>>,
    tasks: Vec<Task>,
    /// The forks already taken. Reaching one again cannot give a new end, unless a
    /// back-reference will read the groups: their positions are then part of the state.
    seen: HashSet<(usize, usize, Vec<Option<usize>>)>,
    best: Option<Captures>,
}

impl Pattern {
    /// The first match in `text` that starts at or after `from`.
    pub(crate) fn find(&self, text: &str, from: usize, budget: &mut Budget) -> Result<Option<Captures>> {
        let slots = vec![None; 2 * self.groups + 2];
        let mut search = Search { pattern: self, text, slots, tasks: Vec::new(), seen: HashSet::new(), best: None };
        for start in (from..=text.len()).filter(|&start| text.is_char_boundary(start)) {
            search.tasks.push(Task::Run { step: 0, at: start });
            while let Some(task) = search.tasks.pop() {
                match task {
                    Task::Restore { slot, value } => search.slots[slot] = value,
                    Task::Run { step, at } => search.follow(step, at, budget)?,
                }
            }
            if search.best.is_some() {
                break;
            }
            if self.has_references {
                search.seen.clear();
            }
        }
        Ok(search.best)
    }
}

impl Search<'_> {
    /// Follows one path until it fails or accepts, leaving its alternatives as tasks.
    fn follow(&mut self, mut step: usize, mut at: usize, budget: &mut Budget) -> Result<()> {
        loop {
            budget.work(1)?;
            let (rest, caseless) = (&self.text[at..], self.pattern.caseless);
            let starts_with_any_case =
                |start: &str| caseless && rest.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start));
            step += 1;
            let taken = match &self.pattern.steps[step - 1] {
                Step::Char(c) => {
                    (rest.starts_with(*c) || starts_with_any_case(c.encode_utf8(&mut [0; 4]))).then_some(c.len_utf8())
                }
                Step::Set(set) => rest.chars().next().filter(|&c| set.contains(c, caseless)).map(char::len_utf8),
                Step::Assert(anchor) => self.holds(*anchor, at).then_some(0),
                Step::Reference(group) => {
                    let earlier = self.slots[2 * group].zip(self.slots[2 * group + 1]);
                    let earlier = earlier.and_then(|(start, end)| self.text.get(start..end));
                    earlier.filter(|earlier| rest.starts_with(earlier) || starts_with_any_case(earlier)).map(str::len)
                }
                Step::Save(slot) => {
                    self.tasks.push(Task::Restore { slot: *slot, value: self.slots[*slot].replace(at) });
                    Some(0)
                }
                Step::Jump(target) => {
                    step = *target;
                    Some(0)
                }
                Step::Fork(other) => {
                    let referred = if self.pattern.has_references { self.slots.len().min(REFERRED_SLOTS) } else { 0 };
                    if self.seen.len() * (1 + referred / 4) > MOST_STATES || self.tasks.len() > 4 * MOST_STATES {
                        return Err(Error::limit("the pattern has too many ways to match this text"));
                    }
                    self.seen.insert((step, at, self.slots[..referred].to_vec())).then(|| {
                        self.tasks.push(Task::Run { step: *other, at });
                        0
                    })
                }
                Step::Accept => {
                    if self.best.as_ref().is_none_or(|best| at > best.whole().end) {
                        self.best = Some(Captures(self.slots.clone()));
                    }
                    None
                }
            };
            let Some(length) = taken else { return Ok(()) };
            at += length;
        }
    }

    fn holds(&self, anchor: Anchor, at: usize) -> bool {
        let (before, after) = self.text.split_at(at);
        let word_before = before.chars().next_back().is_some_and(|c| is_word(&c));
        let word_after = after.chars().next().is_some_and(|c| is_word(&c));
        match anchor {
            Anchor::Start => before.is_empty(),
            Anchor::End => after.is_empty(),
            Anchor::WordStart => word_after && !word_before,
            Anchor::WordEnd => word_before && !word_after,
            Anchor::WordEdge => word_before != word_after,
            Anchor::NoWordEdge => word_before == word_after,
        }
    }
}
