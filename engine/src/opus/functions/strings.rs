//! Strings.

use super::{ANY, Builtin};
use crate::opus::machine::{Flow, Machine, fault};
use crate::opus::syntax::Expression;
use crate::opus::value::Value;
use crate::text::inert;
use crate::text::lists::characters;
use crate::text::query::encode_strictly;

pub(super) fn find(name: &str) -> Option<Builtin> {
    Some(match name {
        "CONCAT" => (0..=ANY, |m, a| {
            let mut out = String::new();
            a.iter().try_for_each(|part| m.evaluate_briefly(part).and_then(|value| m.append(&mut out, &value)))?;
            Ok(Value::string(out))
        }),
        "TOUPPER" => (1..=1, |m, a| Ok(Value::string(m.text(&a[0])?.to_uppercase()))),
        "TOLOWER" => (1..=1, |m, a| Ok(Value::string(m.text(&a[0])?.to_lowercase()))),
        "STRLEN" => (1..=1, |m, a| Ok(Value::count(m.text(&a[0])?.chars().count()))),
        "REMOVE" => (2..=2, replace),
        "REPLACE" => (3..=3, replace),
        "INSTR" => (2..=2, |m, a| {
            let (text, needle) = (m.text(&a[0])?, m.text(&a[1])?);
            Ok(Value::count(inert::position(&text, &needle).filter(|_| !needle.is_empty()).map_or(0, |at| at + 1)))
        }),
        "LEFT" => (2..=2, |m, a| Ok(Value::string(characters(&m.text(&a[0])?, 0, above(m, &a[1], 0)?)))),
        "RIGHT" => (2..=2, |m, a| {
            let (text, count) = (m.text(&a[0])?, above(m, &a[1], 0)?);
            Ok(Value::string(characters(&text, text.chars().count().saturating_sub(count), count)))
        }),
        "MID" => {
            (3..=3, |m, a| Ok(Value::string(characters(&m.text(&a[0])?, above(m, &a[1], 1)?, above(m, &a[2], 0)?))))
        }
        "SCRIPTPARAM" => (1..=1, |m, a| Ok(Value::string(encode_strictly(&inert::plain(&m.text(&a[0])?))))),
        _ => return None,
    })
}

/// By how much an INT exceeds the least that it may be.
pub(super) fn above(machine: &mut Machine<'_, '_>, number: &Expression, least: i32) -> Flow<usize> {
    match machine.int(number)? {
        number if number < least => fault(format!("expected a number from {least} up, found {number}")),
        number => Ok((number - least) as usize),
    }
}

fn replace(machine: &mut Machine<'_, '_>, arguments: &[Expression]) -> Flow {
    let (text, old) = (machine.text(&arguments[0])?, machine.text(&arguments[1])?);
    let new = arguments.get(2).map(|new| machine.text(new)).transpose()?.unwrap_or_default();
    Ok(Value::string(inert::replace(&text, &old, &new, &machine.runtime.budget)?))
}
