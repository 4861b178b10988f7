//! POSIX extended regular expressions.

use super::{Builtin, function, nothing};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::metahtml::machine::{Machine, Values};
use crate::text::inert::{Haystack, plain};
use crate::text::posix::{Captures, Pattern};

pub(super) const TAGS: &[Builtin] = &[
    function("match", &["action", "caseless"], first_match),
    function("subst-in-string", &[], |m, v| substitute_all(v.at(0).to_owned(), v, &mut m.runtime.budget)),
    function("subst-in-var", &[], |m, v| {
        let old = m.get(v.at(0));
        let new = substitute_all(old.clone(), v, &mut m.runtime.budget)?;
        nothing(if new == old { Ok(()) } else { m.set(v.at(0), new) })
    }),
];

fn compile(source: &str, caseless: bool, budget: &mut Budget) -> Result<Pattern> {
    let source = plain(source);
    let pattern =
        Pattern::extended(&source, caseless).map_err(|fault| Error::script(format!("in `{source}`, {fault}")))?;
    budget.work(pattern.size()).map(|()| pattern)
}

fn first_match(machine: &mut Machine<'_, '_>, values: &Values) -> Result<String> {
    let (text, budget) = (Haystack::new(values.at(0)), &mut machine.runtime.budget);
    let found = compile(values.at(1), values.flag("caseless", 2), budget)?.find(&text.plain, 0, budget)?;
    let action = values.keyword("action").unwrap_or("").to_ascii_lowercase();
    let Some(range) = found.map(|found| found.whole()) else {
        return Ok(if action == "delete" { values.at(0) } else { "" }.to_owned());
    };
    let count = |range| text.slice(range).chars().count().to_string();
    Ok(match &*action {
        "extract" => text.slice(range).to_owned(),
        "delete" => [text.slice(0..range.start), text.tail(range.end)].concat(),
        "startpos" => count(0..range.start),
        "endpos" => count(0..range.end),
        "length" => count(range),
        _ => "true".to_owned(),
    })
}

fn substitute_all(mut text: String, values: &Values, budget: &mut Budget) -> Result<String> {
    for place in (1..values.positional.len()).step_by(2) {
        let pattern = compile(values.at(place), false, budget)?;
        let (haystack, mut out, mut from) = (Haystack::new(&text), String::new(), 0);
        while let Some(found) = pattern.find(&haystack.plain, from, budget)?.filter(|found| !found.whole().is_empty()) {
            out.push_str(haystack.slice(from..found.whole().start));
            expand(values.at(place + 1), &haystack, &found, &mut out, budget)?;
            from = found.whole().end;
        }
        text = out + haystack.tail(from);
    }
    Ok(text)
}

/// Appends `replacement`, in which `\0` to `\9` are the match and its groups.
fn expand(
    replacement: &str,
    text: &Haystack<'_>,
    found: &Captures,
    out: &mut String,
    budget: &mut Budget,
) -> Result<()> {
    budget.work(replacement.len())?;
    for (place, piece) in replacement.split('\\').enumerate() {
        match piece.chars().next().and_then(|digit| digit.to_digit(10)) {
            _ if place == 0 => out.push_str(piece),
            Some(group) => out.extend([found.group(group as usize).map_or("", |range| text.slice(range)), &piece[1..]]),
            None => out.extend(["\\", piece]),
        }
        budget.check_output(out.len())?;
    }
    Ok(())
}
