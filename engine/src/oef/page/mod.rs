//! The page of an exercise.

mod choices;
mod fields;
mod glossary;
pub(super) mod help;
mod labels;
pub(super) mod opening;
mod picks;
pub(super) mod preview;
mod results;
mod specials;

use std::borrow::Cow;

pub(super) use self::fields::embed;
pub(super) use self::specials::special;
use super::answers::{Question, Refusal};
use super::exercise::Exercise;
use super::program::Program;
use super::round::Field;
use super::{report, series};
use crate::Command;
use crate::error::Result;
use crate::oef::variables::{self as var, Variable};
use crate::text::html::escape;
use crate::text::pattern::Pattern;
use crate::wims::commands::{data::rename_images, markup, pictures};
use crate::wims::machine::Machine;
use crate::wims::script::Kind;
use crate::wims::site::labels::label;
use crate::wims::template::Template;

/// What is learnt of the form while it is written.
#[derive(Debug, Default)]
pub(super) struct Form {
    /// The fields that have their place already.
    placed: Vec<Field>,
    /// The blanks that share the page's labels, and the size of the first one's slots.
    blanks: Vec<Question>,
    label_size: String,
}

/// The language of the engine's own texts.
fn language<'m>(machine: &'m Machine<'_>) -> Cow<'m, str> {
    machine.learner_language().map_or_else(|| var::LANGUAGE.value(machine), Cow::from)
}

/// Tells a screen reader that the engine's words are not in the module's language.
fn language_attribute(machine: &Machine<'_>) -> String {
    let other = machine.learner_language().filter(|language| *language != var::LANGUAGE.value(machine));
    other.map_or(String::new(), |language| format!(r#" lang="{language}""#))
}

/// One of the engine's own texts.
fn word(machine: &Machine<'_>, key: &str) -> &'static str {
    let language = language(machine);
    label(&format!("oef_{key}"), &language).or_else(|| label(key, &language)).unwrap_or_default()
}

/// Why an answer was sent back, as plain text.
pub(super) fn explain(machine: &Machine<'_>, refusal: &Refusal) -> String {
    word(machine, refusal.key).replace("{}", &refusal.detail)
}

/// What `print` prints, instead of printing it.
fn capture(machine: &mut Machine<'_>, print: impl FnOnce(&mut Machine<'_>) -> Result<()>) -> Result<String> {
    let outer = (std::mem::take(&mut machine.page.body), std::mem::replace(&mut machine.printing, true));
    let printed = print(machine);
    machine.printing = outer.1;
    let markup = std::mem::replace(&mut machine.page.body, outer.0);
    printed.map(|()| markup)
}

pub(super) fn variable_markup(machine: &mut Machine<'_>, variable: Variable) -> Result<String> {
    let markup = capture(machine, |machine| machine.print_line(&Template::parse(&variable.reference())))?;
    rename_images(machine, markup.trim_ascii())
}

/// One of the author's texts, with its formulas and images.
fn text_markup(machine: &mut Machine<'_>, text: &str) -> Result<String> {
    if !text.contains(['\\', '<', '(']) {
        return Ok(text.to_owned());
    }
    // A draw can only hold a visitor's text through these.
    machine.tainted = false;
    if !machine.runtime.typed.texts.is_empty() {
        (1..=8).for_each(|number| drop(var::MODULE_SETTING.of(number).fetch(machine)));
    }
    let text = rename_images(machine, &text.replace("\\\\(", "\\("))?;
    capture(machine, |machine| machine.print(&text))
}

fn part_markup(machine: &mut Machine<'_>, part: Option<&Program>) -> Result<String> {
    capture(machine, |machine| part.map_or(Ok(()), |part| part.run(machine)))
}

/// A titled box. Nothing, if it would be empty.
fn panel(machine: &mut Machine<'_>, class: &str, title: &str, content: &str) -> Result<()> {
    if content.trim_ascii().is_empty() {
        return Ok(());
    }
    let title = word(machine, title);
    machine.write(&format!(r#"<section class="oef-panel {class}"><h2>{title}</h2>{content}</section>"#))
}

/// `oef/Main.phtml`.
pub(super) fn main(machine: &mut Machine<'_>, _: &str) -> Result<()> {
    let exercise = machine.extension.exercise()?;
    let written_title = exercise.header.title(&var::LANGUAGE.value(machine));
    let title = text_markup(machine, written_title)?;
    let title = if title.is_empty() { var::MODULE_TITLE.fetch(machine) } else { title };
    var::PAGE_TITLE.define(machine, written_title);
    let head = format!("{}\n{}", var::PAGE_HEAD.fetch(machine), exercise.header.get("css"));
    var::PAGE_HEAD.define(machine, head);
    markup::write_head(machine)?;
    machine.write(r#"<div class="oef">"#)?;
    if var::COMMAND.value(machine) == "help" {
        return help::page(machine, &title);
    }
    let heading = format!(r#"<header><h1 class="oeftitle">{title}</h1>{}</header>"#, progress(machine, &exercise));
    machine.write(&heading)?;
    let statement = if machine.extension.round().is_finished {
        machine.page.unmarked_body = results::unmarked(machine, &heading);
        results::page(machine, &exercise)?
    } else {
        results::without_exam_verdicts(machine, |machine| form(machine, &exercise))?
    };
    if machine.runtime.module.files.contains("endhook.phtml") {
        machine.read("endhook.phtml", "", Kind::Page)?;
    }
    let style = var::TYPE_STYLE.resolved(machine)?;
    machine.write(&if style.is_empty() { "</div>".to_owned() } else { format!("<style>{style}</style></div>") })?;
    if machine.runtime.request.inspect {
        machine.extension.report = Some(report::inspect(machine, statement)?);
    }
    Ok(())
}

/// Where the learner is in the series and in the exercise, and the time that is left.
fn progress(machine: &Machine<'_>, exercise: &Exercise) -> String {
    let (series, round, settings) = (&machine.extension.series, machine.extension.round(), &machine.extension.settings);
    let mut notes = Vec::new();
    if settings.length > 1 {
        let place = series.finished + u32::from(!round.is_finished);
        notes.push(format!("<span>{} {place}/{}</span>", word(machine, "Exercise"), settings.length));
    }
    if !round.is_finished && round.steps.len() > 1 {
        let count = if exercise.has_open_steps { String::new() } else { format!("/{}", round.steps.len()) };
        notes.push(format!("<span>{} {}{count}</span>", word(machine, "step"), round.step + 1));
    }
    if let Some((limit, _)) = settings.delay.filter(|_| series.score.is_none()) {
        let left = (limit as u64 + series.started).saturating_sub(series::now(machine));
        let clock = format!(r#"<time data-seconds="{left}">{}:{:02}</time>"#, left / 60, left % 60);
        notes.push(format!(r#"<span role="timer">{} {clock}</span>"#, word(machine, "time_left")));
    }
    if notes.is_empty() { String::new() } else { format!(r#"<p class="oef-progress">{}</p>"#, notes.concat()) }
}

/// Prints the statement, and gives it if a report is wanted.
fn statement(machine: &mut Machine<'_>, exercise: &Exercise) -> Result<String> {
    machine.write(r#"<div class="oefstatement">"#)?;
    let start = machine.page.body.len();
    exercise.statement.iter().try_for_each(|statement| statement.run(machine))?;
    let curve = var::CURVE.resolved(machine)?;
    if !curve.is_empty() {
        pictures::plot_2d(machine, &format!("{curve} notitle"))?;
    }
    // Credits are plain text, in which a picture is left out.
    static COMMAND: Pattern = Pattern::new(r"\\[a-z]+(\{[^}]*\})+");
    let credits = machine.substitute(exercise.header.get("credits"))?.replace('<', "&lt;");
    let credits = COMMAND.remove_from(&credits);
    if !credits.is_empty() {
        machine.write(&format!(r#"<p class="oef-credits"><cite>{credits}</cite></p>"#))?;
    }
    let copy = if machine.runtime.request.inspect { machine.page.body[start..].to_owned() } else { String::new() };
    machine.write("</div>")?;
    Ok(copy)
}

fn form(machine: &mut Machine<'_>, exercise: &Exercise) -> Result<String> {
    let preview = escape(&machine.runtime.attempt_file_url(preview::PREVIEW));
    let attributes =
        format!(r#"name="replyform" id="a_oefform" autocomplete="off" spellcheck="false" data-preview="{preview}""#);
    var::FORM_METHOD.define(machine, "post");
    var::HAS_FORM.define(machine, "yes");
    machine.open_form(Some(Command::Reply), &attributes)?;
    // Enter presses a form's first button, which must not be one of the options.
    machine.write(r#"<button class="oef-default" tabindex="-1" aria-hidden="true"></button>"#)?;
    let copy = statement(machine, exercise)?;
    let asked =
        Vec::from_iter(exercise.fields.iter().copied().filter(|&field| machine.extension.round().is_asking(field)));
    fields::rows(machine, &asked)?;
    labels::shared_pool(machine)?;
    if let Some((field, refusal)) = &machine.extension.refusal {
        let (reason, comfort) = (escape(&explain(machine, refusal)), word(machine, "no_try_lost"));
        let alert =
            format!(r#"<p id="oef-refusal" role="alert" data-field="{field}"><strong>{reason}</strong> {comfort}</p>"#);
        machine.write(&alert)?;
    }
    if machine.extension.round().shows_hint {
        let hint = part_markup(machine, exercise.hint.as_ref())?;
        panel(machine, "oefhint", "Hint", &hint)?;
    }
    let actions = actions(machine, exercise, &asked)?;
    let language = language_attribute(machine);
    machine.write(&format!(r#"<div class="oef-actions"{language}>{actions}</div></div></form>"#))?;
    Ok(copy)
}

fn actions(machine: &mut Machine<'_>, exercise: &Exercise, asked: &[Field]) -> Result<String> {
    let mut actions = String::new();
    let is_click =
        |field: &Field| matches!(field, Field::Reply(number) if var::REPLY_TYPE.of(*number).value(machine) == "click");
    if !asked.is_empty() && !asked.iter().any(is_click) && var::HIDES_SUBMIT.value(machine) != "yes" {
        let script = escape(&var::SUBMIT_SCRIPT.resolved(machine)?);
        let script = if script.is_empty() { script } else { format!(r#" onclick="{script}""#) };
        let send = if machine.runtime.request.is_exam { "send" } else { "check" };
        actions += &format!(r#"<button id="oef-send"{script}>{}</button>"#, word(machine, send));
    }
    if exercise.hint.is_some() && machine.extension.settings.gives_hint && !machine.extension.round().shows_hint {
        let hint = word(machine, "Hint");
        actions += &format!(r#"<button class="secondary" name="cmd" value="hint" formnovalidate>{hint}</button>"#);
    }
    if exercise.help.is_some() {
        let (url, help) = (machine.link_url("cmd=help"), word(machine, "help"));
        actions += &format!(r#"<a class="button secondary" href="{url}" target="_blank">{help}</a>"#);
    }
    if machine.runtime.request.is_exam {
        return Ok(actions);
    }
    let again = word(machine, if machine.extension.settings.length > 1 { "restart" } else { "another" });
    Ok(actions + &format!(r#"<a class="oef-quiet" href="{}">{again}</a>"#, renew_url(machine)))
}

fn renew_url(machine: &Machine<'_>) -> String {
    let settings = var::OPENING_QUERY.value(machine);
    let settings = Vec::from_iter(settings.split('&').filter(|setting| !setting.starts_with("seed=")));
    machine.link_url(&format!("cmd=renew&{}", settings.join("&")))
}
