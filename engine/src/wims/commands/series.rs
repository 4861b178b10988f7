//! Commands that run a formula over many values.

use super::Value;
use super::arguments::{fields, malformed, require};
use crate::error::Result;
use crate::math::eval::Expression;
use crate::math::levels::LevelCurves;
use crate::math::number::{push_number, to_int};
use crate::text::lists::{self, Whole, head_and_rest, loop_items, split_keyword, split_name};
use crate::wims::machine::Machine;
use crate::wims::template::Template;

const MOST_STEPS: usize = 2048;
const MOST_FUNCTIONS: usize = 64;
/// Stands for the variable in a parsed formula, as its own name may be one the evaluator rejects.
const VARIABLE: &str = "wimsVariable";

/// `formula for x = 1 to 9 step 2` or `formula for x in a,b,c`.
struct Sweep {
    formula: Template,
    variable: Template,
    values: Values,
}

enum Values {
    Range { first: Template, last: Template, step: Template },
    List(Template),
}

impl Sweep {
    fn parse(argument: &str, usage: &str) -> Result<Self> {
        let (formula, clause) = require(argument, "for", usage)?;
        let (name, rest) = head_and_rest(clause);
        let (variable, values) = match (head_and_rest(rest), split_keyword(clause, "to")) {
            (("in", list), _) => Some((name, Values::List(Template::parse(list)))),
            (_, None) => clause.split_once('=').map(|(name, list)| (name, Values::List(Template::trimmed(list)))),
            (_, Some((start, end))) => {
                let (last, step) = split_keyword(end, "step").unwrap_or((end, "1"));
                start.split_once('=').or_else(|| split_keyword(start, "from")).map(|(name, first)| {
                    let [first, last, step] = [first, last, step].map(Template::trimmed);
                    (name, Values::Range { first, last, step })
                })
            }
        }
        .filter(|_| !formula.trim_ascii().is_empty())
        .ok_or_else(|| malformed(usage))?;
        Ok(Self { formula: Template::trimmed(formula), variable: Template::trimmed(variable), values })
    }

    /// The first value, the last and the step; `None` if one is not a number.
    fn range(machine: &mut Machine<'_>, [first, last, step]: [&Template; 3]) -> Result<Option<[f64; 3]>> {
        let (step, last, first) = (machine.number(step)?, machine.number(last)?, machine.number(first)?);
        Ok((first + last + step).is_finite().then_some([first, last, if step == 0.0 { 1.0 } else { step }]))
    }

    /// The values as numbers; `None` if one is not.
    fn numbers(&self, machine: &mut Machine<'_>) -> Result<Option<Vec<f64>>> {
        match &self.values {
            Values::Range { first, last, step } => {
                Ok(Self::range(machine, [first, last, step])?.map(|[first, last, step]| {
                    let values = std::iter::successors(Some(first), |value| Some(value + step));
                    values.take_while(|value| value * step <= last * step).take(MOST_STEPS).collect()
                }))
            }
            Values::List(list) => {
                let list = machine.expand(list)?;
                let numbers = loop_items(&list).take(MOST_STEPS).map(|item| machine.evaluate(item));
                numbers.map(|number| Ok(Some(number?).filter(|number| number.is_finite()))).collect()
            }
        }
    }

    /// The substituted formula and the name of its variable.
    fn texts(&self, machine: &mut Machine<'_>) -> Result<(String, String)> {
        let variable = machine.expand(&self.variable)?;
        Ok((machine.expand_owned(&self.formula)?, split_name(variable.trim_ascii()).0.to_owned()))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fold {
    Values,
    Sum,
    Product,
    Recursion,
}

pub(super) fn fold(fold: Fold, argument: &str) -> Result<Value> {
    let sweep = Sweep::parse(argument, &format!("{fold:?} x^2 for x = 1 to 9").to_ascii_lowercase())?;
    Ok(Box::new(move |machine| {
        let Some(values) = sweep.numbers(machine)? else { return Ok(String::new()) };
        let (formula, variable) = sweep.texts(machine)?;
        let formula = machine.replace_name(&formula, &variable, VARIABLE)?;
        let functions = lists::items(&formula).take(MOST_FUNCTIONS);
        let functions: Vec<_> = functions.map(|function| Expression::parse(function, &[VARIABLE, "last"])).collect();
        let mut last = match fold {
            Fold::Sum => 0.0,
            Fold::Product => 1.0,
            Fold::Values | Fold::Recursion => {
                let start = machine.fetch("recursion_start");
                machine.evaluate(&start)?
            }
        };
        let mut out = String::new();
        for value in if last.is_finite() { values } else { return Ok(out) } {
            let inputs = [value, last];
            for function in &functions {
                machine.runtime.budget.work(4 * function.cost())?;
                let result = function.evaluate(&inputs, &mut machine.runtime.random);
                last = match fold {
                    Fold::Sum => last + result,
                    Fold::Product => last * result,
                    Fold::Values | Fold::Recursion => result,
                };
                if fold == Fold::Values {
                    if !out.is_empty() {
                        out.push(',');
                    }
                    push_number(&mut out, result, machine.precision);
                }
            }
        }
        Ok(if fold == Fold::Values { out } else { machine.format(last) })
    }))
}

pub(super) fn make_list(argument: &str) -> Result<Value> {
    let sweep = Sweep::parse(argument, "makelist x^2 for x = 1 to 9")?;
    Ok(Box::new(move |machine| {
        let values: Vec<String> = match &sweep.values {
            Values::List(list) => loop_items(&machine.expand(list)?).take(MOST_STEPS).map(str::to_owned).collect(),
            Values::Range { .. } => {
                sweep.numbers(machine)?.unwrap_or_default().iter().map(|&n| machine.format(n)).collect()
            }
        };
        let (pattern, variable) = sweep.texts(machine)?;
        let places: Vec<usize> = Whole::Name.matches(&pattern, &variable).collect();
        let mut out = String::new();
        for value in values {
            out.push_str(if out.is_empty() { "" } else { "," });
            out += &machine.replace_at(&pattern, places.iter().copied(), &variable, &value)?;
            machine.runtime.budget.check_value(out.len())?;
        }
        Ok(out)
    }))
}

pub(super) fn solve(argument: &str) -> Result<Value> {
    const USAGE: &str = "solve x^2-2 for x = 0 to 9";
    const INTERVALS: usize = 100;
    let sweep = Sweep::parse(argument, USAGE)?;
    Ok(Box::new(move |machine| {
        let Values::Range { first, last, step } = &sweep.values else { return Err(malformed(USAGE)) };
        let Some([first, last, _]) = Sweep::range(machine, [first, last, step])? else { return Ok(String::new()) };
        let (equation, variable) = sweep.texts(machine)?;
        let difference = equation.split_once('=').map_or(equation.clone(), |(left, right)| format!("{left}-({right})"));
        let formula = machine.replace_name(&difference, &variable, VARIABLE)?;
        let (low, high) = (first.min(last), first.max(last));
        let width = (high - low) / INTERVALS as f64;
        if formula == difference || width == 0.0 {
            return Ok(String::new());
        }
        let function = Expression::parse(&formula, &[VARIABLE]);
        machine.runtime.budget.work(function.cost() * INTERVALS * 32)?;
        let mut at = |x: f64| function.evaluate(&[x], &mut machine.runtime.random);
        let grid = std::iter::successors(Some(low), |x| Some(x + width)).take_while(|&x| x <= high);
        let samples: Vec<(f64, f64)> = grid.take(INTERVALS + 2).map(|x| (x, at(x))).collect();
        let mut roots = Vec::new();
        for (&(_, before), &(x, here)) in samples.iter().zip(&samples[1..]) {
            // A root right on the grid is found from the next interval, unless there is none.
            if before.is_finite() && here.is_finite() && !same_side(before, here) && (here != 0.0 || x >= high) {
                roots.extend(bisect(&mut at, x - width, x, before));
            }
        }
        Ok(roots.into_iter().map(|root| machine.format(root)).collect::<Vec<_>>().join(","))
    }))
}

fn same_side(a: f64, b: f64) -> bool {
    (a > 0.0 && b > 0.0) || (a < 0.0 && b < 0.0)
}

fn bisect(function: &mut impl FnMut(f64) -> f64, mut low: f64, mut high: f64, at_low: f64) -> Option<f64> {
    let mut middle = low;
    for _ in 0..30 {
        middle = (low + high) / 2.0;
        let value = Some(function(middle)).filter(|value| value.is_finite())?;
        *(if same_side(at_low, value) { &mut low } else { &mut high }) = middle;
    }
    Some(middle)
}

pub(super) fn level_data(argument: &str) -> Result<Value> {
    const USAGE: &str = "leveldata size 100,100 ranges -2,2,-2,2 function x^2+y^2 levels 1,2";
    let keywords = ["size", "ranges", "function", "levels", "step"];
    let (_, [Some(size), Some(ranges), Some(function), levels, step]) = fields(argument, keywords) else {
        return Err(malformed(USAGE));
    };
    let [size, ranges, function, levels, step] =
        [size, ranges, function, levels.unwrap_or("0"), step.unwrap_or("0")].map(Template::parse);
    Ok(Box::new(move |machine| {
        let function = Expression::parse(&machine.expand(&function)?, &["x", "y"]);
        let cell = machine.integer(&step)?;
        let mut numbers = |list: &Template| -> Result<Vec<f64>> {
            let list = machine.expand(list)?;
            lists::items(&list).take(256).map(|item| machine.evaluate(item)).collect()
        };
        let (size, ranges, levels) = (numbers(&size)?, numbers(&ranges)?, numbers(&levels)?);
        let (&[width, height, ..], &[left, right, first_row, last_row, ..]) = (&size[..], &ranges[..]) else {
            return Err(malformed(USAGE));
        };
        let (size, ranges) = ([width, height].map(to_int), [[left, right], [first_row, last_row]]);
        let curves = LevelCurves { function, size, ranges, levels, cell };
        let points = curves.points(&mut machine.runtime.random, &mut machine.runtime.budget)?;
        Ok(points.iter().map(|[x, y]| format!("{x},{y}")).collect::<Vec<_>>().join(";"))
    }))
}
