//! The programs that a server may lack. Each call starts one, which reads its standard input.

use std::path::PathBuf;

use ardoise_engine::host::{Job, JobOutput, ProgramError};

use super::{
    Settings, new_marker,
    one_shot::finish,
    process::{Process, bare_command, locate},
    sandbox::{Rights, Spawning},
};

pub(super) struct Optional {
    name: &'static str,
    package: &'static str,
    arguments: &'static [&'static str],
    /// Its data, besides the system's libraries.
    read: &'static [&'static str],
    spawning: Spawning,
}

pub(super) const CHEMEQ: Optional =
    Optional { name: "chemeq", package: "chemeq", arguments: &[], read: &[], spawning: Spawning::Nothing };

/// It measures its labels with Pango, which loads fonts in threads.
pub(super) const GRAPHVIZ: Optional = Optional {
    name: "dot",
    package: "graphviz",
    arguments: &[],
    read: &["/etc/fonts", "/usr/share/fontconfig", "/usr/share/fonts", "/var/cache/fontconfig"],
    spawning: Spawning::Threads,
};

pub(super) const OPEN_BABEL: Optional = Optional {
    name: "obabel",
    package: "openbabel",
    arguments: &[],
    read: &["/usr/share/openbabel"],
    spawning: Spawning::Nothing,
};

/// It waits for signals in a thread. Its input goes through `eval`, because a function that is piped in is lost.
const OCTAVE: Optional = Optional {
    name: "octave-cli",
    package: "octave",
    arguments: &["--quiet", "--norc", "--no-history", "--eval", "eval(fread(stdin, Inf, '*char')');"],
    read: &["/usr/share/octave"],
    spawning: Spawning::Threads,
};

impl Optional {
    pub(super) fn run(&self, job: &Job<'_>, settings: &Settings) -> Result<JobOutput, ProgramError> {
        let mut command = bare_command(locate(settings, self.name, self.package)?);
        command.args(self.arguments).args(job.arguments);
        // Octave complains of a current folder that it cannot read.
        command.current_dir("/usr/lib");
        // Numerical libraries would otherwise start a thread on each core.
        command.env("OMP_NUM_THREADS", "1").env("OPENBLAS_NUM_THREADS", "1");
        let rights = Rights { read: self.read.iter().map(PathBuf::from).collect(), spawning: self.spawning };
        let mut process = Process::start(command, &rights, settings)?;
        process.send(&format!("{}\n", job.script));
        finish(&mut process, settings.deadline(job))
    }
}

/// Octave stops at its first error, and the job then has no result.
pub(super) fn run_octave(job: &Job<'_>, settings: &Settings) -> Result<JobOutput, ProgramError> {
    let marker = new_marker();
    let input = [job.prelude, "\n", job.setup, "\nputs('", &marker, "');\n", job.script, "\nputs('", &marker, "');"];
    let input = input.concat();
    let output = OCTAVE.run(&Job::new(job.program, &input, job.deadline), settings)?;
    let result = output.stdout.split_once(&marker).and_then(|(_, rest)| rest.split_once(&marker));
    Ok(JobOutput::new(result.map_or("", |(result, _)| result).to_owned(), output.stderr))
}
