//! The String library.

use std::borrow::Cow;

use super::format::format;
use super::library::{Answer, Builtin};
use super::machine::Machine;
use super::value::{Value, is_space};
use crate::text::inert::{self, plain};
use crate::text::lists::characters;

pub(super) fn find(name: &str) -> Option<(usize, Builtin)> {
    use Builtin::{Acting, Pure};
    Some(match name {
        "length" => (1, Pure(|v| count(v[0].to_text()?.chars().count()))),
        "isEmpty" => (1, Pure(|v| Some(Value::Boolean(v[0].to_text()?.is_empty())))),
        "charAt" => (2, Pure(|v| part(&v[0], &v[1], usize::from(v[1].to_truncated()? >= 0)))),
        "subString" => (3, Pure(|v| part(&v[0], &v[1], index(&v[2])?))),
        "find" => {
            (2, Pure(|v| inert::position(&v[0].to_text()?, &needle(&v[1])?).map_or(Some(Value::Integer(-1)), count)))
        }
        "replace" => (3, Acting(replace)),
        "elements" => (2, Pure(|v| count(inert::split(&v[0].to_text()?, &separator(&v[1])?).len()))),
        "elementAt" => (3, Pure(element_at)),
        "removeAt" => (3, Pure(|v| edit(v, |pieces, at, _| _ = pieces.remove(at.min(pieces.len() - 1))))),
        "replaceAt" => (4, Pure(|v| edit(v, replace_at))),
        "insertAt" => (4, Pure(|v| edit(v, insert_at))),
        "squeeze" => (1, Pure(|v| Some(squeeze(&v[0].to_text()?)))),
        "trim" => (1, Pure(|v| Some(Value::string(v[0].to_text()?.trim_matches(is_space))))),
        "compare" => (2, Pure(|v| Some(Value::Integer(plain(&v[0].to_text()?).cmp(&plain(&v[1].to_text()?)) as i32)))),
        "toString" => (1, Pure(|v| Some(Value::string(v[0].shown())))),
        "format" => (2, Acting(|machine, v| Ok(format(&v[0], &v[1], &machine.runtime.budget)?.map(Value::string)))),
        _ => return None,
    })
}

fn count(number: usize) -> Option<Value> {
    i32::try_from(number).ok().map(Value::Integer)
}

/// A negative index counts as 0.
fn index(value: &Value) -> Option<usize> {
    Some(usize::try_from(value.to_truncated()?).unwrap_or(0))
}

fn part(text: &Value, start: &Value, length: usize) -> Option<Value> {
    Some(Value::string(characters(&text.to_text()?, index(start)?, length)))
}

fn needle(value: &Value) -> Option<Cow<'_, str>> {
    value.to_text().filter(|text| !text.is_empty())
}

fn separator(value: &Value) -> Option<String> {
    value.to_text()?.chars().next().map(String::from)
}

fn replace(machine: &mut Machine<'_, '_>, v: &[Value]) -> Answer {
    let (Some(text), Some(old), Some(new)) = (v[0].to_text(), needle(&v[1]), v[2].to_text()) else { return Ok(None) };
    Ok(Some(Value::string(inert::replace(&text, &old, &new, &machine.runtime.budget)?)))
}

fn element_at(v: &[Value]) -> Option<Value> {
    let text = v[0].to_text()?;
    let pieces = inert::split(&text, &separator(&v[2])?);
    Some(Value::string(*pieces.get(index(&v[1])?).or(pieces.last())?))
}

/// Changes the pieces of a text, given the text, perhaps an element, an index and a separator.
fn edit(arguments: &[Value], change: for<'t> fn(&mut Vec<&'t str>, usize, &'t str)) -> Option<Value> {
    let [text, element @ .., at, between] = arguments else { return None };
    let element = element.first().map_or(Some("".into()), Value::to_text)?;
    let (text, between) = (text.to_text()?, separator(between)?);
    let mut pieces = inert::split(&text, &between);
    change(&mut pieces, index(at)?, &element);
    // The separators may have been typed, and must then stay inert.
    let marked = inert::mark(&between);
    Some(Value::string(pieces.join(if text.contains(&marked) { &marked } else { &between })))
}

fn replace_at<'t>(pieces: &mut Vec<&'t str>, at: usize, element: &'t str) {
    let at = at.min(pieces.len() - 1);
    pieces.splice(at..=at, [element]);
}

fn insert_at<'t>(pieces: &mut Vec<&'t str>, at: usize, element: &'t str) {
    if pieces[..] == [""] {
        pieces.clear();
    }
    pieces.insert(at.min(pieces.len()), element);
}

fn squeeze(text: &str) -> Value {
    let mut squeezed: Vec<char> = text.chars().map(|c| if is_space(c) { ' ' } else { c }).collect();
    squeezed.dedup_by(|next, previous| *next == ' ' && *previous == ' ');
    Value::string(String::from_iter(squeezed))
}
