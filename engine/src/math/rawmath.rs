//! `!rawmath`: turns a formula as people write it into one that a program can read.

use super::eval::functions::{Builtin, builtin};
use super::scan::{split_char, split_token, starts_with_alphanumeric, starts_with_digit, starts_with_letter};
use super::symbols::spelled_symbol;
use crate::text::brackets::{closing, split_group};

/// Functions without parentheses nested deeper than this are left as they are.
const DEEPEST: usize = 40;
/// Longer unknown names are not taken for products of known ones.
const LONGEST_PRODUCT: usize = 8;

/// What the formula made doubtful.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Doubts {
    pub(crate) ambiguous: bool,
    /// The last name that nothing explains.
    pub(crate) unknown: Option<String>,
    /// A power seems to have been typed without `^`.
    pub(crate) flat_power: bool,
    /// `^1/`, where `^(1/` was probably meant.
    pub(crate) precedence: bool,
    pub(crate) unmatched: bool,
}

impl Doubts {
    /// The words that `$wims_warn_rawmath` receives, each after a space.
    pub(crate) fn words(&self) -> String {
        let words = [
            (self.ambiguous, " ambiguous"),
            (self.unknown.is_some(), " unknown"),
            (self.flat_power, " flatpower"),
            (self.precedence, " badprec"),
            (self.unmatched, " unmatched_parentheses"),
        ];
        words.into_iter().filter_map(|(raised, word)| raised.then_some(word)).collect()
    }
}

/// The module's own names, beside the usual ones.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Vocabulary<'a> {
    pub(crate) variables: &'a [&'a str],
    pub(crate) functions: &'a [&'a str],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Role {
    Function,
    Value,
}

fn usual_role(name: &str) -> Option<Role> {
    match name {
        "x" | "y" | "z" | "e" | "E" | "i" | "I" | "pi" | "Pi" | "PI" | "euler" | "Euler" | "infinity" | "neq" => {
            Some(Role::Value)
        }
        "diff" | "int" | "Int" | "integrate" | "sum" | "Sum" | "prod" | "Prod" | "product" | "Ci" | "Si" | "psi"
        | "theta" | "zeta" => Some(Role::Function),
        _ => is_numeric_function(name).then_some(Role::Function),
    }
}

pub(crate) fn is_numeric_function(name: &str) -> bool {
    !matches!(builtin(name.as_bytes()), None | Some(Builtin::Constant(_)))
}

impl Vocabulary<'_> {
    fn role(&self, name: &str) -> Option<Role> {
        let is_value = || spelled_symbol(name).is_some() || self.variables.contains(&name);
        let own = || self.functions.contains(&name).then_some(Role::Function);
        usual_role(name).or_else(|| is_value().then_some(Role::Value)).or_else(own)
    }

    /// The length of the known name that `text` starts with.
    fn prefix(&self, text: &str) -> Option<usize> {
        let longest = |known: fn(&str) -> bool| (1..=text.len()).rev().find(|&length| known(&text[..length]));
        let own = || self.variables.iter().chain(self.functions).find(|own| text.starts_with(**own));
        longest(is_numeric_function)
            .or_else(|| longest(|name| usual_role(name).is_some()))
            .or_else(|| own().map(|name| name.len()))
    }

    /// If `name` is known names glued together, the length of the first.
    fn first_factor(&self, name: &str) -> Option<usize> {
        let first = self.prefix(name).filter(|_| name.len() <= LONGEST_PRODUCT)?;
        let mut rest = &name[first..];
        while !rest.is_empty() {
            rest = &rest[self.prefix(rest)?..];
        }
        Some(first)
    }
}

/// TeX is never rewritten.
pub(crate) fn looks_like_tex(text: &str) -> bool {
    text.contains(['\\', '{'])
}

pub(crate) fn rawmath(text: &str, vocabulary: Vocabulary<'_>) -> (String, Doubts) {
    if looks_like_tex(text) || text.trim_ascii().is_empty() {
        return (text.to_owned(), Doubts::default());
    }
    let mut doubts = Doubts { flat_power: text.contains(['²', '³']), ..Doubts::default() };
    let tidied = tidy(text, &mut doubts);
    doubts.precedence = tidied.contains("^1/");
    let digits_are_powers = doubts.flat_power || !text.contains('^');
    let out = String::with_capacity(tidied.len() + 8);
    let mut writer = Writer { vocabulary, doubts, digits_are_powers, out, gap: 0, last: Last::Operator, depth: 0 };
    writer.formula(&tidied);
    writer.push("", Last::Operator);
    (writer.out, writer.doubts)
}

/// The changes that need no understanding of the formula: powers, bars, signs, spaces and points.
pub(crate) fn tidy(text: &str, doubts: &mut Doubts) -> String {
    let text = text.trim_ascii_start().trim_start_matches('+').replace("**", "^");
    let mut spelled = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '²' => spelled.push_str("^2 "),
            '³' => spelled.push_str("^3 "),
            '"' => spelled.push_str("''"),
            '\u{a0}' | '\t' | '\n' | '\r' => spelled.push(' '),
            _ => spelled.push(c),
        }
    }
    complete_points(&merge_signs(&bars_to_abs(spelled, doubts)))
}

fn bars_to_abs(mut text: String, doubts: &mut Doubts) -> String {
    let mut from = 0;
    while let Some(open) = text[from..].find('|').map(|at| from + at) {
        let Some(close) = closing_bar(&text, open) else {
            doubts.unmatched = true;
            break;
        };
        text.replace_range(close..=close, ")");
        text.replace_range(open..=open, "abs(");
        from = open;
    }
    text
}

fn closing_bar(text: &str, open: usize) -> Option<usize> {
    let mut at = open + 1;
    loop {
        match text.as_bytes().get(at)? {
            b'|' => return Some(at),
            b'(' | b'[' => at = closing(text, at)?,
            b')' | b']' | b'}' => return None,
            _ => {}
        }
        at += 1;
    }
}

/// Makes each run of signs one sign, unless it is the shaft of an arrow.
fn merge_signs(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = rest.find(['+', '-']) {
        let after = rest[at..].trim_start_matches(['+', '-', ' ']);
        let run = &rest[at..rest.len() - after.len()];
        out.push_str(&rest[..at]);
        if run.trim_end().len() == 1 || after.starts_with('>') || after.starts_with("&gt;") {
            out.push_str(run);
        } else {
            out.push(if run.matches('-').count() % 2 == 1 { '-' } else { '+' });
        }
        rest = after;
    }
    out + rest
}

/// Gives a decimal point a digit on each side, and drops a point that touches none.
fn complete_points(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = rest.find('.') {
        let after = rest[at..].trim_start_matches('.');
        let points = &rest[at..rest.len() - after.len()];
        out.push_str(&rest[..at]);
        out.push_str(match (out.ends_with(|c: char| c.is_ascii_digit()), starts_with_digit(after)) {
            _ if points.len() > 1 => points,
            (true, true) => ".",
            (true, false) => ".0",
            (false, true) => "0.",
            (false, false) => "",
        });
        rest = after;
    }
    out + rest
}

/// What was written last, which decides whether a product sign comes before the next operand.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Last {
    Operator,
    Value,
    /// It may be a function, so a bracket after it is left alone.
    UnknownName,
}

struct Writer<'a> {
    vocabulary: Vocabulary<'a>,
    doubts: Doubts,
    digits_are_powers: bool,
    out: String,
    /// Spaces read and not yet written: an inserted sign takes the place of the first.
    gap: usize,
    last: Last,
    depth: usize,
}

impl Writer<'_> {
    fn push(&mut self, token: &str, kind: Last) {
        let is_bracket = token.starts_with(['(', '[']);
        let is_word = starts_with_alphanumeric(token);
        if (self.last == Last::Value && is_bracket) || (self.last != Last::Operator && is_word) {
            self.insert('*');
        }
        self.out.extend(std::iter::repeat_n(' ', std::mem::take(&mut self.gap)));
        self.out.push_str(token);
        self.last = kind;
    }

    fn insert(&mut self, sign: char) {
        self.out.push(sign);
        self.gap = self.gap.saturating_sub(1);
    }

    fn skip_spaces<'t>(&mut self, text: &'t str) -> &'t str {
        let rest = text.trim_start_matches(' ');
        self.gap += text.len() - rest.len();
        rest
    }

    fn formula(&mut self, text: &str) {
        self.depth += 1;
        let mut rest = self.skip_spaces(text);
        while !rest.is_empty() {
            rest = if starts_with_letter(rest) {
                self.name(rest)
            } else {
                let (token, after) = if starts_with_digit(rest) { split_token(rest) } else { split_char(rest) };
                let is_value = starts_with_digit(token) || matches!(token, ")" | "]");
                self.push(token, if is_value { Last::Value } else { Last::Operator });
                after
            };
            rest = self.skip_spaces(rest);
        }
        self.depth -= 1;
    }

    /// Writes the name that `text` starts with, and gives back what is left.
    fn name<'t>(&mut self, text: &'t str) -> &'t str {
        let (name, rest) = split_token(text);
        let second = rest.trim_start_matches(' ');
        if matches!(name, "arc" | "Arc" | "arg" | "Arg") {
            let prefix = name.to_ascii_lowercase();
            if !second.starts_with(['c', 's', 't', 'C', 'S', 'T']) {
                return self.whole_name(&prefix, rest);
            }
            self.doubts.ambiguous = true;
            let (function, rest) = split_token(second);
            return self.whole_name(&(prefix + function), rest);
        }
        match self.vocabulary.role(name).is_none().then(|| self.vocabulary.first_factor(name)).flatten() {
            Some(length) => {
                self.doubts.ambiguous = true;
                self.whole_name(&text[..length], &text[length..])
            }
            None => self.whole_name(name, rest),
        }
    }

    fn whole_name<'t>(&mut self, name: &str, rest: &'t str) -> &'t str {
        match self.vocabulary.role(name) {
            Some(Role::Value) => self.push(name, Last::Value),
            Some(Role::Function) => {
                self.push(name, Last::Operator);
                return if self.depth < DEEPEST { self.argument(rest) } else { rest };
            }
            None => {
                if name.len() == 1 {
                    self.doubts.ambiguous |= rest.trim_start_matches(' ').starts_with('(');
                } else if self.digits_are_powers && name.contains(|c: char| c.is_ascii_digit()) {
                    self.doubts.flat_power = true;
                } else {
                    self.doubts.unknown = Some(name.to_owned());
                }
                self.push(name, Last::UnknownName);
            }
        }
        rest
    }

    /// Gives a function the parentheses it lacks, and moves a power from its name to its value.
    fn argument<'t>(&mut self, text: &'t str) -> &'t str {
        let text = self.skip_spaces(text);
        if text.is_empty() || text.starts_with(['(', '*', '/']) {
            return text;
        }
        self.doubts.ambiguous = true;
        let (power, text) = text.split_at(self.power_length(text));
        let text = self.skip_spaces(text);
        let rest = if text.starts_with('(') {
            let (group, rest) = text.split_at(self.group_length(text));
            self.formula(group);
            rest
        } else {
            let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
            let rest = unsigned.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "*/.".contains(c));
            let operand = &text[..text.len() - rest.len()];
            if text.starts_with(['*', '/']) || !operand.contains(|c: char| c.is_ascii_alphanumeric()) {
                self.formula(power);
                return text;
            }
            self.insert('(');
            self.formula(operand);
            self.push(")", Last::Value);
            rest
        };
        self.formula(power);
        rest
    }

    fn power_length(&mut self, text: &str) -> usize {
        let Some(power) = text.strip_prefix('^') else { return 0 };
        let unsigned = power.trim_start_matches([' ', '+', '-']);
        let length =
            if unsigned.starts_with('(') { self.group_length(unsigned) } else { split_token(unsigned).0.len() };
        text.len() - unsigned.len() + length
    }

    fn group_length(&mut self, text: &str) -> usize {
        let rest = split_group(text).map(|(_, rest)| rest);
        self.doubts.unmatched |= rest.is_none();
        text.len() - rest.map_or(0, str::len)
    }
}
