//! A teaching module.

use crate::error::{Error, ErrorKind, Result};
use crate::host::package::Package;
use crate::host::{Host, Owner, Source};
use crate::runtime::Runtime;
use crate::runtime::language::Language;
use crate::wims::lifecycle;
use crate::{Command, Content, Index, Library, Request, Response, oef};

/// One version of a module: its files, and their parsed form once they have run.
///
/// It never changes, so keep it in an [`Arc`](std::sync::Arc) and share it between threads.
#[derive(Debug)]
pub struct Module {
    address: String,
    index: Index,
    pub(crate) files: Package,
}

impl Module {
    /// The module at `address`, such as `H4/algebra/fractions.en`. Only its `INDEX` is read now.
    pub fn new(address: &str, source: impl Source + 'static) -> Result<Self> {
        let suffix = address.rsplit_once('.').map_or("", |(_, suffix)| suffix);
        let files = Package::new(Box::new(source), suffix)?;
        let index = files.text("INDEX")?.map(|text| Index::parse(&text)).unwrap_or_default();
        Ok(Self { address: address.to_owned(), index, files })
    }

    /// The address given to [`new`](Self::new).
    pub fn address(&self) -> &str {
        &self.address
    }

    /// The module's description.
    pub fn index(&self) -> &Index {
        &self.index
    }

    fn command(&self, request: &Request) -> Result<Command> {
        let name = request.parameter("cmd").filter(|name| !name.is_empty()).unwrap_or("intro");
        let unknown = || Error::new(ErrorKind::Request, format!("`{name}` is not a value of cmd"));
        Ok(match Command::parse(name).ok_or_else(unknown)? {
            Command::Intro if !self.files.contains("intro.phtml") && !oef::needs_opening_page(self) => Command::New,
            command @ (Command::Intro | Command::Help | Command::GetFile) => command,
            _ if request.state.is_none() => Command::New,
            command => command,
        })
    }

    /// Answers one request.
    ///
    /// No `cmd` means `intro`, which is `new` for a module with no opening page. A command that
    /// continues an attempt is `new` when the request has no state.
    ///
    /// After an error, drop what the run wrote to the host and keep the state it was given.
    pub fn run(&self, request: &Request, host: Host<'_>) -> Result<Response> {
        let command = self.command(request)?;
        if let Some((language, main)) = Language::of_module(self)
            && !matches!(command, Command::Intro | Command::GetFile)
        {
            return crate::runtime::lifecycle::respond(Runtime::new(self, request, host), language, main, command);
        }
        if command != Command::GetFile {
            return lifecycle::respond(Runtime::new(self, request, host), command);
        }
        let name = request.parameter("special_parm").unwrap_or("").to_owned();
        let missing = || Error::new(ErrorKind::Request, format!("this attempt has no file `{name}`"));
        let bytes = if name == oef::PREVIEW && request.state.as_ref().is_some_and(|state| state.series.is_some()) {
            oef::preview(Runtime::new(self, request, host))?.into_bytes()
        } else {
            host.storage.read(Owner::Attempt, &format!("getfile/{name}"))?.ok_or_else(missing)?
        };
        Ok(Response { command, content: Content::File { name, bytes }, state: None, score: None, exercise: None })
    }

    /// The module's OEF exercises, by title. Their needs are sought in `library` too.
    pub fn exercises(&self, library: Option<&Library>) -> Vec<oef::Entry> {
        oef::list(self, library)
    }

    /// Runs one page of the module outside any attempt, and gives what it prints.
    /// Every parameter of the request becomes a variable, declared or not. The file's extension
    /// chooses the language: `.opus`, `.mhtml`, `.wmls`, or else WIMS's.
    ///
    /// ```
    /// # use ardoise_engine::host::{MemoryHost, MemorySource};
    /// # use ardoise_engine::{Module, Request};
    /// let module = Module::new("sums.en", MemorySource::from_iter([("double.opus", "[MULT 2 $n]")]))?;
    /// let printed = module.run_file("double.opus", &Request::new(1, [("n", "21")]), MemoryHost::default().host())?;
    /// assert_eq!(printed, "42");
    /// # Ok::<(), ardoise_engine::Error>(())
    /// ```
    pub fn run_file(&self, path: &str, request: &Request, host: Host<'_>) -> Result<String> {
        let runtime = Runtime::new(self, request, host);
        match Language::of_file(path) {
            Some(language) => crate::runtime::lifecycle::run_file(runtime, language, path),
            None => lifecycle::run_file(runtime, path),
        }
    }

    /// The two-letter code from the `INDEX`, or else from the address.
    pub(crate) fn language(&self) -> &str {
        let codes = [self.index.get("language"), self.address.rsplit('.').next().unwrap_or("")];
        codes
            .into_iter()
            .find(|code| code.len() == 2 && code.bytes().all(|letter| letter.is_ascii_lowercase()))
            .unwrap_or("en")
    }
}
