//! The dialect of Octave that WIMS scripts speak.

use std::time::Instant;

use super::{Lookup, settle};
use crate::error::Result;
use crate::host::{Job, JobOutput, Program, ProgramError, Programs};

/// Scripts call the distributions without loading their package, which may be absent.
const PRELUDE: &str = "split_long_rows(false); try, pkg load statistics; end";
const GENERATORS: [&str; 5] = ["rand", "randn", "rande", "randg", "randp"];
const DEFAULT_DIGITS: u32 = 9;
const MOST_DIGITS: u32 = 16;

/// The Octave calls of one request. Each runs in a new process.
#[derive(Debug, Default)]
pub(crate) struct Octave {
    /// How many calls may have drawn at random, so that the next draws other numbers.
    draws: u32,
    /// The calls that share their definitions, which are run again before the next one.
    kept: String,
}

/// One `!exec octave`.
pub(crate) struct Call<'a> {
    pub(crate) script: &'a str,
    /// For `octave_precision` and `octave_header`.
    pub(crate) variable: Lookup<'a>,
    pub(crate) keep_state: bool,
    pub(crate) seed: u32,
    pub(crate) deadline: Instant,
}

impl Octave {
    pub(crate) fn run(&mut self, call: &Call<'_>, programs: &mut dyn Programs) -> Result<JobOutput> {
        let script = call.script.trim();
        match script {
            "" => return Ok(JobOutput::default()),
            "about" => return Ok(super::about("https://octave.org/", "Octave")),
            _ => {}
        }
        if !call.keep_state {
            self.kept.clear();
        }
        self.draws += u32::from(script.contains("rand") || script.contains("rnd"));
        let seeding = GENERATORS.map(|name| format!("{name}('state',[{},{}]);", call.seed, self.draws)).concat();
        let digits = (call.variable)("octave_precision").trim().parse().unwrap_or(DEFAULT_DIGITS).clamp(1, MOST_DIGITS);
        let header = if self.kept.is_empty() { (call.variable)("octave_header") } else { String::new() };
        let own_setup = format!("{seeding}output_precision({digits});\n{header}\n");
        let setup = format!("{}{own_setup}", self.kept);
        let job = Job { prelude: PRELUDE, setup: &setup, ..Job::new(Program::Octave, script, call.deadline) };
        let JobOutput { stdout, stderr } = match programs.run(&job) {
            // This is how scripts find out whether to use Octave, or to do without.
            Err(ProgramError::Unavailable(_)) if script.starts_with("pkg list") => JobOutput::default(),
            outcome => settle(Program::Octave, outcome)?,
        };
        let may_define = script.contains('=') || script.contains("function");
        if call.keep_state && may_define && !stderr.lines().any(|line| line.starts_with("error: ")) {
            self.kept = format!("{setup}{script}\n");
        }
        Ok(JobOutput { stdout: results(&stdout), stderr })
    }
}

/// The output without its `ans =`, its margins and the zeros that pad its decimals.
fn results(output: &str) -> String {
    let lines = output.trim_end().lines().map(str::trim);
    let lines = lines.map(|line| without_padding(line.strip_prefix("ans =").unwrap_or(line).trim_start()));
    Vec::from_iter(lines).join("\n")
}

fn without_padding(line: &str) -> String {
    let mut parts = line.split('.');
    let mut short = parts.next().unwrap_or("").to_owned();
    for part in parts {
        let (decimals, rest) = part.split_at(part.bytes().take_while(u8::is_ascii_digit).count());
        let needed = decimals.trim_end_matches('0').len().max(1).min(decimals.len());
        short.extend([".", &decimals[..needed], rest]);
    }
    short
}
