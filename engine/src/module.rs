//! Runs a module: puts the engine together, and picks the language for a request.

use crate::error::{Error, ErrorKind, Result};
use crate::host::{Host, Owner};
use crate::runtime::language::{self, Engine, Language, Languages};
use crate::runtime::{self, Runtime};
use crate::wims::extension::Extended;
use crate::{Command, Content, Library, Module, Request, Response, metahtml, oef, opus, wims, wmlscript};

impl Languages for Engine {
    const ALL: &[&dyn Language] = &[&opus::Opus, &metahtml::MetaHtml, &wmlscript::WmlScript];
}

impl Extended for Engine {
    type Extension = oef::Session;
}

impl Module {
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
        let mut response = self.respond(request, host).map_err(|error| oef::trace_to_source(self, error))?;
        if let (Content::Page(page), Some(files_url)) = (&mut response.content, &request.files_url) {
            let texts = [&mut page.head, &mut page.body].into_iter().chain(&mut page.unmarked_body);
            texts.for_each(|html| runtime::data_urls::authorise(html, files_url));
        }
        Ok(response)
    }

    fn respond(&self, request: &Request, host: Host<'_>) -> Result<Response> {
        let command = self.command(request)?;
        if let Some(language) = language::of_module(self)
            && !matches!(command, Command::Intro | Command::GetFile)
        {
            return runtime::lifecycle::respond(Runtime::new(self, request, host), language, command);
        }
        if command != Command::GetFile {
            return wims::lifecycle::respond(Runtime::new(self, request, host), command);
        }
        let name = request.parameter("special_parm").unwrap_or("").to_owned();
        let missing = || Error::new(ErrorKind::Request, format!("this attempt has no file `{name}`"));
        let bytes = if name == oef::PREVIEW && request.state.as_ref().is_some_and(|state| state.series.is_some()) {
            oef::preview(Runtime::new(self, request, host))?.into_bytes()
        } else {
            host.storage.read(Owner::Attempt, &format!("getfile/{name}"))?.ok_or_else(missing)?
        };
        Ok(Response::new(command, Content::File { name, bytes }, None))
    }

    /// The module's OEF exercises, by title. Their needs are sought in `library` too.
    pub fn exercises(&self, library: Option<&Library>) -> Vec<oef::Entry> {
        oef::list(self, library)
    }

    /// The words of the OEF exercise `name`, if it has a source that compiles.
    pub fn wording(&self, name: &str) -> Option<oef::Wording> {
        oef::wording(self, name)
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
        match language::of_file(path) {
            Some(language) => runtime::lifecycle::run_file(runtime, language, path),
            None => wims::lifecycle::run_file(runtime, path),
        }
    }
}
