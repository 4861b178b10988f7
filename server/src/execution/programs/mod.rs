//! The outside programs that scripts call: PARI/GP, Maxima, gnuplot, `sh`, Perl and the optional ones, all confined.
//!
//! Make one [`Pools`] for the process, and call [`Pools::for_request`] for each request.

mod maxima;
mod one_shot;
mod optional;
mod pari;
mod pool;
mod process;
mod sandbox;
#[cfg(test)]
mod tests;
mod warm_up;

use std::{
    collections::HashMap,
    ffi::OsString,
    num::NonZeroUsize,
    sync::{Arc, LazyLock},
    time::{Duration, Instant},
};

use ardoise_engine::host::{Job, JobOutput, Program, ProgramError, Programs};

use self::{
    maxima::Maxima,
    one_shot::Gnuplot,
    pari::Pari,
    pool::{Pool, Session},
};

const ANSWERS_KEPT: usize = 256;
const LARGEST_ANSWER_KEPT: usize = 4096;
const OPT_OUT_VARIABLE: &str = "ARDOISE_ALLOW_UNCONFINED";

/// Why the kernel cannot confine programs, if it cannot.
static KERNEL: LazyLock<Result<(), String>> = LazyLock::new(sandbox::check_kernel);

pub struct Settings {
    /// The most processes kept of each program.
    pub workers: NonZeroUsize,
    /// How many more start, ahead of need, once a request has had to wait for one.
    pub spares: usize,
    /// How long one call may run.
    pub time_limit: Duration,
    /// How long a call may wait for a free worker.
    pub wait_limit: Duration,
    /// Where programs are looked for, in the form of `PATH`.
    pub search_path: OsString,
    /// Whether to run programs on a kernel that cannot confine them.
    pub allow_unconfined: bool,
}

impl Default for Settings {
    /// Reads `PATH` and the operator's `ARDOISE_ALLOW_UNCONFINED`.
    fn default() -> Self {
        let cores = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        Self {
            workers: cores.saturating_add(2),
            spares: 0,
            time_limit: Duration::from_secs(6),
            wait_limit: Duration::from_secs(4),
            search_path: std::env::var_os("PATH").unwrap_or_else(|| "/usr/bin:/bin".into()),
            allow_unconfined: std::env::var_os(OPT_OUT_VARIABLE).is_some_and(|value| value == "1"),
        }
    }
}

impl Settings {
    fn deadline(&self, job: &Job<'_>) -> Instant {
        job.deadline.min(Instant::now() + self.time_limit)
    }
}

/// Whether programs run confined, or why they must not run at all.
fn is_confined(settings: &Settings) -> Result<bool, String> {
    match &*KERNEL {
        Ok(()) => Ok(true),
        Err(_) if settings.allow_unconfined => Ok(false),
        Err(cause) => Err(format!(
            "this kernel cannot confine outside programs ({cause}); use Linux 5.13 or later with \
             Landlock, or set {OPT_OUT_VARIABLE}=1 if you trust every module"
        )),
    }
}

/// The warm workers of every program. Nothing starts until a script needs it; clones share them.
#[derive(Clone)]
pub struct Pools(Arc<Shared>);

struct Shared {
    pari: Pool<Pari>,
    maxima: Pool<Maxima>,
    gnuplot: Pool<Gnuplot>,
    settings: Arc<Settings>,
}

impl Default for Pools {
    fn default() -> Self {
        Self::new(Settings::default())
    }
}

impl Pools {
    pub fn new(settings: Settings) -> Self {
        let settings = Arc::new(settings);
        Self(Arc::new(Shared {
            pari: Pool::new(&settings),
            maxima: Pool::new(&settings),
            gnuplot: Pool::new(&settings),
            settings,
        }))
    }

    /// What the operator should be told at start-up, if programs cannot be confined.
    pub fn confinement_warning(&self) -> Option<String> {
        match is_confined(&self.0.settings) {
            Ok(true) => None,
            Ok(false) => Some(format!("outside programs run unconfined, as {OPT_OUT_VARIABLE} allows")),
            Err(refusal) => Some(refusal),
        }
    }

    /// The programs for one request. Its calls block; dropping it gives its workers back.
    pub fn for_request(&self) -> RequestPrograms {
        RequestPrograms { pools: self.clone(), pari: None, maxima: None, answered: HashMap::new() }
    }
}

/// Runs the jobs of one request, and holds the sessions that the request keeps open.
pub struct RequestPrograms {
    pari: Option<Session<Pari>>,
    maxima: Option<Session<Maxima>>,
    pools: Pools,
    /// Exercises ask the same thing many times in a loop, and a fresh session with the same seed gives the same answer.
    answered: HashMap<(&'static str, String), JobOutput>,
}

impl Programs for RequestPrograms {
    fn run(&mut self, job: &Job<'_>) -> Result<JobOutput, ProgramError> {
        if job.keep_state {
            return self.run_once(job);
        }
        if !matches!(job.program, Program::Pari | Program::Maxima | Program::Chemeq | Program::Octave) {
            return self.run_or_retry(job);
        }
        let question = (job.prelude, format!("{}{:?}\0{}\0{}", job.program, job.arguments, job.setup, job.script));
        if let Some(output) = self.answered.get(&question) {
            return Ok(output.clone());
        }
        let output = self.run_or_retry(job)?;
        let is_small = question.1.len() + output.stdout.len() + output.stderr.len() <= LARGEST_ANSWER_KEPT;
        if is_small && self.answered.len() < ANSWERS_KEPT {
            self.answered.insert(question, output.clone());
        }
        Ok(output)
    }
}

impl RequestPrograms {
    fn run_or_retry(&mut self, job: &Job<'_>) -> Result<JobOutput, ProgramError> {
        match self.run_once(job) {
            // The worker may have been killed, for want of memory say, through no fault of this job.
            Err(ProgramError::Stopped) => self.run_once(job),
            outcome => outcome,
        }
    }

    fn run_once(&mut self, job: &Job<'_>) -> Result<JobOutput, ProgramError> {
        let pools = &*self.pools.0;
        match job.program {
            Program::Pari => pools.pari.run(job, &mut self.pari),
            Program::Maxima => pools.maxima.run(job, &mut self.maxima),
            Program::Gnuplot => pools.gnuplot.run(job, &mut None),
            Program::Shell => one_shot::interpret(["sh", "dash", "-c"], job, &pools.settings),
            Program::Perl => one_shot::interpret(["perl", "perl-base", "-e"], job, &pools.settings),
            Program::Chemeq => optional::CHEMEQ.run(job, &pools.settings),
            Program::Graphviz => optional::GRAPHVIZ.run(job, &pools.settings),
            Program::Octave => optional::run_octave(job, &pools.settings),
            Program::OpenBabel => optional::OPEN_BABEL.run(job, &pools.settings),
            other => Err(ProgramError::Unavailable(format!("this server does not run {other}"))),
        }
    }
}

/// Every word of `text` that a program could read as a name, in strings and comments too.
fn names(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .map(|word| word.trim_start_matches(|c: char| c.is_ascii_digit()))
        .filter(|name| !name.is_empty())
}

/// A line that a script cannot guess, and so cannot print to pass for the end of an answer.
fn new_marker() -> String {
    format!("{:032x}", rand::random::<u128>())
}
