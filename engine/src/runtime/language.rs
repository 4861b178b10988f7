//! The interface of the languages other than WIMS's: how a program is found and started, and what it gives back.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::Runtime;
use super::files::{File, written_place};
use super::tree::{missing, place};
use crate::error::{Error, Result};
use crate::host::Owner;
use crate::host::package::Form;
use crate::{Module, Request};

pub(crate) trait Language: Sync {
    /// Its name for `!exec`.
    fn name(&self) -> &'static str;

    /// The page of a module written in it. Its other files have the same extension.
    fn main_file(&self) -> &'static str;

    fn run(&self, runtime: &mut Runtime<'_>, start: Start<'_>) -> Result<Outcome>;

    /// The one spelling of a variable's name.
    fn spell(&self, name: &str) -> String {
        name.to_owned()
    }

    /// The request's parameters, weakest first.
    fn parameters(&self, request: &Request) -> Vec<(String, String)> {
        request.parameters.clone()
    }

    /// Whether a parameter directs the interpreter. Any request may send it, and no attempt keeps it.
    fn is_control(&self, _name: &str) -> bool {
        false
    }

    /// Adds the names under which it knows the site's variables.
    fn add_aliases(&self, _variables: &mut Texts) {}

    /// Whether it would find code in a text that has no character with a meaning in HTML.
    fn sees_code_in(&self, _text: &str) -> bool {
        false
    }

    fn owns_file(&self, path: &str) -> bool {
        let extensions = path.rsplit_once('.').zip(self.main_file().rsplit_once('.'));
        extensions.is_some_and(|((_, given), (_, own))| given.eq_ignore_ascii_case(own))
    }
}

/// The engine as a whole. A layer states in a trait what it needs from above, and `module.rs` implements that trait
/// for this type. So the parts are joined when the crate is compiled, at no cost to a run.
pub(crate) struct Engine;

pub(crate) trait Languages {
    const ALL: &[&dyn Language];
}

fn find(is_it: impl Fn(&dyn Language) -> bool) -> Option<&'static dyn Language> {
    Engine::ALL.iter().copied().find(|language| is_it(*language))
}

pub(crate) fn named(name: &str) -> Option<&'static dyn Language> {
    find(|language| language.name() == name)
}

pub(crate) fn of_file(path: &str) -> Option<&'static dyn Language> {
    find(|language| language.owns_file(path))
}

/// The language of a module that is not written for WIMS.
pub(crate) fn of_module(module: &Module) -> Option<&'static dyn Language> {
    find(|language| module.files.contains(language.main_file())).filter(|_| !module.files.contains("main.phtml"))
}

/// Whether any language [sees code](Language::sees_code_in) in `text`.
pub(crate) fn holds_code(text: &str) -> bool {
    find(|language| language.sees_code_in(text)).is_some()
}

#[derive(Clone, Copy)]
pub(crate) enum Program<'a> {
    File(&'a str),
    /// The argument of `!exec`.
    Text(&'a str),
}

pub(crate) type Texts = BTreeMap<String, String>;

/// A program, and the variables that it finds. Typed text in them is [inert](crate::text::inert).
pub(crate) struct Start<'a> {
    pub(crate) program: Program<'a>,
    pub(crate) given: Texts,
    /// From the attempt's last request, as [`Global::saved`] gave them. `given` wins over these.
    pub(crate) saved: Texts,
}

pub(crate) struct Outcome {
    pub(crate) output: Output,
    pub(crate) globals: BTreeMap<String, Global>,
}

pub(crate) enum Output {
    Html(String),
    Text(String),
    Redirect(String),
}

/// A global variable as the program left it.
pub(crate) struct Global {
    pub(crate) text: String,
    /// In the language's own form, which keeps its type.
    pub(crate) saved: String,
}

/// A program's file, parsed once for each version of the module.
pub(crate) fn load<T: Any + Send + Sync>(
    runtime: &mut Runtime<'_>,
    path: &str,
    form: Form,
    parse: impl FnOnce(&str) -> Result<T>,
) -> Result<Arc<T>> {
    let file = runtime.current_file(path)?.ok_or_else(|| missing("file", path))?;
    // A WIMS script may have written it, and then typed text in it is not inert.
    if matches!(file, File::Written(_)) && (written_place(path).is_some() || place(path).0 == Owner::Attempt) {
        return Err(Error::script(format!("`{path}` is data that a script wrote, so it cannot run")));
    }
    let parsed = file.parsed(form, |text| parse(&text).map(Arc::new))?.ok_or_else(|| missing("file", path))?;
    Result::clone(&parsed)
}
