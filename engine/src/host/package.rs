//! A set of files that never change, with what has been parsed from them.

use std::any::Any;
use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

use foldhash::fast::RandomState;

use crate::error::{Error, Result};
use crate::host::{MemorySource, Source};
use crate::text::decode::decode_text;

/// The forms in which a file can be kept; each is parsed at most once.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Form {
    /// A script read as a page.
    Page,
    /// A script read as a variable file.
    Variables,
    /// Plain text.
    Data,
    /// What the file's name makes it: declarations, an index, an exercise.
    Own,
    Opus,
    MetaHtml,
    WmlScript,
    /// A name-value database.
    Records,
}

/// Parsing is not timed, and its result is many times larger than the text.
const LARGEST_SCRIPT: usize = 1 << 20;

impl Form {
    pub(crate) fn admit(self, name: &str, content: &[u8]) -> Result<()> {
        if content.len() <= LARGEST_SCRIPT || matches!(self, Self::Data | Self::Records) {
            return Ok(());
        }
        Err(Error::limit(format!("{name} cannot run: a script has at most {LARGEST_SCRIPT} bytes")))
    }
}

type Parsed = Arc<dyn Any + Send + Sync>;
/// Boxed on first use, since most files are never read.
type Forms = [OnceLock<Parsed>; Form::Records as usize + 1];

pub(crate) struct Package {
    source: Box<dyn Source>,
    language: String,
    /// The keys are fixed at the start, so a lookup takes no lock and a miss costs no read.
    files: HashMap<String, OnceLock<Box<Forms>>, RandomState>,
    derived: OnceLock<Parsed>,
}

impl Package {
    pub(crate) fn new(source: Box<dyn Source>, language: &str) -> Result<Self> {
        let files = source.paths()?.into_iter().map(|path| (path, Default::default())).collect();
        Ok(Self { source, language: language.to_owned(), files, derived: OnceLock::new() })
    }

    /// Files built into the engine.
    pub(crate) fn embedded(texts: &[(&str, &str)]) -> Self {
        let files = texts.iter().map(|(path, _)| ((*path).to_owned(), Default::default())).collect();
        let source = Box::new(texts.iter().copied().collect::<MemorySource>());
        Self { source, language: String::new(), files, derived: OnceLock::new() }
    }

    pub(crate) fn contains(&self, path: &str) -> bool {
        self.files.contains_key(path)
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &str> {
        self.files.keys().map(String::as_str)
    }

    pub(crate) fn bytes(&self, path: &str) -> Result<Option<Vec<u8>>> {
        if self.contains(path) { Ok(self.source.read(path)?) } else { Ok(None) }
    }

    /// The file in one of its forms. A given file and form must always be asked with one type.
    pub(crate) fn parsed<T: Any + Send + Sync>(
        &self,
        path: &str,
        form: Form,
        parse: impl FnOnce(String) -> T,
    ) -> Result<Option<Arc<T>>> {
        let Some(slot) = self.files.get(path).map(|forms| &forms.get_or_init(Box::default)[form as usize]) else {
            return Ok(None);
        };
        if slot.get().is_none() {
            let Some(bytes) = self.source.read(path)? else {
                return Ok(None);
            };
            form.admit(path, &bytes)?;
            slot.get_or_init(|| Arc::new(parse(decode_text(&bytes, &self.language))));
        }
        Ok(slot.get().and_then(|parsed| Arc::clone(parsed).downcast().ok()))
    }

    /// What is worked out once from several files. It must always be asked with one type.
    pub(crate) fn derived<T: Any + Send + Sync>(&self, derive: impl FnOnce() -> Result<T>) -> Result<&T> {
        if self.derived.get().is_none() {
            let derived = derive()?;
            self.derived.get_or_init(|| Arc::new(derived));
        }
        Ok(self.derived.get().and_then(|derived| derived.downcast_ref()).expect("it is asked with one type"))
    }

    pub(crate) fn text(&self, path: &str) -> Result<Option<Arc<String>>> {
        self.parsed(path, Form::Data, |text| text)
    }
}

impl fmt::Debug for Package {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} files", self.files.len())
    }
}

/// A WIMS `scripts` folder: `slib/`, `anstype/` and the other files that modules share.
///
/// Keep it in an [`Arc`] and share it between runs, as it holds the parsed scripts.
///
/// ```
/// # use ardoise_engine::host::{MemoryHost, MemorySource};
/// # use ardoise_engine::{Library, Module, Request};
/// let mut host = MemoryHost::default();
/// host.site.library = Some(Library::new(MemorySource::from_iter([("greeting", "Hello, $wims_read_parm")]))?.into());
/// let module = Module::new("hello.en", MemorySource::from_iter([("main.phtml", "!read greeting Ada")]))?;
/// assert_eq!(module.run_file("main.phtml", &Request::default(), host.host())?.trim(), "Hello, Ada");
/// # Ok::<(), ardoise_engine::Error>(())
/// ```
#[derive(Debug)]
pub struct Library {
    pub(crate) files: Package,
}

impl Library {
    /// A library of these files.
    pub fn new(source: impl Source + 'static) -> Result<Self> {
        Ok(Self { files: Package::new(Box::new(source), "")? })
    }
}
