//! The test of `#if` and `#elif`.

use super::macros::Macros;
use super::tokens::{Kind, Token};
use crate::error::{Error, Result};

const DEEPEST: usize = 64;
/// The binary operators, from the loosest.
const LEVELS: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

pub(super) fn holds(test: &[Token], macros: &mut Macros, target: &str) -> Result<bool> {
    let tokens = macros.expand(&answer_questions(test, macros, target))?;
    let mut reader = Reader { rest: &tokens };
    let value = reader.choice(0)?;
    if !reader.rest.is_empty() {
        return Err(reader.unexpected());
    }
    value.map(|value| value != 0).ok_or_else(|| Error::script("the test divides by zero"))
}

/// Replaces `defined NAME` and `#TARGET(name)` by 0 or 1, before macros can change their names.
fn answer_questions(mut rest: &[Token], macros: &Macros, target: &str) -> Vec<Token> {
    let mut answered = Vec::new();
    while let Some(first) = rest.first() {
        let texts = Vec::from_iter(rest.iter().take(5).map(|token| &*token.text));
        let (answer, length) = match texts[..] {
            ["defined", "(", name, ")", ..] => (Some(macros.is_defined(name)), 4),
            ["defined", name, ..] => (Some(macros.is_defined(name)), 2),
            ["#", predicate, "(", name, ")"] => (Some(predicate == "TARGET" && name == target), 5),
            ["#", predicate, ..] => (Some(predicate == "TARGET"), 2),
            _ => (None, 1),
        };
        let number = |answer| Token::new(Kind::Number, if answer { "1" } else { "0" }, first.line);
        answered.push(answer.map_or_else(|| first.clone(), number));
        rest = &rest[length..];
    }
    answered
}

/// `None` comes of a division by zero, which is no fault in a branch that is not taken.
type Value = Option<i64>;

struct Reader<'t> {
    rest: &'t [Token],
}

impl Reader<'_> {
    fn take(&mut self, text: &str) -> bool {
        self.rest.first().is_some_and(|next| next.is(text)) && self.rest.split_off_first().is_some()
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.take(text) { Ok(()) } else { Err(self.unexpected()) }
    }

    fn unexpected(&self) -> Error {
        Error::script(match self.rest.first() {
            Some(token) => format!("`{}` is out of place in this test", token.text),
            None => "the test is unfinished".to_owned(),
        })
    }

    fn choice(&mut self, depth: usize) -> Result<Value> {
        let test = self.binary(0, depth)?;
        if !self.take("?") {
            return Ok(test);
        }
        let first = self.choice(depth + 1)?;
        self.expect(":")?;
        let second = self.choice(depth + 1)?;
        Ok(test.and_then(|test| if test != 0 { first } else { second }))
    }

    fn binary(&mut self, loosest: usize, depth: usize) -> Result<Value> {
        let mut left = self.unary(depth)?;
        while let Some(operator) = self.rest.first()
            && let Some(level) = (loosest..LEVELS.len()).find(|level| LEVELS[*level].contains(&&*operator.text))
        {
            self.rest = &self.rest[1..];
            let right = self.binary(level + 1, depth + 1)?;
            left = left.and_then(|left| apply(&operator.text, left, right));
        }
        Ok(left)
    }

    fn unary(&mut self, depth: usize) -> Result<Value> {
        if depth > DEEPEST {
            return Err(Error::limit(format!("the test is nested more than {DEEPEST} deep")));
        }
        let unexpected = self.unexpected();
        let Some(token) = self.rest.split_off_first() else { return Err(unexpected) };
        Ok(match (token.kind, &*token.text) {
            (Kind::Name, _) => Some(0),
            (Kind::Number, digits) => Some(integer(digits).ok_or(unexpected)?),
            (_, "!") => self.unary(depth + 1)?.map(|value| (value == 0).into()),
            (_, "~") => self.unary(depth + 1)?.map(|value| !value),
            (_, "-") => self.unary(depth + 1)?.map(i64::wrapping_neg),
            (_, "+") => self.unary(depth + 1)?,
            (_, "(") => {
                let inside = self.choice(depth + 1)?;
                self.expect(")")?;
                inside
            }
            _ => return Err(unexpected),
        })
    }
}

fn integer(text: &str) -> Option<i64> {
    let text = text.trim_end_matches(['u', 'U', 'l', 'L']).to_ascii_lowercase();
    match text.strip_prefix("0x") {
        Some(digits) => i64::from_str_radix(digits, 16).ok(),
        None => i64::from_str_radix(&text, if text.starts_with('0') { 8 } else { 10 }).ok(),
    }
}

fn apply(operator: &str, left: i64, right: Value) -> Value {
    Some(match operator {
        "||" => (left != 0 || right? != 0).into(),
        "&&" => (left != 0 && right? != 0).into(),
        "|" => left | right?,
        "^" => left ^ right?,
        "&" => left & right?,
        "==" => (left == right?).into(),
        "!=" => (left != right?).into(),
        "<" => (left < right?).into(),
        ">" => (left > right?).into(),
        "<=" => (left <= right?).into(),
        ">=" => (left >= right?).into(),
        "<<" => left.wrapping_shl(right? as u32),
        ">>" => left.wrapping_shr(right? as u32),
        "+" => left.wrapping_add(right?),
        "-" => left.wrapping_sub(right?),
        "*" => left.wrapping_mul(right?),
        "/" => left.checked_div(right?)?,
        _ => left.checked_rem(right?)?,
    })
}
