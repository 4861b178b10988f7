//! The built-in tags, by name.

mod arithmetic;
mod control;
mod data;
mod encodings;
mod layout;
mod patterns;
mod strings;

use std::collections::HashMap;
use std::sync::LazyLock;

use super::machine::{Call, Flow, Machine, Values};
use super::syntax::Tag;
use crate::error::Result;

pub(super) struct Builtin {
    name: &'static str,
    pub(super) code: Code,
}

type Computation = fn(&mut Machine<'_, '_>, &Values) -> Result<String>;
type Action = fn(&mut Machine<'_, '_>, &Call<'_>) -> Flow;

pub(super) enum Code {
    /// Takes these keywords, has its arguments evaluated, and gives a text.
    Function(&'static [&'static str], Computation),
    /// Evaluates what it chooses to, and prints.
    Special(Action),
    /// The same, with a body.
    Block(Action),
}

const fn function(name: &'static str, keywords: &'static [&'static str], code: Computation) -> Builtin {
    Builtin { name, code: Code::Function(keywords, code) }
}

const fn special(name: &'static str, code: Action) -> Builtin {
    Builtin { name, code: Code::Special(code) }
}

const fn block(name: &'static str, code: Action) -> Builtin {
    Builtin { name, code: Code::Block(code) }
}

pub(super) fn find(name: &str) -> Option<&'static Builtin> {
    static BY_NAME: LazyLock<HashMap<&str, &Builtin>> = LazyLock::new(|| {
        let families =
            [arithmetic::TAGS, control::TAGS, data::TAGS, encodings::TAGS, layout::TAGS, patterns::TAGS, strings::TAGS];
        families.into_iter().flatten().map(|builtin| (builtin.name, builtin)).collect()
    });
    BY_NAME.get(name).copied()
}

/// `div` is also an element of HTML, which has attributes where a division has two operands.
pub(super) fn is_html_element(name: &str, tag: &Tag) -> bool {
    name == "div" && (tag.arguments.len() < 2 || tag.arguments.iter().any(|argument| argument.key.is_some()))
}

fn truth(holds: bool) -> Result<String> {
    Ok(if holds { "true" } else { "" }.to_owned())
}

fn nothing<T>(done: Result<T>) -> Result<String> {
    done.map(|_| String::new())
}
