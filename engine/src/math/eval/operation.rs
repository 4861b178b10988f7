//! The steps of a calculation, and the stack that they work on.

use smallvec::SmallVec;

use crate::math::number::to_int;
use crate::math::random::Random;

#[derive(Debug, Clone, Copy)]
pub(super) enum Operation {
    Number(f64),
    Variable(usize),
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    Drawn(fn(&mut Random, f64) -> f64),
}

/// The values that wait under the one in hand.
pub(super) type Stack = SmallVec<[f64; 16]>;

impl Operation {
    /// The value in hand after this step. `None` is a division by zero, which ends the evaluation.
    #[inline(always)]
    pub(super) fn apply(self, value: f64, stack: &mut Stack, variables: &[f64], random: &mut Random) -> Option<f64> {
        Some(match self {
            Self::Number(number) => {
                stack.push(value);
                number
            }
            Self::Variable(index) => {
                stack.push(value);
                *variables.get(index)?
            }
            Self::Unary(function) => function(value),
            Self::Drawn(function) => function(random, value),
            Self::Add => stack.pop()? + value,
            Self::Subtract => stack.pop()? - value,
            Self::Multiply => stack.pop()? * value,
            Self::Binary(function) => function(stack.pop()?, value),
            Self::Divide => (value != 0.0).then_some(stack.pop()? / value)?,
            Self::Remainder => f64::from(to_int(stack.pop()?).checked_rem(to_int(value))?),
        })
    }
}
