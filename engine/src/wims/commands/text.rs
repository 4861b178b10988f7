//! Small commands on text.

use std::fmt::Write;

use super::Value;
use super::arguments::with_pair;
use crate::error::Result;
use crate::text::brackets::Brackets;
use crate::text::html::unescape;
use crate::text::latin;
use crate::text::lists::{self, first_word, split_name, words};
use crate::wims::machine::Machine;
use crate::wims::variables::Name;

pub(super) fn unsubstituted(argument: &str) -> Result<Value> {
    let text = argument.to_owned();
    Ok(Box::new(move |_| Ok(text.clone())))
}

pub(super) fn option(argument: &str) -> Result<Value> {
    with_pair(argument, "in", "getopt name in …", |_, name, options| Ok(lists::option(options, first_word(name))))
}

pub(super) fn hexadecimal(text: &str) -> String {
    text.chars().fold(String::new(), |mut out, c| {
        let _ = write!(out, "{:02X}", latin::code(c));
        out
    })
}

/// `!html2iso`: named entities become characters. Of the numeric ones, only the two that stand
/// for WIMS's separators do.
pub(super) fn decode_entities(text: &str) -> String {
    let mut pieces = text.split('&');
    let first = pieces.next().unwrap_or("").to_owned();
    pieces.fold(first, |out, piece| {
        let (name, rest) = piece.split_once(';').unwrap_or(("", piece));
        let entity = format!("&{name};");
        let decoded = match name {
            "nbsp" => " ".into(),
            "lsquo" | "rsquo" | "lsaquo" | "rsaquo" => "'".into(),
            "ldquo" | "rdquo" => "\"".into(),
            "#44" | "#59" => unescape(&entity),
            _ if name.is_empty() || name.starts_with('#') => return out + "&" + piece,
            _ => Some(unescape(&entity))
                .filter(|c| c.chars().all(|c| latin::code(c) < 0x100))
                .unwrap_or((&entity).into()),
        };
        out + &decoded + rest
    })
}

/// Removes the tags that `$wims_parm_detag` names, or else all of them.
pub(crate) fn detag(machine: &mut Machine<'_>, text: &str) -> Result<String> {
    let chosen = machine.value("wims_parm_detag").into_owned();
    let is_removed =
        |tag: &str| chosen.is_empty() || words(&chosen).any(|name| tag.trim_start_matches('/').starts_with(name));
    let (mut out, mut rest) = (String::new(), text);
    while let Some((before, tag)) = rest.split_once('<')
        && let Some((inside, after)) = tag.split_once('>')
    {
        machine.runtime.budget.work(inside.len() + chosen.len())?;
        out.push_str(before);
        rest = if is_removed(inside) { after } else { tag };
        out.push_str(if is_removed(inside) { "" } else { "<" });
    }
    Ok(out + rest)
}

impl Machine<'_> {
    /// Rewrites each `\name` or `\name[…]` as a substitution of `$m_name`, if that is set.
    pub(crate) fn slashes_to_dollars(&self, text: &str) -> String {
        let mut out = String::with_capacity(text.len());
        // For each open `\name[`, the length of the text that follows its `]`.
        let mut index_ends = Vec::new();
        let (mut rest, mut brackets) = (text, Brackets::new(text));
        while let Some(at) = rest.find(['\\', ']']) {
            out.push_str(&rest[..=at]);
            rest = &rest[at + 1..];
            if out.ends_with(']') {
                out.extend(index_ends.pop_if(|left| *left == rest.len()).map(|_| ')'));
                continue;
            }
            let (name, after) = split_name(rest);
            if !name.is_empty() && self.variables.get(Name::new(&format!("m_{name}"))).is_some() {
                let index = brackets.split_group(after).filter(|_| after.starts_with('['));
                out.pop();
                out.push_str(if index.is_some() { "$(m_" } else { "$m_" });
                index_ends.extend(index.map(|(_, left)| left.len()));
            }
        }
        out + rest
    }
}
