//! The opening page of a module: which exercises, and how strictly.

use super::{capture, word};
use crate::Command;
use crate::error::Result;
use crate::oef::settings::LONGEST_SERIES;
use crate::oef::variables as var;
use crate::text::html::{escape, strip_tags};
use crate::text::lists::items;
use crate::text::query::encode_value;
use crate::wims::machine::Machine;
use crate::wims::script::Kind;

fn exercises(machine: &mut Machine<'_>) -> Result<String> {
    let entries = crate::oef::list(machine.runtime.module, machine.runtime.library()?.as_deref());
    let (ticked, mut rows) = (var::SPECIAL_PARAMETER.fetch(machine), String::new());
    for entry in entries {
        let (name, title) = (escape(&entry.name), escape(&entry.title));
        rows += &if let Some(obstacle) = entry.obstacle {
            let (warning, cause) = (word(machine, "cannot_run"), escape(&obstacle.to_string()));
            format!(
                r#"<li class="blocked"><span>{title}</span><details><summary>{warning}</summary>{cause}</details></li>"#
            )
        } else {
            let checked = if items(&ticked).any(|known| known == entry.name) { " checked" } else { "" };
            let (url, start) =
                (machine.link_url(&format!("cmd=new&exo={}", encode_value(&entry.name))), word(machine, "try"));
            format!(
                r#"<li><label><input type="checkbox" name="exo" value="{name}"{checked}> {title}</label><a href="{url}" aria-label="{start}: {title}">{start}</a></li>"#
            )
        };
    }
    Ok(rows)
}

fn numbers(name: &str, last: u32, usual: u32) -> String {
    let option = |number| format!("<option{}>{number}</option>", if number == usual { " selected" } else { "" });
    format!(r#"<select name="{name}">{}</select>"#, (1..=last).map(option).collect::<String>())
}

/// The module's own settings, which its `introhook.phtml` prints as rows of a table.
fn own_settings(machine: &mut Machine<'_>) -> Result<String> {
    if !machine.runtime.module.files.contains("introhook.phtml") {
        return Ok(String::new());
    }
    let rows = capture(machine, |machine| machine.read("introhook.phtml", "", Kind::Page).map(drop))?;
    Ok(match () {
        () if var::HAS_OWN_SETTINGS.value(machine) == "no" || strip_tags(&rows).trim_ascii().is_empty() => {
            String::new()
        }
        () if var::OWN_SETTINGS_LACK_TABLE.value(machine) == "yes" => rows,
        () => format!(r#"<table class="oef-hook">{rows}</table>"#),
    })
}

/// `oef/intromenu.phtml`.
pub(in crate::oef) fn menu(machine: &mut Machine<'_>, _: &str) -> Result<()> {
    if !machine.page.body.contains("<h1") {
        let title = var::MODULE_TITLE.fetch(machine);
        machine.page.body.insert_str(0, &format!("<h1>{title}</h1>"));
    }
    machine.open_form(Some(Command::New), r#"class="oef oef-opening""#)?;
    let (rows, own) = (exercises(machine)?, own_settings(machine)?);
    let [list, advice, settings, length, severity, severity_advice, time, start] =
        ["exercises", "exercises_advice", "settings", "length", "severity", "severity_advice", "time_limit", "start"]
            .map(|key| word(machine, key));
    let (lengths, severities) = (numbers("qnum", LONGEST_SERIES, 1), numbers("qcmlevel", 9, 3));
    machine.write(&format!(
        r#"<fieldset><legend>{list}</legend><small>{advice}</small><ul>{rows}</ul></fieldset>
<fieldset><legend>{settings}</legend>{own}<div class="oef-settings">
<label>{length} {lengths}</label>
<label>{severity} {severities}</label>
<label>{time} <input type="number" name="scoredelay" min="0" max="2000"></label>
</div><small>{severity_advice}</small></fieldset>
<div class="oef-actions"><button>{start}</button></div></div></form>"#
    ))
}
