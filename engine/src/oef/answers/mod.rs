//! The answer types: how each reads and marks what a learner gives.

mod algebra;
mod collections;
mod folding;
mod functions;
mod kind;
pub(super) mod labels;
mod model;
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

pub(super) use self::kind::{Kind, Method};
pub(super) use self::model::model_answer;
pub(super) use self::numbers::may_compute;
pub(super) use self::outcome::{Mark, Refusal, Shown, Stop, Verdict};
pub(super) use self::question::Question;
pub(super) use self::reading::Reading;
use crate::error::Result;
use crate::runtime::typed::without_substitutions;
use crate::text::brackets::is_balanced;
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
        Some(kind) if kind.is_typed() => reading::read(machine, &question, kind, &sent)?,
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
        let mut mark = match question.kind {
            _ if question.good.is_empty() => return Ok(Mark::default().judged(Verdict::Right, Shown::Nothing)),
            Some(kind) => mark_built_in(machine, question, kind, sent, reading.as_ref())?,
            None => scripted::mark(machine, question, &sent.join(", "))?,
        };
        if let (Some(kind), Some(other), Verdict::Wrong) = (question.kind, other_reading, mark.verdict)
            && mark_built_in(machine, question, kind, sent, Some(other))?.verdict == Verdict::Right
        {
            return Err(Stop::Deferred(Refusal::new("one_or_several")));
        }
        if question.is_analysed() {
            (mark.verdict, mark.credit, mark.expected) = (Verdict::Analysed, 0.0, Shown::Nothing);
        }
        Ok(mark)
    }
}

fn mark_built_in(
    machine: &mut Machine<'_>,
    question: &Question,
    kind: Kind,
    sent: &[String],
    reading: Option<&Reading>,
) -> Marked {
    use Method::*;
    let mark = match (kind.method(), reading) {
        (Pick | PickByPlace, _) => return picks::mark(machine, question, kind, sent),
        (Labels, _) => return labels::mark(machine, question, kind, sent),
        (Point, _) => return zones::mark(machine, question, &sent.join(",")),
        (Words(mark), Some(Reading::Text(text))) => mark(question, text, machine.runtime.module.language()),
        (Number(mark) | Expression(mark), Some(Reading::Formula { formula, written })) => {
            mark(machine, question, formula, written)?
        }
        (Quantity, Some(Reading::Quantity { spelt, quantity })) => {
            quantities::mark(machine, question, spelt, quantity)?
        }
        (SetOfTexts, Some(Reading::Members(members))) => collections::set(question, members),
        (SetOfValues, Some(Reading::Members(members))) => collections::set_of_values(machine, question, members)?,
        (Vector, Some(Reading::Members(members))) => collections::vector(machine, question, members)?,
        (Matrix, Some(Reading::Rows(rows))) => collections::matrix(machine, question, rows)?,
        (Words(_) | Number(_) | Expression(_) | Quantity | SetOfTexts | SetOfValues | Vector | Matrix, _) => {
            return Err(question.fault("is of a type that was read in one way and marked in another"));
        }
    };
    let typed = match reading {
        Some(Reading::Formula { written, .. }) => written.clone(),
        other => other.map(Reading::to_string).unwrap_or_default(),
    };
    Ok(Mark { typed, ..mark })
}
