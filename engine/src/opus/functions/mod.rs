//! The built-in functions, by name.

mod collections;
mod control;
mod dates;
mod numbers;
mod storage;
mod strings;

use std::ops::RangeInclusive;

use super::machine::{Flow, Machine};
use super::syntax::Expression;

/// Receives its arguments unevaluated, and only in a number that it takes.
type Code = fn(&mut Machine<'_, '_>, &[Expression]) -> Flow;
pub(super) type Builtin = (RangeInclusive<usize>, Code);

const ANY: usize = usize::MAX;

pub(super) fn find(name: &str) -> Option<Builtin> {
    let families = [control::find, strings::find, numbers::find, collections::find, storage::find, dates::find];
    families.into_iter().find_map(|find| find(name))
}
