//! `!replace` and `!translate`.

use super::Value;
use super::arguments::{fields, malformed};
use crate::error::{Error, Result};
use crate::math::number::to_int;
use crate::text::lists::{self, Whole, head_and_rest, replace_at};
use crate::text::{sed, tr};
use crate::wims::machine::Machine;
use crate::wims::selection::{Selection, Unit};
use crate::wims::template::Template;

/// Whether the argument starts with `internal`, and the rest.
fn split_internal(argument: &str) -> (bool, &str) {
    let (word, rest) = head_and_rest(argument);
    if word.eq_ignore_ascii_case("internal") { (true, rest) } else { (false, argument) }
}

/// Runs with the text to find, its replacement and the whole text, unless the first is empty.
fn rewriting(
    parts: [&str; 3],
    rewrite: impl Fn(&mut Machine<'_>, &str, &str, &str) -> Result<String> + Send + Sync + 'static,
) -> Value {
    let [old, new, text] = parts.map(Template::parse);
    Box::new(move |machine| {
        let (old, new, text) = (machine.expand(&old)?, machine.expand(&new)?, machine.expand(&text)?);
        let result = if old.is_empty() { Ok(text.to_string()) } else { rewrite(machine, &old, &new, &text) };
        machine.recycle_all([old, new, text]);
        result
    })
}

/// What an outside filter would have left: nothing if it failed, and no final white space.
fn filtered(output: Option<String>) -> String {
    output.unwrap_or_default().trim_ascii_end().to_owned()
}

pub(super) fn translate(argument: &str) -> Result<Value> {
    let (internal, argument) = split_internal(argument);
    let (from, [Some(to), Some(text)]) = fields(argument, ["to", "in"]) else {
        return Err(malformed("translate abc to xyz in …"));
    };
    Ok(rewriting([from, to, text], move |_, from, to, text| {
        let is_plain = internal || ![from, to].iter().any(|set| set.contains(['\\', '[', '-']));
        Ok(if is_plain { tr::translate_plain(text, from, to) } else { filtered(tr::translate_sets(text, from, to)) })
    }))
}

pub(super) fn replace(argument: &str) -> Result<Value> {
    let (internal, argument) = split_internal(argument);
    let (old, [Some(new), Some(text)]) = fields(argument, ["by", "in"]) else {
        return Err(malformed("replace old by new in …"));
    };
    let (kind, rest) = head_and_rest(old);
    let Some(unit) = Unit::named(kind).filter(|_| matches!(kind, "char" | "word" | "item" | "line")) else {
        return Ok(rewriting([old, new, text], move |machine, old, new, text| {
            if internal || ![old, new].iter().any(|side| side.contains(['\\', '[', '^', '.', '*', '$'])) {
                return match *old.as_bytes() {
                    [only] => machine.replace_at(
                        text,
                        (0..).zip(text.bytes()).filter_map(|(at, byte)| (byte == only).then_some(at)),
                        old,
                        new,
                    ),
                    _ => machine.replace_at(text, memchr::memmem::find_iter(text.as_bytes(), old), old, new),
                };
            }
            sed::substitute(text, old, new, &mut machine.runtime.budget).map(filtered)
        }));
    };
    if let ("number", number) = head_and_rest(rest) {
        return Ok(rewriting([number, new, text], move |machine, number, new, text| {
            replace_numbered(unit, to_int(machine.evaluate(number)?), new, text)
        }));
    }
    Ok(rewriting([rest, new, text], move |machine, old, new, text| {
        let whole = match unit {
            Unit::Char => return Ok(text.replace(first_char(old), first_char(new))),
            Unit::Word => Whole::Word,
            Unit::Item => Whole::Item,
            Unit::Line | Unit::Row => Whole::Line,
        };
        machine.replace_at(text, whole.matches(text, old), old, new)
    }))
}

/// A character is never deleted: with nothing to put in its place, it becomes a space.
fn first_char(text: &str) -> &str {
    lists::chars(text).next().unwrap_or(" ")
}

fn replace_numbered(unit: Unit, number: i32, new: &str, text: &str) -> Result<String> {
    if number == 0 {
        return Err(Error::script("there is no number 0 to replace: counting starts at 1"));
    }
    let parts = if unit == Unit::Item { lists::raw_items(text).collect() } else { unit.split(text) };
    let chosen = Selection::one(number).numbers(parts.len());
    let Some(index) = chosen.first().and_then(|number| number.checked_sub(1)) else { return Ok(text.to_owned()) };
    let start = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    let new = if unit == Unit::Char { first_char(new) } else { new };
    let after = parts.get(index + 1).map_or(["", ""], |next| [unit.separator(text), &text[start(next)..]]);
    Ok([&text[..start(parts[index])], new, after[0], after[1]].concat())
}

impl Machine<'_> {
    pub(crate) fn replace_at(
        &self,
        text: &str,
        places: impl Iterator<Item = usize>,
        old: &str,
        new: &str,
    ) -> Result<String> {
        let limit = self.runtime.budget.limits.value_size;
        let replaced = replace_at(text, places, old.len(), new, limit);
        replaced.ok_or_else(|| Error::limit(format!("a value grew past {limit} bytes")))
    }

    /// Puts `value` wherever the name `name` stands in `formula`.
    pub(crate) fn replace_name(&self, formula: &str, name: &str, value: &str) -> Result<String> {
        self.replace_at(formula, Whole::Name.matches(formula, name), name, value)
    }
}
