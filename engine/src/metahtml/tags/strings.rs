//! Comparing, cutting and trimming strings. Case changes affect ASCII letters only.

use std::cmp::Ordering;

use super::{Builtin, function, nothing, truth};
use crate::error::Result;
use crate::metahtml::machine::{Machine, Values, is_true};
use crate::metahtml::variables::Variable;
use crate::runtime::usage::Interpreter;
use crate::text::inert::{plain, plain_char};
use crate::text::lists::characters;

const WHITE_SPACE: &str = " \t\r\n";

pub(super) const TAGS: &[Builtin] = &[
    function("upcase", &[], |_, v| Ok(v.positional.join(" ").to_ascii_uppercase())),
    function("downcase", &[], |_, v| Ok(v.positional.join(" ").to_ascii_lowercase())),
    function("capitalize", &[], |_, v| Ok(capitalize(&v.positional.join(" ")))),
    function("string-length", &[], |_, v| Ok(v.at(0).chars().count().to_string())),
    function("string-eq", &["caseless"], |_, v| truth(are_equal(v))),
    function("string-neq", &["caseless"], |_, v| truth(!are_equal(v))),
    function("string-compare", &["caseless"], |_, v| {
        Ok(["less", "equal", "greater"][(order(v) as i8 + 1) as usize].to_owned())
    }),
    function("char-offsets", &["caseless"], |_, v| {
        let [text, wanted] = [0, 1].map(|place| comparable(v.at(place), v.flag("caseless", 2)));
        let found = text.chars().enumerate().filter(|(_, c)| wanted.starts_with(*c));
        Ok(found.map(|(offset, _)| format!("{offset}\n")).collect())
    }),
    function("substring", &[], |m, v| {
        let length = v.at(0).chars().count() as i64;
        let (start, end) = (m.integer(v.at(1)).unwrap_or(0), m.integer(v.at(2)).unwrap_or(length));
        let [start, end] = [start.min(end), start.max(end)].map(|bound| bound.clamp(0, length) as usize);
        Ok(characters(v.at(0), start, end - start).to_owned())
    }),
    function("string-to-array", &[], |m, v| {
        m.hold(v.at(0).len() * size_of::<String>())?;
        nothing(m.replace(v.at(1), Some(Variable::new(v.at(0).chars().map(String::from).collect()))))
    }),
    function("strings::collapse", &[], |m, v| edit(m, v, collapse)),
    function("strings::left-trim", &[], |m, v| edit(m, v, |text, set| text.trim_start_matches(among(set)).to_owned())),
    function("strings::right-trim", &[], |m, v| edit(m, v, |text, set| text.trim_end_matches(among(set)).to_owned())),
    function("strings::trim", &["collapse"], |m, v| {
        let collapses = v.flag("collapse", 1);
        edit(m, v, |text, _| {
            let trimmed = text.trim_matches(among(WHITE_SPACE));
            if collapses { collapse(trimmed, WHITE_SPACE) } else { trimmed.to_owned() }
        })
    }),
];

pub(super) fn comparable(text: &str, caseless: bool) -> String {
    if caseless { plain(text).to_ascii_lowercase() } else { plain(text).into_owned() }
}

fn order(values: &Values) -> Ordering {
    let caseless = values.flag("caseless", 2);
    comparable(values.at(0), caseless).cmp(&comparable(values.at(1), caseless))
}

fn are_equal(values: &Values) -> bool {
    order(values).is_eq() || !(is_true(values.at(0)) || is_true(values.at(1)))
}

fn capitalize(text: &str) -> String {
    let mut in_word = false;
    let recase = |c: char| match std::mem::replace(&mut in_word, c.is_alphabetic()) {
        true => c.to_ascii_lowercase(),
        false => c.to_ascii_uppercase(),
    };
    text.chars().map(recase).collect()
}

fn among(set: &str) -> impl Fn(char) -> bool + use<> {
    let set: std::collections::BTreeSet<char> = set.chars().map(plain_char).collect();
    move |c| set.contains(&plain_char(c))
}

fn collapse(text: &str, set: &str) -> String {
    let (is_member, mut in_run) = (among(set), false);
    let kept = |c| match (std::mem::replace(&mut in_run, is_member(c)), in_run) {
        (_, false) => Some(c),
        (false, true) => set.chars().next(),
        (true, true) => None,
    };
    text.chars().filter_map(kept).collect()
}

/// Changes a variable that is set, given a set of characters.
fn edit(machine: &mut Machine<'_, '_>, values: &Values, change: impl Fn(&str, &str) -> String) -> Result<String> {
    let (name, set) = (values.at(0), Some(values.at(1)).filter(|set| !set.is_empty()).unwrap_or(WHITE_SPACE));
    let old = machine.get(name);
    machine.budget().work(old.len())?;
    nothing(if old.is_empty() { Ok(()) } else { machine.set(name, change(&old, set)) })
}
