//! What a program can learn of an exercise in progress.

use super::answers::{self, Question};
use super::page;
use super::round::Field;
use crate::error::Result;
use crate::text::html::strip_tags;
use crate::text::lists::Whole;
use crate::wims::machine::Machine;

/// The exercise in hand after a request that set [`Request::inspect`](crate::Request::inspect).
/// It holds the expected answers, so keep it from the learner.
///
/// ```
/// # use ardoise_engine::host::{MemoryHost, MemorySource};
/// # use ardoise_engine::{Module, Request};
/// let exercise = r"\integer{n = 6*7} \statement{Six sevens?} \answer{}{\n}{type=numeric}";
/// let module = Module::new("tables.en", MemorySource::from_iter([("src/seven.oef", exercise)]))?;
/// let mut request = Request::new(1, [("cmd", "new")]);
/// request.inspect = true;
/// let report = module.run(&request, MemoryHost::default().host())?.exercise.unwrap();
/// assert_eq!(report.model_answer, Some(vec![("reply1".to_owned(), "42".to_owned())]));
/// # Ok::<(), ardoise_engine::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Report {
    /// The statement, as HTML.
    pub statement: String,
    /// Each `\answer`, in order.
    pub replies: Vec<Reply>,
    /// Each `\choice`, in order.
    pub choices: Vec<Choice>,
    /// Why the request's answers were sent back unmarked, as plain text.
    pub rejected: Option<String>,
    /// The parameters that answer the step in hand rightly, if they can be worked out.
    pub model_answer: Option<Vec<(String, String)>>,
    /// Whether the exercise has been marked to its end.
    pub is_finished: bool,
    /// How many formulas the page holds.
    pub formulas: usize,
    /// How many of them are not rendered in full.
    pub broken_formulas: usize,
    /// What the author should mend, though the exercise runs.
    pub faults: Vec<String>,
}

/// An `\answer` as it was drawn.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Reply {
    /// Its type, such as `numeric`.
    pub kind: String,
    /// The expected answer, as the exercise computed it.
    pub good: String,
}

/// A `\choice` as it was drawn.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Choice {
    /// The options shown. The parameter `choiceN` is the place of one, from 1.
    pub options: Vec<String>,
    /// Those that are right.
    pub good: Vec<String>,
}

/// Call it once the page is written.
pub(super) fn inspect(machine: &mut Machine<'_>, statement: String) -> Result<Report> {
    let (exercise, round) = (machine.oef.exercise()?, machine.oef.round().clone());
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
            .find(|(number, _)| machine.value(&format!("val{number}")).contains("NaN"));
        let cause =
            culprit.map_or(String::new(), |(_, name)| format!("; `\\{name}` is the first variable that holds it"));
        report.faults.push(format!("the statement shows NaN{cause}"));
    }
    report.faults.extend(exercise.warnings.iter().map(|(warning, line)| format!("line {line}: {warning}")));
    (report.formulas, report.broken_formulas) = (machine.page.formula_count, machine.page.broken_formulas.len());
    report.faults.append(&mut machine.page.broken_formulas);
    report.rejected = machine.oef.refusal.as_ref().map(|(_, refusal)| page::explain(machine, refusal));
    Ok(Report { statement, model_answer: model, ..report })
}
