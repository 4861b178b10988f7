//! Where a module keeps its documents, and what it says of their blocks.

use std::sync::Arc;

use crate::Index;
use crate::error::Result;
use crate::host::package::Form;
use crate::oef::compile::document::compile;
use crate::wims::commands::date::format_now;
use crate::wims::machine::Machine;

pub(super) const FIRST_BLOCK: &str = "main";
/// The blocks being shown, one inside the other, as words `document/block`.
const OPEN_BLOCKS: &str = "docu_open_blocks";

/// A block of one of the module's documents. It may not exist.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) document: String,
    pub(super) block: String,
}

/// The `name=value` lines of one of the module's files. A missing file has none.
pub(super) fn settings(machine: &Machine<'_>, path: &str) -> Result<Arc<Index>> {
    // A block's settings are assignments, which its text may follow.
    let parse = |text: String| Index::parse(&text.split("\n:").next().unwrap_or("").replace("!set ", ""));
    Ok(machine.runtime.module.files.parsed(path, Form::Own, parse)?.unwrap_or_default())
}

pub(super) fn open_blocks(machine: &Machine<'_>) -> Vec<Place> {
    let place = |word: &str| word.split_once('/').map(|(document, block)| Place::new(document, block));
    machine.value(OPEN_BLOCKS).split(' ').filter_map(place).collect()
}

impl Place {
    pub(super) fn new(document: &str, block: &str) -> Self {
        Self { document: document.to_owned(), block: block.to_owned() }
    }

    /// The block that an author names: `block`, `document/block`, or `.` for the page's own.
    pub(super) fn named(machine: &Machine<'_>, name: &str) -> Self {
        let open = open_blocks(machine);
        match (name, name.split_once('/'), open.first()) {
            ("" | ".", _, Some(page)) => page.clone(),
            (_, Some((document, block)), _) => Self::new(document, block),
            _ => Self::new(open.last().map_or("", |innermost| &innermost.document), name),
        }
    }

    fn source_path(&self) -> String {
        format!("doc/{}/src/{}", self.document, self.block)
    }

    pub(super) fn header(&self, machine: &Machine<'_>) -> Result<Arc<Index>> {
        let own = self.source_path() + ".hd";
        // Older documents have it only at the top of the compiled block.
        let compiled = format!("doc/{}/{}.def", self.document, self.block);
        settings(machine, if machine.runtime.module.files.contains(&own) { &own } else { &compiled })
    }

    /// Whether it exists, and today is within its dates.
    pub(super) fn is_readable(&self, machine: &Machine<'_>) -> Result<bool> {
        let is_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
        if !(is_name(&self.document)
            && is_name(&self.block)
            && machine.runtime.module.files.contains(&self.source_path()))
        {
            return Ok(false);
        }
        let header = self.header(machine)?;
        let [from, until] = ["dat1", "dat2"].map(|name| header.get(name).parse::<u32>().ok());
        let today = format_now(&machine.runtime, "%Y%m%d").parse().unwrap_or(0);
        Ok((from.unwrap_or(0)..=until.unwrap_or(u32::MAX)).contains(&today))
    }

    /// As its author wrote it, which may be markup.
    pub(super) fn title(&self, machine: &Machine<'_>) -> Result<Option<String>> {
        let header = self.is_readable(machine)?.then(|| self.header(machine)).transpose()?;
        Ok(header.map(|header| header.get("titb").to_owned()).filter(|title| !title.is_empty()))
    }

    /// Where its document's files are served.
    pub(super) fn files_url(&self, machine: &Machine<'_>) -> String {
        format!("{}/doc/{}/files", machine.runtime.files_url(), self.document)
    }

    /// Prints a block that is readable.
    pub(super) fn show(&self, machine: &mut Machine<'_>) -> Result<()> {
        let path = self.source_path();
        let program = machine.runtime.module.files.parsed(&path, Form::Own, |source| compile(&path, &source))?;
        let outer = [OPEN_BLOCKS, "m_filedir"].map(|name| (name, machine.value(name).into_owned()));
        machine.tainted = false;
        machine.define(OPEN_BLOCKS, format!("{} {}/{}", machine.value(OPEN_BLOCKS), self.document, self.block));
        machine.define("m_filedir", self.files_url(machine));
        program.as_deref().into_iter().flatten().try_for_each(|program| program.run(machine))?;
        machine.tainted = false;
        outer.into_iter().for_each(|(name, value)| machine.define(name, value));
        Ok(())
    }
}
