//! Links and forms that lead to blocks, files and other modules.
//!
//! A link to a block names no command, so it continues no attempt, and works again after the back button.

use std::sync::Arc;

use super::blocks::{self, Place};
use super::{PARAMETER_COUNT, word};
use crate::Module;
use crate::error::Result;
use crate::text::html::{escape, hidden_fields};
use crate::text::query::{decode_escapes, encode_value};
use crate::wims::machine::Machine;

/// Gives a query for each name that only meant something in a WIMS class, such as `c2`, `3/1` or `classes`.
const ALIASES: &str = "doc/aliases";

/// One of the school's modules, with the settings that a link gives it.
pub(super) struct Destination {
    pub(super) module: Arc<Module>,
    settings: String,
}

impl Destination {
    /// Reads a query, a whole address of `wims.cgi`, or an alias. Nothing if the school lacks the module.
    pub(super) fn find(machine: &mut Machine<'_>, written: &str) -> Result<Option<Self>> {
        machine.runtime.budget.check_time()?;
        let aliases = blocks::settings(machine, ALIASES)?;
        let written = Some(aliases.get(written)).filter(|query| !query.is_empty()).unwrap_or(written);
        let query = written.split_once(".cgi?").map_or(written, |(_, query)| query).replace("&amp;", "&");
        let query = query.split('#').next().unwrap_or("");
        let (mut address, mut settings) = (String::new(), String::new());
        for field in query.split(['&', '\t', '\n']).map(|field| field.trim_ascii().trim_start_matches('+')) {
            match field.split_once('=') {
                Some(("module", value)) => address = decode_escapes(value),
                // A link must not act on the reader's attempt.
                Some(("cmd", command)) if !matches!(command, "new" | "intro") => {}
                None | Some(("session", _)) => {}
                Some(_) => settings.extend(["&", field]),
            }
        }
        let class = aliases.get("classes").strip_prefix("module=").filter(|_| address.starts_with("classes/"));
        let address = class.filter(|_| address.len() == "classes/xx".len()).unwrap_or(address.trim_matches('/'));
        if address.is_empty() {
            return Ok(None);
        }
        for address in [address.to_owned(), format!("{address}.{}", machine.value("lang")), format!("{address}.en")] {
            let module = machine.runtime.host.site.module(&address)?;
            if let Some(module) = module.filter(|module| module.index().get("category") != "datamodule") {
                return Ok(Some(Self { module, settings }));
            }
        }
        Ok(None)
    }

    /// Ready for an attribute. `more` is empty, or starts with `&`.
    pub(super) fn url(&self, machine: &Machine<'_>, more: &str) -> String {
        machine.link_url(&format!("module={}{}{more}", encode_value(self.module.address()), self.settings))
    }

    pub(super) fn title(&self) -> String {
        let title = self.module.index().text("title");
        escape(if title.is_empty() { self.module.address() } else { &title })
    }
}

fn fragment(anchor: &str) -> String {
    if anchor.is_empty() { String::new() } else { format!("#{}", encode_value(anchor)) }
}

/// Ready for an attribute. Nothing if there is no such block to read.
pub(super) fn block_url(machine: &mut Machine<'_>, place: &Place, parameters: &str) -> Result<Option<String>> {
    let mut query = format!("doc={}&block={}", encode_value(&place.document), encode_value(&place.block));
    let parameters = parameters.replace("&amp;", "&").replace("&+", "&");
    query.extend(parameters.split('&').filter(|field| field.starts_with("parm")).flat_map(|field| ["&", field]));
    if place.is_readable(machine)? {
        return Ok(Some(machine.link_url(&query)));
    }
    let other = Destination::find(machine, &place.document)?;
    let other = other.filter(|other| other.module.address() != machine.runtime.module.address());
    Ok(other.map(|other| other.url(machine, &format!("&{query}"))))
}

/// A link that leads nowhere keeps its text, and says so.
fn open_link(machine: &mut Machine<'_>, url: Option<String>, attributes: &str) -> Result<()> {
    machine.write(&match url {
        Some(url) => format!(r#"<a href="{url}"{attributes}>"#),
        None => format!(r#"<a class="doc-missing" data-note="{}">"#, word(machine, "doc_unavailable")),
    })
}

pub(in crate::oef) fn open_block(machine: &mut Machine<'_>, [name, anchor, parameters]: [&str; 3]) -> Result<()> {
    let url = block_url(machine, &Place::named(machine, name), parameters)?;
    open_link(machine, url.map(|url| url + &fragment(anchor)), "")
}

pub(in crate::oef) fn block_title(machine: &mut Machine<'_>, [name]: [&str; 1]) -> Result<()> {
    let title = Place::named(machine, name).title(machine)?;
    machine.print(&title.unwrap_or_else(|| escape(name)))
}

/// The page is drawn again with the parameters that it was given.
pub(in crate::oef) fn open_reload(machine: &mut Machine<'_>, [anchor]: [&str; 1]) -> Result<()> {
    let given = (1..=PARAMETER_COUNT).map(|number| format!("parm{number}")).filter_map(|name| {
        Some(machine.value(&name)).filter(|value| !value.is_empty()).map(|value| name + "=" + &encode_value(&value))
    });
    let parameters = Vec::from_iter(given).join("&");
    open_block(machine, [".", anchor, &parameters])
}

pub(in crate::oef) fn reload_text(machine: &mut Machine<'_>, []: [&str; 0]) -> Result<()> {
    machine.write(&format!(r#"<span class="doc-reload">{}</span>"#, word(machine, "doc_reload")))
}

pub(in crate::oef) fn open_module(machine: &mut Machine<'_>, [query]: [&str; 1]) -> Result<()> {
    let url = Destination::find(machine, query)?.map(|destination| destination.url(machine, ""));
    // In the same tab: a sandboxed page would pass its sandbox on to a new one.
    open_link(machine, url, r#" class="doc-module""#)
}

pub(in crate::oef) fn module_title(machine: &mut Machine<'_>, [query]: [&str; 1]) -> Result<()> {
    let address = query.split('&').find_map(|field| Some(field.split_once("module=")?.1)).unwrap_or(query);
    let title = Destination::find(machine, query)?.map_or_else(|| escape(address), |destination| destination.title());
    machine.write(&title)
}

pub(in crate::oef) fn open_file(machine: &mut Machine<'_>, [name]: [&str; 1]) -> Result<()> {
    let place = Place::named(machine, super::blocks::FIRST_BLOCK);
    let exists = machine.runtime.module.files.contains(&format!("doc/{}/files/{name}", place.document));
    let url = exists.then(|| escape(&format!("{}/{}", place.files_url(machine), encode_value(name))));
    open_link(machine, url, "")
}

pub(in crate::oef) fn open_form(machine: &mut Machine<'_>, [name, anchor]: [&str; 2]) -> Result<()> {
    let (place, request) = (Place::named(machine, name), machine.runtime.request);
    let fields = hidden_fields(&[
        ("session", &request.session),
        ("module", machine.runtime.module.address()),
        ("doc", &place.document),
        ("block", &place.block),
    ]);
    let (action, id) = (escape(&request.endpoint) + &fragment(anchor), escape(anchor));
    // Authors count on the reader coming back to the form, and seldom define its anchor.
    let id = if id.is_empty() { id } else { format!(r#" id="{id}""#) };
    machine.write(&format!(r#"<form action="{action}" method="get"{id}>{fields}"#))
}
