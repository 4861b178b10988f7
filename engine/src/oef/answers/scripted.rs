//! The types that scripts define: `anstype/NAME.input` draws the field, and `anstype/NAME` marks it.

use super::{Mark, Marked, Question, Refusal, Shown, Stop, Verdict, reading};
use crate::error::Result;
use crate::oef::concealment::with_own_addresses;
use crate::oef::page::variable_markup;
use crate::wims::machine::Machine;
use crate::wims::script::Kind;

/// Sets the variables that these scripts count on.
pub(in crate::oef) fn prepare(machine: &mut Machine<'_>) -> Result<()> {
    if !machine.value("proc_oef").is_empty() {
        return Ok(());
    }
    let language = machine.value("lang").into_owned();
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
    let values = [("proc_oef", "yes"), ("modu_lang", &language), ("testnum", "10"), ("presentgood", &shows_expected)];
    values.into_iter().for_each(|(name, value)| machine.define(name, value));
    machine.define("thisstep", step.join(","));
    machine.define("leftrange", low.to_string());
    machine.define("rightrange", high.to_string());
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
    machine.define_typed(&format!("reply{}", question.number), &draft);
    machine.define("i", question.number.to_string());
    machine.define("inputsize", size);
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
    let numbered = |name: &str| format!("{name}{}", question.number);
    let is_code = question.type_name.contains("code");
    let typed = if is_code { sent.to_owned() } else { reading::plain(sent.trim()) };
    for name in ["m_reply", "m_result", "reply_", "replyGood", "diareply", "precreply", "partialgood"] {
        machine.define(&numbered(name), "");
    }
    for (name, value) in
        [("test", ""), ("Test", ""), ("error", ""), ("freegot", "0"), ("precgood", "0"), ("i", &numbered(""))]
    {
        machine.define(name, value);
    }
    machine.tainted = machine.runtime.typed.note_answer(&typed);
    machine.define(&numbered("reply"), &*typed);
    machine.tainted = false;
    let parameter = if question.is_analysed() { "nocompare" } else { "" };
    machine.read(&format!("anstype/{}", question.type_name), parameter, Kind::Variables)?;
    if machine.value("Test").contains("bad") {
        return Err(question.fault(&format!("the type `{}` does not accept", question.type_name)));
    }
    // A word that the exercise does not know is a wrong one: sending it back would make guesses free.
    let is_unreadable = machine.value("test").contains("NaN") && !machine.value("test").contains("unknownword");
    if is_unreadable || !machine.value("error").is_empty() {
        return Err(Stop::Deferred(Refusal::new("unreadable")));
    }
    let is = |name: &str, value: &str| machine.value(&numbered(name)).trim_ascii() == value;
    let verdict = match (is("diareply", "good"), is("partialgood", "yes")) {
        (true, true) => Verdict::Partial,
        (is_right, _) => Verdict::graded(is_right, is("precreply", "yes")),
    };
    let credit = machine.evaluate("$freegot")?;
    let given = machine.resolved(&numbered("reply"))?;
    let read =
        Some(machine.resolved(&numbered("m_reply"))?).filter(|read| !read.is_empty()).unwrap_or_else(|| given.clone());
    let mut markup = |name: &str| {
        variable_markup(machine, &numbered(name)).map(|markup| Some(markup).filter(|markup| !markup.is_empty()))
    };
    let shown = markup("reply_")?.map_or_else(|| Shown::Text(typed.clone()), Shown::Markup);
    let expected = markup("replyGood")?.map_or(Shown::Nothing, Shown::Markup);
    let result = machine.resolved(&numbered("m_result"))?;
    let credit = if credit.is_finite() { credit.clamp(0.0, 1.0) } else { 0.0 };
    Ok(Mark { verdict, credit, typed, given, read, result, shown, expected, picked: Vec::new() })
}
