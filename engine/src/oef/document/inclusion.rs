//! What a block shows within itself: other blocks, other modules and library scripts.

use super::blocks::{Place, open_blocks};
use super::links::{self, Destination};
use super::word;
use crate::error::Result;
use crate::oef::variables as var;
use crate::text::html::escape;
use crate::text::lists::first_word;
use crate::wims::machine::Machine;
use crate::wims::script::Kind;
use crate::wims::site::components::NO_GEOGEBRA;
use crate::wims::variables::Name;

/// Folded blocks come with the page, so those deeper than this are links.
const DEEPEST: usize = 6;

/// Shows a block, or a link to it if it cannot be shown here, as when it would hold itself.
fn include(machine: &mut Machine<'_>, name: &str) -> Result<()> {
    let (place, open) = (Place::named(machine, name), open_blocks(machine));
    if open.len() < DEEPEST && !open.contains(&place) && place.is_readable(machine)? {
        return place.show(machine);
    }
    links::open_block(machine, [name, "", ""])?;
    links::block_title(machine, [name])?;
    machine.write("</a>")
}

pub(in crate::oef) fn fold_title(machine: &mut Machine<'_>, [name]: [&str; 1]) -> Result<()> {
    if name.is_empty() { machine.write(word(machine, "detail")) } else { links::block_title(machine, [name]) }
}

/// The rest of the page is written for the fold being closed, so it keeps its own values.
pub(in crate::oef) fn fold(machine: &mut Machine<'_>, [name]: [&str; 1]) -> Result<()> {
    let own = machine.variables.iter().filter(|variable| variable.name().starts_with("m_"));
    let own =
        Vec::from_iter(own.map(|variable| (variable.name().to_owned(), variable.value.clone(), variable.tainted)));
    machine.runtime.budget.work(machine.variables.bytes())?;
    include(machine, name)?;
    for (name, value, tainted) in own {
        machine.variables.set(Name::new(&name), value, tainted);
    }
    Ok(())
}

/// A block, under `title` if there is one, or else the module at the address `name`, in a frame.
pub(in crate::oef) fn embed(machine: &mut Machine<'_>, [name, title, settings, attributes]: [&str; 4]) -> Result<()> {
    let is_module = name.contains('/') && !Place::named(machine, name).is_readable(machine)?;
    let query = format!("module={name}&cmd=new&{}", settings.replace(';', "&"));
    if is_module && let Some(destination) = Destination::find(machine, &query)? {
        let (url, title) = (destination.url(machine, ""), destination.title());
        let attributes = if machine.tainted { "" } else { attributes };
        // Each load starts an attempt, so it waits until the reader comes near.
        return machine.write(&format!(
            r#"<iframe class="doc-frame" src="{url}" title="{title}" loading="lazy" {attributes}></iframe>"#
        ));
    }
    machine.print(title)?;
    include(machine, name)
}

/// The rest of a lesson is worth reading in a school that lacks the script, or GeoGebra.
pub(in crate::oef) fn library_script(machine: &mut Machine<'_>, [name, parameter]: [&str; 2]) -> Result<()> {
    var::LIBRARY_RESULT.define(machine, "");
    let exists = machine.read(&format!("slib/{}", first_word(name)), parameter, Kind::Variables)?;
    let markup = var::LIBRARY_RESULT.resolved(machine)?;
    if !exists || markup.contains(NO_GEOGEBRA) {
        return unavailable(machine, [name]);
    }
    machine.print(&markup)
}

pub(in crate::oef) fn unavailable(machine: &mut Machine<'_>, [name]: [&str; 1]) -> Result<()> {
    let note = word(machine, "doc_unavailable");
    machine.write(&format!(r#"<span class="doc-missing" data-note="{note}">{}</span>"#, escape(name)))
}
