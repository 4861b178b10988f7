//! The types that try a formula at random points: `function` and `equation`.

use super::numbers::{precision, rounded};
use super::{Mark, Marked, Question, Shown, Stop, Verdict};
use crate::error::Result;
use crate::math::eval::Expression;
use crate::math::random::Random;
use crate::math::scan::names;
use crate::text::brackets::declose;
use crate::text::lists::{item, items};
use crate::wims::machine::Machine;

const POINTS: usize = 10;
/// Points where the expected formula has no value are passed over, up to this many in all.
const MOST_TRIES: usize = 400;

pub(super) fn variables(formula: &str) -> Vec<&str> {
    let is_constant = |name: &&str| matches!(*name, "e" | "E" | "pi" | "Pi" | "PI" | "euler" | "Euler" | "EULER");
    names(formula, false).into_iter().filter(|name| !is_constant(name)).collect()
}

pub(super) fn is_computable(formula: &str) -> bool {
    Expression::parse(formula, &variables(formula)).is_valid()
}

/// Where formulas are tried. The points depend only on the draw, so an answer always gets the same mark.
struct Sampler<'s> {
    names: Vec<&'s str>,
    /// For each variable, two bounds or a list of values.
    values: Vec<Vec<f64>>,
    takes_integers: bool,
    random: Random,
}

impl<'s> Sampler<'s> {
    /// `good` is a formula, then variables that may also be used, each perhaps with `=[low,high]`.
    fn new(machine: &mut Machine<'_>, question: &Question, good: &'s str, given: &'s str) -> Result<Self> {
        let (low, high) = machine.extension.exercise()?.header.range();
        let mut names = variables(good);
        names.extend(Vec::from_iter(variables(given).into_iter().filter(|name| !names.contains(name))));
        let mut values = vec![vec![low, high]; names.len()];
        for (name, list) in items(good).skip(1).filter_map(|setting| setting.split_once('=')) {
            if let Some(place) = names.iter().position(|known| *known == name.trim_ascii()) {
                values[place] =
                    items(declose(list.trim_ascii())).map(|value| machine.evaluate(value)).collect::<Result<_>>()?;
            }
        }
        Ok(Self {
            names,
            values,
            takes_integers: question.has("integer"),
            random: Random::new(machine.extension.round().seed),
        })
    }

    fn point(&mut self) -> Vec<f64> {
        let pick = |values: &Vec<f64>| match values[..] {
            [low, high] if self.takes_integers => low.min(high) + self.random.integer((high - low).abs() + 1.0),
            [low, high] => low + self.random.real(high - low),
            _ => values.get(self.random.index(values.len())).copied().unwrap_or(f64::NAN),
        };
        self.values.iter().map(pick).collect()
    }

    /// The values of both formulas at points where `is_usable` accepts that of the expected one.
    fn sample(
        &mut self,
        machine: &mut Machine<'_>,
        given: &str,
        good: &str,
        is_usable: impl Fn(f64) -> bool,
    ) -> Result<Vec<(f64, f64)>> {
        let (given, good) = (Expression::parse(given, &self.names), Expression::parse(good, &self.names));
        let mut pairs = Vec::new();
        for _ in 0..MOST_TRIES {
            machine.runtime.budget.work(8 * good.cost())?;
            let point = self.point();
            let wanted = good.evaluate(&point, &mut self.random);
            if wanted.is_finite() && is_usable(wanted) {
                pairs.push((given.evaluate(&point, &mut self.random), wanted));
            }
            if pairs.len() == POINTS {
                break;
            }
        }
        Ok(pairs)
    }
}

fn by_error(error: f64, precision: f64) -> Verdict {
    Verdict::graded(error * precision < 1.0, error * precision.sqrt() < 1.0)
}

/// Compares a formula with the first item of `good`.
pub(super) fn compare(
    machine: &mut Machine<'_>,
    question: &Question,
    formula: &str,
    good: &str,
) -> Result<Verdict, Stop> {
    let mut sampler = Sampler::new(machine, question, good, formula)?;
    let pairs = sampler.sample(machine, formula, item(good, 1), |_| true)?;
    if pairs.is_empty() {
        return Err(question.fault("has no value in the range of the exercise"));
    }
    // Large values that agree to all but their last bits are equal, however far apart.
    let distance = |&(given, wanted): &(f64, f64)| {
        if (given - wanted).abs() <= 1e-12 * wanted.abs() {
            0.0
        } else {
            (rounded(machine, given) - rounded(machine, wanted)).abs()
        }
    };
    Ok(by_error(pairs.iter().map(distance).sum::<f64>() / pairs.len() as f64, precision(machine)))
}

pub(super) fn function(machine: &mut Machine<'_>, question: &Question, formula: &str, _: &str) -> Marked {
    let mark = Mark::new(formula, Shown::Formula);
    if question.is_analysed() {
        return Ok(mark);
    }
    let good = machine.rawmath(&question.good);
    Ok(mark.judged(compare(machine, question, formula, &good)?, Shown::Formula(item(&good, 1).to_owned())))
}

/// The left side of an equation less its right side.
pub(super) fn difference(equation: &str) -> String {
    let sides = equation.split_once('=').filter(|(_, right)| !right.trim_ascii().is_empty());
    sides.map_or(equation.trim_end_matches(['=', ' ']).to_owned(), |(left, right)| format!("{left}-({right})"))
}

/// Two equations are the same if their differences are proportional.
pub(super) fn equation(machine: &mut Machine<'_>, question: &Question, formula: &str, _: &str) -> Marked {
    let mark = Mark::new(formula, Shown::Formula);
    if question.is_analysed() {
        return Ok(mark);
    }
    let good = machine.rawmath(&question.good);
    let (good, precision) = (machine.replace_name(&good, "I", "i")?, precision(machine));
    let mut sampler = Sampler::new(machine, question, &good, formula)?;
    let (given, wanted) = (difference(formula), difference(item(&good, 1)));
    let pairs = sampler.sample(machine, &given, &wanted, |value| value.abs() > (10.0 / precision).min(0.1))?;
    if pairs.is_empty() || variables(&good).is_empty() {
        return Err(question.fault("is no equation with a variable"));
    }
    let ratios = Vec::from_iter(pairs.iter().map(|(given, wanted)| given / wanted));
    let (low, high) = ratios.iter().fold((f64::MAX, f64::MIN), |(low, high), ratio| (ratio.min(low), ratio.max(high)));
    let size = low.abs().max(high.abs());
    let is_comparable = size * precision >= 1.0 && low * high >= 0.0 && ratios.iter().all(|ratio| ratio.is_finite());
    let verdict = if is_comparable { by_error((high - low) / size, precision) } else { Verdict::Wrong };
    Ok(mark.judged(verdict, Shown::Formula(item(&good, 1).to_owned())))
}
