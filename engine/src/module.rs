//! A teaching module.

use crate::error::{Error, ErrorKind, Result};
use crate::host::Source;
use crate::package::Package;
use crate::{Command, Index, Request};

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

    /// The command that a request will run.
    ///
    /// No `cmd` means `intro`, which is `new` for a module with no opening page.
    /// A command that continues an attempt is `new` when the request has no state.
    pub fn command(&self, request: &Request) -> Result<Command> {
        let name = request.parameter("cmd").filter(|name| !name.is_empty()).unwrap_or("intro");
        let unknown = || Error::new(ErrorKind::Request, format!("`{name}` is not a value of cmd"));
        Ok(match Command::parse(name).ok_or_else(unknown)? {
            Command::Intro if !self.files.contains("intro.phtml") => Command::New,
            command @ (Command::Intro | Command::Help | Command::GetFile) => command,
            _ if request.state.is_none() => Command::New,
            command => command,
        })
    }
}
