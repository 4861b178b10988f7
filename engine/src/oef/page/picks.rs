//! The controls for picking among options.

use super::fields::{Layout, described, required};
use super::{results, text_markup, word};
use crate::error::Result;
use crate::oef::answers::picks::{Options, opaque_token, takes_several, token};
use crate::oef::answers::{Kind, Question};
use crate::oef::round::Field;
use crate::text::brackets::declose;
use crate::text::html::{escape, plain_text};
use crate::text::lists::{items, lines, rows_to_lines};
use crate::wims::machine::Machine;

/// Whether a text needs more than a menu can show.
pub(super) fn is_rich(text: &str) -> bool {
    const MARKS: [&str; 9] = ["\\(", "<img", "<math", "<sup", "<sub", "<svg", "<audio", "<video", "imgrename"];
    let text = text.to_ascii_lowercase();
    MARKS.iter().any(|mark| text.contains(mark))
}

/// A menu whose entries are values with their texts.
pub(super) fn menu(machine: &mut Machine<'_>, field: Field, attributes: &str, entries: &[(String, &str)]) -> String {
    let drafts = machine.extension.round().drafts_of(field);
    let entry = |(value, text): &(String, &str)| {
        let selected = if drafts.contains(value) { " selected" } else { "" };
        format!(r#"<option value="{}"{selected}>{}</option>"#, escape(value), escape(&plain_text(text)))
    };
    // A menu of signs often stands in a table, which a word would widen.
    let is_narrow = entries.iter().all(|(_, text)| plain_text(text).chars().count() < 6);
    let prompt = if is_narrow { "?" } else { word(machine, "choose") };
    let entries = entries.iter().map(entry).collect::<String>();
    format!(r#"<select id="{field}" name="{field}" {attributes}><option value="">{prompt}</option>{entries}</select>"#)
}

struct Picker<'p> {
    question: &'p Question,
    kind: Kind,
    options: Options,
    is_open: bool,
}

pub(super) fn markup(
    machine: &mut Machine<'_>,
    question: &Question,
    kind: Kind,
    layout: Layout<'_>,
    is_open: bool,
) -> Result<String> {
    let picker = Picker { question, kind, options: Options::of(machine, question)?, is_open };
    let (field, texts) = (Field::Reply(question.number), &picker.options.texts);
    let places = &picker.options.order;
    if kind == Kind::Menu && !is_open {
        return results::answer(machine, question);
    }
    if kind == Kind::Menu && !takes_several(question, kind) && !texts.iter().any(|text| is_rich(text)) {
        let entries =
            Vec::from_iter(places.iter().map(|place| (picker.value(machine, *place, ""), picker.options.text(*place))));
        let attributes = described(machine, field, layout)? + required(question);
        return Ok(menu(machine, field, &attributes, &entries));
    }
    let alone = layout
        .number(0)
        .filter(|_| !matches!(kind, Kind::Menu | Kind::Multipleclick))
        .and_then(|rank| places.get(rank - 1));
    if let Some(&place) = alone {
        return picker.option(machine, place, layout.prompt);
    }
    let options = places.iter().map(|&place| picker.option(machine, place, "")).collect::<Result<Vec<_>>>()?;
    let is_long = texts.iter().map(|text| plain_text(text).chars().count()).sum::<usize>() > 70;
    let class = if kind == Kind::Mark {
        "oef-prose"
    } else if is_long {
        "oef-options stacked"
    } else {
        "oef-options"
    };
    let options = if kind == Kind::Multipleclick { grid(machine, &options, layout)? } else { options.join(" ") };
    let verdict = machine.extension.round().marks.get(&question.number).filter(|_| !is_open).map(|mark| mark.verdict);
    let badge = verdict.map(|verdict| results::badge(machine, verdict)).unwrap_or_default();
    Ok(format!(r#"<span class="{class}" role="group" {}>{options}{badge}</span>"#, described(machine, field, layout)?))
}

/// `multipleclick`: the second line of the size is `columns x rows`, and the third holds the legends.
fn grid(machine: &mut Machine<'_>, cells: &[String], layout: Layout<'_>) -> Result<String> {
    let width = layout.numbers(1).first().copied().flatten().unwrap_or(cells.len()).max(1);
    let legends = rows_to_lines(declose(layout.line(2))).into_owned();
    let mut legend = |row: usize| {
        items(lines(&legends).nth(row).unwrap_or("")).map(|text| text_markup(machine, text)).collect::<Result<Vec<_>>>()
    };
    let (below, beside) = (legend(0)?, legend(1)?);
    let mut table = String::new();
    for (place, row) in cells.chunks(width).enumerate() {
        let heading = beside.get(place).map_or(String::new(), |text| format!(r#"<th scope="row">{text}</th>"#));
        table += &format!("<tr>{heading}<td>{}</td></tr>", row.join("</td><td>"));
    }
    if !below.is_empty() {
        table += &format!(
            "<tr>{}<th>{}</th></tr>",
            if beside.is_empty() { "" } else { "<td></td>" },
            below.join("</th><th>")
        );
    }
    Ok(format!(r#"<table class="oef-grid ans_multipleclick">{table}</table>"#))
}

impl Picker<'_> {
    /// A `prompt` is shown instead of the option's text, which the value must then not spell out.
    fn value(&self, machine: &Machine<'_>, place: usize, prompt: &str) -> String {
        if self.kind.is_pick_by_place() {
            self.options.place_value(place)
        } else if !prompt.is_empty() {
            opaque_token(self.options.text(place), machine.extension.round().seed)
        } else {
            token(self.options.text(place), machine.extension.round().seed)
        }
    }

    /// Whether an option is picked, and its class once it is marked.
    fn standing(&self, machine: &Machine<'_>, place: usize, value: &str) -> (bool, &'static str) {
        let round = machine.extension.round();
        let Some(mark) = round.marks.get(&self.question.number).filter(|_| !self.is_open) else {
            return (round.drafts_of(Field::Reply(self.question.number)).iter().any(|draft| draft == value), "");
        };
        let (is_picked, is_right) = (mark.picked.contains(&place), self.options.right.contains(&place));
        let is_several = takes_several(self.question, self.kind);
        let class = match (is_picked, results::reveals(machine)) {
            _ if self.question.is_analysed() => "",
            (true, _) if !is_several => results::class(mark.verdict),
            (true, true) => {
                if is_right {
                    "right"
                } else {
                    "wrong"
                }
            }
            (false, true) if is_right && (is_several || mark.credit < 1.0) => "expected",
            _ => "",
        };
        (is_picked, class)
    }

    fn option(&self, machine: &mut Machine<'_>, place: usize, prompt: &str) -> Result<String> {
        let field = Field::Reply(self.question.number);
        let mut text = text_markup(machine, if prompt.is_empty() { self.options.text(place) } else { prompt })?;
        let value = self.value(machine, place, prompt);
        let ((is_picked, class), value) = (self.standing(machine, place, &value), escape(&value));
        let (state, note) = (if self.is_open { "" } else { " disabled" }, results::note(machine, class));
        if self.kind == Kind::Click {
            return Ok(format!(
                r#"<button class="oef-option oef-tile {class}" name="{field}" value="{value}"{state}>{text}{note}</button>"#
            ));
        }
        if self.kind == Kind::Flashcard && self.is_open {
            let rows = rows_to_lines(&self.question.good);
            let back = text_markup(machine, lines(&rows).nth(2).unwrap_or("?"))?;
            let (rest, turned) = if self.question.has("show") { (text, back) } else { (back, text) };
            text = format!(r#"<span class="at-rest">{rest}</span><span class="turned">{turned}</span>"#);
        }
        let control = if takes_several(self.question, self.kind) { "checkbox" } else { "radio" };
        let look = match self.kind {
            Kind::Mark => "oef-word",
            Kind::Flashcard | Kind::Multipleclick => "oef-tile",
            _ => "",
        };
        let needed = if control == "radio" { required(self.question) } else { "" };
        let checked = if is_picked { " checked" } else { "" };
        // A line break after a word belongs to the prose, not to the word's box.
        let word = ["<br>", "<br/>", "<br />"].iter().find_map(|tag| text.trim_end().strip_suffix(tag));
        let (text, after) = word.filter(|_| self.kind == Kind::Mark).map_or((text.as_str(), ""), |word| (word, "<br>"));
        Ok(format!(
            r#"<label class="oef-option {look} {class}"><input type="{control}" name="{field}" id="{field}_{}" value="{value}"{checked}{needed}{state}><span>{text}</span>{note}</label>{after}"#,
            token(&format!("~{place}"), machine.extension.round().seed).trim_start_matches('~')
        ))
    }
}
