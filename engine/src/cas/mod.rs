//! The dialects of PARI/GP, Maxima and Octave that WIMS scripts speak: what goes in, and what comes out.

pub(crate) mod guard;
mod maxima;
pub(crate) mod octave;
mod pari;

use std::time::Instant;

use crate::error::{Error, ErrorKind, Result};
use crate::host::{Job, JobOutput, Program, ProgramError, Programs};

/// Gives a script variable's value, empty if it is not set.
pub(crate) type Lookup<'a> = &'a dyn Fn(&str) -> String;

/// A computer algebra system.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum System {
    Pari,
    Maxima,
}

impl System {
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        match name {
            "pari" => Some(Self::Pari),
            "maxima" => Some(Self::Maxima),
            _ => None,
        }
    }

    fn program(self) -> Program {
        match self {
            Self::Pari => Program::Pari,
            Self::Maxima => Program::Maxima,
        }
    }

    fn rewrite(self, script: &str) -> String {
        match self {
            Self::Pari => pari::rewrite(script),
            Self::Maxima => maxima::rewrite(script),
        }
    }
}

/// One `!exec pari` or `!exec maxima`.
pub(crate) struct Call<'a> {
    pub(crate) system: System,
    pub(crate) script: &'a str,
    /// For the precisions and the `pari_header` and `maxima_header` variables.
    pub(crate) variable: Lookup<'a>,
    /// Whether `wims_multiexec` names the system.
    pub(crate) keep_state: bool,
    pub(crate) is_for_exercise: bool,
    pub(crate) deadline: Instant,
}

/// The algebra of one request.
#[derive(Debug)]
pub(crate) struct Algebra {
    seed: u32,
    /// For each system, the precision of the session that is kept open, if there is one.
    kept_precision: [Option<u32>; 2],
}

impl Algebra {
    /// Every session starts its random stream from `seed`, the one picked for the request.
    pub(crate) fn new(seed: u32) -> Self {
        Self { seed: seed & 0x7fff_ffff, kept_precision: [None; 2] }
    }

    /// Returns the result in `stdout`, and in `stderr` the text for `wims_exec_error`.
    pub(crate) fn run(&mut self, call: &Call<'_>, programs: &mut dyn Programs) -> Result<JobOutput> {
        let system = call.system;
        match (call.script.trim(), system) {
            ("", _) => return Ok(JobOutput::default()),
            ("about", System::Pari) => return Ok(about("https://pari.math.u-bordeaux.fr/", "PARI/GP")),
            ("about", System::Maxima) => return Ok(about("https://maxima.sourceforge.io/", "Maxima")),
            _ => {}
        }
        let script = system.rewrite(call.script);
        let kept = self.kept_precision[system as usize].take().filter(|_| call.keep_state);
        let precision = kept.unwrap_or_else(|| setting(call, &format!("{}_precision", system.program()), 20));
        let setup = if kept.is_some() { String::new() } else { self.setup(call, &script, precision) };
        let prelude = match system {
            System::Pari => pari::PRELUDE.as_str(),
            System::Maxima if call.is_for_exercise => maxima::EXERCISE_PRELUDE.as_str(),
            System::Maxima => maxima::PRELUDE,
        };
        let job = Job::new(system.program(), &script, call.deadline);
        let job = Job { prelude, setup: &setup, keep_state: call.keep_state, ..job };
        let output = programs.run(&job);
        self.kept_precision[system as usize] = (call.keep_state && output.is_ok()).then_some(precision);
        let JobOutput { stdout, stderr } = settle(job.program, output)?;
        let mut stdout = match system {
            System::Pari => pari::results(&stdout, precision),
            System::Maxima => maxima::results(&stdout),
        };
        stdout.truncate(stdout.trim_end().len());
        Ok(JobOutput { stdout, stderr })
    }

    fn setup(&self, call: &Call<'_>, script: &str, precision: u32) -> String {
        let mut headers = String::new();
        for suffix in ["", "_1", "_2", "_3", "_4", "_5", "_6", "_7", "_8"] {
            let header = (call.variable)(&format!("{}_header{suffix}", call.system.program()));
            if !header.is_empty() {
                headers += &(call.system.rewrite(&header) + "\n");
            }
        }
        // Defining a name costs about as much as a small script, so unused ones are left out.
        let may_use = |name: &str| call.keep_state || mentions(script, name) || mentions(&headers, name);
        let setup = match call.system {
            System::Pari => pari::setup(self.seed, precision, setting(call, "pari_serieslength", 8), may_use),
            System::Maxima => maxima::setup(self.seed, precision, may_use),
        };
        setup + &headers
    }
}

/// Sorts a job's failure: unfinished input gives an empty result, and the rest stop the run.
pub(crate) fn settle(program: Program, output: Result<JobOutput, ProgramError>) -> Result<JobOutput> {
    output.or_else(|error| {
        let message = format!("{program} {error}");
        match error {
            ProgramError::Unfinished => Ok(JobOutput { stdout: String::new(), stderr: message }),
            ProgramError::TimedOut | ProgramError::TooMuchOutput => Err(Error::limit(message)),
            _ => Err(Error::new(ErrorKind::Host, message)),
        }
    })
}

fn about(url: &str, name: &str) -> JobOutput {
    let stdout = format!("<a target=\"_blank\" href=\"{url}\">{name}</a>");
    JobOutput { stdout, stderr: String::new() }
}

fn setting(call: &Call<'_>, name: &str, default: u32) -> u32 {
    (call.variable)(name).trim().parse().unwrap_or(default)
}

fn mentions(text: &str, name: &str) -> bool {
    text.split(|c: char| !c.is_ascii_alphanumeric()).any(|word| word == name)
}

/// What both systems get: ASCII only, and `K` for `_`.
fn plain_ascii(script: &str) -> String {
    let plain = |c| match c {
        '_' => 'K',
        '\n' | '\t' | ' '..='~' => c,
        _ => ' ',
    };
    script.chars().map(plain).collect()
}

/// Disables each match of `word` that `applies` to, by making `J` its second letter. WIMS does this
/// for safety. Here confinement gives the safety, but the changed names show in results.
fn disable_name(text: &mut String, word: &str, applies: impl Fn(&str, &str) -> bool) {
    let mut from = 0;
    while let Some(at) = text[from..].find(word).map(|found| from + found) {
        if applies(&text[..at], &text[at + word.len()..]) {
            text.replace_range(at + 1..at + 2, "J");
        }
        from = at + 1;
    }
}

/// What lies between `open` and its matching bracket, if that bracket ends `text`.
fn unwrap<'a>(text: &'a str, open: &str, close: char) -> &'a str {
    let Some(inner) = text.strip_prefix(open).and_then(|rest| rest.strip_suffix(close)) else { return text };
    let depth = inner.bytes().try_fold(0_usize, |depth, byte| match byte {
        b'(' | b'[' | b'{' => Some(depth + 1),
        b')' | b']' | b'}' => depth.checked_sub(1),
        _ => Some(depth),
    });
    if depth == Some(0) { inner } else { text }
}

/// The text that follows each line starting with `prompt`, up to the next such line.
fn after_prompts<'a>(transcript: &'a str, prompt: &str) -> Vec<Vec<&'a str>> {
    let mut answers: Vec<Vec<&str>> = Vec::new();
    for line in transcript.lines() {
        if line.starts_with(prompt) {
            answers.push(Vec::new());
        } else if let Some(answer) = answers.last_mut() {
            answer.push(line);
        }
    }
    answers
}
