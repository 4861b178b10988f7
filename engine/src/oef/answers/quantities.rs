//! `units` and `sigunits`: a number with its unit.

use super::numbers::precision;
use super::reading::expected_quantities;
use super::{Kind, Mark, Marked, Question, Shown, Verdict};
use crate::math::units::Quantity;
use crate::wims::machine::Machine;

/// The expected answer of `sigunits`, rounded to the digits that it asks for.
pub(super) fn expected(question: &Question) -> Option<String> {
    expected_quantities(&question.good).first().map(Quantity::scientific)
}

pub(super) fn mark(machine: &Machine<'_>, question: &Question, spelt: &str, given: &Quantity) -> Marked {
    let counts_digits = question.kind == Some(Kind::Sigunits);
    let mut mark = Mark::new(spelt, Shown::Text);
    if !counts_digits {
        mark.read = given.in_columns(false);
    }
    if question.is_analysed() {
        return Ok(mark);
    }
    let readings = expected_quantities(&question.good);
    let wanted = readings.iter().find(|wanted| wanted.dimension == given.dimension).or(readings.first());
    let wanted = wanted.ok_or_else(|| question.fault("is no number with a unit"))?;
    let good = if counts_digits { wanted.scientific() } else { question.good.clone() };
    let rounded = Quantity::parse(&good).filter(|_| counts_digits);
    let wanted = rounded.as_ref().unwrap_or(wanted);
    let (value, goal, precision) = (given.rounded(), wanted.rounded(), precision(machine));
    let (distance, size) = ((value - goal).abs(), value.abs() + goal.abs());
    let verdict = match () {
        () if given.dimension != wanted.dimension => Verdict::Wrong,
        () if counts_digits => Verdict::of(value == goal && given.digits == wanted.digits),
        () => Verdict::graded(size == 0.0 || distance * precision < size, distance * precision.sqrt() <= size),
    };
    Ok(mark.judged(verdict, Shown::Text(good)))
}
