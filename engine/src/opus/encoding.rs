//! The stored form of values: `key=value` lines, in which a list or structure is followed by its parts.

use std::collections::HashMap;
use std::fmt::Write;
use std::sync::Arc;

use super::value::{DEEPEST, Value, is_name};
use crate::host::{Record, Records};
use crate::text::inert::PERCENT;
use crate::text::query::decode_runs;

/// Groups the lines of a file by record, each in the form that `FLUSH` writes.
pub(super) fn parse(text: &str) -> Records {
    let mut grouped = Records::default();
    for (key, value) in entries(text) {
        let _ = writeln!(grouped.lines_mut(root(key)), "{key}={value}");
    }
    let rewritten = |Record { key, lines }| {
        let lines = decode(&lines, &key).map_or(lines, |value| encode(&key, &value));
        Record { key, lines }
    };
    Vec::from(grouped).into_iter().map(rewritten).collect()
}

/// The record that holds a part such as `marks-1` or `home.city`.
pub(super) fn root(key: &str) -> &str {
    key.split(['-', '.']).next().unwrap_or(key)
}

fn entries(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let lines = text.lines().filter(|line| !line.trim_ascii_start().starts_with('#'));
    lines.filter_map(|line| line.split_once('=')).map(|(key, value)| (key.trim_ascii(), value))
}

/// About how long [`encode`] would make it. Each part repeats its key, so this can dwarf the value.
pub(super) fn encoded_size(key: usize, value: &Value) -> usize {
    let content = match value {
        Value::Str(text) => text.len(),
        Value::Int(_) | Value::Bool(_) => 0,
        Value::List(items) => items.iter().map(|item| encoded_size(key + 4, item)).sum(),
        Value::Struct(fields) => fields.iter().map(|(name, field)| encoded_size(key + name.len(), field)).sum(),
    };
    key + content
}

pub(super) fn encode(key: &str, value: &Value) -> String {
    match value {
        Value::Str(text) => {
            let text = text.replace('%', "%25").replace(PERCENT, &format!("{PERCENT}25"));
            format!("{key}=S {}\n", text.replace('\r', "%0D").replace('\n', "%0A"))
        }
        Value::Int(number) => format!("{key}=I {number}\n"),
        Value::Bool(truth) => format!("{key}=B {}\n", if *truth { 't' } else { 'f' }),
        Value::List(items) => {
            let parts = items.iter().enumerate().map(|(index, item)| encode(&format!("{key}-{index}"), item));
            format!("{key}=L {}\n{}", items.len(), String::from_iter(parts))
        }
        Value::Struct(fields) => {
            let names = String::from_iter(fields.iter().flat_map(|(name, _)| [" ", name]));
            let parts = fields.iter().map(|(name, field)| encode(&format!("{key}.{name}"), field));
            format!("{key}=X {}{names}\n{}", fields.len(), String::from_iter(parts))
        }
    }
}

/// The value of `key`, a record or one of its parts, among the record's `lines`.
pub(super) fn decode(lines: &str, key: &str) -> Option<Value> {
    take(&mut entries(lines).collect(), key, 0)
}

/// Each line is used once, so that a field named twice cannot multiply the work.
fn take(entries: &mut HashMap<&str, &str>, key: &str, depth: usize) -> Option<Value> {
    let written = entries.remove(key).filter(|_| depth <= DEEPEST)?;
    let mut part = |suffix: String| take(entries, &format!("{key}{suffix}"), depth + 1);
    let typed = match written.split_once(' ').unwrap_or((written, "")) {
        ("S", text) => Some(Value::string(decode_runs(text).replace(&format!("{PERCENT}25"), &PERCENT.to_string()))),
        ("I", number) => number.trim_ascii().parse().ok().map(Value::Int),
        ("B", truth) => Value::string(truth.trim_ascii()).bool().ok().map(Value::Bool),
        ("L", count) => count.trim_ascii().parse::<usize>().ok().and_then(|count| {
            Some(Value::List(Arc::new((0..count).map(|index| part(format!("-{index}"))).collect::<Option<_>>()?)))
        }),
        ("X", header) => match &header.split_ascii_whitespace().collect::<Vec<_>>()[..] {
            [count, names @ ..] if count.parse() == Ok(names.len()) && names.iter().all(|name| is_name(name)) => {
                let fields = names.iter().map(|name| Some(((*name).to_owned(), part(format!(".{name}"))?)));
                fields.collect::<Option<_>>().map(|fields| Value::Struct(Arc::new(fields)))
            }
            _ => None,
        },
        _ => None,
    };
    Some(typed.unwrap_or_else(|| Value::string(written)))
}
