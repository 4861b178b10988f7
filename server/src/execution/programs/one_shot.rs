//! Programs whose process serves a single job.

use std::{path::PathBuf, time::Instant};

use ardoise_engine::host::{Job, JobOutput, ProgramError};

use super::{
    Settings,
    pool::Worker,
    process::{Process, bare_command, locate},
    sandbox::{Rights, Spawning},
};

/// Started ahead of its job, because loading its libraries takes longer than most plots.
pub(super) struct Gnuplot(Process);

impl Worker for Gnuplot {
    fn start(prelude: &'static str, settings: &Settings) -> Result<Self, ProgramError> {
        let mut command = bare_command(locate(settings, "gnuplot", "gnuplot-nox")?);
        command.arg("--default-settings");
        let rights = Rights { read: vec!["/usr/share/gnuplot".into()], spawning: Spawning::Nothing };
        let mut process = Process::start(command, &rights, settings)?;
        process.send(prelude);
        Ok(Self(process))
    }

    fn is_pristine(&mut self, _deadline: Instant) -> bool {
        self.0.is_running()
    }

    fn is_undoable(&self, _source: &str) -> bool {
        false
    }

    fn run(&mut self, job: &Job<'_>, deadline: Instant) -> Result<JobOutput, ProgramError> {
        self.0.send(&format!("{}\n{}\n", job.setup, job.script));
        finish(&mut self.0, deadline)
    }

    fn begin_reset(&mut self) -> bool {
        false
    }
}

/// Runs the script with an interpreter that may start the system's ordinary tools.
pub(super) fn interpret(
    [name, package, flag]: [&str; 3],
    job: &Job<'_>,
    settings: &Settings,
) -> Result<JobOutput, ProgramError> {
    let mut command = bare_command(locate(settings, name, package)?);
    command.args([flag, job.script]).envs(job.environment.iter().map(|(name, value)| (name, value)));
    let read = ["/bin", "/usr/bin", "/usr/share/perl", "/usr/share/perl5", "/dev/urandom"];
    let rights = Rights { read: read.map(PathBuf::from).into(), spawning: Spawning::Processes };
    let mut process = Process::start(command, &rights, settings)?;
    finish(&mut process, settings.deadline(job))
}

pub(super) fn finish(process: &mut Process, deadline: Instant) -> Result<JobOutput, ProgramError> {
    let stdout = process.read_to_end(deadline)?;
    Ok(JobOutput::new(stdout, process.take_errors()))
}
