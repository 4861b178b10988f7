//! Commands on lists of items, words, lines and rows.

use std::cmp::Ordering;

use hashbrown::HashSet;

use super::Value;
use super::arguments::{malformed, number_list, require, with_pair, with_text};
use crate::error::Result;
use crate::text::latin;
use crate::text::lists::{self, head_and_rest, join, listed_items, split_word};
use crate::wims::condition::Condition;
use crate::wims::machine::Machine;
use crate::wims::selection::{Selection, Selector, Unit};
use crate::wims::template::Template;

pub(super) fn pick(unit: Unit, argument: &str) -> Result<Value> {
    let usage = format!("{unit:?} 2 of …").to_ascii_lowercase();
    let (numbers, list) = require(argument, "of", &usage)?;
    let selector = Selector::parse(numbers);
    Ok(with_text(list, move |machine, list| {
        let mut out = machine.buffer();
        selector.evaluate(machine)?.pick(unit, list, &mut out, &mut machine.runtime.budget)?;
        Ok(out)
    }))
}

pub(super) fn columns(argument: &str) -> Result<Value> {
    with_pair(argument.trim_ascii_end(), "of", "column 2 of …", |machine, numbers, matrix| {
        let mut out = machine.buffer();
        Selection::evaluate(numbers, machine)?.pick_columns(matrix, &mut out, &mut machine.runtime.budget)?;
        Ok(out)
    })
}

pub(super) fn select(argument: &str) -> Result<Value> {
    const USAGE: &str = "select … where column 1 = …";
    let (matrix, condition) = require(argument, "where", USAGE)?;
    let mut pieces = condition.split("column");
    let mut condition = pieces.next().unwrap_or("").to_owned();
    let mut columns = Vec::new();
    for piece in pieces {
        let number = piece.trim_ascii_start();
        let (number, rest) = number.split_at(number.bytes().take_while(u8::is_ascii_digit).count());
        match number.parse::<usize>() {
            Ok(number) if !condition.ends_with(|c: char| c.is_ascii_alphanumeric()) => {
                columns.push((number, format!("wims_select_col_{number}")));
                condition += &format!("$(wims_select_col_{number}){rest}");
            }
            _ => condition.extend(["column", piece]),
        }
    }
    if columns.is_empty() {
        return Err(malformed(USAGE));
    }
    let condition = Condition::parse(&condition, false);
    Ok(with_text(matrix.trim_ascii(), move |machine, matrix| {
        let rows = Unit::Row.prepare(matrix);
        let mut kept = Vec::new();
        for row in rows.split('\n').filter(|row| !row.trim_ascii().is_empty()) {
            for (number, name) in &columns {
                machine.runtime.budget.work(row.len())?;
                machine.define(name, lists::item(row, *number));
            }
            if condition.holds(machine)? {
                kept.push(row);
            }
        }
        Ok(kept.join(Unit::Row.separator(matrix)))
    }))
}

pub(super) fn positions(argument: &str) -> Result<Value> {
    let (kind, rest) = head_and_rest(argument);
    let unit = Unit::named(kind).filter(|_| matches!(kind, "char" | "word" | "item" | "line" | "row"));
    with_pair(
        if unit.is_some() { rest } else { argument },
        "in",
        "positionof item … in …",
        move |_, sought, text| {
            let Some(unit) = unit else {
                let starts = text.char_indices().enumerate().filter(|(_, (at, _))| text[*at..].starts_with(sought));
                return Ok(number_list(starts.map(|(index, _)| index)));
            };
            let prepared = unit.prepare(text);
            Ok(number_list((1..).zip(unit.split(&prepared)).filter(|(_, found)| *found == sought).map(|(n, _)| n)))
        },
    )
}

pub(super) fn append(argument: &str) -> Result<Value> {
    const USAGE: &str = "append item … to …";
    let (kind, rest) = split_word(argument);
    let separator = match kind {
        "item" => ',',
        "line" => '\n',
        "word" => ' ',
        "semicolon" => ';',
        "colon" => ':',
        _ => return Err(malformed(USAGE)),
    };
    let (added, list) = require(rest.get(1..).unwrap_or(""), "to", USAGE)?;
    let (added, list) = (Template::parse(added.trim_ascii_end()), Template::parse(list));
    Ok(Box::new(move |machine| {
        let added = machine.expand(&added)?;
        let mut list = machine.expand_owned(&list)?;
        if !list.trim_ascii_start().is_empty() {
            list.push(separator);
        }
        list.push_str(&added);
        machine.recycle_all([added]);
        Ok(list)
    }))
}

pub(super) fn non_empty(argument: &str) -> Result<String> {
    let (kind, rest) = split_word(argument);
    let Some(list) = rest.get(1..) else { return Ok(String::new()) };
    let unit = Unit::named(&kind.to_ascii_lowercase()).filter(|unit| !matches!(unit, Unit::Char | Unit::Word));
    let unit = unit.ok_or_else(|| malformed("nonempty items …"))?;
    let prepared = unit.prepare(list);
    Ok(join(unit.split(&prepared).into_iter().filter(|part| !part.trim_ascii().is_empty()), unit.separator(list)))
}

fn distinct<'t>(items: impl IntoIterator<Item = &'t str>) -> String {
    let mut seen = HashSet::with_capacity(100);
    join(items.into_iter().filter(|item| seen.insert(*item)), ",")
}

pub(super) fn unique(list: &str) -> String {
    distinct(lists::items(list).filter(|item| !item.is_empty()))
}

pub(super) fn union(argument: &str) -> Result<Value> {
    with_pair(argument, "and", "listunion … and …", |_, first, second| {
        Ok(distinct(listed_items(second).into_iter().chain(listed_items(first))))
    })
}

fn filter_by(first: &str, second: &str, shared: bool) -> String {
    let first: HashSet<&str> = listed_items(first).into_iter().collect();
    distinct(listed_items(second).into_iter().filter(|item| first.contains(item) == shared))
}

pub(super) fn intersection(argument: &str) -> Result<Value> {
    with_pair(argument, "and", "listintersect … and …", |_, first, second| Ok(filter_by(first, second, true)))
}

pub(super) fn complement(argument: &str) -> Result<Value> {
    with_pair(argument, "in", "listcomplement … in …", |_, first, second| Ok(filter_by(first, second, false)))
}

#[derive(Debug, Clone, Copy, Default)]
struct Order {
    numeric: bool,
    folded: bool,
    reversed: bool,
}

pub(super) fn sort(mut argument: &str) -> Result<Value> {
    let mut order = Order::default();
    let unit = loop {
        let word;
        (word, argument) = head_and_rest(argument);
        match &*word.to_ascii_lowercase() {
            "numeric" | "numerical" => order.numeric = true,
            "nocase" | "ignorecase" => order.folded = true,
            "reverse" => order.reversed = true,
            kind => break Unit::named(kind).ok_or_else(|| malformed("sort [numeric] [nocase] [reverse] items …"))?,
        }
    };
    let list = if let ("of", list) = head_and_rest(argument) { list } else { argument };
    Ok(with_text(list, move |machine, list| order.apply(machine, unit, list)))
}

impl Order {
    fn apply(self, machine: &mut Machine<'_>, unit: Unit, list: &str) -> Result<String> {
        let prepared = unit.prepare(list);
        let parts = if unit == Unit::Item { listed_items(list) } else { unit.split(&prepared) };
        let mut places: Vec<usize> = (0..parts.len()).collect();
        if self.numeric && unit != Unit::Char {
            // Adding zero makes -0 equal to 0.
            let mut values = Vec::with_capacity(parts.len());
            for part in &parts {
                values.push(machine.evaluate(part)? + 0.0);
            }
            if values.iter().any(|value| value.is_nan()) {
                places = merge_sort(&places, &|a, b| values[a].partial_cmp(&values[b]).unwrap_or(Ordering::Equal));
            } else {
                places.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
            }
        } else {
            let compare = if self.folded { latin::compare_folded } else { latin::compare };
            places.sort_by(|&a, &b| compare(parts[a], parts[b]));
        }
        if self.reversed {
            places.reverse();
        }
        if unit != Unit::Char && !parts.is_empty() {
            machine.define("wims_sort_order", number_list(places.iter().map(|place| place + 1)));
        }
        let sorted = places.iter().map(|&place| parts[place]).skip_while(|part| part.is_empty());
        Ok(join(sorted, unit.separator(list)))
    }
}

/// A stable sort that, unlike the standard one, accepts the inconsistent order that NaN gives.
fn merge_sort(places: &[usize], compare: &impl Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if places.len() < 2 {
        return places.to_vec();
    }
    let (left, right) = places.split_at(places.len() / 2);
    let mut right = merge_sort(right, compare).into_iter().peekable();
    let mut merged = Vec::with_capacity(places.len());
    for place in merge_sort(left, compare) {
        merged.extend(std::iter::from_fn(|| right.next_if(|&other| compare(place, other).is_gt())));
        merged.push(place);
    }
    merged.extend(right);
    merged
}
