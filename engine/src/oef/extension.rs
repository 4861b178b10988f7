//! How OEF is attached to the WIMS machine.

use super::series::{self, Session};
use super::{Report, concealment, document, media, page, slib};
use crate::error::{Error, Result};
use crate::wims::extension::{EntryFiles, Extension, Native};
use crate::wims::machine::Machine;
use crate::{Command, Module, State};

impl Extension for Session {
    const OPENING_PAGE: &str = "oef/intromenu.phtml";

    fn needs_opening_page(module: &Module) -> bool {
        super::needs_opening_page(module)
    }

    fn entry_files(module: &Module) -> Option<EntryFiles> {
        let files = EntryFiles { declarations: "oef/var.def", process: "oef/var.proc", page: "oef/Main.phtml" };
        super::is_bare(module).then_some(files)
    }

    /// The scripts of WIMS's `oef/` and `docu/` folders.
    fn script(path: &str) -> Option<Native> {
        if let Some(name) = path.strip_prefix("docu/") {
            // A document's page does all the work.
            return Some(if name == "main.phtml" { document::page } else { |_, _| Ok(()) });
        }
        let name = path.strip_prefix("oef/")?;
        let in_language = name.split_once('/').filter(|(folder, _)| folder.len() == 2).map(|(_, name)| name);
        Some(match in_language.unwrap_or(name) {
            "var.proc" => series::advance,
            "Main.phtml" => page::main,
            "intromenu.phtml" => page::opening::menu,
            "about.phtml" => page::help::about,
            "help.phtml" => page::help::help,
            "embed.phtml" => page::embed,
            "special.phtml" => page::special,
            "draw.phtml" => media::draw,
            "canvasdraw.phtml" => super::canvas::print,
            "img.phtml" => media::image,
            "audio.phtml" => media::audio,
            "slib.phtml" => media::print_library_call,
            "teximg.phtml" => |machine, tex| media::formula_url(machine, tex).map(drop),
            // Steps are read once the definitions have run.
            "steps.proc" => |_, _| Ok(()),
            _ => return None,
        })
    }

    fn library_script(path: &str) -> Option<Native<String>> {
        slib::built_in(path)
    }

    fn is_active(&self) -> bool {
        self.exercise.is_some()
    }

    fn locate(&self, error: Error) -> Error {
        self.locate_field(error, None)
    }

    fn finish_page(machine: &mut Machine<'_>, command: Command) -> Result<()> {
        concealment::conceal(machine, command)
    }

    fn keeps(&self, name: &str) -> bool {
        self.needs_later(name)
    }

    fn save(&self, state: &mut State) {
        state.series = self.is_active().then(|| self.series.clone());
    }

    fn take_report(&mut self) -> Option<Report> {
        self.report.take()
    }
}
