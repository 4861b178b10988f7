//! The page of one block: its titles, its text, and the way to its neighbours.

use super::blocks::{self, FIRST_BLOCK, Place};
use super::links::block_url;
use super::{GIVEN_NAMES, PARAMETER_COUNT, word};
use crate::error::Result;
use crate::oef::series::ENVIRONMENT;
use crate::text::html::{escape, plain_text};
use crate::text::lists::words;
use crate::wims::machine::Machine;
use crate::wims::variables::Name;

/// Answers every request to a module of documents.
pub(in crate::oef) fn page(machine: &mut Machine<'_>, _: &str) -> Result<()> {
    if machine.value("cmd") == "help" {
        return machine.write(&machine.about_module());
    }
    let listed = Vec::from_iter(words(&machine.value("doclist")).map(str::to_owned));
    let asked = listed.iter().find(|document| **document == machine.value("doc"));
    let block = machine.value("block");
    let place =
        Place::new(asked.or(listed.first()).map_or("1", |it| it), if block.is_empty() { FIRST_BLOCK } else { &block });
    give_variables(machine)?;

    let settings = blocks::settings(machine, &format!("doc/{}/.def", place.document))?;
    let title =
        [settings.get("tit"), machine.runtime.module.index().get("title")].into_iter().find(|it| !it.is_empty());
    let (title, subtitle) = (title.unwrap_or(""), place.title(machine)?.filter(|own| Some(&**own) != title));
    machine.define("wims_title_title", subtitle.as_ref().map_or(title.to_owned(), |own| format!("{own} · {title}")));
    machine.page.head = without_theme(settings.get("header")).replace("\\filedir", &place.files_url(machine));

    machine.print(&format!(r#"<div class="doc-page"><h1>{title}</h1>"#))?;
    let steps = navigation(machine, &place, settings.get("doctoc") == "yes")?;
    machine.print(&steps)?;
    if let Some(subtitle) = subtitle {
        machine.print(&format!(r#"<h2 class="doc-title">{subtitle}</h2>"#))?;
    }
    if place.is_readable(machine)? {
        machine.write(r#"<div class="doc-block">"#)?;
        place.show(machine)?;
        machine.write("</div>")?;
    } else {
        machine.write(&format!(r#"<p class="wims_msg warning">{}</p>"#, word(machine, "doc_no_block")))?;
    }
    machine.print(&steps.replacen(word(machine, "doc_pages"), word(machine, "doc_read_on"), 1))?;
    if place.block == FIRST_BLOCK {
        other_documents(machine, listed.iter().filter(|document| **document != place.document))?;
    }
    machine
        .write(&format!(r#"<p class="wims_credits">{}</p></div>"#, escape(&settings.text("author").replace(',', " "))))
}

fn give_variables(machine: &mut Machine<'_>) -> Result<()> {
    ENVIRONMENT.into_iter().try_for_each(|(variable, value)| variable.set(machine, value))?;
    for (name, copied) in GIVEN_NAMES {
        let value = machine.value(copied).into_owned();
        machine.define_typed(&format!("m_{name}"), &value);
    }
    for number in 1..=PARAMETER_COUNT {
        let value = machine.value(&format!("parm{number}")).into_owned();
        // Like an answer, it may reach an algebra system.
        let tainted = machine.runtime.typed.note_answer(&value);
        machine.variables.set(Name::new(&format!("m_parm{number}")), value, tainted);
    }
    Ok(())
}

/// An author's `<head>`, less what needs WIMS's themes: their style sheets, and the jQuery menus that ours replace.
fn without_theme(head: &str) -> String {
    let is_sheet = |tag: &str| tag.trim_ascii_start().starts_with("<link") && tag.contains("html/themes/");
    let head = String::from_iter(head.split_inclusive('>').filter(|tag| !is_sheet(tag)));
    let parts = head.split_inclusive("</script>").map(|part| match part.split_once("<script") {
        Some((before, script)) if script.contains("jQuery") && script.contains(".menu()") => before,
        _ => part,
    });
    String::from_iter(parts).replace('\t', "\n")
}

/// Empty for a block that leads nowhere.
fn navigation(machine: &mut Machine<'_>, place: &Place, has_contents: bool) -> Result<String> {
    let header = place.is_readable(machine)?.then(|| place.header(machine)).transpose()?.unwrap_or_default();
    let steps = [
        ("doc_previous", header.get("prev"), r#" rel="prev""#),
        ("doc_start", FIRST_BLOCK, ""),
        ("doc_up", Some(header.get("upbl")).filter(|name| *name != FIRST_BLOCK).unwrap_or(""), ""),
        ("doc_contents", if has_contents { "doctoc" } else { "" }, ""),
        ("doc_next", header.get("next"), r#" rel="next""#),
    ];
    let mut links = String::new();
    for (key, name, relation) in steps {
        let target = Place::new(&place.document, name);
        if target != *place && target.is_readable(machine)? {
            let url = block_url(machine, &target, "")?.unwrap_or_default();
            let title = escape(&plain_text(&target.title(machine)?.unwrap_or_default()));
            links +=
                &format!(r#"<a href="{url}"{relation}><small>{}</small> <span>{title}</span></a>"#, word(machine, key));
        }
    }
    let name = word(machine, "doc_pages");
    Ok(if links.is_empty() { links } else { format!(r#"<nav class="doc-steps" aria-label="{name}">{links}</nav>"#) })
}

fn other_documents<'d>(machine: &mut Machine<'_>, documents: impl Iterator<Item = &'d String>) -> Result<()> {
    for document in documents {
        if let Some(url) = block_url(machine, &Place::new(document, FIRST_BLOCK), "")? {
            let title = blocks::settings(machine, &format!("doc/{document}/.def"))?.text("tit");
            machine.write(&format!(
                r#"<p><a href="{url}">{}</a></p>"#,
                escape(if title.is_empty() { document } else { &title })
            ))?;
        }
    }
    Ok(())
}
