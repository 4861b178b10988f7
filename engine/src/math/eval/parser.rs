//! The grammar of numeric expressions. It hands each operation, in postfix order, to a sink.

use super::functions::{Builtin, builtin, factorial, power};
use super::operation::Operation;
use crate::math::number::leading_number;

/// Deeper nesting is not a number, which keeps the recursion bounded.
const DEEPEST: usize = 200;

/// Binding strengths: an operator continues an operand only if it binds tighter than its context.
const LOOSEST: u8 = 0;
const SUM: u8 = 1;
const PRODUCT: u8 = 2;
const POWER: u8 = 3;

struct Parser<'a, S> {
    text: &'a [u8],
    at: usize,
    depth: usize,
    variables: &'a [&'a str],
    sink: S,
}

/// Parses `text`, which has no white space. `None` means that it is malformed or the sink refused.
pub(super) fn parse(text: &[u8], variables: &[&str], sink: impl FnMut(Operation) -> Option<()>) -> Option<()> {
    let mut parser = Parser { text, at: 0, depth: 0, variables, sink };
    parser.expression(LOOSEST)?;
    (parser.at == text.len()).then_some(())
}

impl<S: FnMut(Operation) -> Option<()>> Parser<'_, S> {
    fn peek(&self) -> Option<u8> {
        self.text.get(self.at).copied()
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    fn expression(&mut self, context: u8) -> Option<()> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return None;
        }
        self.operand()?;
        loop {
            if self.eat(b'!') {
                (self.sink)(Operation::Unary(factorial))?;
            }
            let (operation, strength, right) = match self.peek() {
                Some(b'+') => (Operation::Add, SUM, SUM),
                Some(b'-') => (Operation::Subtract, SUM, SUM),
                Some(b'*') => (Operation::Multiply, PRODUCT, PRODUCT),
                Some(b'/') => (Operation::Divide, PRODUCT, PRODUCT),
                Some(b'%') => (Operation::Remainder, PRODUCT, PRODUCT),
                Some(b'^') => (Operation::Binary(power), POWER, PRODUCT),
                _ => break,
            };
            if strength <= context {
                break;
            }
            self.at += 1;
            self.expression(right)?;
            (self.sink)(operation)?;
        }
        self.depth -= 1;
        Some(())
    }

    fn enclosed(&mut self, closing: u8) -> Option<()> {
        self.expression(LOOSEST)?;
        // WIMS lets the end of the text close a bar, but never a parenthesis.
        (self.eat(closing) || (closing == b'|' && self.peek().is_none())).then_some(())
    }

    fn operand(&mut self) -> Option<()> {
        while self.eat(b'+') {}
        let Some(first) = self.peek() else {
            return (self.sink)(Operation::Number(0.0));
        };
        if first.is_ascii_digit() || first == b'.' {
            let (value, length) = leading_number(&self.text[self.at..]);
            self.at += length;
            return if length == 0 { None } else { (self.sink)(Operation::Number(value)) };
        }
        if first.is_ascii_alphabetic() {
            return self.named();
        }
        self.at += 1;
        match first {
            b'(' => self.enclosed(b')'),
            b'|' => self.enclosed(b'|').and_then(|()| (self.sink)(Operation::Unary(f64::abs))),
            b'-' => self.expression(PRODUCT).and_then(|()| (self.sink)(Operation::Unary(|x| -x))),
            _ => None,
        }
    }

    fn named(&mut self) -> Option<()> {
        let rest = &self.text[self.at..];
        let name = &rest[..rest.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count()];
        self.at += name.len();
        if let Some(index) = self.variables.iter().position(|variable| variable.as_bytes() == name) {
            return (self.sink)(Operation::Variable(index));
        }
        let operation = match builtin(name)? {
            Builtin::Constant(value) => return (self.sink)(Operation::Number(value)),
            Builtin::Unary(function) => Operation::Unary(function),
            Builtin::Drawn(function) => Operation::Drawn(function),
            Builtin::Binary(function) => Operation::Binary(function),
        };
        self.eat(b'(').then_some(())?;
        if matches!(operation, Operation::Binary(_)) {
            self.enclosed(b',')?;
        }
        self.enclosed(b')')?;
        (self.sink)(operation)
    }
}
