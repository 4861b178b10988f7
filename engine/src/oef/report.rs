//! Working out the [`Report`] of an exercise in progress.

use super::answers::{self, Question};
use super::round::Field;
use super::{cpp, page};
use crate::error::{Location, Result};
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
    let files = &machine.runtime.module.files;
    let place = |line| cpp::as_written(files, &Location { file: exercise.file.clone(), line });
    let statement_place = place(exercise.statement_line);
    for (index, &field) in exercise.fields.iter().enumerate() {
        let field_place = place(exercise.field_lines.get(index).copied().unwrap_or(exercise.statement_line));
        let values = match field {
            Field::Reply(number) => {
                let question = Question::read(machine, number)?;
                if question.good.contains("NaN") {
                    let good = &question.good;
                    report.faults.push(format!("{field_place}: answer {number} expects `{good}`, which holds NaN"));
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
            report.location.get_or_insert(field_place);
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
        report.faults.push(format!("{statement_place}: the statement shows NaN{cause}"));
    }
    report.faults.extend(exercise.warnings.iter().map(|(warning, line)| format!("{}: {warning}", place(*line))));
    let generated = cpp::generated(files, &exercise.file)?;
    report.faults.extend(generated.iter().flat_map(|generated| &generated.warnings).map(ToString::to_string));
    (report.formulas, report.broken_formulas) = (machine.page.formula_count, machine.page.broken_formulas.len());
    report.faults.extend(machine.page.broken_formulas.drain(..).map(|fault| format!("{statement_place}: {fault}")));
    report.rejected = machine.extension.refusal.as_ref().map(|(_, refusal)| page::explain(machine, refusal));
    Ok(Report { statement, model_answer: model, ..report })
}
