//! Marked answers, and the page that ends an exercise.

use super::{fields, panel, part_markup, renew_url, statement, text_markup, word};
use crate::error::Result;
use crate::math::number::leading_int;
use crate::math::texmath::texmath;
use crate::oef::answers::{Mark, Question, Shown, Verdict};
use crate::oef::exercise::Exercise;
use crate::oef::round::Field;
use crate::oef::variables as var;
use crate::text::html::escape;
use crate::wims::machine::Machine;

/// Stands for a field whose step has not come.
pub(super) const BLANK: &str = r#"<span class="oef-blank">…</span>"#;

/// Whether the learner will not meet this very draw again.
fn is_last_try(machine: &Machine<'_>) -> bool {
    let is_perfect = machine.extension.series.score == Some(10.0);
    is_perfect
        || machine.runtime.request.is_exam
        || leading_int(&var::DRAW_COUNT.value(machine)) >= leading_int(&var::SEED_REPEATS.value(machine))
}

/// Whether expected answers are due.
pub(super) fn reveals(machine: &Machine<'_>) -> bool {
    machine.extension.round().is_finished && machine.extension.settings.shows_expected && is_last_try(machine)
}

pub(super) fn class(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Right => "right",
        Verdict::Partial => "partial",
        Verdict::Close => "close",
        Verdict::Wrong => "wrong",
        Verdict::Analysed => "",
    }
}

/// A sign that says in words what a class says in colour.
pub(super) fn note(machine: &Machine<'_>, class: &str) -> String {
    let text = word(machine, class);
    let sign = match class {
        "" => return String::new(),
        "right" => "✓",
        "wrong" => "✗",
        _ => return format!(r#"<span class="oef-verdict {class}">{text}</span>"#),
    };
    format!(r#"<span class="oef-verdict {class}" role="img" aria-label="{text}">{sign}</span>"#)
}

pub(super) fn badge(machine: &Machine<'_>, verdict: Verdict) -> String {
    note(machine, class(verdict))
}

pub(super) fn expected_text<'m>(machine: &Machine<'_>, mark: &'m Mark) -> Option<&'m str> {
    if let Shown::Text(text) = &mark.expected { reveals(machine).then_some(text) } else { None }
}

/// MathML for a formula written as for a program. What cannot be laid out stays text.
pub(super) fn formula(machine: &mut Machine<'_>, formula: &str) -> Result<String> {
    let is_plain = formula.chars().all(|c| c.is_ascii_alphanumeric() || "+-*/^()[].,;!'=<>| ".contains(c));
    let tex = texmath(formula).ok().filter(|_| is_plain);
    let markup = tex.and_then(|tex| crate::math::mathml::tex_to_mathml(&tex).ok());
    machine.runtime.budget.work(64 * formula.len())?;
    Ok(markup.unwrap_or_else(|| text(formula)))
}

fn text(typed: &str) -> String {
    escape(&typed.replace("&#36;", "$"))
}

fn show(machine: &mut Machine<'_>, shown: &Shown, separator: &str) -> Result<String> {
    Ok(match shown {
        Shown::Nothing => String::new(),
        Shown::Text(typed) => format!(r#"<span class="oef-typed">{}</span>"#, text(typed)),
        Shown::Formula(source) => formula(machine, source)?,
        Shown::Items(items) => {
            items.iter().map(|item| text_markup(machine, item)).collect::<Result<Vec<_>>>()?.join(separator)
        }
        Shown::Markup(markup) => markup.clone(),
    })
}

/// An answer with its verdict, and what was expected instead if that is due.
pub(super) fn beside_expected(machine: &Machine<'_>, given: &str, verdict: Verdict, expected: &str) -> String {
    let mut markup =
        format!(r#"<span class="oef-answer {}">{given}{}</span>"#, class(verdict), badge(machine, verdict));
    if !matches!(verdict, Verdict::Right | Verdict::Analysed) && !expected.is_empty() && reveals(machine) {
        markup += &format!(r#" <span class="oef-answer expected">{}{expected}</span>"#, note(machine, "expected"));
    }
    markup
}

pub(super) fn answer(machine: &mut Machine<'_>, question: &Question) -> Result<String> {
    let Some(mark) = machine.extension.round().marks.get(&question.number).cloned() else {
        return Ok(BLANK.to_owned());
    };
    let separator = if question.type_name.ends_with("fill") { " " } else { ", " };
    let is_due = reveals(machine) && mark.verdict != Verdict::Right && !question.has("noanalyzeprint");
    let expected = if is_due { show(machine, &mark.expected, separator)? } else { String::new() };
    let given = show(machine, &mark.shown, separator)?;
    Ok(beside_expected(machine, &given, mark.verdict, &expected))
}

/// Prints the marked exercise, and gives its statement if a report is wanted.
pub(super) fn page(machine: &mut Machine<'_>, exercise: &Exercise) -> Result<String> {
    var::PAGE_STATUS.define(machine, "end");
    let copy = statement(machine, exercise)?;
    let round = machine.extension.round();
    let is_listed = |field: &Field| match field {
        Field::Choice(number) => round.choices.get(number - 1).is_some_and(|choice| choice.picked.is_some()),
        Field::Reply(number) => {
            let is_hidden = var::REPLY_OPTIONS.of(*number).value(machine).contains("noanalyzeprint");
            round.marks.get(number).is_some_and(|mark| mark.verdict != Verdict::Analysed || !is_hidden)
        }
    };
    let answered = Vec::from_iter(exercise.fields.iter().copied().filter(is_listed));
    fields::rows(machine, &answered)?;
    let mut conditions = String::new();
    for condition in &machine.extension.round().conditions {
        let Some(name) = &condition.name else { continue };
        let verdict = if condition.holds { Verdict::Right } else { Verdict::Wrong };
        conditions += &format!("<li>{} {name}</li>", badge(machine, verdict));
    }
    if !conditions.is_empty() {
        machine.write(&format!(r#"<ul class="oef-conditions">{conditions}</ul>"#))?;
    }
    let settings = machine.extension.settings;
    let feedback =
        part_markup(machine, exercise.feedback.as_ref().filter(|_| settings.shows_feedback && is_last_try(machine)))?;
    machine.write(&feedback)?;
    let outcome = outcome(machine);
    machine.write(&outcome)?;
    let solution =
        part_markup(machine, exercise.solution.as_ref().filter(|_| settings.shows_solution && is_last_try(machine)))?;
    panel(machine, "oefsolution", "solution", &solution)?;
    Ok(copy)
}

/// What an exam shows in place of a marked exercise.
pub(super) fn unmarked(machine: &Machine<'_>, heading: &str) -> Option<String> {
    machine.runtime.request.is_exam.then(|| {
        let recorded = word(machine, "recorded");
        let next = if machine.extension.series.score.is_none() { outcome(machine) } else { String::new() };
        format!(r#"<div class="oef">{heading}<p role="status">{recorded}</p>{next}</div>"#)
    })
}

/// Has `print` show an exam's earlier steps as they were answered, and not as they were marked.
pub(super) fn without_exam_verdicts(
    machine: &mut Machine<'_>,
    print: impl FnOnce(&mut Machine<'_>) -> Result<String>,
) -> Result<String> {
    if !machine.runtime.request.is_exam {
        return print(machine);
    }
    let marks = machine.extension.round().marks.clone();
    machine.extension.series.round.marks.values_mut().for_each(|mark| mark.verdict = Verdict::Analysed);
    let printed = print(machine);
    machine.extension.series.round.marks = marks;
    printed
}

/// The score if the series is over, and the way on.
fn outcome(machine: &Machine<'_>) -> String {
    let link = |url: String, key| format!(r#"<a id="oef-next" class="button" href="{url}">{}</a>"#, word(machine, key));
    let Some(score) = machine.extension.series.score else {
        return format!(
            r#"<div class="oef-actions"{}>{}</div>"#,
            super::language_attribute(machine),
            link(machine.link_url("cmd=next"), "next")
        );
    };
    let class = class(if score >= 9.85 {
        Verdict::Right
    } else if score > 0.0 {
        Verdict::Partial
    } else {
        Verdict::Wrong
    });
    let number = if super::language(machine) == "en" { score.to_string() } else { score.to_string().replace('.', ",") };
    let remark = match () {
        () if machine.extension.series.is_late => word(machine, "late"),
        () if score >= 9.85 => word(machine, "Congratulations"),
        () => "",
    };
    let again = match () {
        () if machine.runtime.request.is_exam => String::new(),
        () if is_last_try(machine) => link(renew_url(machine), "another"),
        () => link(renew_url(machine), "try_again"),
    };
    let score = word(machine, "score").replace("{}", &number);
    format!(
        r#"<div class="oef-outcome {class}"><p role="status"><strong id="oef-score">{score}</strong> {remark}</p>{again}</div>"#
    )
}
