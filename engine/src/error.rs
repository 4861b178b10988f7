//! The one error type of the engine.

use std::fmt;

/// The family of an [`Error`], which tells who can mend it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The module is at fault: its author has to mend it.
    Script,
    /// The request is at fault, for instance an answer with unbalanced brackets.
    /// Nothing ran, so the learner can try again.
    Request,
    /// The run passed one of its [`Limits`](crate::Limits).
    Limit,
    /// The module used a command that it was not [granted](crate::Grants).
    Untrusted,
    /// The host could not do what was asked: a missing program, a full quota, a lost database.
    Host,
}

/// A line of a module's file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The path within the module or the script library.
    pub file: String,
    /// The line, from 1.
    pub line: u32,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// Why a run stopped, and where.
///
/// It displays as `file:line: cause`, then one line for each file that led there.
#[derive(Debug, Clone)]
pub struct Error(Box<Detail>);

#[derive(Debug, Clone)]
struct Detail {
    kind: ErrorKind,
    message: String,
    trace: Vec<Location>,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self(Box::new(Detail { kind, message, trace: Vec::new() }))
    }

    pub(crate) fn script(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Script, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    /// Adds the next place outwards: first the faulty line, then each line that read its file.
    pub(crate) fn at(mut self, file: &str, line: u32) -> Self {
        let file = file.to_owned();
        self.0.trace.push(Location { file, line });
        self
    }

    /// Gives the error its place, if it has none yet and the code comes from a file.
    pub(crate) fn located(self, file: Option<&str>, line: impl FnOnce() -> u32) -> Self {
        match file {
            Some(file) if self.trace().is_empty() => self.at(file, line()),
            _ => self,
        }
    }

    /// Renames each place of the trace.
    pub(crate) fn relocated(mut self, relocate: impl Fn(&Location) -> Location) -> Self {
        self.0.trace.iter_mut().for_each(|place| *place = relocate(place));
        self
    }

    /// The family of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without its place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The faulty line, then the chain of reads that led to it, innermost first.
    pub fn trace(&self) -> &[Location] {
        &self.0.trace
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((place, callers)) = self.trace().split_first() else {
            return f.write_str(self.message());
        };
        write!(f, "{place}: {}", self.message())?;
        callers.iter().try_for_each(|caller| write!(f, "\n  read from {caller}"))
    }
}

impl std::error::Error for Error {}
