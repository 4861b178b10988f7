//! Working out the [`Report`] of an exercise in progress.

use super::answers::{self, Question};
use super::page;
use super::round::Field;
use crate::error::Result;
use crate::oef::variables as var;
use crate::runtime::report::{Choice, Reply, Report};
use crate::text::html::strip_tags;
use crate::text::lists::Whole;
use crate::wims::machine::Machine;

/// Call it once the page is written.
pub(super) fn inspect(machine: &mut Machine<'_>, statement: String) -> Result<Report> {
    let (exercise, round) = (machine.extension.exercise()?, machine.extension.round().clone());
    let mut report = Report { is_finished: round.is_finished, ..Report::default() };
    let mut model = Some(Vec::new()).filter(|_| !round.is_finished && !round.current().is_empty());
    for &field in &exercise.fields {
        let values = match field {
            Field::Reply(number) => {
                let question = Question::read(machine, number)?;
                if question.good.contains("NaN") {
                    report.faults.push(format!("answer {number} expects `{}`, which holds NaN", question.good));
                }
                let values = if round.is_asking(field) { answers::model_answer(machine, &question)? } else { None };
                report.replies.push(Reply { kind: question.type_name, good: question.good });
                values
            }
            Field::Choice(number) => round.choices.get(number - 1).map(|choice| {
                report.choices.push(Choice { options: choice.options.clone(), good: choice.right.clone() });
                let place = choice.options.iter().position(|option| choice.right.contains(option));
                vec![place.map_or(choice.options.len() + 2, |place| place + 1).to_string()]
            }),
        };
        if round.is_asking(field) {
            let named = values.map(|values| values.into_iter().map(|value| (field.to_string(), value)));
            model = model.zip(named).map(|(known, named)| known.into_iter().chain(named).collect());
        }
    }
    if Whole::Name.find(&strip_tags(&statement.replace('<', " <")), "NaN").is_some() {
        let culprit = (1..)
            .zip(exercise.names.split_whitespace())
            .find(|(number, _)| var::VALUE.of(*number).value(machine).contains("NaN"));
        let cause =
            culprit.map_or(String::new(), |(_, name)| format!("; `\\{name}` is the first variable that holds it"));
        report.faults.push(format!("the statement shows NaN{cause}"));
    }
    report.faults.extend(exercise.warnings.iter().map(|(warning, line)| format!("line {line}: {warning}")));
    (report.formulas, report.broken_formulas) = (machine.page.formula_count, machine.page.broken_formulas.len());
    report.faults.append(&mut machine.page.broken_formulas);
    report.rejected = machine.extension.refusal.as_ref().map(|(_, refusal)| page::explain(machine, refusal));
    Ok(Report { statement, model_answer: model, ..report })
}
