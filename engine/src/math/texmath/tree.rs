//! The syntax tree of a formula. It borrows from the source, which has no spaces.

/// A sum, and the relation or separator that follows it.
pub(super) struct Clause<'s> {
    pub source: &'s str,
    pub terms: Vec<Term<'s>>,
    pub link: Option<Link>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Link {
    Comma,
    Semicolon,
    Equals,
    /// Any other relation, in TeX.
    Relation(&'static str),
}

pub(super) struct Term<'s> {
    pub is_negative: bool,
    pub factors: Vec<Factor<'s>>,
}

/// Atoms written side by side, such as `2x^3`.
pub(super) struct Factor<'s> {
    pub source: &'s str,
    pub is_divisor: bool,
    pub complexity: Complexity,
    pub atoms: Vec<Atom<'s>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Complexity {
    Integer,
    /// Whatever else starts like a number.
    Numeric,
    Symbolic,
    Parenthesized,
    /// It has parentheses further on, as `f(x)` has.
    Applied,
}

impl Complexity {
    pub fn of(source: &str) -> Self {
        match source.as_bytes() {
            bytes if bytes.iter().all(u8::is_ascii_digit) => Self::Integer,
            [b'0'..=b'9' | b'.', ..] => Self::Numeric,
            [b'(', ..] => Self::Parenthesized,
            bytes if bytes.contains(&b'(') => Self::Applied,
            _ => Self::Symbolic,
        }
    }
}

pub(super) enum Atom<'s> {
    Number(&'s str),
    /// With its primes and factorials.
    Name(&'s str),
    /// It is shown as typed.
    Subscript(&'s str),
    Power(Exponent<'s>),
    Parentheses(Vec<Clause<'s>>),
    Brackets(Vec<Clause<'s>>),
    Call(Box<Call<'s>>),
    /// A character with no meaning here.
    Other(&'s str),
}

/// A term of at most one factor.
pub(super) struct Exponent<'s> {
    pub source: &'s str,
    pub term: Term<'s>,
}

/// A function that has a notation of its own.
pub(super) struct Call<'s> {
    pub notation: Notation,
    pub arguments: Vec<Clause<'s>>,
    /// Primes and factorials after the arguments.
    pub marks: &'s str,
    pub exponent: Option<Exponent<'s>>,
}

/// How a function is written, with the TeX for it.
#[derive(Clone, Copy)]
pub(super) enum Notation {
    /// The name carries the exponent, as in sin² (x).
    Prefix(&'static str),
    /// What stands before and after the argument.
    Around(&'static str, &'static str),
    /// A sum or a product over an index.
    Series(&'static str),
    Integral,
}

impl<'s> Factor<'s> {
    /// What the parentheses hold, if they are the whole factor.
    pub fn parenthesized(&self) -> Option<&[Clause<'s>]> {
        if let [Atom::Parentheses(clauses)] = &self.atoms[..] { Some(clauses) } else { None }
    }
}

/// The formula's term, if it has only one, and no relation or separator.
pub(super) fn sole_term<'t, 's>(clauses: &'t [Clause<'s>]) -> Option<&'t Term<'s>> {
    let [clause] = clauses else { return None };
    if let [term] = &clause.terms[..] { Some(term) } else { None }
}

/// The arguments of a sum or an integral: `operand, variable=from, to`. One that is not given is empty.
pub(super) struct Range<'t, 's> {
    pub operand: &'t [Clause<'s>],
    pub variable: &'t [Clause<'s>],
    pub from: &'t [Clause<'s>],
    pub to: &'t [Clause<'s>],
}

impl<'t, 's> Range<'t, 's> {
    pub fn of(mut arguments: &'t [Clause<'s>]) -> Self {
        let mut until = |ends: &[Link]| {
            let last = arguments.iter().position(|clause| clause.link.is_none_or(|link| ends.contains(&link)));
            let (argument, rest) = arguments.split_at(last.map_or(0, |last| last + 1));
            arguments = rest;
            if matches!(argument, [clause] if clause.terms.is_empty()) { &[] } else { argument }
        };
        let operand = until(&[Link::Comma]);
        let variable = until(&[Link::Comma, Link::Equals]);
        Self { operand, variable, from: until(&[Link::Comma]), to: until(&[]) }
    }
}
