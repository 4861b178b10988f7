//! The types that ask for one number: `numeric`, `numexp`, `range` and `complex`.

use super::{Kind, Mark, Marked, Question, Shown, Stop, Verdict, algebra, refuse};
use crate::error::Result;
use crate::math::scan::names;
use crate::oef::variables as var;
use crate::text::lists::{items, no_space};
use crate::wims::machine::Machine;

/// The value of a formula, to the digits that scripts keep.
pub(super) fn value_of(machine: &mut Machine<'_>, formula: &str) -> Result<f64> {
    let value = machine.evaluate(formula)?;
    Ok(rounded(machine, value))
}

pub(super) fn rounded(machine: &Machine<'_>, value: f64) -> f64 {
    machine.format(value).parse().unwrap_or(value)
}

pub(super) fn precision(machine: &Machine<'_>) -> f64 {
    var::PRECISION.value(machine).parse().unwrap_or(10_000.0)
}

/// Equality to one part in `precision`, as `=` tests it.
pub(super) fn agree(left: f64, right: f64, precision: f64) -> bool {
    let floor = if precision > 0.0 { precision.recip() } else { 0.0 };
    (left + right).abs() + floor >= (left - right).abs() * precision
}

/// Right within the precision, and close within its square root, or ten times the margin if that is absolute.
pub(super) fn compare(question: &Question, given: f64, wanted: f64, precision: f64) -> Verdict {
    let error = (given - wanted).abs() * precision;
    if question.has("absolute") {
        Verdict::graded(error < 1.0, error < 10.0)
    } else {
        Verdict::graded(agree(given, wanted, precision), agree(given, wanted, precision.sqrt()))
    }
}

fn unsigned(number: &str) -> &str {
    number.strip_prefix(['+', '-']).unwrap_or(number)
}

/// Whether more is left to do than to read an integer, a decimal, a number in scientific notation or a fraction.
fn is_calculation(formula: &str) -> bool {
    let has_operator = unsigned(formula).contains(['+', '-', '*', '^', '(']);
    (has_operator || formula.contains('.') && formula.contains('/')) && formula.parse::<f64>().is_err()
}

/// Sends back a formula that is not a number in the form that the question asks for, whatever its value.
pub(super) fn require_number(machine: &mut Machine<'_>, question: &Question, formula: &str) -> Result<(), Stop> {
    let may_compute = match question.kind {
        Some(Kind::Complex) => return require_complex(machine, question, formula),
        Some(Kind::Numexp) => false,
        Some(Kind::Range) => may_compute(machine) || !is_calculation(&formula.replace('^', "")),
        _ => may_compute(machine),
    };
    let is_reduced = fraction(formula).is_some_and(|given| reduced(given) == Some(given) && given.1 != 1);
    let needs_reducing = question.kind == Some(Kind::Numexp) && formula.contains('/') && !is_reduced;
    match value_of(machine, formula)? {
        value if value.is_nan() => refuse("not_number", ""),
        _ if !may_compute && is_calculation(formula) => refuse("calculate", ""),
        value if value.is_infinite() => refuse("too_large", ""),
        _ if needs_reducing && !question.has("noreduction") => refuse("reduce", ""),
        _ => Ok(()),
    }
}

pub(in crate::oef) fn may_compute(machine: &Machine<'_>) -> bool {
    var::MAY_COMPUTE.value(machine).eq_ignore_ascii_case("yes")
}

fn wanted(machine: &mut Machine<'_>, question: &Question) -> Result<f64, Stop> {
    Some(value_of(machine, &question.good)?)
        .filter(|value| value.is_finite())
        .ok_or_else(|| question.fault("is no number"))
}

pub(super) fn numeric(machine: &mut Machine<'_>, question: &Question, formula: &str, written: &str) -> Marked {
    let (value, had_comma) = (value_of(machine, formula)?, written.contains(',') && formula.contains('.'));
    let as_typed = |number: &str| if had_comma { number.replace('.', ",") } else { number.to_owned() };
    let mut mark = Mark { shown: Shown::Text(as_typed(formula)), ..Mark::new(formula, Shown::Text) };
    if question.has("comma") {
        mark.read = as_typed(formula);
    }
    if question.is_analysed() {
        return Ok(mark);
    }
    let (wanted, precision) = (wanted(machine, question)?, precision(machine));
    let verdict = compare(question, value, wanted, precision);
    if !question.has("absolute") {
        // The exercise's own tests go on with the precision last used here.
        let last_used = if verdict == Verdict::Right { precision } else { precision.sqrt() };
        var::COMPARE_PRECISION.define(machine, machine.format(last_used));
    }
    Ok(mark.judged(verdict, Shown::Text(as_typed(&question.good))))
}

/// An integer, a decimal or a fraction of integers, exactly and as it is written.
fn fraction(text: &str) -> Option<(i128, i128)> {
    let text = text.replace([' ', '(', ')'], "");
    match (text.split_once('/'), text.split_once('.')) {
        (Some((above, below)), _) => Some((above.parse().ok()?, below.parse().ok().filter(|below| *below != 0)?)),
        (_, Some((whole, part))) => {
            Some((format!("{whole}{part}").parse().ok()?, 10_i128.checked_pow(part.len() as u32)?))
        }
        _ => Some((text.parse().ok()?, 1)),
    }
}

fn reduced((above, below): (i128, i128)) -> Option<(i128, i128)> {
    let (mut divisor, mut rest) = (below.checked_abs()?, above.checked_abs()?);
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    Some((above / divisor * below.signum(), below.abs() / divisor))
}

/// The expected answer of `numexp` in its lowest terms.
pub(super) fn exact_form(machine: &mut Machine<'_>, good: &str) -> Result<String> {
    Ok(match fraction(good).and_then(reduced) {
        Some(_) if good.contains('.') => good.to_owned(),
        Some((above, 1)) => above.to_string(),
        Some((above, below)) => format!("{above}/{below}"),
        None => machine.exec("pari", good)?.trim_ascii().to_owned(),
    })
}

pub(super) fn exact(machine: &mut Machine<'_>, question: &Question, formula: &str, _: &str) -> Marked {
    let mark = Mark::new(formula, Shown::Formula);
    if question.is_analysed() {
        return Ok(mark);
    }
    wanted(machine, question)?;
    let good = exact_form(machine, &question.good)?;
    let is_right = match (fraction(formula).and_then(reduced), fraction(&good).and_then(reduced)) {
        (Some(given), Some(wanted)) => given == wanted,
        _ => {
            let (given, wanted) = (machine.evaluate(formula)?, machine.evaluate(&question.good)?);
            (given - wanted).abs() * 1e15 <= (given + wanted).abs()
        }
    };
    Ok(mark.judged(Verdict::of(is_right), Shown::Formula(good)))
}

/// The bounds of `range`, two by two. An odd one out is the value to show.
fn bounds(machine: &mut Machine<'_>, good: &str) -> Result<Vec<f64>> {
    items(good).map(|bound| value_of(machine, &bound.replace("infinity", "Inf").replace("inf", "Inf"))).collect()
}

pub(super) fn inside_range(machine: &mut Machine<'_>, good: &str) -> Result<String> {
    let value = match bounds(machine, good)?[..] {
        ref all @ [.., shown] if all.len() % 2 == 1 => shown,
        [low, high, ..] => [(low + high) / 2.0, low, high].into_iter().find(|value| value.is_finite()).unwrap_or(0.0),
        _ => f64::NAN,
    };
    Ok(rounded(machine, value).to_string())
}

pub(super) fn range(machine: &mut Machine<'_>, question: &Question, formula: &str, _: &str) -> Marked {
    let (value, mark) = (value_of(machine, formula)?, Mark::new(formula, Shown::Text));
    if question.is_analysed() {
        return Ok(mark);
    }
    let bounds = bounds(machine, &question.good)?;
    if bounds.len() < 2 || bounds[..bounds.len() / 2 * 2].iter().any(|bound| bound.is_nan()) {
        return Err(question.fault("is no list of bounds"));
    }
    let is_inside = bounds.chunks_exact(2).any(|ends| (ends[0].min(ends[1])..=ends[0].max(ends[1])).contains(&value));
    Ok(mark.judged(Verdict::of(is_inside), Shown::Text(inside_range(machine, &question.good)?)))
}

/// Whether a complex number is written as `a+b*i`, each part being a plain number, perhaps over a denominator.
fn is_algebraic_form(formula: &str) -> bool {
    let formula = no_space(formula).replace("e-", "e").replace("e+", "e");
    let over_one = formula.rsplit_once(")/").and_then(|(sum, below)| Some((unsigned(sum).strip_prefix('(')?, below)));
    let (sum, below) = over_one.unwrap_or((&formula, "1"));
    let terms = Vec::from_iter(unsigned(sum).split(['+', '-']));
    let is_plain = |term: &&str| !is_calculation(&term.replacen("*i", "", 1).replacen("i*", "", 1));
    let imaginary = sum.matches('i').count();
    imaginary <= 1 && terms.len() <= 1 + imaginary && terms.iter().chain([&below]).all(is_plain)
}

/// A complex number with `i` for its imaginary unit.
fn with_usual_unit(machine: &Machine<'_>, question: &Question, number: &str) -> Result<String> {
    machine.replace_name(number, if question.has("j") { "j" } else { "I" }, "i")
}

fn require_complex(machine: &mut Machine<'_>, question: &Question, formula: &str) -> Result<(), Stop> {
    let given = with_usual_unit(machine, question, formula)?;
    algebra::require_formula(machine, &given, "")?;
    match names(&given, false).into_iter().find(|name| !["i", "e", "pi", "Pi"].contains(name)) {
        Some(name) => refuse("unknown_variable", name),
        None if !may_compute(machine) && !is_algebraic_form(&given) => refuse("complex_form", ""),
        None => Ok(()),
    }
}

pub(super) fn complex(machine: &mut Machine<'_>, question: &Question, formula: &str, _: &str) -> Marked {
    let given = with_usual_unit(machine, question, formula)?;
    let good = with_usual_unit(machine, question, &question.good)?;
    let mark = Mark::new(formula, Shown::Formula);
    let mut parts = |number: &str| -> Result<Option<(f64, f64)>> {
        let parts = machine.exec("pari", &format!("[real({number}),imag({number})]*1."))?;
        let parts = items(&parts).map(|part| machine.evaluate(part)).collect::<Result<Vec<_>>>()?;
        Ok(<[f64; 2]>::try_from(parts).ok().filter(|parts| parts.iter().all(|part| part.is_finite())).map(Into::into))
    };
    let Some((real, imaginary)) = parts(&given)? else { return refuse("not_number", "") };
    if question.is_analysed() {
        return Ok(mark);
    }
    let wanted = parts(&good)?.ok_or_else(|| question.fault("is no complex number"))?;
    let (precision, distance) = (precision(machine), (real - wanted.0).hypot(imaginary - wanted.1));
    let size = (real.hypot(imaginary) + wanted.0.hypot(wanted.1)).max(precision.recip());
    let verdict = if question.has("absolute") {
        compare(question, distance, 0.0, precision)
    } else {
        Verdict::graded(precision * distance <= size, precision.sqrt() * distance <= size)
    };
    Ok(mark.judged(verdict, Shown::Formula(question.good.clone())))
}
