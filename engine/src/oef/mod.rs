//! OEF, the language in which most WIMS exercises are written.
//!
//! A module that holds `src/NAME.oef` files runs like any other, through [`Module::run`]. This
//! module has what describes its exercises: [`Entry`] and [`Report`].

mod addresses;
mod answers;
mod compile;
mod concealment;
mod exercise;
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
pub(crate) mod slib;
mod source;

pub(crate) use self::concealment::conceal;
use self::exercise::Exercise;
pub(crate) use self::page::preview::{PREVIEW, preview};
pub use self::report::{Choice, Reply, Report};
pub(crate) use self::round::Series;
pub(crate) use self::series::Session;
use crate::error::{Error, Result};
use crate::text::html::plain_text;
use crate::text::latin::compare_folded;
use crate::wims::machine::Machine;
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
        Entry { name: name.to_owned(), title, language, obstacle, is_well_formed }
    };
    let mut entries = Vec::from_iter(exercise::names(&module.files).into_iter().map(entry));
    entries.sort_by(|left, right| compare_folded(&left.title, &right.title));
    entries
}

/// Whether a module is nothing but exercises, with no page of its own.
pub(crate) fn is_bare(module: &Module) -> bool {
    !module.files.contains("main.phtml") && !exercise::names(&module.files).is_empty()
}

/// Whether a module with no page of its own has exercises to choose among.
pub(crate) fn needs_opening_page(module: &Module) -> bool {
    is_bare(module) && exercise::names(&module.files).len() > 1
}

/// A script of WIMS's `oef/` folder, done in Rust. It takes the script's parameter.
pub(crate) type Native = fn(&mut Machine<'_>, &str) -> Result<()>;

pub(crate) fn native(path: &str) -> Option<Native> {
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
        "img.phtml" => media::image,
        "audio.phtml" => media::audio,
        "slib.phtml" => media::print_library_call,
        "teximg.phtml" => |machine, tex| media::formula_url(machine, tex).map(drop),
        // Steps are read once the definitions have run.
        "steps.proc" => |_, _| Ok(()),
        _ => return None,
    })
}
