//! Commands that draw from the random stream.

use super::Value;
use super::arguments::{malformed, number_list};
use crate::error::{Error, Result};
use crate::math::number::{push_int, push_number, to_int};
use crate::math::random::Random;
use crate::text::brackets::{Brackets, find_outside, split_group};
use crate::text::lists::{self, first_word, head_and_rest, join, listed_items, split_keyword, split_word};
use crate::wims::machine::Machine;
use crate::wims::selection::Unit;
use crate::wims::template::Template;

const MOST_REPEATS: i32 = 2048;
const LONGEST_SHUFFLE: usize = 2000;

pub(super) fn set_seed(machine: &mut Machine<'_>, seed: &str) -> Result<()> {
    machine.runtime.random = Random::new(machine.evaluate(seed)? as i64 as u32);
    machine.define("wims_seed", seed);
    Ok(())
}

/// Reads `first, second repeat count`, and lists that many draws.
fn draws(
    machine: &mut Machine<'_>,
    argument: &str,
    draw: impl Fn(&mut Machine<'_>, &mut String, f64, Option<f64>),
) -> Result<String> {
    let (bounds, count) = split_keyword(argument, "repeat").unwrap_or((argument, "1"));
    let count = to_int(machine.evaluate(count)?).clamp(1, MOST_REPEATS);
    let bounds = listed_items(bounds);
    let Some(first) = bounds.first() else { return Ok("0".to_owned()) };
    let first = machine.evaluate(first)?;
    let second = bounds.get(1).map(|second| machine.evaluate(second)).transpose()?;
    let mut out = machine.buffer();
    for index in 0..count {
        out.push_str(if index > 0 { "," } else { "" });
        draw(machine, &mut out, first, second);
    }
    Ok(out)
}

pub(super) fn integers(machine: &mut Machine<'_>, argument: &str) -> Result<String> {
    draws(machine, argument, |machine, out, first, second| {
        let first = to_int(first);
        let second = second.map_or(if first < 0 { -1 } else { 1 }, to_int);
        let (low, high) = (first.min(second), first.max(second));
        let offset = machine.runtime.random.integer(high.wrapping_sub(low).wrapping_add(1).into());
        push_int(out, low.wrapping_add(to_int(offset)));
    })
}

pub(super) fn reals(machine: &mut Machine<'_>, argument: &str) -> Result<String> {
    draws(machine, argument, |machine, out, first, second| {
        push_number(out, machine.runtime.random.real(second.unwrap_or(0.0) - first) + first, machine.precision);
    })
}

pub(super) fn one_of(machine: &mut Machine<'_>, unit: Unit, text: &str) -> String {
    let prepared = unit.prepare(text);
    let parts = unit.split(&prepared);
    parts.get(machine.runtime.random.index(parts.len())).copied().unwrap_or("").to_owned()
}

pub(super) fn shuffle(machine: &mut Machine<'_>, argument: &str) -> Result<String> {
    let (parity, rest) = split_word(argument);
    let wanted_odd = [("even", false), ("odd", true)].into_iter().find(|(word, _)| parity.eq_ignore_ascii_case(word));
    let list = if wanted_odd.is_some() { rest } else { argument };
    let items = find_outside(list, ",").map(|_| listed_items(list));
    let count = match &items {
        Some(items) => items.len(),
        None => to_int(machine.evaluate(list)?).max(0) as usize,
    };
    if count == 0 {
        return Ok(String::new());
    }
    let (mut order, is_odd) = machine.runtime.random.permutation(count.min(LONGEST_SHUFFLE));
    if count > 1 && wanted_odd.is_some_and(|(_, wanted)| wanted != is_odd) {
        order.swap(0, 1);
    }
    let numbers = number_list(order.iter().map(|index| index + 1));
    machine.define("wims_shuffle_order", &*numbers);
    Ok(items.map_or(numbers, |items| join(order.iter().map(|&index| items[index]), ",")))
}

pub(super) fn embraced(argument: &str) -> Result<Value> {
    let (operation, text) = head_and_rest(argument);
    let (operation, text) = (Template::parse(operation), Template::parse(text));
    Ok(Box::new(move |machine| {
        let text = machine.expand_owned(&text)?;
        match first_word(&machine.expand(&operation)?) {
            _ if text.is_empty() => Ok(text),
            "randitem" => choose_in_braces(machine, Unit::Item, text),
            "randrow" => choose_in_braces(machine, Unit::Row, text),
            "linkedranditem" => choose_linked(machine, text),
            "extract" => {
                Ok(text.find('{').and_then(|at| split_group(&text[at..])).map_or("", |group| group.0).to_owned())
            }
            "delete" => Ok(delete_braces(&text)),
            _ => Err(malformed("embraced randitem|randrow|linkedranditem|extract|delete …")),
        }
    }))
}

/// What stands before the first group in braces, inside it and after it.
fn next_group(text: &str) -> Result<Option<(&str, &str, &str)>> {
    let Some(at) = text.find('{') else { return Ok(None) };
    let (inside, after) = split_group(&text[at..]).ok_or_else(|| Error::script("a `{` is not closed"))?;
    Ok(Some((&text[..at], inside, after)))
}

fn choose_in_braces(machine: &mut Machine<'_>, unit: Unit, mut text: String) -> Result<String> {
    let (mut out, mut from) = (String::new(), 0);
    while let Some((before, inside, after)) = next_group(&text[from..])? {
        machine.runtime.budget.work(inside.len())?;
        out.push_str(before);
        // The choice may hold groups of its own. It is written over the end of its group, so nothing moves.
        let (chosen, end) = (one_of(machine, unit, inside), text.len() - after.len());
        let start = text.floor_char_boundary(end - chosen.len());
        from = end - chosen.len();
        text.replace_range(start..end, &(" ".repeat(from - start) + &chosen));
    }
    Ok(out + &text[from..])
}

fn choose_linked(machine: &mut Machine<'_>, mut text: String) -> Result<String> {
    while let Some((_, first, _)) = next_group(&text)? {
        machine.runtime.budget.work(text.len())?;
        let number = machine.runtime.random.draw() as usize % Unit::Item.count(first).max(1) + 1;
        let (mut out, mut rest) = (String::new(), &text[..]);
        while let Some((before, inside, after)) = next_group(rest)? {
            out.extend([before, lists::item(inside, number)]);
            rest = after;
        }
        text = out + rest;
    }
    Ok(text)
}

fn delete_braces(mut text: &str) -> String {
    let (mut out, mut brackets) = (String::new(), Brackets::new(text));
    while let Some(at) = text.find('{') {
        let (kept, rest) =
            brackets.split_group(&text[at..]).map_or(text.split_at(at + 1), |(_, rest)| (&text[..at], rest));
        out.push_str(kept);
        text = rest;
    }
    out + text
}
