//! Reading a typed answer, before any type marks it.
//!
//! A refusal costs nothing, so none here depends on the expected value. The expected answer only
//! tells what kind of thing is asked for: a number, a formula in some names, a temperature.

mod characters;
mod formula;
mod lists;
mod numerals;
mod quantity;
mod reader;
mod tex;
mod tokens;
mod vocabulary;

use std::fmt;

pub(super) use self::characters::{ascii_signs, plain};
use self::numerals::Notation;
pub(super) use self::quantity::expected_quantities;
use self::reader::Reader;
use self::vocabulary::Vocabulary;
use super::{Kind, Method, Question, Refusal, Stop, refuse};
use crate::error::Result;
use crate::math::units::Quantity;
use crate::text::brackets::{declose, is_balanced};
use crate::text::lists::no_space;
use crate::wims::machine::Machine;

/// Longer typed answers are sent back. Code and widgets' values may be longer.
const LONGEST_TYPED: usize = 2000;

/// What a learner meant. Formulas are in ASCII, with every product and argument explicit.
#[derive(Debug, Clone)]
pub(in crate::oef) enum Reading {
    Text(String),
    Formula {
        formula: String,
        /// As it was typed, but in plain characters.
        written: String,
    },
    Members(Vec<String>),
    Rows(Vec<Vec<String>>),
    Quantity {
        spelt: String,
        quantity: Quantity,
    },
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) | Self::Formula { formula: text, .. } | Self::Quantity { spelt: text, .. } => {
                f.write_str(text)
            }
            Self::Members(members) => f.write_str(&members.join(",")),
            Self::Rows(rows) => write!(f, "[{}]", Vec::from_iter(rows.iter().map(|row| row.join(","))).join(";")),
        }
    }
}

/// Reads the values typed for a question, whose type is no longer `default`.
pub(super) fn read(
    machine: &mut Machine<'_>,
    question: &Question,
    kind: Kind,
    sent: &[String],
) -> Result<Option<Reading>, Stop> {
    let typed = sent.join(if kind.is_set() { "; " } else { ", " });
    if typed.len() > LONGEST_TYPED {
        return refuse("too_long", "");
    }
    let text = plain(&typed).trim().to_owned();
    if kind.is_words() {
        // The author's scripts cannot hold a lone bracket.
        let is_unusable = kind == Kind::Raw && question.is_analysed() && !is_balanced(&text);
        return if is_unusable { refuse("brackets", "") } else { Ok(Some(Reading::Text(text))) };
    }
    let is_text = kind == Kind::Set && !text.starts_with("\\{");
    let text = match tex::without_commands(&text) {
        Ok(converted) if !is_text => converted,
        Err(refusal) if !is_text && !question.is_analysed() => return Err(refusal.into()),
        _ => text,
    };
    if !is_balanced(&text) {
        return refuse("brackets", "");
    }
    let reader = Reader::new(machine, question, kind)?;
    let text = if question.has("nospace") && kind != Kind::Set { no_space(&text) } else { text };
    let reading = match kind.method() {
        Method::Number(_) => reader.number(machine, &text),
        Method::Quantity => {
            let expected = if question.is_analysed() { Vec::new() } else { expected_quantities(&question.good) };
            let (spelt, quantity) = quantity::read(&text, reader.notation, &expected)?;
            Ok(Reading::Quantity { spelt, quantity })
        }
        Method::SetOfTexts => reader.set_of_texts(&text),
        Method::SetOfValues => reader.set_of_values(machine, &text),
        Method::Vector => reader.vector(machine, &text),
        Method::Matrix => reader.matrix(machine, &text),
        Method::Expression(_) => reader.expression(machine, &text),
        Method::Words(_) | Method::Pick | Method::PickByPlace | Method::Labels | Method::Point => return Ok(None),
    };
    reading.map(Some)
}

/// The other reading of a set typed as `1,5` or `1 500`: one number, written as the exercise's language writes it.
pub(super) fn as_one_number(machine: &Machine<'_>, question: &Question, sent: &[String]) -> Result<Option<Reading>> {
    if !question.kind.is_some_and(Kind::is_set) || question.is_analysed() {
        return Ok(None);
    }
    let typed = plain(&sent.join(";"));
    let typed = declose(typed.trim());
    let grouped = if reader::has_decimal_comma(machine)? { typed.to_owned() } else { typed.replace(',', " ") };
    let notation = Notation { has_decimal_comma: true, has_lists: false, has_no_powers: true };
    let number = numerals::standardize(&grouped, notation).ok();
    let number = number.filter(|number| number != typed && number.parse::<f64>().is_ok());
    Ok(number.map(|number| Reading::Members(vec![number])))
}

/// One of the author's formulas, written as a learner's would be read.
pub(super) fn as_if_typed(formula: &str) -> Option<String> {
    let vocabulary = Vocabulary::new(formula, "");
    formula::parse(&tokens::split(formula, &vocabulary, true).ok()?, &vocabulary).ok()
}

/// Whether the only member of a set is a word for "no member".
pub(super) fn names_empty_set(member: &str) -> bool {
    ["vide", "ensemble vide", "empty", "empty set", "∅"].contains(&&*member.to_lowercase())
}
