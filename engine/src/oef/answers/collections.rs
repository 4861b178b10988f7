//! The types that ask for several values: sets, vectors and matrices.

use super::numbers::{agree, compare, precision, value_of};
use super::reading::{ascii_signs, names_empty_set, plain};
use super::{Kind, Mark, Marked, Question, Shown, Verdict, algebra, functions};
use crate::error::Result;
use crate::oef::variables as var;
use crate::text::brackets::declose;
use crate::text::lists::{items, lines, lines_to_rows, no_space, single_space, words};
use crate::wims::commands::formulas::raw_matrix;
use crate::wims::machine::Machine;

/// The members of an expected list, which spaces part if no comma does.
fn members(list: &str) -> Vec<String> {
    let list = declose(list.trim_ascii());
    let members = if list.contains(',') { Vec::from_iter(items(list)) } else { words(list).collect() };
    members.into_iter().filter(|member| !member.is_empty()).map(single_space).collect()
}

fn distinct(members: &[String]) -> Vec<String> {
    let is_first = |(place, member): &(usize, &String)| !members[..*place].contains(member);
    members.iter().enumerate().filter(is_first).map(|(_, member)| member.clone()).collect()
}

fn set_mark(members: &[String]) -> Mark {
    let list = members.join(",");
    Mark { given: format!("{{{list}}}"), shown: in_braces(members), ..Mark::new(list, Shown::Text) }
}

fn in_braces(members: &[String]) -> Shown {
    Shown::Text(format!("{{{}}}", members.join(", ")))
}

/// `set`: the same texts, in any order.
pub(super) fn set(question: &Question, given: &[String]) -> Mark {
    let keeps_repeats = question.has("repeat") || question.has("distinct_inputs");
    let [given, wanted] = [given.to_vec(), members(&ascii_signs(&plain(&question.good)))].map(|mut members| {
        members.iter_mut().filter(|_| question.has("nospace")).for_each(|member| *member = no_space(member));
        if keeps_repeats {
            members.sort();
        }
        if keeps_repeats { members } else { distinct(&members) }
    });
    let is_same =
        given.iter().all(|member| wanted.contains(member)) && wanted.iter().all(|member| given.contains(member));
    let mut mark = set_mark(&given).judged(Verdict::of(is_same), in_braces(&wanted));
    if is_same && question.has("repeat") && given != wanted {
        mark.verdict = Verdict::Partial;
    }
    mark
}

/// `fset` and `aset`: the same values, formally or numerically. Two sets are equal if the
/// polynomials that have them as roots are.
pub(super) fn set_of_values(machine: &mut Machine<'_>, question: &Question, given: &[String]) -> Marked {
    let given = distinct(given);
    if question.is_analysed() {
        return Ok(set_mark(&given));
    }
    let wanted = distinct(&members(&format!(
        "({})",
        members(&question.good).iter().map(|member| machine.rawmath(member)).collect::<Vec<_>>().join(",")
    )));
    let [given_roots, wanted_roots] = [&given, &wanted].map(|members| {
        let roots = members.iter().filter(|member| !names_empty_set(member));
        roots.fold("1".to_owned(), |product, root| format!("{product}*(rootvar-({root}))"))
    });
    // Sets of different sizes are compared too, so that a refusal by Maxima tells nothing of the size.
    let verdict = if question.kind == Some(Kind::Fset) {
        Verdict::of(algebra::simplifies_to(machine, question, &given_roots, &wanted_roots)?.0)
    } else {
        functions::compare(machine, question, &given_roots, &wanted_roots)?
    };
    Ok(set_mark(&given).judged(verdict, in_braces(&wanted)))
}

fn values(machine: &mut Machine<'_>, members: &[String]) -> Result<Vec<f64>> {
    members.iter().map(|member| value_of(machine, member)).collect()
}

fn wanted_values(machine: &mut Machine<'_>, members: &[String]) -> Result<Option<Vec<f64>>> {
    Ok(Some(values(machine, members)?).filter(|values| values.iter().all(|value| value.is_finite())))
}

pub(super) fn vector(machine: &mut Machine<'_>, question: &Question, given: &[String]) -> Marked {
    let wanted = members(&question.good);
    let show = |members: &[String]| Shown::Text(format!("({})", members.join(", ")));
    let bare = given.join(",");
    let mark = Mark { given: format!("( {bare} )"), shown: show(given), ..Mark::new(bare, Shown::Text) };
    if question.is_analysed() || given.len() != wanted.len() {
        return Ok(mark.judged(Verdict::Wrong, show(&wanted)));
    }
    let goals = wanted_values(machine, &wanted)?.ok_or_else(|| question.fault("is no list of numbers"))?;
    let values = values(machine, given)?;
    let precision = precision(machine);
    let verdicts =
        Vec::from_iter(values.iter().zip(goals).map(|(value, goal)| compare(question, *value, goal, precision)));
    let verdict =
        Verdict::graded(verdicts.iter().all(|verdict| *verdict == Verdict::Right), !verdicts.contains(&Verdict::Wrong));
    Ok(mark.judged(verdict, show(&wanted)))
}

/// A matrix with one row a line, or `None` if its rows differ in length.
fn rows(machine: &mut Machine<'_>, text: &str) -> Result<Option<String>> {
    var::MATRIX_WARNING.define(machine, "");
    let matrix = raw_matrix(machine, text)?;
    Ok(var::MATRIX_WARNING.take(machine).is_empty().then_some(matrix))
}

pub(super) fn matrix(machine: &mut Machine<'_>, question: &Question, given_rows: &[Vec<String>]) -> Marked {
    let given = Vec::from_iter(given_rows.iter().map(|row| row.join(","))).join("\n");
    let show = |matrix: &str| Shown::Formula(format!("[{}]", lines_to_rows(matrix)));
    let mut mark = Mark { given: lines_to_rows(&given), shown: show(&given), ..Mark::new(&*given, Shown::Text) };
    if question.is_analysed() {
        return Ok(mark);
    }
    let wanted = rows(machine, &question.good)?.ok_or_else(|| question.fault("has rows of different lengths"))?;
    let cells = |matrix: &str| Vec::from_iter(lines(matrix).flat_map(items).map(str::to_owned));
    let (height, given_cells, wanted_cells) = (lines(&wanted).count().max(1), given_rows.concat(), cells(&wanted));
    if given_rows.len() != height || given_cells.len() != wanted_cells.len() {
        return Ok(mark.judged(Verdict::Wrong, show(&wanted)));
    }
    let goals = wanted_values(machine, &wanted_cells)?.ok_or_else(|| question.fault("is no matrix of numbers"))?;
    let values = values(machine, &given_cells)?;
    let precision = var::COMPARE_PRECISION.value(machine).parse().unwrap_or(10_000.0);
    let hits = Vec::from_iter(values.iter().zip(goals).map(|(value, goal)| agree(*value, goal, precision)));
    let width = (hits.len() / height).max(1);
    let as_digits = |row: &[bool]| row.iter().map(|hit| if *hit { "1" } else { "0" }).collect::<Vec<_>>().join(",");
    mark.result = hits.chunks(width).map(as_digits).collect::<Vec<_>>().join(";");
    let parts: Vec<bool> = match () {
        () if question.has("split_row") => hits.chunks(width).map(|row| !row.contains(&false)).collect(),
        () if question.has("split_column") => {
            (0..width).map(|first| hits.iter().skip(first).step_by(width).all(|hit| *hit)).collect()
        }
        () if question.has("split_coeff") => hits.clone(),
        () => vec![false],
    };
    let missed = parts.iter().filter(|part| !**part).count();
    let share = if missed <= parts.len().div_ceil(2) { 1.0 - missed as f64 / parts.len() as f64 } else { 0.0 };
    Ok(mark.judged(Verdict::of(!hits.contains(&false)), show(&wanted)).or_partly(share))
}
