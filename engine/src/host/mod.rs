//! The traits through which a script reaches anything outside itself.
//!
//! The engine opens no file, socket or process. A module's own files come from a [`Source`];
//! everything else comes from the three parts of a [`Host`]. [`MemoryHost`] needs no set-up.

pub(crate) mod index;
mod memory;
pub(crate) mod module;
pub(crate) mod package;
mod programs;
mod records;

use std::fmt;
use std::sync::Arc;
use std::time::SystemTime;

pub use self::memory::{MemoryHost, MemorySite, MemorySource, MemoryStorage};
pub use self::programs::{Job, JobOutput, NoPrograms, Program, ProgramError, Programs};
pub use self::records::{Record, Records};
use crate::error::{Error, ErrorKind};
use crate::{Library, Module};

/// Why the host could not do what a script asked. The text is shown to the module's author.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub struct HostError(String);

impl From<HostError> for Error {
    fn from(error: HostError) -> Self {
        Self::new(ErrorKind::Host, error.to_string())
    }
}

impl HostError {
    /// An error with this explanation.
    pub fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}

/// The files of a module version or of a script library. They must never change.
///
/// Paths are relative, with `/` between their parts, and never hold `..`.
pub trait Source: Send + Sync {
    /// The content of a file, or `None` if there is none at this path.
    /// The engine keeps what it parses, so a script is asked for once.
    fn read(&self, path: &str) -> Result<Option<Vec<u8>>, HostError>;

    /// The path of every file. Asked once; the engine reads no path outside this list.
    fn paths(&self) -> Result<Vec<String>, HostError>;
}

/// Who owns a written file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Owner {
    /// The module: every attempt sees the file, laid over the module's own.
    Module,
    /// The attempt alone: `getfile/…`, `TEMP_…` and generated pictures.
    Attempt,
}

/// The files that scripts write, and the module's name-value databases.
///
/// A read sees the writes made before it in the same run. A host that wants a request to be
/// atomic holds the writes back, and drops them if the run fails.
pub trait Storage {
    /// The content of a file, or `None` if there is none at this path.
    fn read(&mut self, owner: Owner, path: &str) -> Result<Option<Vec<u8>>, HostError>;

    /// Creates or replaces a file.
    fn write(&mut self, owner: Owner, path: &str, content: Vec<u8>) -> Result<(), HostError>;

    /// Gives the attempt a file that stands for the module's own file at `original`, and tells whether it did.
    ///
    /// It is called once the script has ended, for pictures whose name is hidden. By default the engine writes a copy.
    fn link(&mut self, path: &str, original: &str) -> Result<bool, HostError> {
        let _ = (path, original);
        Ok(false)
    }

    /// The paths that start with `prefix`.
    fn list(&mut self, owner: Owner, prefix: &str) -> Result<Vec<String>, HostError>;

    /// Deletes a file, if there is one.
    fn remove(&mut self, owner: Owner, path: &str) -> Result<(), HostError>;

    /// The lines of one record. The cost should not depend on the size of the database.
    fn record(&mut self, database: &str, key: &str) -> Result<Option<String>, HostError>;

    /// Every record, in the order in which their keys were first put.
    fn records(&mut self, database: &str) -> Result<Vec<Record>, HostError>;

    /// Creates or replaces these records.
    fn put_records(&mut self, database: &str, records: Vec<Record>) -> Result<(), HostError>;

    /// Deletes every record of a database.
    fn remove_records(&mut self, database: &str) -> Result<(), HostError>;
}

/// A message from `!mailto`, as the script wrote it: the host checks the address.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mail {
    /// The recipient.
    pub to: String,
    /// The subject, on one line.
    pub subject: String,
    /// The text.
    pub body: String,
}

/// Where the learner stands on one exercise of a sheet, for `!getscore` and its relatives.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Standing {
    /// The points that the teacher asks for.
    pub required: f64,
    /// The exercise's weight in its sheet.
    pub weight: f64,
    /// The points earned, up to `required`.
    pub points: f64,
    /// The mean score, in which recent ones count more.
    pub quality: f64,
    /// The sum of the best scores.
    pub best: f64,
    /// The lowest of the best scores.
    pub level: f64,
    /// The latest score.
    pub last: f64,
    /// How many draws were scored.
    pub tries: u32,
    /// How many draws were made.
    pub draws: u32,
}

/// The installation around a module. Every method has a default.
///
/// ```
/// use std::time::SystemTime;
///
/// use ardoise_engine::host::{Host, MemorySource, MemoryStorage, NoPrograms, Site};
/// use ardoise_engine::{Module, Request};
///
/// struct StoppedClock;
///
/// impl Site for StoppedClock {
///     fn now(&self) -> SystemTime {
///         SystemTime::UNIX_EPOCH
///     }
/// }
///
/// let module = Module::new("clock.en", MemorySource::from_iter([("main.phtml", "$wims_now")]))?;
/// let (mut storage, mut programs, mut site) = (MemoryStorage::default(), NoPrograms, StoppedClock);
/// let host = Host::new(&mut storage, &mut programs, &mut site);
/// assert_eq!(module.run_file("main.phtml", &Request::default(), host)?.trim(), "19700101.00:00:00");
/// # Ok::<(), ardoise_engine::Error>(())
/// ```
pub trait Site {
    /// The imported WIMS `scripts` folder, searched after the module.
    fn library(&mut self) -> Result<Option<Arc<Library>>, HostError> {
        Ok(None)
    }

    /// Another module, for `!module` and `datamodule/`.
    fn module(&mut self, _address: &str) -> Result<Option<Arc<Module>>, HostError> {
        Ok(None)
    }

    /// The present.
    fn now(&self) -> SystemTime {
        SystemTime::now()
    }

    /// How many seconds the site's clocks are ahead of UTC.
    fn utc_offset(&self) -> i32 {
        0
    }

    /// The learner's standing on each exercise of each sheet of their class, in order.
    fn standings(&mut self) -> Result<Vec<Vec<Standing>>, HostError> {
        Ok(Vec::new())
    }

    /// Receives what OPUS's debug flags report, for a request that [allows them](crate::Request::debug).
    fn debug(&mut self, _report: &str) {}

    /// Queues a message. Only called for a module that was granted mail.
    fn send_mail(&mut self, _mail: Mail) -> Result<(), HostError> {
        Err(HostError::new("this site sends no mail"))
    }
}

/// Everything that one run can reach.
pub struct Host<'a> {
    pub(crate) storage: &'a mut dyn Storage,
    pub(crate) programs: &'a mut dyn Programs,
    pub(crate) site: &'a mut dyn Site,
}

impl<'a> Host<'a> {
    /// A host made of these three parts.
    pub fn new(storage: &'a mut dyn Storage, programs: &'a mut dyn Programs, site: &'a mut dyn Site) -> Self {
        Self { storage, programs, site }
    }
}

impl fmt::Debug for Host<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Host").finish_non_exhaustive()
    }
}
