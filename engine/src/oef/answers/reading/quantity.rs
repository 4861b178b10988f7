//! A number with its unit, as people write it.

use unicode_normalization::UnicodeNormalization;

use super::Refusal;
use super::characters::{ascii_signs, plain};
use super::numerals::{Notation, digit_count, split_power_of_ten, standardize};
use crate::math::units::{Quantity, is_unit};
use crate::text::brackets::split_group;
use crate::text::pattern::Pattern;

const DEEPEST: usize = 8;
const LARGEST_POWER: i32 = 9;
const SPELLINGS: [(&str, &str); 20] = [
    ("- ", "-"),
    ("º", "°"),
    ("˚", "°"),
    ("℃", "°C"),
    ("degrés ", "° "),
    ("degré ", "° "),
    ("degrees ", "° "),
    ("degree ", "° "),
    ("Celsius", "celsius"),
    ("° celsius", "°C"),
    ("° C", "°C"),
    ("°c", "°C"),
    ("degC", "°C"),
    ("celsius", "°C"),
    ("°K", "K"),
    ("mins", "min"),
    ("hrs", "h"),
    ("hr", "h"),
    (" per ", "/"),
    (" par ", "/"),
];

/// What `J/kg.K` divides by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Divisor {
    NextUnit,
    AllThatFollows,
}

/// The quantities that an expected answer may mean: two if it is written like `J/kg.K`, and otherwise one.
/// They keep the `#digits:unit` of `sigunits`.
pub(in crate::oef::answers) fn expected_quantities(good: &str) -> Vec<Quantity> {
    let good = plain(good);
    let (quantity, wish) = good.split_once('#').unwrap_or((&good, ""));
    let (digits, unit) = wish.split_once(':').unwrap_or((wish, ""));
    let notation = Notation { has_decimal_comma: true, has_lists: false, has_no_powers: true };
    let read = |divisor| {
        let (quantity, unit) = (spell_out(quantity, notation, divisor).ok()?, spell_unit(unit, divisor).ok()?);
        Quantity::parse(&format!("{quantity}#{digits}:{unit}"))
    };
    let mut readings = Vec::from_iter([Divisor::NextUnit, Divisor::AllThatFollows].into_iter().filter_map(read));
    readings.dedup();
    if readings.is_empty() {
        readings.extend(Quantity::parse(&ascii_signs(&good)));
    }
    readings
}

/// A typed quantity, spelt out and measured. `expected` is empty if conditions judge the answer.
pub(super) fn read(text: &str, notation: Notation, expected: &[Quantity]) -> Result<(String, Quantity), Refusal> {
    let spelt = spell_out(text, notation, Divisor::NextUnit)?;
    // Where the author writes `J/kg.K`, either reading is right.
    if expected.len() < 2 && spelt != spell_out(text, notation, Divisor::AllThatFollows)? {
        return Err(Refusal::new("unit_brackets"));
    }
    let given = Quantity::parse(&spelt).ok_or(Refusal::new("not_quantity"))?;
    match expected.first() {
        Some(wanted) if wanted.has_dimension() && given.unit().is_empty() => Err(Refusal::new("no_unit")),
        Some(wanted) if wanted.is_temperature() && is_on_other_scale(&given, wanted) => {
            Err(Refusal::quoting("temperature_unit", if is_celsius(wanted) { "°C" } else { "K" }))
        }
        _ => Ok((spelt, given)),
    }
}

/// A temperature and a difference of temperatures look alike, and do not convert alike.
fn is_on_other_scale(given: &Quantity, wanted: &Quantity) -> bool {
    given.unit() == "°" || given.is_temperature() && is_celsius(wanted) != is_celsius(given)
}

fn is_celsius(temperature: &Quantity) -> bool {
    temperature.unit().contains("°C")
}

/// The quantity in the plain form that [`Quantity::parse`] reads.
fn spell_out(text: &str, notation: Notation, divisor: Divisor) -> Result<String, Refusal> {
    let text = SPELLINGS.iter().fold(text.to_owned(), |text, (written, usual)| text.replace(written, usual));
    let text = ascii_signs(&standardize(&text, Notation { has_no_powers: true, has_lists: false, ..notation })?);
    // Unicode has single characters for units, such as `㎞`.
    let text = text.replace(['"', '″'], "''").nfkc().collect::<String>().replace('∕', "/");
    let text = match split_power_of_ten(&text) {
        Some((mantissa, power, unit)) => format!("{}e{power}{unit}", if mantissa.is_empty() { "1" } else { mantissa }),
        None => text,
    };
    let (mut terms, mut rest, mut next_unit) = (Vec::new(), text.trim(), "");
    while !rest.is_empty() {
        let (number, after) = rest.split_at(number_length(rest));
        let after = after.trim_start();
        if digit_count(number.trim_start_matches(['+', '-', '.'])) == 0
            || after.starts_with(|c: char| c.is_ascii_digit())
        {
            return Err(Refusal::new("not_quantity"));
        }
        let (unit, following) = after.split_at(unit_length(after));
        let unit = if unit.is_empty() { next_unit } else { unit.trim() };
        terms.push(format!("{} {}", number.replace(' ', ""), spell_unit(unit, divisor)?).trim_end().to_owned());
        (rest, next_unit) = (following, sixtieth(unit).unwrap_or(""));
    }
    Ok(terms.join(" "))
}

fn number_length(text: &str) -> usize {
    static NUMBER: Pattern = Pattern::new(r"^([+-]?[0-9.]*(?:\s*[eE][+-]?[0-9]+)?)");
    NUMBER.split(text).map_or(0, |([number], _)| number.len())
}

/// The unit that a bare number has after this one, as in `1h30`.
fn sixtieth(unit: &str) -> Option<&'static str> {
    match unit {
        "h" | "heure" | "heures" | "hour" | "hours" => Some("min"),
        "min" | "mn" | "minute" | "minutes" => Some("s"),
        "°" => Some("'"),
        "'" => Some("''"),
        _ => None,
    }
}

/// The length of a unit, up to the next term of a sum such as `1 h 30 min`.
fn unit_length(text: &str) -> usize {
    let starts_term = |&(at, c): &(usize, char)| {
        let before = &text[..at];
        let is_power = before.trim_end().ends_with(['^', '(', '{', '-']);
        c.is_ascii_digit() && !is_power && (before.ends_with(' ') || sixtieth(before).is_some())
    };
    text.char_indices().find(starts_term).map_or(text.len(), |(at, _)| at)
}

/// A unit as a product of powers, such as `J.kg^-1.K^-1`. A simple quotient keeps its `/`.
fn spell_unit(text: &str, divisor: Divisor) -> Result<String, Refusal> {
    let powers = powers(text, divisor, 0)?;
    let written = |name: &str, power: i32| if power == 1 { name.to_owned() } else { format!("{name}^{power}") };
    Ok(match powers[..] {
        [(above, 1), (below, power @ ..0)] => format!("{above}/{}", written(below, -power)),
        _ => Vec::from_iter(powers.into_iter().map(|(name, power)| written(name, power))).join("."),
    })
}

fn powers(text: &str, divisor: Divisor, depth: usize) -> Result<Vec<(&str, i32)>, Refusal> {
    let unreadable = || Refusal::new("not_quantity");
    let (mut all, mut rest, mut sign) = (Vec::new(), text, 1);
    loop {
        rest = rest.trim_start_matches(['.', '*', ' ']);
        if rest.is_empty() {
            return Ok(all);
        }
        if let Some(after) = rest.strip_prefix('/') {
            (rest, sign) = (after.trim_start(), -1);
        }
        let (factors, after) = match split_group(rest) {
            Some((inside, after)) if depth < DEEPEST => (powers(inside, divisor, depth + 1)?, after),
            _ => {
                let end = rest.find(|c: char| c.is_ascii_digit() || "./*^+-()[]{} ".contains(c));
                match rest.split_at(end.unwrap_or(rest.len())) {
                    ("", _) => return Err(unreadable()),
                    (name, _) if !is_unit(name) => return Err(Refusal::quoting("unknown_unit", name)),
                    (name, after) => (vec![(name, 1)], after),
                }
            }
        };
        let power;
        (power, rest) = split_power(after).ok_or_else(unreadable)?;
        all.extend(factors.into_iter().map(|(name, own)| (name, own * power * sign)));
        if divisor == Divisor::NextUnit {
            sign = 1;
        }
    }
}

/// The power that `text` starts with, as in `^2`, `^(-1)` or `-1`, and the rest.
fn split_power(text: &str) -> Option<(i32, &str)> {
    let marked = text.strip_prefix('^').map(str::trim_start);
    let bare = marked.unwrap_or(text);
    let sign = usize::from(bare.starts_with(['+', '-']));
    let (power, rest) = marked.and_then(split_group).unwrap_or(bare.split_at(sign + digit_count(&bare[sign..])));
    if power.is_empty() && marked.is_none() {
        return Some((1, rest));
    }
    Some((power.trim().parse().ok().filter(|power| (-LARGEST_POWER..=LARGEST_POWER).contains(power))?, rest))
}
