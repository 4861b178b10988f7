//! `units` and `sigunits`: a number with its unit.

use super::numbers::precision;
use super::{Kind, Mark, Marked, Question, Shown, Verdict, refuse, typing};
use crate::math::units::Quantity;
use crate::wims::machine::Machine;

/// The expected answer of `sigunits`, rounded to the digits that it asks for.
pub(super) fn expected(question: &Question) -> Option<String> {
    Quantity::parse(&typing::formula(&question.good)).map(|quantity| quantity.scientific())
}

pub(super) fn mark(machine: &mut Machine<'_>, question: &Question, text: &str) -> Marked {
    let Some(given) = Quantity::parse(text).filter(|_| !text.contains('#')) else { return refuse("not_quantity", "") };
    let counts_digits = question.kind == Some(Kind::Sigunits);
    let mut mark = Mark::new(text, Shown::Text);
    if !counts_digits {
        mark.read = given.in_columns(false);
    }
    if question.is_analysed() {
        return Ok(mark);
    }
    let good =
        if counts_digits { expected(question) } else { Some(typing::formula(&question.good)) }.unwrap_or_default();
    let wanted = Quantity::parse(&good).ok_or_else(|| question.fault("is no number with a unit"))?;
    if wanted.has_dimension() && !given.has_dimension() {
        return refuse("no_unit", "");
    }
    let (value, goal, precision) = (given.rounded(), wanted.rounded(), precision(machine));
    let (distance, size) = ((value - goal).abs(), value.abs() + goal.abs());
    let verdict = match () {
        () if given.dimension != wanted.dimension => Verdict::Wrong,
        () if counts_digits => Verdict::of(value == goal && given.digits == wanted.digits),
        () => Verdict::graded(size == 0.0 || distance * precision < size, distance * precision.sqrt() <= size),
    };
    Ok(mark.judged(verdict, Shown::Text(good)))
}
