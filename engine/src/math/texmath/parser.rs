//! Reads a formula in one pass. Only unmatched brackets and too deep a nesting are refused.

use super::tree::{Atom, Call, Clause, Complexity, Exponent, Factor, Link, Notation, Term};
use super::vocabulary;
use crate::error::{Error, Result};
use crate::math::scan::{split_char, split_token};

/// This bounds the printer's recursion too.
const DEEPEST: usize = 100;

pub(super) fn parse(source: &str) -> Result<Vec<Clause<'_>>> {
    let mut parser = Parser { source, rest: source, depth: 0 };
    let clauses = parser.clauses()?;
    if parser.rest.is_empty() { Ok(clauses) } else { Err(parser.unmatched()) }
}

struct Parser<'s> {
    source: &'s str,
    rest: &'s str,
    depth: usize,
}

impl<'s> Parser<'s> {
    /// Reads up to a closing bracket or the end. There is always one clause, which may be empty.
    fn clauses(&mut self) -> Result<Vec<Clause<'s>>> {
        let mut clauses = Vec::with_capacity(1);
        loop {
            let (start, mut terms) = (self.rest, Vec::new());
            while !matches!(self.peek(), None | Some(b')' | b']')) && split_link(self.rest).is_none() {
                terms.push(self.term()?);
            }
            let source = self.since(start);
            let link = split_link(self.rest).map(|(link, rest)| {
                self.rest = rest;
                link
            });
            clauses.push(Clause { source, terms, link });
            if link.is_none() {
                return Ok(clauses);
            }
        }
    }

    fn term(&mut self) -> Result<Term<'s>> {
        let mut term = Term { is_negative: false, factors: Vec::new() };
        let mut is_divisor = false;
        loop {
            term.is_negative ^= self.signs();
            term.factors.extend(self.factor(is_divisor)?);
            match self.take_while(|byte| matches!(byte, b'*' | b'/')) {
                "" => return Ok(term),
                operators => is_divisor = operators.contains('/'),
            }
        }
    }

    /// Whether they come to a minus.
    fn signs(&mut self) -> bool {
        self.take_while(|byte| matches!(byte, b'+' | b'-')).bytes().filter(|&sign| sign == b'-').count() % 2 == 1
    }

    fn factor(&mut self, is_divisor: bool) -> Result<Option<Factor<'s>>> {
        let (start, mut atoms) = (self.rest, Vec::new());
        while let Some(atom) = self.atom(matches!(atoms.last(), Some(Atom::Name(_))))? {
            atoms.push(atom);
        }
        let source = self.since(start);
        Ok((!atoms.is_empty()).then(|| Factor { source, is_divisor, complexity: Complexity::of(source), atoms }))
    }

    fn atom(&mut self, follows_name: bool) -> Result<Option<Atom<'s>>> {
        Ok(Some(match self.peek() {
            None | Some(b'+' | b'-' | b'*' | b'/' | b',' | b';' | b'=' | b'<' | b'>' | b')' | b']') => return Ok(None),
            Some(b'0'..=b'9' | b'.') => Atom::Number(self.take(split_token)),
            Some(b'a'..=b'z' | b'A'..=b'Z') => self.name_or_call()?,
            Some(b'(') => Atom::Parentheses(self.enclosed(b')')?),
            Some(b'[') => Atom::Brackets(self.enclosed(b']')?),
            Some(b'^') => Atom::Power(self.exponent()?),
            Some(b'_') if follows_name => Atom::Subscript(self.subscript()?),
            Some(_) => Atom::Other(self.take(split_char)),
        }))
    }

    fn name_or_call(&mut self) -> Result<Atom<'s>> {
        let start = self.rest;
        self.take(split_token);
        self.marks();
        let name = self.since(start);
        let notation = if self.peek() == Some(b'(') { vocabulary::function(name) } else { None };
        let Some(notation) = notation else { return Ok(Atom::Name(name)) };
        let (arguments, marks) = (self.enclosed(b')')?, self.marks());
        let has_exponent = matches!(notation, Notation::Prefix(_)) && self.peek() == Some(b'^');
        let exponent = has_exponent.then(|| self.exponent()).transpose()?;
        Ok(Atom::Call(Box::new(Call { notation, arguments, marks, exponent })))
    }

    fn marks(&mut self) -> &'s str {
        self.take_while(|byte| matches!(byte, b'\'' | b'"' | b'!'))
    }

    fn subscript(&mut self) -> Result<&'s str> {
        self.take(split_char);
        if self.peek() != Some(b'(') {
            return Ok(self.take(split_token));
        }
        let start = self.rest;
        self.enclosed(b')')?;
        let enclosed = self.since(start);
        Ok(&enclosed[1..enclosed.len() - 1])
    }

    fn exponent(&mut self) -> Result<Exponent<'s>> {
        self.nested(|parser| {
            let start = parser.rest;
            let term = Term { is_negative: parser.signs(), factors: Vec::from_iter(parser.factor(false)?) };
            Ok(Exponent { source: parser.since(start), term })
        })
    }

    fn enclosed(&mut self, closing: u8) -> Result<Vec<Clause<'s>>> {
        let clauses = self.nested(Self::clauses)?;
        if self.take(split_char).as_bytes() == [closing] { Ok(clauses) } else { Err(self.unmatched()) }
    }

    /// Steps over the character that opens a level, and reads that level.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == DEEPEST {
            return Err(Error::limit(format!("a formula is nested more than {DEEPEST} deep")));
        }
        self.take(split_char);
        self.depth += 1;
        let inner = read(self);
        self.depth -= 1;
        inner
    }

    fn peek(&self) -> Option<u8> {
        self.rest.bytes().next()
    }

    fn take(&mut self, split: impl FnOnce(&'s str) -> (&'s str, &'s str)) -> &'s str {
        let (taken, rest) = split(self.rest);
        self.rest = rest;
        taken
    }

    /// `wanted` must accept only ASCII.
    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'s str {
        self.take(|text| text.split_at(text.bytes().take_while(|&byte| wanted(byte)).count()))
    }

    /// What has been read since `start` was the rest.
    fn since(&self, start: &'s str) -> &'s str {
        &start[..start.len() - self.rest.len()]
    }

    fn unmatched(&self) -> Error {
        Error::script(format!("the brackets of the formula `{}` do not match", self.source))
    }
}

/// The relation or separator that `text` starts with, and the rest. A stroke may be drawn out, as in `==>`.
fn split_link(text: &str) -> Option<(Link, &str)> {
    let (first, rest) = text.split_at_checked(1)?;
    if !matches!(first, "," | ";" | "=" | "<" | ">" | "-") {
        return None;
    }
    let after_stroke = rest.trim_start_matches(if first == "-" { '-' } else { '=' });
    let (has_stroke, after_head) = (after_stroke.len() < rest.len(), after_stroke.strip_prefix('>'));
    Some(match (first, has_stroke, after_head) {
        (",", ..) => (Link::Comma, rest),
        (";", ..) => (Link::Semicolon, rest),
        ("=", _, None) => (Link::Equals, after_stroke),
        ("=", _, Some(rest)) => (Link::Relation(r"\Rightarrow "), rest),
        ("-", _, Some(rest)) => (Link::Relation(r"\to "), rest),
        ("<", true, Some(rest)) => (Link::Relation(r"\iff "), rest),
        ("<", false, Some(rest)) => (Link::Relation(r"\neq "), rest),
        ("<", true, None) => (Link::Relation(r"\le "), after_stroke),
        (">", true, _) => (Link::Relation(r"\ge "), after_stroke),
        ("<", false, None) => (Link::Relation(" < "), rest),
        (">", false, _) => (Link::Relation(" > "), rest),
        _ => return None,
    })
}
