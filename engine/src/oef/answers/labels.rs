//! The types in which the learner places labels: `clickfill`, `dragfill`, `correspond` and `reorder`.

use super::picks::resolve;
use super::{Kind, Mark, Marked, Question, Shown, Verdict, refuse};
use crate::error::Result;
use crate::oef::round::Field;
use crate::oef::variables as var;
use crate::text::latin::same_text;
use crate::text::lists::{items, lines, rows_to_lines, single_space, words};
use crate::wims::machine::Machine;

fn list(row: &str) -> Vec<String> {
    items(row).filter(|item| !item.is_empty()).map(str::to_owned).collect()
}

fn rows(question: &Question) -> Vec<String> {
    lines(&rows_to_lines(&question.good)).map(single_space).collect()
}

/// The sequences of labels that are right.
pub(in crate::oef) fn accepted(question: &Question, kind: Kind) -> Vec<Vec<String>> {
    let rows = rows(question);
    let place = usize::from(kind == Kind::Correspond || question.is_analysed());
    let row = rows.get(place).map_or("", String::as_str);
    let labels = |sequence: &str| match kind {
        Kind::Reorder if !row.contains(',') => words(sequence).map(str::to_owned).collect(),
        _ => list(sequence),
    };
    let sequences = if kind == Kind::Correspond { vec![row] } else { row.split('|').collect() };
    sequences.into_iter().map(labels).filter(|labels| !labels.is_empty()).collect()
}

/// The fixed side of `correspond`.
pub(in crate::oef) fn left_column(question: &Question) -> Vec<String> {
    rows(question).first().map(|row| list(row)).unwrap_or_default()
}

/// The labels that a question offers. One that is needed twice comes twice.
pub(in crate::oef) fn offered(question: &Question, kind: Kind) -> Vec<String> {
    let mut labels = accepted(question, kind).into_iter().next().unwrap_or_default();
    if matches!(kind, Kind::Clickfill | Kind::Dragfill) {
        let rows = rows(question);
        for row in rows.iter().skip(question.is_analysed().into()).flat_map(|row| row.split('|')) {
            let others = Vec::from_iter(list(row).into_iter().filter(|label| !labels.contains(label)));
            labels.extend(others);
        }
    }
    labels
}

pub(super) fn model(question: &Question, kind: Kind) -> Vec<String> {
    accepted(question, kind).into_iter().next().unwrap_or_default()
}

/// The labels that may stand in a question's slots: the blanks of a page share theirs.
pub(in crate::oef) fn candidates(machine: &mut Machine<'_>, question: &Question, kind: Kind) -> Result<Vec<String>> {
    let mut labels = offered(question, kind);
    for field in
        machine.extension.exercise()?.fields.iter().filter(|_| matches!(kind, Kind::Clickfill | Kind::Dragfill))
    {
        if let Field::Reply(number) = *field
            && number != question.number
            && var::REPLY_TYPE.of(number).value(machine).ends_with("fill")
        {
            labels.extend(offered(&Question::read(machine, number)?, kind));
        }
    }
    Ok(labels)
}

fn sorted(labels: &[String]) -> String {
    let mut labels = labels.to_vec();
    labels.sort();
    labels.join(",")
}

pub(super) fn mark(machine: &mut Machine<'_>, question: &Question, kind: Kind, sent: &[String]) -> Marked {
    let candidates = candidates(machine, question, kind)?;
    let placed = resolve(&candidates, sent, machine.extension.round().seed);
    let strays = Vec::from_iter(placed.iter().filter_map(|label| label.err()));
    let given =
        Vec::from_iter(placed.iter().map(|label| label.map_or_else(str::to_owned, |place| candidates[place].clone())));
    let shown = if strays.is_empty() { Shown::Items(given.clone()) } else { Shown::Text(strays.join(", ")) };
    let mark = Mark { typed: strays.join(","), shown, ..Mark::new(given.join(","), Shown::Text) };
    let mut accepted = accepted(question, kind);
    if accepted.is_empty() {
        accepted.extend(Some(list(&question.option("default"))).filter(|default| !default.is_empty()));
    }
    let first = match accepted.first() {
        Some(first) if matches!(kind, Kind::Correspond | Kind::Reorder) && given.len() < first.len() => {
            return refuse("unplaced", "");
        }
        Some(first) => first,
        None if question.is_analysed() => return Ok(mark),
        None => return Err(question.fault("holds no label")),
    };
    let is_unordered = question.has("noorder") && kind != Kind::Correspond;
    let is_right = |wanted: &Vec<String>| {
        same_text(&wanted.join(","), &given.join(",")) || is_unordered && same_text(&sorted(wanted), &sorted(&given))
    };
    let share = |wanted: &Vec<String>| match kind {
        Kind::Correspond if wanted.len() > 2 => {
            wanted.iter().zip(&given).filter(|(wanted, given)| same_text(wanted, given)).count() as f64
                / wanted.len() as f64
        }
        _ if is_unordered => {
            let hits = given
                .iter()
                .enumerate()
                .filter(|(place, label)| wanted.contains(label) && !given[..*place].contains(label));
            question.share(given.len(), hits.count(), wanted.len())
        }
        _ => 0.0,
    };
    let share = accepted.iter().filter(|_| question.is_split()).map(share).fold(0.0, f64::max);
    Ok(mark.judged(Verdict::of(accepted.iter().any(is_right)), Shown::Items(first.clone())).or_partly(share))
}
