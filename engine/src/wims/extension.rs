//! The one hook of the machine, through which a language built on WIMS's takes part in a request.

use super::machine::Machine;
use crate::error::{Error, Result};
use crate::runtime::language::Engine;
use crate::runtime::report::Report;
use crate::{Command, Module, State};

/// The extension that `module.rs` attaches.
pub(super) type Attached = <Engine as Extended>::Extension;

pub(crate) trait Extended {
    type Extension: Extension;
}

/// A script done in Rust. It takes the script's parameter.
pub(crate) type Native<T = ()> = fn(&mut Machine<'_>, &str) -> Result<T>;

/// The files that answer a request.
pub(crate) struct EntryFiles {
    pub(crate) declarations: &'static str,
    pub(crate) process: &'static str,
    pub(crate) page: &'static str,
}

/// Its value is what it remembers during one request.
pub(crate) trait Extension: Default {
    /// The script that stands in for a missing `intro.phtml`.
    const OPENING_PAGE: &str;

    fn needs_opening_page(module: &Module) -> bool;

    /// Its own entry files, for a module that has none and leaves every request to it.
    fn entry_files(module: &Module) -> Option<EntryFiles>;

    /// A script that comes before the library's, and after the module's.
    fn script(path: &str) -> Option<Native>;

    /// A library script for a site that lacks it. It gives `$slib_out`.
    fn library_script(path: &str) -> Option<Native<String>>;

    /// Whether it has an exercise in hand.
    fn is_active(&self) -> bool;

    /// Gives a place to an error of one of its scripts.
    fn locate(&self, error: Error) -> Error;

    /// Reworks the page once it is written, and before the state is saved.
    fn finish_page(machine: &mut Machine<'_>, command: Command) -> Result<()>;

    /// Whether a variable must be saved for the next request.
    fn keeps(&self, name: &str) -> bool;

    fn save(&self, state: &mut State);

    fn take_report(&mut self) -> Option<Report>;
}
