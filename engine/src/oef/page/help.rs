//! The help and about pages.

use super::{panel, part_markup, word};
use crate::error::Result;
use crate::oef::variables as var;
use crate::text::html::escape;
use crate::wims::machine::Machine;
use crate::wims::script::Kind;

pub(super) fn page(machine: &mut Machine<'_>, title: &str) -> Result<()> {
    machine.write(&format!(r#"<h1 class="oeftitle">{title}</h1>"#))?;
    let is_about = var::SPECIAL_PARAMETER.value(machine) == "about";
    let start = machine.page.body.len();
    // The module's own page mostly leads to one of the two below.
    let own = if is_about { "about.phtml" } else { "help.phtml" };
    if machine.runtime.module.files.contains(own) {
        machine.read(own, "", Kind::Page)?;
    }
    if machine.page.body[start..].trim_ascii().is_empty() {
        if is_about { about(machine, "") } else { help(machine, "") }?;
    }
    machine.write("</div>")
}

pub(in crate::oef) fn help(machine: &mut Machine<'_>, _: &str) -> Result<()> {
    let subject = var::SPECIAL_PARAMETER.fetch(machine);
    var::HELP_SUBJECT.define(machine, &*subject);
    let exercise = machine.extension.exercise()?;
    let own = part_markup(machine, exercise.help.as_ref())?;
    machine.write(&own)?;
    let advice = if subject.is_empty() { format!("<p>{}</p>", word(machine, "typing_advice")) } else { String::new() };
    panel(machine, "", "typing", &advice)
}

pub(in crate::oef) fn about(machine: &mut Machine<'_>, _: &str) -> Result<()> {
    let author =
        machine.extension.exercise.as_ref().map_or(String::new(), |exercise| escape(exercise.header.get("author")));
    if !author.is_empty() {
        machine.write(&format!("<p>{}</p>", word(machine, "written_by").replace("{}", &author)))?;
    }
    let table = machine.about_module();
    machine.write(&table)
}
