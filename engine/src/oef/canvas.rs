//! An exercise's canvasdraw pictures.

use super::variables as var;
use crate::error::Result;
use crate::text::lists::rows_to_lines;
use crate::wims::commands::canvas::canvasdraw;
use crate::wims::machine::Machine;

/// Gives the markup for commands whose first line is the size, and leaves it and its id where answer types look for them.
pub(super) fn draw(machine: &mut Machine<'_>, source: &str) -> Result<String> {
    let source = source.trim_ascii();
    let (size, commands) = source.split_once(['\n', '\t']).unwrap_or((source, ""));
    let commands = commands.trim_ascii().replace('\t', "\n");
    let size = size.strip_prefix("size").unwrap_or(size);
    let markup = canvasdraw(machine, &format!("size {size}\n{}", rows_to_lines(&commands)))?;
    let id = markup.find("canvas_div").and_then(|start| markup[start..].split('"').next());
    var::CANVAS_ID.define(machine, id.unwrap_or(""));
    var::CANVAS_MARKUP.define(machine, &*markup);
    Ok(markup)
}

pub(super) fn print(machine: &mut Machine<'_>, source: &str) -> Result<()> {
    let markup = draw(machine, source)?;
    machine.write(&markup)
}
