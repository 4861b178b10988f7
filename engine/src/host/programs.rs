//! Outside programs.

use std::fmt;
use std::time::Instant;

/// A program that a script can ask for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Program {
    /// PARI/GP. Its output is a transcript, with each input echoed on a line that starts with `? `.
    Pari,
    /// Maxima. Its output is a transcript, with the usual `(%i2)` prompts and `(%o2)` labels.
    Maxima,
    /// gnuplot.
    Gnuplot,
    /// A POSIX shell, for a module with [`Privilege::Shell`](crate::Privilege::Shell).
    Shell,
    /// Perl, for a module with [`Privilege::Shell`](crate::Privilege::Shell).
    Perl,
    /// chemeq, which analyses a chemical equation.
    Chemeq,
    /// Graphviz's `dot`.
    Graphviz,
    /// GNU Octave. Its output is what the script prints, or nothing if the script fails.
    Octave,
    /// Open Babel's `obabel`.
    OpenBabel,
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Pari => "pari",
            Self::Maxima => "maxima",
            Self::Gnuplot => "gnuplot",
            Self::Shell => "sh",
            Self::Perl => "perl",
            Self::Chemeq => "chemeq",
            Self::Graphviz => "graphviz",
            Self::Octave => "octave",
            Self::OpenBabel => "obabel",
        })
    }
}

/// Text for a program to run: `prelude`, `setup`, then `script`. Of these, only `prelude` can be trusted.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Job<'a> {
    /// The program.
    pub program: Program,
    /// The same for every job of this program, so a warm process need only run it once.
    pub prelude: &'static str,
    /// Run before the script. Its output is not wanted.
    pub setup: &'a str,
    /// The text whose output is wanted.
    pub script: &'a str,
    /// Command-line options, for chemeq, Graphviz and Open Babel. The engine picks them from fixed lists.
    pub arguments: &'a [&'a str],
    /// Environment variables, for the shell and Perl.
    pub environment: &'a [(String, String)],
    /// The jobs of one program that set this share their definitions, until a job that does not,
    /// an error, or the end of the request. Every other job starts afresh.
    pub keep_state: bool,
    /// When to give up.
    pub deadline: Instant,
}

impl<'a> Job<'a> {
    /// A job made of this script alone.
    pub fn new(program: Program, script: &'a str, deadline: Instant) -> Self {
        Self { program, prelude: "", setup: "", script, arguments: &[], environment: &[], keep_state: false, deadline }
    }
}

/// What a program printed for a [`Job`].
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct JobOutput {
    /// Its results.
    pub stdout: String,
    /// Its complaints.
    pub stderr: String,
}

impl JobOutput {
    /// The output of a program that printed these.
    pub fn new(stdout: String, stderr: String) -> Self {
        Self { stdout, stderr }
    }
}

/// Why a [`Job`] gave no output.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProgramError {
    /// The program cannot run here, for this reason.
    #[error("is not available: {0}")]
    Unavailable(String),
    /// No process came free in time.
    #[error("is busy; try again in a moment")]
    Busy,
    /// The job ran too long.
    #[error("ran out of time")]
    TimedOut,
    /// The job printed too much.
    #[error("printed too much")]
    TooMuchOutput,
    /// The process ended in the middle of the job.
    #[error("stopped before it had answered")]
    Stopped,
    /// The script left something open, or the program asked a question. Unlike the other errors,
    /// this one lets the module go on, with an empty result.
    #[error("is waiting for more input: the text is unfinished, or it asked a question")]
    Unfinished,
}

/// Runs outside programs for one request. The host is responsible for confining them.
///
/// ```
/// use ardoise_engine::host::{Job, JobOutput, MemoryHost, MemorySource, ProgramError, Programs};
/// use ardoise_engine::{Module, Request};
///
/// struct Closed;
///
/// impl Programs for Closed {
///     fn run(&mut self, job: &Job<'_>) -> Result<JobOutput, ProgramError> {
///         Err(ProgramError::Unavailable(format!("work out {} by hand", job.script)))
///     }
/// }
///
/// let module = Module::new("sums.en", MemorySource::from_iter([("main.phtml", "!exec pari 6*7")]))?;
/// let refusal = module.run(&Request::default(), MemoryHost::default().host_with(&mut Closed)).unwrap_err();
/// assert_eq!(refusal.message(), "pari is not available: work out 6*7 by hand");
/// # Ok::<(), ardoise_engine::Error>(())
/// ```
pub trait Programs {
    /// Runs the job and returns what it printed.
    fn run(&mut self, job: &Job<'_>) -> Result<JobOutput, ProgramError>;
}

/// A host with no outside program: asking for one is an error that names it.
#[derive(Debug, Clone, Copy, Default)]
pub struct NoPrograms;

impl Programs for NoPrograms {
    fn run(&mut self, _: &Job<'_>) -> Result<JobOutput, ProgramError> {
        Err(ProgramError::Unavailable("this host runs no outside program".to_owned()))
    }
}
