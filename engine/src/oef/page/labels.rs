//! The controls for placing labels. Each is slots and a pool; the script of the page moves labels between them.

use std::collections::BTreeMap;

use super::fields::{Layout, described};
use super::{results, text_markup, word};
use crate::error::Result;
use crate::oef::answers::labels::{accepted, left_column, offered};
use crate::oef::answers::picks::token;
use crate::oef::answers::{Kind, Question, Shown, Verdict};
use crate::oef::order;
use crate::oef::round::Field;
use crate::text::html::escape;
use crate::text::latin::{compare, same_text};
use crate::wims::machine::Machine;

/// The pool that the blanks of a page share.
const SHARED: &str = "oef-pool";

fn size_style(width: Option<usize>, height: Option<usize>) -> String {
    format!("--width:{}px;--height:{}px", width.unwrap_or(60).min(1000), height.unwrap_or(30).min(500))
}

fn slots(machine: &mut Machine<'_>, field: Field, count: usize, pool: &str) -> Vec<String> {
    let (drafts, empty) = (machine.extension.round().drafts_of(field), word(machine, "empty_slot"));
    let slot = |place: usize| {
        let draft = escape(drafts.get(place).map_or("", String::as_str));
        format!(
            r#"<button type="button" class="oef-slot" data-pool="{pool}" data-empty="{empty}"></button><input type="hidden" name="{field}" value="{draft}">"#
        )
    };
    (0..count).map(slot).collect()
}

fn pool(machine: &mut Machine<'_>, id: &str, labels: &[String], is_used_once: bool, style: &str) -> Result<String> {
    let mut buttons = String::new();
    for label in labels {
        let (value, text) = (escape(&token(label, machine.extension.round().seed)), text_markup(machine, label)?);
        buttons += &format!(r#"<button type="button" class="oef-label" value="{value}">{text}</button>"#);
    }
    let (advice, once) = (word(machine, "labels_advice"), if is_used_once { " data-once" } else { "" });
    Ok(format!(
        r#"<span class="oef-pool" id="{id}" role="group" aria-label="{advice}" style="{style}"{once}><small>{advice}</small>{buttons}</span>"#
    ))
}

/// The labels of all the blanks, each as many times as it is offered.
fn shared_labels(blanks: &[Question], is_used_once: bool) -> Vec<String> {
    let tally = |labels: Vec<String>| {
        let mut counts = BTreeMap::<String, usize>::new();
        labels.into_iter().for_each(|label| *counts.entry(label).or_default() += 1);
        counts
    };
    let mut counts = tally(blanks.iter().flat_map(|blank| offered(blank, Kind::Clickfill)).collect());
    if !is_used_once {
        return counts.into_keys().collect();
    }
    // Wrong labels that each blank repeats would stand out by their number, so only those that are needed repeat.
    if counts.values().min() != counts.values().max() {
        counts.values_mut().for_each(|count| *count = 0);
        for blank in blanks {
            let sequences = Vec::from_iter(accepted(blank, Kind::Dragfill).into_iter().map(tally));
            for (label, count) in &mut counts {
                *count += sequences.iter().filter_map(|needed| needed.get(label)).max().unwrap_or(&0);
            }
        }
    }
    counts.into_iter().flat_map(|(label, count)| std::iter::repeat_n(label, count.max(1))).collect()
}

/// The list that follows the right labels, if it holds them too. Otherwise they would stand out from it.
fn authors_order(blanks: &[Question], labels: &[String]) -> Option<Vec<String>> {
    let listed = |blank: &Question| offered(&Question { analysed_into: Some(0), ..blank.clone() }, Kind::Clickfill);
    let list = Vec::from_iter(blanks.iter().flat_map(listed));
    labels.iter().all(|label| list.contains(label)).then_some(list)
}

/// Prints the labels of the page's blanks, if it has any.
pub(super) fn shared_pool(machine: &mut Machine<'_>) -> Result<()> {
    let blanks = std::mem::take(&mut machine.extension.form.blanks);
    let Some(first) = blanks.first() else { return Ok(()) };
    let is_used_once = first.kind == Some(Kind::Dragfill);
    let mut labels = shared_labels(&blanks, is_used_once);
    let kept_order = if first.has("keeporder") { authors_order(&blanks, &labels) } else { None };
    let is_shuffled = first.has("shuffle") || is_used_once && labels.len() <= 12 && kept_order.is_none();
    match kept_order.filter(|_| !first.has("sort")) {
        _ if is_shuffled && !first.has("sort") => order::shuffle(machine, 0, &mut labels, |label| label),
        Some(list) => labels.sort_by_cached_key(|label| list.iter().position(|listed| listed == label)),
        None => order::sort(machine, 0, &mut labels, |label| label, compare),
    }
    let style = std::mem::take(&mut machine.extension.form.label_size);
    let pool = pool(machine, SHARED, &labels, is_used_once, &style)?;
    machine.write(&pool)
}

pub(super) fn markup(
    machine: &mut Machine<'_>,
    question: &Question,
    kind: Kind,
    layout: Layout<'_>,
    is_open: bool,
) -> Result<String> {
    let (field, wanted) =
        (Field::Reply(question.number), accepted(question, kind).into_iter().next().unwrap_or_default());
    if !is_open {
        return if kind == Kind::Correspond {
            marked_pairs(machine, question, &wanted)
        } else {
            results::answer(machine, question)
        };
    }
    let group = format!(r#"id="{field}" role="group" {}"#, described(machine, field, layout)?);
    if matches!(kind, Kind::Clickfill | Kind::Dragfill) {
        let (style, count) =
            (size_style(layout.number(0), layout.number(1)), layout.number(2).unwrap_or(wanted.len()).clamp(1, 100));
        let per_row = count.div_ceil(layout.number(3).unwrap_or(1));
        let rows = Vec::from_iter(slots(machine, field, count, SHARED).chunks(per_row).map(<[String]>::concat));
        if machine.extension.form.blanks.is_empty() {
            machine.extension.form.label_size.clone_from(&style);
        }
        machine.extension.form.blanks.push(question.clone());
        return Ok(format!(r#"<span class="oef-slots" {group} style="{style}">{}</span>"#, rows.join("<br>")));
    }
    let (id, mut labels) = (format!("{field}-pool"), wanted.clone());
    order::shuffle(machine, question.number, &mut labels, |label| label);
    let slots = slots(machine, field, wanted.len(), &id);
    let (style, slots) = if kind == Kind::Reorder {
        (size_style(None, None), format!(r#"<span class="oef-slots">{}</span>"#, slots.concat()))
    } else {
        (
            size_style(layout.number(2).or(layout.number(1)).or(Some(160)), layout.number(0)),
            pairs(machine, question, &slots)?,
        )
    };
    Ok(format!(
        r#"<span class="oef-board" {group} style="{style}">{slots}{}</span>"#,
        pool(machine, &id, &labels, true, "")?
    ))
}

/// The left column of `correspond`, with a cell beside each of its texts.
fn pairs(machine: &mut Machine<'_>, question: &Question, cells: &[String]) -> Result<String> {
    let mut rows = String::new();
    for (left, cell) in left_column(question).iter().zip(cells) {
        rows += &format!(r#"<span class="oef-left">{}</span><span>{cell}</span>"#, text_markup(machine, left)?);
    }
    Ok(format!(r#"<span class="oef-pairs">{rows}</span>"#))
}

fn marked_pairs(machine: &mut Machine<'_>, question: &Question, wanted: &[String]) -> Result<String> {
    let mark = machine.extension.round().marks.get(&question.number).cloned().unwrap_or_default();
    let Shown::Items(given) = &mark.shown else { return results::answer(machine, question) };
    let mut cells = Vec::new();
    for (given, wanted) in given.iter().zip(wanted) {
        let own = if same_text(given, wanted) { Verdict::Right } else { Verdict::Wrong };
        let verdict = if results::reveals(machine) && !question.is_analysed() { own } else { mark.verdict };
        let (given, wanted) = (text_markup(machine, given)?, text_markup(machine, wanted)?);
        cells.push(results::beside_expected(machine, &given, verdict, &wanted));
    }
    pairs(machine, question, &cells)
}
