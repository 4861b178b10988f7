//! A text cut at its `$` substitutions.

use std::sync::OnceLock;

use smallvec::SmallVec;

use super::formula::Formula;
use super::variables::Name;
use crate::text::brackets::split_group;
use crate::text::lists::split_name;

/// The deepest nesting of substitutions, whether written out or reached through values.
pub(crate) const DEEPEST: usize = 32;

#[derive(Debug, Clone, Default)]
pub(crate) struct Template {
    pub(super) parts: Box<[Part]>,
    formula: OnceLock<Option<Box<Formula>>>,
}

/// The larger kinds are boxed: a server keeps a million parts.
#[derive(Debug, Clone)]
pub(super) enum Part {
    Text(Box<str>),
    /// `$name`.
    Variable(Name),
    /// `$(name[…])`.
    Indexed(Box<Indexed>),
    /// Any other `$(…)`.
    Computed(Box<Template>),
    /// `$[…]`.
    Number(Box<Template>),
    /// Faulty text, which is an error only if the line runs.
    Fault(&'static str),
}

#[derive(Debug, Clone)]
pub(super) struct Indexed {
    pub(super) name: Name,
    /// What follows the `[`.
    pub(super) selector: Template,
    /// The same without its `]`, if it may be one number.
    pub(super) number: Option<Box<Template>>,
}

impl Template {
    pub(crate) fn parse(text: &str) -> Self {
        Self::parse_nested(text, 0)
    }

    /// A template for `text` without its outer spaces.
    pub(crate) fn trimmed(text: &str) -> Self {
        Self::parse(text.trim_ascii())
    }

    fn parse_nested(mut text: &str, depth: usize) -> Self {
        let mut parts = SmallVec::<[Part; 16]>::new();
        let mut literal = String::new();
        while let Some((before, after)) = text.split_once('$') {
            literal.push_str(before);
            let (part, rest) = match after.as_bytes().first() {
                Some(b'$') => {
                    literal.push('$');
                    (None, &after[1..])
                }
                Some(b'(' | b'[') if depth >= DEEPEST => (Some(Part::Fault("substitutions are nested too deeply")), ""),
                Some(&bracket @ (b'(' | b'[')) => match split_group(after) {
                    Some((inside, rest)) if bracket == b'(' => (Some(Self::reference(inside, depth + 1)), rest),
                    Some((inside, rest)) => (Some(Part::Number(Self::parse_nested(inside, depth + 1).into())), rest),
                    None if bracket == b'(' => (Some(Part::Fault("a `$(` is not closed")), ""),
                    None => (Some(Part::Fault("a `$[` is not closed")), ""),
                },
                _ => {
                    let (name, rest) = split_name(after);
                    ((!name.is_empty()).then(|| Part::Variable(Name::owned(name))), rest)
                }
            };
            if part.is_some() && !literal.is_empty() {
                parts.push(Part::Text(std::mem::take(&mut literal).into()));
            }
            parts.extend(part);
            text = rest;
        }
        literal.push_str(text);
        parts.extend((!literal.is_empty()).then(|| Part::Text(literal.into())));
        Self { parts: parts.into_iter().collect(), formula: OnceLock::new() }
    }

    fn reference(inside: &str, depth: usize) -> Part {
        let (name, rest) = split_name(inside);
        match rest.strip_prefix('[') {
            Some(selector) => {
                // Brackets are left out so that nested selectors are not parsed twice at each level.
                let number = selector.strip_suffix(']').filter(|number| !number.contains(['(', '[', '.']));
                let (selector, number) = (Self::parse_nested(selector, depth), number.map(Self::parse).map(Box::new));
                Part::Indexed(Box::new(Indexed { name: Name::owned(name), selector, number }))
            }
            None if rest.is_empty() => Part::Variable(Name::owned(name)),
            None => Part::Computed(Self::parse_nested(inside, depth).into()),
        }
    }

    /// The template as a formula, if it can be parsed before it is substituted.
    #[inline]
    pub(super) fn as_formula(&self) -> Option<&Formula> {
        self.formula.get_or_init(|| Formula::compile(&self.parts).map(Box::new)).as_deref()
    }

    /// The text, if it has no substitution.
    #[inline]
    pub(crate) fn as_literal(&self) -> Option<&str> {
        match &*self.parts {
            [] => Some(""),
            [Part::Text(text)] => Some(text),
            _ => None,
        }
    }
}
