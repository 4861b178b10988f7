//! The answer types: how each reads and marks what a learner gives.

mod algebra;
mod collections;
mod folding;
mod functions;
mod kind;
pub(super) mod labels;
mod numbers;
mod outcome;
pub(super) mod picks;
mod polynomials;
mod quantities;
mod question;
mod reading;
pub(super) mod scripted;
mod words;
pub(super) mod zones;

pub(super) use self::kind::Kind;
pub(super) use self::outcome::{Mark, Refusal, Shown, Stop, Verdict};
pub(super) use self::question::Question;
pub(super) use self::reading::Reading;
use crate::error::Result;
use crate::runtime::typed::without_substitutions;
use crate::text::brackets::is_balanced;
use crate::text::lists;
use crate::wims::machine::Machine;

/// A greater weight counts as 1, so that sums of weights stay finite.
pub(super) const HEAVIEST: f64 = 1e15;

type Marked = Result<Mark, Stop>;

fn refuse<T>(key: &'static str, detail: &str) -> Result<T, Stop> {
    Err(Refusal::quoting(key, detail).into())
}

/// What a form sent for one question, read but not yet judged.
pub(super) struct Answer {
    question: Question,
    sent: Vec<String>,
    /// Only the built-in typed answers have one.
    pub(super) reading: Option<Reading>,
    /// If this reading is right and the first is not, the learner is asked which was meant.
    other_reading: Option<Reading>,
}

/// Reads the values that a form sent. Whether they are sent back does not depend on their being right.
pub(super) fn read(machine: &mut Machine<'_>, question: &Question, mut sent: Vec<String>) -> Result<Answer, Stop> {
    if question.good.is_empty() {
        return Ok(Answer { question: question.clone(), sent, reading: None, other_reading: None });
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
    let question = question.effective(machine)?;
    let reading = match question.kind {
        None if !is_balanced(&sent.concat()) => return refuse("brackets", ""),
        Some(kind) if kind.is_typed() => Some(reading::read(machine, &question, &sent)?),
        _ => None,
    };
    let other_reading = reading::as_one_number(machine, &question, &sent)?;
    Ok(Answer { question, sent, reading, other_reading })
}

impl Answer {
    pub(super) fn question(&self) -> &Question {
        &self.question
    }

    /// Whether its type may end in [`Stop::Deferred`].
    pub(super) fn may_be_deferred(&self) -> bool {
        matches!(self.question.kind, None | Some(Kind::Algexp | Kind::Litexp)) || self.other_reading.is_some()
    }

    pub(super) fn mark(&self, machine: &mut Machine<'_>) -> Marked {
        let Self { question, sent, reading, other_reading } = self;
        let mut mark = match (question.kind, reading) {
            _ if question.good.is_empty() => return Ok(Mark::default().judged(Verdict::Right, Shown::Nothing)),
            (_, Some(reading)) => mark_typed(machine, question, reading)?,
            (None, _) => scripted::mark(machine, question, &sent.join(", "))?,
            (Some(Kind::Coord), _) => zones::mark(machine, question, &sent.join(","))?,
            (Some(kind), _) if kind.is_pick() => picks::mark(machine, question, kind, sent)?,
            (Some(kind), _) => labels::mark(machine, question, kind, sent)?,
        };
        if let Some(other) = other_reading.as_ref().filter(|_| mark.verdict == Verdict::Wrong)
            && mark_typed(machine, question, other)?.verdict == Verdict::Right
        {
            return Err(Stop::Deferred(Refusal::new("one_or_several")));
        }
        if question.is_analysed() {
            (mark.verdict, mark.credit, mark.expected) = (Verdict::Analysed, 0.0, Shown::Nothing);
        }
        Ok(mark)
    }
}

fn mark_typed(machine: &mut Machine<'_>, question: &Question, reading: &Reading) -> Marked {
    let kind = question.kind.unwrap_or(Kind::Raw);
    let mark = match reading {
        Reading::Text(text) => match kind {
            Kind::Wlist => words::word_list(question, text),
            Kind::Raw => words::raw(question, text),
            _ => words::phrase(question, text, machine.runtime.module.language()),
        },
        Reading::Formula { formula, written } => match kind {
            Kind::Numeric => numbers::numeric(machine, question, formula, written),
            Kind::Numexp => numbers::exact(machine, question, formula),
            Kind::Range => numbers::range(machine, question, formula),
            Kind::Complex => numbers::complex(machine, question, formula),
            Kind::Function => functions::function(machine, question, formula),
            Kind::Equation => functions::equation(machine, question, formula),
            Kind::Formal => algebra::formal(machine, question, formula, written),
            _ => algebra::written_form(machine, question, formula, written),
        }?,
        Reading::Members(members) => match kind {
            Kind::Set => collections::set(question, members),
            Kind::Vector => collections::vector(machine, question, members)?,
            _ => collections::set_of_values(machine, question, members)?,
        },
        Reading::Rows(rows) => collections::matrix(machine, question, rows)?,
        Reading::Quantity { spelt, quantity } => quantities::mark(machine, question, spelt, quantity)?,
    };
    let typed = if let Reading::Formula { written, .. } = reading { written.clone() } else { reading.to_string() };
    Ok(Mark { typed, ..mark })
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
