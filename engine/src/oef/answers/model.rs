//! Working out a right answer from the expected one.

use super::{Question, algebra, labels, numbers, picks, polynomials, quantities, words, zones};
use crate::error::Result;
use crate::text::lists::{item, lines, rows_to_lines};
use crate::wims::machine::Machine;

/// What a learner who knows the expected answer would give.
pub(super) enum Model {
    AsWritten,
    Value,
    ExactValue,
    InRange,
    RoundedQuantity,
    FirstFormula,
    FirstPhrase,
    WantedWords,
    Options,
    Labels,
    Point,
}

/// The form values that answer a question rightly, if they can be worked out.
pub(in crate::oef) fn model_answer(machine: &mut Machine<'_>, question: &Question) -> Result<Option<Vec<String>>> {
    let question = question.effective(machine)?;
    let (Some(kind), good) = (question.kind.filter(|_| !question.is_analysed()), &question.good) else {
        return Ok(None);
    };
    let first_row = || lines(&rows_to_lines(good)).next().unwrap_or("").to_owned();
    let typed = match kind.model() {
        _ if good.is_empty() => String::new(),
        Model::Options => return Ok(Some(picks::Options::of(machine, &question)?.model(kind))),
        Model::Labels => return Ok(Some(labels::model(&question, kind))),
        Model::Point => return zones::model(machine, &question),
        Model::AsWritten => good.clone(),
        Model::Value => machine.evaluate(good)?.to_string(),
        Model::ExactValue => numbers::exact_form(machine, good)?,
        Model::InRange => numbers::inside_range(machine, good)?,
        Model::RoundedQuantity => quantities::expected(&question).unwrap_or_default(),
        Model::FirstFormula if polynomials::wanted_form(&question).is_some() => {
            algebra::expected_form(machine, &question)?
        }
        Model::FirstFormula => item(&first_row(), 1).to_owned(),
        Model::FirstPhrase => first_row().split('|').find(|text| !text.is_empty()).unwrap_or("").to_owned(),
        Model::WantedWords => words::wanted_words(good).1.join(" "),
    };
    Ok(Some(vec![typed]))
}
