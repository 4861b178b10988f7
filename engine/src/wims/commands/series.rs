//! Commands that run a formula over many values.

use super::Value;
use super::arguments::{fields, malformed, require};
use crate::error::Result;
use crate::math::eval::Expression;
use crate::math::levels::LevelCurves;
use crate::math::number::{push_number, to_int};
use crate::math::roots::roots;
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

    /// The substituted formula, with [`VARIABLE`] for its variable.
    fn formula(&self, machine: &mut Machine<'_>) -> Result<String> {
        let (formula, variable) = self.texts(machine)?;
        machine.replace_name(&formula, &variable, VARIABLE)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fold {
    Values,
    Sum,
    Product,
    Recursion,
}

impl Fold {
    fn usage(self) -> &'static str {
        match self {
            Self::Values => "values x^2 for x = 1 to 9",
            Self::Sum => "sum x^2 for x = 1 to 9",
            Self::Product => "product x^2 for x = 1 to 9",
            Self::Recursion => "recursion x^2 for x = 1 to 9",
        }
    }

    /// The result before any term.
    fn start(self, machine: &mut Machine<'_>) -> Result<f64> {
        match self {
            Self::Sum => Ok(0.0),
            Self::Product => Ok(1.0),
            Self::Values | Self::Recursion => {
                let start = machine.value("recursion_start").into_owned();
                machine.evaluate(&start)
            }
        }
    }

    fn combine(self, result: f64, term: f64) -> f64 {
        match self {
            Self::Sum => result + term,
            Self::Product => result * term,
            Self::Values | Self::Recursion => term,
        }
    }
}

/// Each of the formulas gives a term for each value. In them, `last` is the result as the previous value left it.
pub(super) fn fold(fold: Fold, argument: &str) -> Result<Value> {
    let sweep = Sweep::parse(argument, fold.usage())?;
    Ok(Box::new(move |machine| {
        let Some(values) = sweep.numbers(machine)? else { return Ok(String::new()) };
        let formulas = sweep.formula(machine)?;
        let parse = |formula| Expression::parse(formula, &[VARIABLE, "last"]);
        let formulas: Vec<Expression> = lists::items(&formulas).take(MOST_FUNCTIONS).map(parse).collect();
        let (mut result, mut listed) = (fold.start(machine)?, String::new());
        if !result.is_finite() {
            return Ok(String::new());
        }
        for value in values {
            let variables = [value, result];
            for formula in &formulas {
                let term = compute(machine, formula, &variables)?;
                result = fold.combine(result, term);
                if fold == Fold::Values {
                    push_item(machine, &mut listed, term)?;
                }
            }
        }
        Ok(if fold == Fold::Values { listed } else { machine.format(result) })
    }))
}

fn compute(machine: &mut Machine<'_>, formula: &Expression, variables: &[f64]) -> Result<f64> {
    machine.runtime.budget.work(formula.cost() + 1)?;
    Ok(formula.evaluate(variables, &mut machine.runtime.random))
}

fn push_item(machine: &Machine<'_>, list: &mut String, number: f64) -> Result<()> {
    list.push_str(if list.is_empty() { "" } else { "," });
    push_number(list, number, machine.precision);
    machine.runtime.budget.check_value(list.len())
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
    let sweep = Sweep::parse(argument, USAGE)?;
    Ok(Box::new(move |machine| {
        let Values::Range { first, last, step } = &sweep.values else { return Err(malformed(USAGE)) };
        let Some([first, last, _]) = Sweep::range(machine, [first, last, step])? else { return Ok(String::new()) };
        let equation = sweep.formula(machine)?;
        let difference = equation.split_once('=').map(|(left, right)| format!("{left}-({right})"));
        let function = Expression::parse(&difference.unwrap_or(equation), &[VARIABLE]);
        let mut listed = String::new();
        for root in roots(|x| compute(machine, &function, &[x]), first.min(last), first.max(last))? {
            push_item(machine, &mut listed, root)?;
        }
        Ok(listed)
    }))
}

pub(super) fn level_data(argument: &str) -> Result<Value> {
    const USAGE: &str = "leveldata size 100,100 ranges -2,2,-2,2 function x^2+y^2 levels 1,2";
    let keywords = ["size", "ranges", "function", "levels", "step"];
    let (_, [Some(size), Some(ranges), Some(function), levels, step]) = fields(argument, keywords) else {
        return Err(malformed(USAGE));
    };
    let [size, ranges, function, levels] = [size, ranges, function, levels.unwrap_or("0")].map(Template::parse);
    let step = Template::parse(step.unwrap_or("0"));
    Ok(Box::new(move |machine| {
        let function = Expression::parse(&machine.expand(&function)?, &["x", "y"]);
        let mut numbers = |list: &Template| -> Result<Vec<f64>> {
            let list = machine.expand(list)?;
            lists::items(&list).take(256).map(|item| machine.evaluate(item)).collect()
        };
        let (size, ranges, levels) = (numbers(&size)?, numbers(&ranges)?, numbers(&levels)?);
        let (&[width, height, ..], &[left, right, first_row, last_row, ..]) = (&size[..], &ranges[..]) else {
            return Err(malformed(USAGE));
        };
        let (size, ranges) = ([width, height].map(to_int), [[left, right], [first_row, last_row]]);
        let step = machine.expand(&step)?;
        let step = to_int(machine.evaluate(&step)?);
        let curves = LevelCurves { function, size, ranges, levels, step };
        let points = curves.points(&mut machine.runtime.random, &mut machine.runtime.budget)?;
        Ok(points.iter().map(|[x, y]| format!("{x},{y}")).collect::<Vec<_>>().join(";"))
    }))
}
