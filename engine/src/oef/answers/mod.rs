//! The answer types: how each reads and marks what a learner gives.

mod algebra;
mod collections;
mod functions;
mod kind;
pub(super) mod labels;
mod numbers;
mod outcome;
pub(super) mod picks;
mod polynomials;
mod quantities;
mod question;
pub(super) mod scripted;
pub(super) mod typing;
mod words;
pub(super) mod zones;

pub(super) use self::functions::read as read_formula;
pub(super) use self::kind::Kind;
pub(super) use self::outcome::{Mark, Refusal, Shown, Stop, Verdict};
pub(super) use self::question::Question;
use crate::error::Result;
use crate::runtime::typed::without_substitutions;
use crate::text::brackets::is_balanced;
use crate::text::lists;
use crate::wims::machine::Machine;

/// Longer typed answers are sent back. Code and widgets' values may be longer.
const LONGEST_TYPED: usize = 2000;
/// A greater weight counts as 1, so that sums of weights stay finite.
pub(super) const HEAVIEST: f64 = 1e15;

type Marked = Result<Mark, Stop>;

fn refuse<T>(key: &'static str, detail: &str) -> Result<T, Stop> {
    Err(Refusal { key, detail: detail.to_owned() }.into())
}

/// Marks the values that a form sent for one question.
pub(super) fn mark(machine: &mut Machine<'_>, question: &Question, mut sent: Vec<String>) -> Marked {
    if question.good.is_empty() {
        return Ok(Mark::default().judged(Verdict::Right, Shown::Nothing));
    }
    sent.retain(|value| !value.trim().is_empty());
    if question.kind == Some(Kind::Coord) && sent.is_empty() {
        sent.extend(zones::image_click(machine));
    }
    if sent.is_empty() {
        let default = question.option("default");
        sent.push(if default.is_empty() { return refuse("empty", "") } else { default });
    }
    let sent = Vec::from_iter(sent.iter().map(|value| without_substitutions(value)));
    let mut mark = match question.kind {
        None => scripted::mark(machine, question, &sent.join(", "))?,
        Some(Kind::Coord) => zones::mark(machine, question, &sent.join(","))?,
        Some(kind) if kind.is_pick() => picks::mark(machine, question, kind, &sent)?,
        Some(kind) if kind.is_labels() => labels::mark(machine, question, kind, &sent)?,
        Some(_) => mark_typed(machine, question, sent.join(", ").trim())?,
    };
    if question.is_analysed() {
        (mark.verdict, mark.credit, mark.expected) = (Verdict::Analysed, 0.0, Shown::Nothing);
    }
    Ok(mark)
}

fn mark_typed(machine: &mut Machine<'_>, question: &Question, typed: &str) -> Marked {
    if typed.len() > LONGEST_TYPED {
        return refuse("too_long", "");
    }
    let question = &question.effective(machine)?;
    let kind = question.kind.unwrap_or(Kind::Raw);
    let text = &typing::understand(machine, question, typed);
    if !is_balanced(text) && (!kind.is_words() || kind == Kind::Raw && question.is_analysed()) {
        return refuse("brackets", "");
    }
    let mark = match kind {
        Kind::Numeric => numbers::numeric(machine, question, text, typed.contains(',')),
        Kind::Numexp => numbers::exact(machine, question, text),
        Kind::Range => numbers::range(machine, question, text),
        Kind::Complex => numbers::complex(machine, question, text),
        Kind::Function => functions::function(machine, question, text),
        Kind::Equation => functions::equation(machine, question, text),
        Kind::Formal => algebra::formal(machine, question, text),
        Kind::Algexp | Kind::Litexp => algebra::written_form(machine, question, text),
        Kind::Set => collections::set(question, text),
        Kind::Fset | Kind::Aset => collections::set_of_values(machine, question, text),
        Kind::Vector => collections::vector(machine, question, text),
        Kind::Matrix => collections::matrix(machine, question, text),
        Kind::Units | Kind::Sigunits => quantities::mark(machine, question, text),
        Kind::Wlist => words::word_list(question, text),
        Kind::Raw => words::raw(question, text),
        _ => words::phrase(question, text, machine.runtime.module.language()),
    };
    Ok(Mark { typed: text.clone(), ..mark? })
}

/// The form values that answer a question rightly, if they can be worked out.
pub(super) fn model_answer(machine: &mut Machine<'_>, question: &Question) -> Result<Option<Vec<String>>> {
    let question = question.effective(machine)?;
    let (Some(kind), good) = (question.kind.filter(|_| !question.is_analysed()), &question.good) else {
        return Ok(None);
    };
    let first_row = || lists::lines(&lists::rows_to_lines(good)).next().unwrap_or("").to_owned();
    let typed = match kind {
        _ if good.is_empty() => String::new(),
        _ if kind.is_pick() => return Ok(Some(picks::Options::of(machine, &question)?.model(kind))),
        _ if kind.is_labels() => return Ok(Some(labels::model(&question, kind))),
        Kind::Coord => return zones::model(machine, &question),
        Kind::Numeric => machine.evaluate(good).map(|value| format!("{value}"))?,
        Kind::Numexp => numbers::exact_form(machine, good)?,
        Kind::Range => numbers::inside_range(machine, good)?,
        Kind::Sigunits => quantities::expected(&question).unwrap_or_default(),
        Kind::Litexp if polynomials::wanted_form(&question).is_some() => algebra::expected_form(machine, &question)?,
        Kind::Function | Kind::Equation | Kind::Formal | Kind::Algexp | Kind::Litexp => {
            lists::item(&first_row(), 1).to_owned()
        }
        Kind::Case | Kind::Nocase | Kind::Atext => {
            first_row().split('|').find(|text| !text.is_empty()).unwrap_or("").to_owned()
        }
        Kind::Wlist => words::wanted_words(good).1.join(" "),
        _ => good.clone(),
    };
    Ok(Some(vec![typed]))
}
