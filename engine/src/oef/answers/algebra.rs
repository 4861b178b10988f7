//! The types that Maxima marks: `formal`, `algexp` and `litexp`.

use super::polynomials::{self, Form};
use super::{Kind, Mark, Marked, Question, Refusal, Shown, Stop, Verdict, reading, refuse};
use crate::cas::guard;
use crate::error::Result;
use crate::math::eval::evaluate_with;
use crate::math::scan::names;
use crate::text::lists::{item, items, join, lines, no_space, rows_to_lines};
use crate::wims::machine::Machine;

/// Maxima reads `'` as a quote, so the prime of `f'` goes by these letters.
const PRIME: &str = "qprime";

/// Lets through only what an algebra system would calculate with. `good` vouches for the functions it uses.
pub(super) fn require_formula(machine: &mut Machine<'_>, formula: &str, good: &str) -> Result<(), Stop> {
    if let Some(odd) = formula.matches(|c: char| !c.is_ascii_alphanumeric() && !"+-*/^()[].,!'=<>_ ".contains(c)).next()
    {
        return refuse("odd_character", odd);
    }
    if let Some(code) =
        guard::code_in(formula).iter().find(|code| code.is_empty() || !guard::squeezed(good).contains(*code))
    {
        return refuse("unknown_function", code.trim_end_matches('('));
    }
    let variables = names(formula, false);
    let ones = vec![1.0; variables.len()];
    if guard::is_huge(formula, |part| evaluate_with(part, &variables, &ones, &mut machine.runtime.random)) {
        return refuse("too_large", "");
    }
    Ok(())
}

/// The result of each statement.
pub(super) fn ask<const N: usize>(machine: &mut Machine<'_>, statements: [&str; N]) -> Result<[String; N]> {
    let script = statements.map(|statement| format!("{};", statement.replace('\'', PRIME))).join("\n");
    let output = machine.exec("maxima", &script)?.replace(PRIME, "'");
    let mut results = lines(&output).map(|line| line.trim_ascii().to_owned());
    Ok(std::array::from_fn(|_| results.next().unwrap_or_default()))
}

pub(super) fn is_zero(result: &str) -> bool {
    // The difference of two lists is a list.
    result.split(',').all(|value| matches!(value.trim(), "0" | "0.0"))
}

/// The accepted answers, which are the items of the first row.
fn accepted(machine: &mut Machine<'_>, question: &Question) -> String {
    lines(&rows_to_lines(&machine.rawmath(&question.good))).next().unwrap_or("").to_owned()
}

/// A formula that is zero if `formula` equals one of the accepted answers.
fn gap(accepted: &str, formula: &str) -> String {
    let gaps = Vec::from_iter(items(accepted).map(|good| format!("({good}-({formula}))")));
    gaps.join("*")
}

/// Whether `formula` simplifies to one of the accepted answers, and how Maxima writes it.
pub(super) fn simplifies_to(
    machine: &mut Machine<'_>,
    question: &Question,
    formula: &str,
    accepted: &str,
) -> Result<(bool, String), Stop> {
    let simplified = format!("rootscontract(ratsimp(trigreduce(trigsimp({}))))", gap(accepted, formula));
    let exactly = format!("block([keepfloat:false],{simplified})");
    let [good, given, difference, exact] =
        ask(machine, [&format!("[{accepted}]"), &format!("({formula})"), &simplified, &exactly])?;
    if good.is_empty() {
        return Err(question.fault("Maxima cannot read"));
    }
    if given.is_empty() || difference.is_empty() {
        return refuse("not_formula", "");
    }
    Ok((is_zero(&difference) || is_zero(&exact), given))
}

pub(super) fn formal(machine: &mut Machine<'_>, question: &Question, formula: &str, written: &str) -> Marked {
    let mark = Mark { shown: Shown::Formula(formula.to_owned()), ..Mark::new(written, Shown::Text) };
    if question.is_analysed() {
        return Ok(mark);
    }
    let accepted = accepted(machine, question);
    let (is_right, read) = simplifies_to(machine, question, formula, &accepted)?;
    Ok(Mark { read, ..mark }.judged(Verdict::of(is_right), Shown::Formula(item(&accepted, 1).to_owned())))
}

/// The expected answer, in the form that the options ask for.
pub(super) fn expected_form(machine: &mut Machine<'_>, question: &Question) -> Result<String> {
    let good = item(&accepted(machine, question), 1).to_owned();
    let Some(form) = polynomials::wanted_form(question) else { return Ok(good) };
    let [rewritten] = ask(machine, [&format!("{}({good})", if form == Form::Expanded { "expand" } else { "factor" })])?;
    Ok(rewritten)
}

/// `algexp` and `litexp`. An answer that is equal but otherwise written is sent back, not marked wrong.
pub(super) fn written_form(machine: &mut Machine<'_>, question: &Question, formula: &str, written: &str) -> Marked {
    let is_literal = question.kind == Some(Kind::Litexp);
    let tidy = |formula: String| if is_literal { no_space(&formula) } else { formula };
    let accepted = if question.is_analysed() { "0".to_owned() } else { tidy(accepted(machine, question)) };
    let difference = format!("ratsimp({})", gap(&accepted, formula));
    let [goods, read, difference] =
        ask(machine, [&format!("[{}]", join(items(&accepted), ",")), &format!("({formula})"), &difference])?;
    if goods.is_empty() {
        return Err(question.fault("Maxima cannot read"));
    }
    if read.is_empty() || difference.is_empty() {
        return refuse("not_formula", "");
    }
    let is_equal = is_zero(&difference) && !question.is_analysed();
    let is_well_written = match polynomials::wanted_form(question) {
        _ if !is_equal => true,
        Some(Form::Expanded) => polynomials::is_expanded(formula),
        Some(Form::Factored) => polynomials::is_factored(machine, formula, question.has("factorcontent"))?,
        None if is_literal => items(&accepted)
            .any(|good| good == formula || reading::as_if_typed(good).is_some_and(|good| good == formula)),
        None => items(&goods).any(|good| no_space(good) == no_space(&read)),
    };
    if !is_well_written {
        return Err(Stop::Deferred(Refusal::new("other_form")));
    }
    let expected = if is_equal { Shown::Nothing } else { Shown::Formula(expected_form(machine, question)?) };
    Ok(Mark { read, shown: Shown::Formula(formula.to_owned()), ..Mark::new(written, Shown::Text) }
        .judged(Verdict::of(is_equal), expected))
}
