//! What OPUS, Meta-HTML and WMLScript have in common: how a program is started, what it may
//! spend, and how it takes part in an attempt.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::host::Owner;
use crate::host::package::Form;
use crate::runtime::Runtime;
use crate::runtime::files::{File, written_place};
use crate::runtime::tree::{missing, place};
use crate::{Module, metahtml, opus, wmlscript};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Language {
    Opus,
    MetaHtml,
    WmlScript,
}

/// Each language, its name for `!exec`, and the page of a module written in it.
const LANGUAGES: [(Language, &str, &str); 3] = [
    (Language::Opus, "opus", "main.opus"),
    (Language::MetaHtml, "metahtml", "main.mhtml"),
    (Language::WmlScript, "wmlscript", "main.wmls"),
];

impl Language {
    pub(crate) fn named(name: &str) -> Option<Self> {
        LANGUAGES.iter().find(|(_, known, _)| *known == name).map(|(language, ..)| *language)
    }

    pub(crate) fn of_file(path: &str) -> Option<Self> {
        let (_, extension) = path.rsplit_once('.')?;
        let found = LANGUAGES.iter().find(|(.., main)| main["main.".len()..].eq_ignore_ascii_case(extension));
        found.map(|(language, ..)| *language)
    }

    /// The language and page of a module that is not written for WIMS.
    pub(crate) fn of_module(module: &Module) -> Option<(Self, &'static str)> {
        let found = LANGUAGES.iter().find(|(.., main)| module.files.contains(main));
        found.filter(|_| !module.files.contains("main.phtml")).map(|&(language, _, main)| (language, main))
    }

    /// The one spelling of a variable's name.
    pub(crate) fn spell(self, name: &str) -> String {
        if self == Self::MetaHtml { name.to_ascii_lowercase() } else { name.to_owned() }
    }

    pub(crate) fn run(self, runtime: &mut Runtime<'_>, start: Start<'_>) -> Result<Outcome> {
        match self {
            Self::Opus => opus::run(runtime, start),
            Self::MetaHtml => metahtml::run(runtime, start),
            Self::WmlScript => wmlscript::run(runtime, start),
        }
    }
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

/// Up to `count` characters, after the first `skipped`.
pub(crate) fn characters(text: &str, skipped: usize, count: usize) -> &str {
    let offset = |text: &str, index| text.char_indices().nth(index).map_or(text.len(), |(at, _)| at);
    let rest = &text[offset(text, skipped)..];
    &rest[..offset(rest, count)]
}
