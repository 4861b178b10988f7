//! OEF, the language in which most WIMS exercises are written.
//!
//! A module that holds `src/NAME.oef` files runs like any other, through [`Module::run`]. This
//! module has what describes its exercises: [`Entry`], [`Wording`] and [`Report`].

mod addresses;
mod answers;
mod canvas;
mod compile;
mod concealment;
mod cpp;
mod document;
mod exercise;
mod extension;
mod marking;
mod media;
mod needs;
mod order;
mod page;
mod program;
mod report;
mod round;
mod series;
mod settings;
mod slib;
mod source;
mod variables;
mod wording;

use self::exercise::Exercise;
pub(crate) use self::page::preview::{PREVIEW, preview};
pub(crate) use self::series::Session;
pub use self::wording::Wording;
pub(crate) use self::wording::wording;
use crate::error::Error;
pub use crate::runtime::report::{Choice, Reply, Report};
use crate::text::html::plain_text;
use crate::text::latin::compare_folded;
use crate::{Library, Module};

/// One exercise of a module.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Entry {
    /// The value of `exo` that asks for it.
    pub name: String,
    /// Its title, as plain text.
    pub title: String,
    /// The two-letter code of its language, or nothing if it does not say.
    pub language: String,
    /// Why it cannot run: a fault in its source, or something it names that is missing.
    pub obstacle: Option<Error>,
    /// Whether its source compiles. If not, no library can help it.
    pub is_well_formed: bool,
}

/// The exercises of a module, by title.
pub(crate) fn list(module: &Module, library: Option<&Library>) -> Vec<Entry> {
    let entry = |name: &str| {
        let exercise = Exercise::load(module, name);
        let title = exercise.as_ref().map(|exercise| plain_text(exercise.header.title(module.language())));
        let title = title.ok().filter(|title| !title.is_empty()).unwrap_or_else(|| name.to_owned());
        let language = exercise.as_ref().map_or("", |exercise| exercise.header.get("language")).to_owned();
        let is_well_formed = exercise.is_ok();
        let obstacle = exercise.map_or_else(Some, |exercise| exercise.obstacle(module, library));
        let obstacle = obstacle.map(|error| trace_to_source(module, error));
        Entry { name: name.to_owned(), title, language, obstacle, is_well_formed }
    };
    let mut entries = Vec::from_iter(exercise::names(&module.files).into_iter().map(entry));
    entries.sort_by(|left, right| compare_folded(&left.title, &right.title));
    entries
}

/// Moves an error from the lines of a generated exercise to those of its source in `src/cpp/`.
pub(crate) fn trace_to_source(module: &Module, error: Error) -> Error {
    error.relocated(|place| cpp::as_written(&module.files, place))
}

/// Whether a module is nothing but exercises, with no page of its own.
fn is_bare(module: &Module) -> bool {
    !module.files.contains("main.phtml") && !exercise::names(&module.files).is_empty()
}

/// Whether a module with no page of its own has exercises to choose among.
pub(crate) fn needs_opening_page(module: &Module) -> bool {
    is_bare(module) && exercise::names(&module.files).len() > 1
}
