//! Outside programs.

use std::time::Instant;

use super::HostError;

/// A program that a script can ask for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Program {
    /// PARI/GP.
    Pari,
    /// Maxima.
    Maxima,
    /// gnuplot.
    Gnuplot,
}

/// What a program printed.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct ProgramOutput {
    /// Its results.
    pub output: String,
    /// Its complaints.
    pub errors: String,
}

/// Runs outside programs for one request.
pub trait Programs {
    /// Gives `input` to the program and returns what it printed, by `deadline`.
    fn run(&mut self, program: Program, input: &str, deadline: Instant) -> Result<ProgramOutput, HostError>;
}

/// A host with no outside program: asking for one is an error that names it.
#[derive(Debug, Clone, Copy, Default)]
pub struct NoPrograms;

impl Programs for NoPrograms {
    fn run(&mut self, program: Program, _: &str, _: Instant) -> Result<ProgramOutput, HostError> {
        Err(HostError::new(format!("{program:?} is not available on this host")))
    }
}
