//! A template that is parsed once as a formula, and evaluated from its variables' numbers.
//!
//! WIMS substitutes first and parses after. That gives the same result as long as each variable
//! holds a plain number and stands between operators.

use super::template::Part;
use super::variables::{Name, Variables};
use crate::math::eval::Expression;
use crate::math::number::plain_number;
use crate::text::lists::no_space;

const STAND_INS: [&str; 8] = ["wims0", "wims1", "wims2", "wims3", "wims4", "wims5", "wims6", "wims7"];

pub(super) type Values = [f64; STAND_INS.len()];

#[derive(Debug, Clone)]
pub(super) struct Formula {
    pub(super) expression: Expression,
    operands: Box<[Operand]>,
}

#[derive(Debug, Clone)]
struct Operand {
    name: Name,
    /// Not before `^` or `!`, which bind more tightly than a minus sign.
    may_be_negative: bool,
}

impl Formula {
    pub(super) fn compile(parts: &[Part]) -> Option<Self> {
        let (mut text, mut operands) = (String::new(), Vec::new());
        for (place, part) in parts.iter().enumerate() {
            match part {
                Part::Text(written) if !written.contains(['w', '$']) => text += &no_space(written),
                Part::Variable(name) if !name.is_special => {
                    let after = match &parts[place + 1..] {
                        [] => None,
                        [Part::Text(next), rest @ ..] => match no_space(next).chars().next() {
                            None if !rest.is_empty() => return None,
                            first => first,
                        },
                        _ => return None,
                    };
                    let is_apart = |neighbour: Option<char>| neighbour.is_none_or(|c| "+-*/%^(),|!".contains(c));
                    (is_apart(text.chars().next_back()) && is_apart(after)).then_some(())?;
                    text += STAND_INS.get(operands.len())?;
                    operands.push(Operand { name: name.clone(), may_be_negative: !matches!(after, Some('^' | '!')) });
                }
                _ => return None,
            }
        }
        let expression = Expression::parse(&text, &STAND_INS);
        // An empty text is worth 0 as a formula, but selects nothing as a list.
        (expression.is_valid() && !text.is_empty()).then_some(Self { expression, operands: operands.as_slice().into() })
    }

    /// `None` if a variable holds anything but a number that can stand in its place.
    #[inline]
    pub(super) fn values(&self, variables: &Variables) -> Option<Values> {
        let mut values = Values::default();
        for (operand, value) in self.operands.iter().zip(&mut values) {
            let variable = variables.get(operand.name.borrowed()).filter(|variable| !variable.tainted)?;
            *value =
                plain_number(&variable.value).filter(|value| operand.may_be_negative || value.is_sign_positive())?;
        }
        Some(values)
    }
}
