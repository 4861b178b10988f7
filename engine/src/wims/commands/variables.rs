//! Commands that change variables in place.

use super::Action;
use super::arguments::{malformed, require, with_text};
use crate::error::Result;
use crate::math::number::{leading_int, push_int};
use crate::text::lists::{first_word, head_and_rest, listed_items, raw_items, split_keyword, words};
use crate::wims::machine::Machine;
use crate::wims::selection::Unit;
use crate::wims::template::Template;
use crate::wims::variables::Name;

/// The names of a list that commas or spaces separate.
fn names(list: &str) -> impl Iterator<Item = &str> {
    raw_items(list).flat_map(words)
}

pub(super) fn reset(machine: &mut Machine<'_>, list: &str) -> Result<()> {
    for name in names(list) {
        let Some((stem, count)) = name.split_once('[') else {
            machine.set(name, "")?;
            continue;
        };
        for number in 1..=leading_int(count) {
            machine.runtime.budget.step()?;
            machine.set(&format!("{stem}{number}"), "")?;
        }
    }
    Ok(())
}

pub(super) fn increase(argument: &str) -> Result<Action> {
    fn add_one(machine: &mut Machine<'_>, name: Name<&str>) -> Result<()> {
        let next = machine.lookup(name).map_or(0, |value| leading_int(&value)).wrapping_add(1);
        machine.assign_written(name, |text| push_int(text, next))
    }
    Ok(match Template::parse(argument).as_literal().map(|name| Name::owned(first_word(name))) {
        Some(name) => Box::new(move |machine| add_one(machine, name.borrowed())),
        None => with_text(argument, |machine, name| add_one(machine, Name::new(first_word(name)))),
    })
}

pub(super) fn exchange(argument: &str) -> Result<Action> {
    let pair = split_keyword(argument, "and").or_else(|| argument.split_once(','));
    let (first, second) = pair.ok_or_else(|| malformed("exchange a and b"))?;
    let (first, second) = (Template::trimmed(first), Template::trimmed(second));
    Ok(Box::new(move |machine| {
        let (first, second) = (machine.expand(&first)?, machine.expand(&second)?);
        let (first, second) = (first_word(&first), first_word(&second));
        let (first_value, second_value) = (machine.fetch(first), machine.fetch(second));
        machine.set(first, second_value)?;
        machine.set(second, first_value)
    }))
}

pub(super) fn distribute(argument: &str) -> Result<Action> {
    const USAGE: &str = "distribute items … into a,b,c";
    let (kind, rest) = head_and_rest(argument);
    let unit = Unit::named(kind.strip_suffix("of").unwrap_or(kind)).ok_or_else(|| malformed(USAGE))?;
    let (list, targets) = require(rest, "into", USAGE)?;
    let (list, targets) = (Template::parse(list), Template::parse(targets));
    Ok(Box::new(move |machine| {
        let (list, targets) = (machine.expand(&list)?, machine.expand(&targets)?);
        let prepared = unit.prepare(list.trim_ascii_end());
        let values = unit.split(&prepared).into_iter().chain(std::iter::repeat(""));
        names(&targets).zip(values).try_for_each(|(name, value)| machine.set(name, value))
    }))
}

const BOUND_USAGE: &str = "bound name between [integer] 1 and 9 [default 5]` or `!bound name within a,b,c";

enum Allowed {
    Between { low: Template, high: Template, whole: bool },
    Within(Template),
}

pub(super) fn bound(argument: &str) -> Result<Action> {
    let (name, rest) = head_and_rest(argument);
    let (keyword, rest) = head_and_rest(rest);
    let (range, fallback) = split_keyword(rest, "default").map_or((rest, None), |(range, value)| (range, Some(value)));
    let allowed = match keyword {
        "within" | "among" => Allowed::Within(Template::parse(range)),
        "between" => {
            let whole = matches!(first_word(range), "integer" | "integers");
            let range = if whole { head_and_rest(range).1 } else { range };
            let bounds = split_keyword(range, "and").or_else(|| range.split_once(','));
            let (low, high) = bounds.ok_or_else(|| malformed(BOUND_USAGE))?;
            Allowed::Between { low: Template::parse(low), high: Template::parse(high), whole }
        }
        _ => return Err(malformed(BOUND_USAGE)),
    };
    let (name, fallback) = (Template::parse(name), fallback.map(Template::parse));
    Ok(Box::new(move |machine| {
        let name = machine.expand(&name)?;
        let value = machine.value(&name).trim_ascii().to_owned();
        let fallback = fallback.as_ref().map(|fallback| machine.expand_owned(fallback)).transpose()?;
        match allowed.correct(machine, &value, fallback)? {
            Some(corrected) => machine.set(&name, corrected),
            None => Ok(()),
        }
    }))
}

impl Allowed {
    /// What to put in the place of `value`, if anything.
    fn correct(&self, machine: &mut Machine<'_>, value: &str, fallback: Option<String>) -> Result<Option<String>> {
        let (low, high, whole) = match self {
            Self::Between { low, high, whole } => (low, high, *whole),
            Self::Within(list) => {
                let list = machine.expand(list)?;
                let items = listed_items(&list);
                let first = items.first().filter(|_| !items.contains(&value));
                return Ok(first.map(|first| fallback.unwrap_or_else(|| (*first).to_owned())));
            }
        };
        let number = machine.evaluate(value)?;
        let number = if whole { number.round_ties_even() } else { number };
        let (low, high) = (machine.number(low)?, machine.number(high)?);
        if !(low.abs() <= 1e10 && high.abs() <= 1e10) {
            return Err(malformed(BOUND_USAGE));
        }
        let (low, high) = (low.min(high), low.max(high));
        if !value.is_empty() && (low..=high).contains(&number) {
            return Ok(whole.then(|| machine.format(number)));
        }
        let (low, high) = if whole { (low.ceil(), high.floor()) } else { (low, high) };
        Ok(fallback.or_else(|| Some(machine.format(if value.is_empty() || number < low { low } else { high }))))
    }
}
