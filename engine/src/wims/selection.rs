//! Picking items, words, lines and the like by their numbers.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::machine::Machine;
use super::template::Template;
use crate::error::Result;
use crate::limits::Budget;
use crate::math::number::to_int;
use crate::text::brackets::{Brackets, find_outside};
use crate::text::lists::{self, is_space, listed_items, rows_to_lines};

/// What a text is cut into.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    Char,
    Word,
    Item,
    Line,
    Row,
}

impl Unit {
    /// The unit that a command names, in the singular or the plural.
    pub(crate) fn named(name: &str) -> Option<Self> {
        Some(match name.strip_suffix('s').unwrap_or(name) {
            "char" | "character" => Self::Char,
            "word" => Self::Word,
            "item" | "list" => Self::Item,
            "line" => Self::Line,
            "row" => Self::Row,
            _ => return None,
        })
    }

    /// The text in the form that [`split`](Self::split) expects.
    pub(crate) fn prepare(self, text: &str) -> Cow<'_, str> {
        if self == Self::Row { rows_to_lines(text) } else { text.into() }
    }

    pub(crate) fn split(self, prepared: &str) -> Vec<&str> {
        match self {
            Self::Char => lists::chars(prepared).collect(),
            Self::Word => lists::words(prepared).collect(),
            Self::Item => lists::items(prepared).collect(),
            Self::Line | Self::Row => lists::lines(prepared).collect(),
        }
    }

    pub(crate) fn count(self, text: &str) -> usize {
        match self {
            Self::Char => text.chars().count(),
            Self::Word => lists::words(text).count(),
            Self::Item => lists::count_items(text),
            Self::Line | Self::Row => lists::lines(&self.prepare(text)).count(),
        }
    }

    fn nth(self, prepared: &str, index: usize) -> Option<&str> {
        match self {
            Self::Char => lists::chars(prepared).nth(index),
            Self::Word => lists::words(prepared).nth(index),
            Self::Item => Some(lists::item(prepared, index + 1)),
            Self::Line | Self::Row => lists::lines(prepared).nth(index),
        }
    }

    /// What joins the units again, for all commands but selection.
    pub(crate) fn separator(self, text: &str) -> &'static str {
        match self {
            Self::Char => "",
            Self::Word => " ",
            Self::Item => ",",
            Self::Row if !text.contains('\n') && text.contains(';') => ";",
            Self::Line | Self::Row => "\n",
        }
    }
}

/// A list of numbers or a range, as it is written.
#[derive(Debug, Clone)]
pub(crate) enum Selector {
    Range(Template, Template),
    List(Template),
}

fn split_range(text: &str) -> Option<(&str, &str)> {
    if !text.contains(['t', '.']) {
        return None;
    }
    let bytes = text.as_bytes();
    let (mut from, mut brackets) = (0, Brackets::new(text));
    let keyword = std::iter::from_fn(|| {
        let at = brackets.find_outside(from, "to")?;
        from = at + 2;
        Some(at)
    })
    .find(|&at| (at == 0 || is_space(bytes[at - 1])) && bytes.get(at + 2).copied().is_some_and(is_space));
    keyword.or_else(|| find_outside(text, "..")).map(|at| (&text[..at], &text[at + 2..]))
}

impl Selector {
    pub(crate) fn parse(text: &str) -> Self {
        match split_range(text) {
            Some((first, last)) => Self::Range(Template::trimmed(first), Template::trimmed(last)),
            None => Self::List(Template::trimmed(text)),
        }
    }

    pub(crate) fn evaluate(&self, machine: &mut Machine<'_>) -> Result<Selection> {
        match self {
            Self::Range(first, last) => Ok(Selection::Range(machine.integer(first)?, machine.integer(last)?)),
            Self::List(numbers) => match machine.compiled_number(numbers)? {
                Some(number) => Ok(Selection::one(to_int(number))),
                None => Selection::list(&machine.expand(numbers)?, machine),
            },
        }
    }
}

/// Numbers from 1, or from -1 at the end.
#[derive(Debug, Clone)]
pub(crate) enum Selection {
    Range(i32, i32),
    List(SmallVec<[i32; 4]>),
}

impl Selection {
    #[inline]
    pub(crate) fn one(number: i32) -> Self {
        Self::List(SmallVec::from_buf_and_len([number; 4], 1))
    }

    /// Reads a selection that is already substituted.
    pub(crate) fn evaluate(text: &str, machine: &mut Machine<'_>) -> Result<Self> {
        if let Ok(number) = text.parse() {
            return Ok(Self::one(number));
        }
        match split_range(text) {
            Some((first, last)) => Ok(Self::Range(to_int(machine.evaluate(first)?), to_int(machine.evaluate(last)?))),
            None => Self::list(text, machine),
        }
    }

    fn list(text: &str, machine: &mut Machine<'_>) -> Result<Self> {
        if !text.contains(',') && !text.trim_ascii().is_empty() {
            return Ok(Self::one(to_int(machine.evaluate(text)?)));
        }
        let numbers = listed_items(text).into_iter().map(|number| machine.evaluate(number).map(to_int));
        numbers.collect::<Result<_>>().map(Self::List)
    }

    /// The chosen numbers among `count`, made positive. A 0 in a list is kept.
    pub(crate) fn numbers(&self, count: usize) -> Vec<usize> {
        let count = count as i64;
        let positive = |number: i32| if number < 0 { count + 1 + i64::from(number) } else { number.into() };
        match self {
            Self::Range(first, last) => {
                (positive(*first).max(1)..=positive(*last).min(count)).map(|n| n as usize).collect()
            }
            Self::List(numbers) => {
                let numbers = numbers.iter().map(|&number| positive(number));
                numbers.filter(|number| (0..=count).contains(number)).map(|number| number as usize).collect()
            }
        }
    }

    pub(crate) fn pick(&self, unit: Unit, text: &str, out: &mut String, budget: &mut Budget) -> Result<()> {
        budget.work(text.len())?;
        let prepared = unit.prepare(text);
        if let Self::List(numbers) = self
            && let [number @ 1..=i32::MAX] = numbers[..]
        {
            out.extend(unit.nth(&prepared, number as usize - 1));
            return Ok(());
        }
        if let Self::List(numbers) = self {
            budget.work(numbers.len())?;
        }
        let units = unit.split(&prepared);
        let separator = if unit == Unit::Item { ", " } else { unit.separator(text) };
        let start = out.len();
        for (place, number) in self.numbers(units.len()).into_iter().enumerate() {
            out.push_str(if place > 0 { separator } else { "" });
            out.extend(number.checked_sub(1).map(|index| units[index]));
            budget.check_value(out.len() - start)?;
        }
        Ok(())
    }

    /// Picks the same items in every row.
    pub(crate) fn pick_columns(&self, matrix: &str, out: &mut String, budget: &mut Budget) -> Result<()> {
        let rows = rows_to_lines(matrix);
        let separator = match self {
            Self::List(numbers) if numbers.len() <= 1 => ",",
            _ if matches!(rows, Cow::Owned(_)) => ";",
            _ => "\n",
        };
        let start = out.len();
        for (place, row) in rows.split_terminator('\n').enumerate() {
            out.push_str(if place > 0 { separator } else { "" });
            self.pick(Unit::Item, row.trim_ascii_start(), out, budget)?;
            budget.check_value(out.len() - start)?;
        }
        Ok(())
    }
}
