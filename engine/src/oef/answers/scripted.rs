//! The types that scripts define: `anstype/NAME.input` draws the field, and `anstype/NAME` marks it.

use super::{Mark, Marked, Question, Refusal, Shown, Stop, Verdict, reading};
use crate::error::Result;
use crate::oef::concealment::with_own_addresses;
use crate::oef::page::variable_markup;
use crate::oef::variables::{self as var, Numbered};
use crate::wims::machine::Machine;
use crate::wims::script::Kind;

/// Sets the variables that these scripts count on.
pub(in crate::oef) fn prepare(machine: &mut Machine<'_>) -> Result<()> {
    if !var::IS_PREPARED.value(machine).is_empty() {
        return Ok(());
    }
    let language = var::LANGUAGE.value(machine).into_owned();
    if !machine.read(&format!("oef/{language}/names.proc"), "", Kind::Variables)? {
        machine.read("oef/en/names.proc", "", Kind::Variables)?;
    }
    let (low, high) = machine.extension.exercise()?.header.range();
    let step = Vec::from_iter(
        machine
            .extension
            .round()
            .current()
            .iter()
            .map(|field| field.to_string().replace("eply", "").replace("hoice", "")),
    );
    let shows_expected = u8::from(machine.extension.settings.shows_expected).to_string();
    let values = [
        (var::IS_PREPARED, "yes"),
        (var::MODULE_LANGUAGE, &language),
        (var::SAMPLE_COUNT, "10"),
        (var::SHOWS_EXPECTED, &shows_expected),
    ];
    values.into_iter().for_each(|(variable, value)| variable.define(machine, value));
    var::STEP_FIELDS.define(machine, step.join(","));
    var::RANGE_START.define(machine, low.to_string());
    var::RANGE_END.define(machine, high.to_string());
    Ok(())
}

/// Prints the field. Outside the statement, the script prints a row of a table.
pub(in crate::oef) fn field(
    machine: &mut Machine<'_>,
    question: &Question,
    size: &str,
    is_embedded: bool,
) -> Result<()> {
    prepare(machine)?;
    let draft = machine.extension.round().drafts_of(crate::oef::round::Field::Reply(question.number)).join(", ");
    var::REPLY_GIVEN.of(question.number).define_typed(machine, &draft);
    var::REPLY_NUMBER.define(machine, question.number.to_string());
    var::INPUT_SIZE.define(machine, size);
    machine.read(
        &format!("anstype/{}.input", question.type_name),
        if is_embedded { "noprompt" } else { "" },
        Kind::Page,
    )?;
    Ok(())
}

pub(super) fn mark(machine: &mut Machine<'_>, question: &Question, sent: &str) -> Marked {
    prepare(machine)?;
    let sent = &with_own_addresses(machine, sent);
    let number = question.number;
    let is_code = question.type_name.contains("code");
    let typed = if is_code { sent.to_owned() } else { reading::plain(sent.trim()) };
    for output in [
        var::REPLY_READ,
        var::REPLY_RESULT,
        var::REPLY_MARKUP,
        var::EXPECTED_MARKUP,
        var::REPLY_VERDICT,
        var::REPLY_IS_CLOSE,
        var::REPLY_IS_PARTIAL,
    ] {
        output.of(number).define(machine, "");
    }
    for (variable, value) in [
        (var::REPLY_FAULT, ""),
        (var::EXPECTED_FAULT, ""),
        (var::ERROR, ""),
        (var::CREDIT, "0"),
        (var::CLOSE_COUNT, "0"),
        (var::REPLY_NUMBER, &number.to_string()),
    ] {
        variable.define(machine, value);
    }
    machine.tainted = machine.runtime.typed.note_answer(&typed);
    var::REPLY_GIVEN.of(number).define(machine, &*typed);
    machine.tainted = false;
    let parameter = if question.is_analysed() { "nocompare" } else { "" };
    machine.read(&format!("anstype/{}", question.type_name), parameter, Kind::Variables)?;
    if var::EXPECTED_FAULT.value(machine).contains("bad") {
        return Err(question.fault(&format!("the type `{}` does not accept", question.type_name)));
    }
    // A word that the exercise does not know is a wrong one: sending it back would make guesses free.
    let is_unreadable =
        var::REPLY_FAULT.value(machine).contains("NaN") && !var::REPLY_FAULT.value(machine).contains("unknownword");
    if is_unreadable || !var::ERROR.value(machine).is_empty() {
        return Err(Stop::Deferred(Refusal::new("unreadable")));
    }
    let is = |output: Numbered, value: &str| output.of(number).value(machine).trim_ascii() == value;
    let verdict = match (is(var::REPLY_VERDICT, "good"), is(var::REPLY_IS_PARTIAL, "yes")) {
        (true, true) => Verdict::Partial,
        (is_right, _) => Verdict::graded(is_right, is(var::REPLY_IS_CLOSE, "yes")),
    };
    let credit = machine.evaluate(&var::CREDIT.reference())?;
    let given = var::REPLY_GIVEN.of(number).resolved(machine)?;
    let read = Some(var::REPLY_READ.of(number).resolved(machine)?)
        .filter(|read| !read.is_empty())
        .unwrap_or_else(|| given.clone());
    let mut markup = |output: Numbered| {
        variable_markup(machine, output.of(number)).map(|markup| Some(markup).filter(|markup| !markup.is_empty()))
    };
    let shown = markup(var::REPLY_MARKUP)?.map_or_else(|| Shown::Text(typed.clone()), Shown::Markup);
    let expected = markup(var::EXPECTED_MARKUP)?.map_or(Shown::Nothing, Shown::Markup);
    let result = var::REPLY_RESULT.of(number).resolved(machine)?;
    let credit = if credit.is_finite() { credit.clamp(0.0, 1.0) } else { 0.0 };
    Ok(Mark { verdict, credit, typed, given, read, result, shown, expected, picked: Vec::new() })
}
