//! Placing the fields, in the statement or below it, and the ones in which the learner types.

use super::{choices, labels, picks, results, variable_markup, word};
use crate::error::Result;
use crate::oef::answers::{Kind, Method, Question, may_compute, scripted, zones};
use crate::oef::round::Field;
use crate::oef::variables as var;
use crate::text::brackets::declose;
use crate::text::html::{escape, plain_text};
use crate::text::lists::{item, items, words};
use crate::wims::machine::Machine;

/// What `\embed{field, size, prompt}` says after the field.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Layout<'l> {
    /// Its first line is a size or the place of one option. Later lines are attributes.
    pub(super) size: &'l str,
    pub(super) prompt: &'l str,
    pub(super) is_embedded: bool,
}

impl Layout<'_> {
    pub(super) fn line(&self, place: usize) -> &str {
        self.size.split(['\t', '\n']).nth(place).unwrap_or("").trim_ascii()
    }

    /// The numbers of a size such as `80x30x2`.
    pub(super) fn numbers(&self, place: usize) -> Vec<Option<usize>> {
        let numbers = self.line(place).split(['x', ',', ' ']).filter(|number| !number.is_empty());
        numbers
            .map(|number| number.parse::<f64>().ok().map(|number| number as usize).filter(|number| *number > 0))
            .collect()
    }

    pub(super) fn number(&self, place: usize) -> Option<usize> {
        self.numbers(0).get(place).copied().flatten()
    }
}

/// The field that a name such as `reply 2`, `r2` or `c(1+1)` stands for, if the exercise has it.
pub(super) fn named(machine: &mut Machine<'_>, name: &str) -> Result<Option<Field>> {
    let number = machine.evaluate(&name.replace(|c: char| !c.is_ascii_digit() && !"()+-*".contains(c), ""))? as usize;
    let field =
        if name.trim_ascii_start().starts_with(['c', 'C']) { Field::Choice(number) } else { Field::Reply(number) };
    Ok(machine.extension.exercise()?.fields.contains(&field).then_some(field))
}

pub(in crate::oef) fn embed(machine: &mut Machine<'_>, argument: &str) -> Result<()> {
    let resolved = machine.substitute(&argument.replace('\\', "$m_"))?.into_owned();
    let Some(field) = named(machine, item(&resolved, 1))? else { return Ok(()) };
    let size = item(&resolved, 2);
    let first_line = size.split(['\t', '\n']).next().unwrap_or("");
    let is_computed = first_line.contains(['+', '-', '*', '/']) && !first_line.contains(char::is_alphabetic);
    let size = if is_computed {
        format!("{}{}", machine.evaluate(first_line)?.round(), &size[first_line.len()..])
    } else {
        size.to_owned()
    };
    let markup = markup(machine, field, Layout { size: &size, prompt: item(argument, 3), is_embedded: true })?;
    machine.write(&markup)
}

/// A field as it stands now: open, marked, or waiting for its step.
pub(super) fn markup(machine: &mut Machine<'_>, field: Field, layout: Layout<'_>) -> Result<String> {
    machine.extension.form.placed.push(field);
    let question = match field {
        Field::Choice(number) => return choices::markup(machine, number, layout),
        Field::Reply(number) => Question::read(machine, number)?,
    };
    let is_open = machine.extension.round().is_asking(field) && var::COMMAND.value(machine) != "help";
    use Method::*;
    match question.kind.map(|kind| (kind, kind.method())) {
        _ if question.good.is_empty() => Ok(String::new()),
        Some((kind, Pick | PickByPlace)) => picks::markup(machine, &question, kind, layout, is_open),
        Some((kind, Labels)) => labels::markup(machine, &question, kind, layout, is_open),
        Some((_, Point)) => picture(machine, &question, is_open),
        _ if !is_open => results::answer(machine, &question),
        Some((kind, Words(_) | Number(_) | Expression(_) | Quantity | SetOfTexts | SetOfValues | Vector | Matrix)) => {
            input(machine, &question, kind, layout)
        }
        None => {
            let markup = super::capture(machine, |machine| {
                scripted::field(machine, &question, layout.size, layout.is_embedded)
            })?;
            Ok(if layout.is_embedded { markup } else { format!("<table>{markup}</table>") })
        }
    }
}

/// Prints those of `fields` that the statement gave no place to, each with its prompt.
pub(super) fn rows(machine: &mut Machine<'_>, fields: &[Field]) -> Result<()> {
    let mut rows = String::new();
    for &field in fields {
        if machine.extension.form.placed.contains(&field) {
            continue;
        }
        let (prompt, kind) = match field {
            Field::Reply(number) => (var::REPLY_PROMPT.of(number), Some(Question::read(machine, number)?.kind)),
            Field::Choice(number) => (var::CHOICE_PROMPT.of(number), None),
        };
        // A scripted type prints its own prompt.
        let prints_prompt = kind == Some(None) && machine.extension.round().is_asking(field);
        let mut prompt = if prints_prompt { String::new() } else { variable_markup(machine, prompt)? };
        let is_quantity =
            kind.flatten().is_some_and(|kind| kind.is_typed() && !kind.is_words() && kind != Kind::Equation);
        if is_quantity && !prompt.is_empty() && !prompt.ends_with([':', '?', '.', '=']) {
            prompt += "&nbsp;=";
        }
        let control = markup(machine, field, Layout::default())?;
        if !control.is_empty() {
            rows += &format!(
                r#"<div class="oef-row"><label id="{field}-prompt" for="{field}">{prompt}</label><div>{control}</div></div>"#
            );
        }
    }
    if rows.is_empty() { Ok(()) } else { machine.write(&format!(r#"<div class="oef-rows">{rows}</div>"#)) }
}

/// The attributes that name a control for a screen reader, and say if it was sent back.
pub(super) fn described(machine: &mut Machine<'_>, field: Field, layout: Layout<'_>) -> Result<String> {
    let (prompt, number) = match field {
        Field::Reply(number) => (var::REPLY_PROMPT.of(number).resolved(machine)?, number),
        Field::Choice(number) => (var::CHOICE_PROMPT.of(number).resolved(machine)?, number),
    };
    let prompt = plain_text(&prompt);
    let name = match () {
        () if prompt.is_empty() || layout.is_embedded && prompt.contains('\\') => {
            format!(r#"aria-label="{} {number}""#, word(machine, "answer"))
        }
        () if layout.is_embedded => format!(r#"aria-label="{}""#, escape(&prompt)),
        () => format!(r#"aria-labelledby="{field}-prompt""#),
    };
    let is_refused = machine.extension.refusal.as_ref().is_some_and(|(refused, _)| *refused == field);
    Ok(if is_refused { name + r#" aria-invalid="true" aria-describedby="oef-refusal""# } else { name })
}

pub(super) fn required(question: &Question) -> &'static str {
    if question.option("default").is_empty() { " required" } else { "" }
}

/// The groups of the page's keypad that suit a type. They must not depend on the expected answer.
fn keys(machine: &Machine<'_>, kind: Kind) -> &'static str {
    match kind {
        Kind::Numeric | Kind::Range if may_compute(machine) => "signs sums powers roots brackets tens",
        Kind::Numeric | Kind::Range | Kind::Numexp => "signs tens",
        Kind::Units | Kind::Sigunits => "signs tens powers units",
        Kind::Complex => "signs sums powers roots brackets complex",
        Kind::Equation => "variables signs sums powers roots brackets equation",
        Kind::Fset | Kind::Aset => "variables signs sums powers roots brackets list",
        Kind::Set | Kind::Vector | Kind::Matrix => "signs sums powers roots brackets list",
        _ => "variables signs sums powers roots brackets",
    }
}

pub(super) fn input(machine: &mut Machine<'_>, question: &Question, kind: Kind, layout: Layout<'_>) -> Result<String> {
    let field = Field::Reply(question.number);
    let drafts = machine.extension.round().drafts_of(field);
    let own = layout.size.split(['\t', '\n']).skip(1).filter(|line| line.trim_ascii() != "default");
    let mut attributes =
        format!(r#"name="{field}" {} {}"#, Vec::from_iter(own).join(" "), described(machine, field, layout)?);
    attributes.extend([
        required(question),
        r#" autocapitalize="off" autocorrect="off""#,
        &if kind.is_words() { String::new() } else { format!(r#" data-formula data-keys="{}""#, keys(machine, kind)) },
    ]);
    let draft = |place: usize| escape(drafts.get(place).map_or("", String::as_str));
    if kind == Kind::Matrix {
        let (rows, columns) = (layout.number(0).unwrap_or(4).min(15), layout.number(1).unwrap_or(25).min(100));
        // Authors also use an analysed matrix as a scratch pad.
        let advice = if question.is_analysed() { "" } else { word(machine, "matrix_advice") };
        return Ok(format!(
            r#"<textarea id="{field}" rows="{rows}" cols="{columns}" placeholder="{advice}" {attributes}>{}</textarea>"#,
            draft(0)
        ));
    }
    let size = layout.number(0).unwrap_or(if layout.is_embedded { 15 } else { 25 }).min(100);
    let is_set = kind.is_set();
    let count =
        if is_set && question.has("distinct_inputs") { items(declose(&question.good)).count().max(1) } else { 1 };
    let one = |place| {
        let id = if place == 0 { format!(r#" id="{field}""#) } else { String::new() };
        format!(r#"<input type="text"{id} size="{size}" value="{}" {attributes}>"#, draft(place))
    };
    let inputs = Vec::from_iter((0..count).map(one)).join(", ");
    let side =
        |name, usual: &str| Some(question.option(name)).filter(|side| !side.is_empty()).unwrap_or(usual.to_owned());
    let (open, close) = match kind {
        _ if is_set => ("{".to_owned(), "}".to_owned()),
        Kind::Vector => (side("vector_left", "("), side("vector_right", ")")),
        _ => Default::default(),
    };
    let mut keys = String::new();
    for symbol in words(declose(&question.option("symbols"))) {
        let tex = machine.formula_to_tex(symbol);
        keys += &format!(
            r#"<button type="button" class="oef-key" data-insert="{}">{}</button>"#,
            escape(symbol),
            machine.tex_markup(&tex)?
        );
    }
    Ok(format!(r#"<span class="oef-field">{open}{inputs}{close}{keys}</span>"#))
}

/// `coord`. The script of the page moves a marker, and sends its place in the picture's own pixels.
fn picture(machine: &mut Machine<'_>, question: &Question, is_open: bool) -> Result<String> {
    let (field, url) = (Field::Reply(question.number), escape(&zones::parts(question).0));
    let image = format!(r#"<img src="{url}" alt="{}" draggable="false">"#, word(machine, "picture"));
    let marker = |class: &str, point: &str| {
        zones::point(point)
            .map_or(String::new(), |(x, y)| format!(r#"<span class="oef-marker {class}" data-at="{x},{y}"></span>"#))
    };
    if is_open {
        zones::keep_drawings(machine, question);
        let draft = escape(&machine.extension.round().drafts_of(field).concat());
        let advice = word(machine, "coord_advice");
        return Ok(format!(
            r#"<span class="oef-coord"><span class="oef-picture" id="{field}" tabindex="0" role="application" aria-label="{advice}">{image}<input type="hidden" name="{field}" value="{draft}"></span><small>{advice}</small></span>"#
        ));
    }
    let Some(mark) = machine.extension.round().marks.get(&question.number) else { return Ok(image) };
    let expected = results::expected_text(machine, mark).map_or(String::new(), |point| marker("expected", point));
    let (given, badge) = (marker(results::class(mark.verdict), &mark.read), results::badge(machine, mark.verdict));
    Ok(format!(r#"<span class="oef-coord"><span class="oef-picture">{image}{expected}{given}</span>{badge}</span>"#))
}
