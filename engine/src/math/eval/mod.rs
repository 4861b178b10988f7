//! WIMS's numeric evaluator. Whatever is not a number gives NaN.

pub(crate) mod functions;
mod operation;
mod parser;

use std::borrow::Cow;

use self::operation::{Operation, Stack};
use super::random::Random;
use crate::text::lists::no_space;

/// Evaluates `text` once.
pub(crate) fn evaluate(text: &str, random: &mut Random) -> f64 {
    evaluate_with(text, &[], &[], random)
}

/// Evaluates `text` once, `names` standing for `values`. They hide the built-in names.
pub(crate) fn evaluate_with(text: &str, names: &[&str], values: &[f64], random: &mut Random) -> f64 {
    let (mut value, mut stack) = (f64::NAN, Stack::new());
    let run = |operation: Operation| operation.apply(value, &mut stack, values, random).map(|next| value = next);
    parser::parse(&without_spaces(text), names, run).map_or(f64::NAN, |()| value)
}

/// An expression parsed once, to be evaluated many times.
#[derive(Debug, Clone)]
pub(crate) struct Expression {
    /// Empty if the text was malformed.
    operations: Box<[Operation]>,
}

impl Expression {
    pub(crate) fn parse(text: &str, variables: &[&str]) -> Self {
        let mut operations = Vec::new();
        let record = |operation| {
            operations.push(operation);
            Some(())
        };
        if parser::parse(&without_spaces(text), variables, record).is_none() {
            operations.clear();
        }
        Self { operations: operations.as_slice().into() }
    }

    pub(crate) fn is_valid(&self) -> bool {
        !self.operations.is_empty()
    }

    /// How much work one evaluation is.
    pub(crate) fn cost(&self) -> usize {
        self.operations.len()
    }

    /// `values` follow the order of the variables given to [`parse`](Self::parse).
    #[inline]
    pub(crate) fn evaluate(&self, values: &[f64], random: &mut Random) -> f64 {
        let mut stack = Stack::new();
        let run = |value, operation: &Operation| operation.apply(value, &mut stack, values, random);
        self.operations.iter().try_fold(f64::NAN, run).unwrap_or(f64::NAN)
    }
}

fn without_spaces(text: &str) -> Cow<'_, [u8]> {
    let text = text.trim_ascii();
    if text.bytes().all(|byte| byte > b' ' && byte.is_ascii()) {
        return text.as_bytes().into();
    }
    no_space(text).into_bytes().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parsed_expression_takes_new_values() {
        let expression = Expression::parse("-x^2 + e*|y|", &["x", "y", "e"]);
        assert_eq!(expression.evaluate(&[3.0, -2.0, 10.0], &mut Random::new(1)), 11.0);
        assert!(!Expression::parse("2x", &["x"]).is_valid());
    }

    #[test]
    fn deep_nesting_is_not_a_number() {
        let deep = format!("{}1{}", "(".repeat(100_000), ")".repeat(100_000));
        assert!(evaluate(&deep, &mut Random::new(1)).is_nan());
    }
}
