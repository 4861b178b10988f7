//! The conditions of `!if`, `!while` and `!select`.

use std::sync::LazyLock;

use super::machine::Machine;
use super::reserved::USUAL_COMPARE_PRECISION;
use super::template::Template;
use super::variables::Name;
use crate::error::{Error, Result};
use crate::text::latin::{same_case, same_text};
use crate::text::lists::{Whole, is_space, split_name};

const DEEPEST: usize = 64;

#[derive(Debug, Clone)]
pub(crate) enum Condition {
    Any(Vec<Condition>),
    All(Vec<Condition>),
    Test {
        left: Template,
        relation: Relation,
        negated: bool,
        right: Template,
    },
    /// An error only if it comes to be tested.
    Fault(String),
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Relation {
    Equal,
    Close,
    Less,
    Greater,
    SameText,
    SameCase,
    Inside,
    Among(Whole),
}

/// The places in `text` that are outside parentheses; `Err` at one that does not match.
fn outside(text: &str) -> impl Iterator<Item = std::result::Result<usize, ()>> {
    let mut depth = 0;
    text.bytes().map(Some).chain([None]).enumerate().filter_map(move |(at, byte)| {
        match byte {
            Some(b'(') => depth += 1,
            Some(b')') if depth > 0 => depth -= 1,
            Some(b')') => return Some(Err(())),
            Some(_) => return (depth == 0).then_some(Ok(at)),
            None => return (depth > 0).then_some(Err(())),
        }
        None
    })
}

/// Cuts at each of `words` that stands between spaces, as far as the parentheses match.
fn split_at_words<'t>(text: &'t str, words: [&str; 2]) -> Vec<&'t str> {
    let (mut parts, mut start) = (Vec::new(), 0);
    for at in outside(text).map_while(std::result::Result::ok).filter(|&at| is_space(text.as_bytes()[at])) {
        let after = words.iter().find_map(|word| text[at + 1..].strip_prefix(word));
        if let Some(after) = after.filter(|after| at >= start && after.bytes().next().is_some_and(is_space)) {
            parts.push(&text[start..at]);
            start = text.len() - after.len();
        }
    }
    parts.push(&text[start..]);
    parts
}

/// The relation that `text` starts with, whether it is negated, and what follows.
fn split_relation(text: &str, numeric: bool) -> Option<(Relation, bool, &str)> {
    let equal = if numeric { Relation::Close } else { Relation::Equal };
    let signs = [
        ("<>", equal, true),
        ("!=", equal, true),
        ("==", equal, false),
        ("=", equal, false),
        ("<=", Relation::Greater, true),
        (">=", Relation::Less, true),
        ("<", Relation::Less, false),
        (">", Relation::Greater, false),
    ];
    if let Some((sign, relation, negated)) = signs.into_iter().find(|(sign, ..)| text.starts_with(sign)) {
        return Some((relation, negated, &text[sign.len()..]));
    }
    let (word, rest) = split_name(text.strip_prefix([' ', '\t', '\n'])?);
    let relation = match word.strip_prefix("is").or_else(|| word.strip_prefix("not"))? {
        "sametext" => Relation::SameText,
        "samecase" => Relation::SameCase,
        "in" => Relation::Inside,
        "wordof" => Relation::Among(Whole::Word),
        "itemof" => Relation::Among(Whole::Item),
        "lineof" => Relation::Among(Whole::Line),
        "varof" | "variableof" => Relation::Among(Whole::Name),
        _ => return None,
    };
    Some((relation, word.starts_with("not"), rest))
}

impl Condition {
    /// With `numeric`, `=` and `!=` compare numbers.
    pub(crate) fn parse(text: &str, numeric: bool) -> Self {
        Self::parse_nested(text, numeric, 0)
    }

    fn parse_nested(text: &str, numeric: bool, depth: usize) -> Self {
        let text = text.trim_ascii();
        if depth > DEEPEST {
            return Self::Fault("the condition is nested too deeply".to_owned());
        }
        let is_matched = |text: &str| outside(text).all(|place| place.is_ok());
        let inside = text.strip_prefix('(').and_then(|text| text.strip_suffix(')'));
        if let Some(inside) = inside.filter(|inside| is_matched(inside)) {
            return Self::parse_nested(inside, numeric, depth + 1);
        }
        let parse_parts = |words| {
            let parts = split_at_words(text, words);
            (parts.len() > 1).then(|| parts.iter().map(|part| Self::parse_nested(part, numeric, depth + 1)).collect())
        };
        if let Some(parts) = parse_parts(["or", "||"]) {
            return Self::Any(parts);
        }
        if !is_matched(text) {
            return Self::Fault(format!("the parentheses of the condition `{text}` do not match"));
        }
        if let Some(parts) = parse_parts(["and", "&&"]) {
            return Self::All(parts);
        }
        let mut places = outside(text).flatten().filter(|&at| text.is_char_boundary(at));
        match places.find_map(|at| Some((at, split_relation(&text[at..], numeric)?))) {
            Some((at, (relation, negated, right))) => {
                Self::Test { left: Template::trimmed(&text[..at]), relation, negated, right: Template::trimmed(right) }
            }
            None => Self::Fault(format!("the condition `{text}` has no relation, such as `=`, `<` or `isin`")),
        }
    }

    pub(crate) fn is_well_formed(&self) -> bool {
        match self {
            Self::Any(parts) | Self::All(parts) => parts.iter().all(Self::is_well_formed),
            Self::Test { .. } => true,
            Self::Fault(_) => false,
        }
    }

    pub(crate) fn holds(&self, machine: &mut Machine<'_>) -> Result<bool> {
        match self {
            Self::Any(parts) | Self::All(parts) => {
                let decisive = matches!(self, Self::Any(_));
                for part in parts {
                    if part.holds(machine)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
            Self::Test { left, relation, negated, right } => Ok(relation.holds(left, right, machine)? != *negated),
            Self::Fault(message) => Err(Error::script(message)),
        }
    }
}

impl Relation {
    fn holds(self, left: &Template, right: &Template, machine: &mut Machine<'_>) -> Result<bool> {
        if let Self::Close | Self::Less | Self::Greater = self {
            let (left, right) = (machine.number(left)?, machine.number(right)?);
            return Ok(match self {
                Self::Less => left < right,
                Self::Greater => left > right,
                _ => machine.are_close(left, right)?,
            });
        }
        let (left, right) = (machine.expand(left)?, machine.expand(right)?);
        let holds = match self {
            Self::SameText => same_text(&left, &right),
            Self::SameCase => same_case(&left, &right),
            Self::Inside => right.contains(&*left),
            Self::Among(whole) => whole.find(&right, &left).is_some(),
            _ => left == right,
        };
        machine.recycle_all([left, right]);
        Ok(holds)
    }
}

impl Machine<'_> {
    /// Equality as `!ifval` sees it, to within `$wims_compare_precision`.
    pub(crate) fn are_close(&mut self, left: f64, right: f64) -> Result<bool> {
        static PRECISION: LazyLock<Name> = LazyLock::new(|| Name::owned("wims_compare_precision"));
        let precision = match self.variables.get(PRECISION.borrowed()).map(|set| set.value.clone()) {
            Some(formula) => self.evaluate(&formula)?,
            None => USUAL_COMPARE_PRECISION,
        };
        let floor = if precision > 0.0 && precision < 1e10 { precision.recip() } else { 0.0 };
        Ok((left + right).abs() + floor >= (left - right).abs() * precision)
    }
}
