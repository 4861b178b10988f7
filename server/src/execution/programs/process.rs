//! A child process, spoken to through pipes within limits on time and output.

use std::{
    io::{self, Read, Write},
    os::unix::process::CommandExt,
    path::PathBuf,
    process::{Child, ChildStderr, ChildStdin, ChildStdout, Command, Stdio},
    time::Instant,
};

use ardoise_engine::host::ProgramError;
use rustix::{
    event::{PollFd, PollFlags, Timespec, poll},
    io::{Errno, ioctl_fionbio},
    process::{Pid, Signal, kill_process, kill_process_group},
};

use super::{
    Settings,
    sandbox::{self, Rights},
};
use crate::execution::throttle;

const OUTPUT_BYTES: usize = 4 << 20;
const ERROR_BYTES: usize = 16 << 10;

/// Finds `name` in the search path. `package` is the Debian package that provides it.
pub(super) fn locate(settings: &Settings, name: &str, package: &str) -> Result<PathBuf, ProgramError> {
    std::env::split_paths(&settings.search_path)
        .map(|folder| folder.join(name))
        .find(|path| path.is_absolute() && path.is_file())
        .ok_or_else(|| {
            ProgramError::Unavailable(format!(
                "`{name}` is not installed on the server; the Debian package is {package}"
            ))
        })
}

/// A command that inherits nothing from the server.
pub(super) fn bare_command(program: impl Into<PathBuf>) -> Command {
    let mut command = Command::new(program.into());
    command.env_clear().env("HOME", "/nonexistent").env("PATH", "/usr/bin:/bin").current_dir("/");
    command
}

/// Leads the process group of a program, and kills that group as soon as the server's end of its
/// pipe closes. Unlike a parent-death signal, this also reaches the program's own children.
struct Watchdog(Child);

impl Watchdog {
    fn start() -> io::Result<Self> {
        // The kernel hangs up on the group if the server dies while the program is paused.
        bare_command("/bin/sh")
            .args(["-c", "trap '' HUP; read _; kill -KILL 0"])
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .map(Self)
    }

    fn group(&self) -> Pid {
        Pid::from_child(&self.0)
    }

    fn kill_group(&self) {
        // The group's id cannot have been reused: its leader is not reaped yet.
        let _ = kill_process_group(self.group(), Signal::KILL);
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        self.kill_group();
        let _ = self.0.wait();
    }
}

pub(super) struct Process {
    child: Child,
    watchdog: Watchdog,
    stdin: Option<ChildStdin>,
    stdout: ChildStdout,
    stderr: Option<ChildStderr>,
    unsent: Vec<u8>,
    input_ended: bool,
    output: Vec<u8>,
    errors: Vec<u8>,
}

impl Process {
    pub(super) fn start(mut command: Command, rights: &Rights, settings: &Settings) -> Result<Self, ProgramError> {
        Self::spawn(&mut command, rights, settings).map_err(|error| {
            let program = command.get_program().display();
            ProgramError::Unavailable(format!("cannot start {program}: {error}"))
        })
    }

    fn spawn(command: &mut Command, rights: &Rights, settings: &Settings) -> io::Result<Self> {
        if super::is_confined(settings).map_err(io::Error::other)? {
            sandbox::confine(command, rights)?;
        }
        let watchdog = Watchdog::start()?;
        let mut child = command
            .process_group(watchdog.group().as_raw_nonzero().get())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let process = Self {
            stdin: child.stdin.take(),
            stdout: child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?,
            stderr: child.stderr.take(),
            child,
            watchdog,
            unsent: Vec::new(),
            input_ended: false,
            output: Vec::new(),
            errors: Vec::new(),
        };
        if let Some(stdin) = &process.stdin {
            ioctl_fionbio(stdin, true)?;
        }
        Ok(process)
    }

    /// Writes what the pipe takes now; the rest goes while output is awaited.
    pub(super) fn send(&mut self, input: &str) {
        self.unsent.extend_from_slice(input.as_bytes());
        self.flush();
    }

    /// Returns the output up to `marker`, which is consumed.
    pub(super) fn read_until(&mut self, marker: &str, deadline: Instant) -> Result<String, ProgramError> {
        let mut searched = 0;
        loop {
            if let Some(at) = memchr::memmem::find(&self.output[searched..], marker.as_bytes()) {
                let text = String::from_utf8_lossy(&self.output[..searched + at]).into_owned();
                self.output.drain(..searched + at + marker.len());
                return Ok(text);
            }
            searched = self.output.len().saturating_sub(marker.len());
            if !self.exchange(deadline)? {
                return Err(ProgramError::Stopped);
            }
        }
    }

    /// Ends the input and returns all the remaining output.
    pub(super) fn read_to_end(&mut self, deadline: Instant) -> Result<String, ProgramError> {
        self.input_ended = true;
        self.flush();
        while self.exchange(deadline)? {}
        Ok(String::from_utf8_lossy(&self.output).into_owned())
    }

    /// The start of what was written on standard error since the last call.
    pub(super) fn take_errors(&mut self) -> String {
        String::from_utf8_lossy(&std::mem::take(&mut self.errors)).into_owned()
    }

    pub(super) fn is_running(&mut self) -> bool {
        matches!(self.child.try_wait(), Ok(None))
    }

    fn flush(&mut self) {
        if let Some(stdin) = &mut self.stdin {
            match stdin.write(&self.unsent) {
                Ok(written) => drop(self.unsent.drain(..written)),
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                // The program has gone, which the reader will find.
                Err(_) => self.unsent.clear(),
            }
        }
        if self.input_ended && self.unsent.is_empty() {
            self.stdin = None;
        }
    }

    /// Stops the program for as long as its school has to wait.
    fn keep_pace(&mut self) {
        let id = Pid::from_child(&self.child);
        let clock = || nix::time::clock_getcpuclockid(nix::unistd::Pid::from_raw(id.as_raw_nonzero().get()));
        // Once it is reaped, its id may be another process's.
        if let Some(pause) = throttle::charge(clock).filter(|_| self.is_running()) {
            let _ = kill_process(id, Signal::STOP);
            std::thread::sleep(pause);
            let _ = kill_process(id, Signal::CONT);
        }
    }

    /// Waits for a pipe to be ready and serves it. False once the output has ended.
    fn exchange(&mut self, deadline: Instant) -> Result<bool, ProgramError> {
        self.keep_pace();
        let left = deadline.checked_duration_since(Instant::now()).ok_or(ProgramError::TimedOut)?;
        let mut pipes = vec![PollFd::new(&self.stdout, PollFlags::IN)];
        pipes.extend(self.stderr.iter().map(|pipe| PollFd::new(pipe, PollFlags::IN)));
        if !self.unsent.is_empty() {
            pipes.extend(self.stdin.iter().map(|pipe| PollFd::new(pipe, PollFlags::OUT)));
        }
        match poll(&mut pipes, Timespec::try_from(left.min(throttle::TICK)).ok().as_ref()) {
            Ok(_) | Err(Errno::INTR) => {}
            Err(_) => return Err(ProgramError::Stopped),
        }
        let has_output = !pipes[0].revents().is_empty();
        let has_errors = self.stderr.is_some() && !pipes[1].revents().is_empty();
        if !self.unsent.is_empty() {
            self.flush();
        }
        let mut buffer = [0; 16 << 10];
        if let Some(stderr) = self.stderr.as_mut().filter(|_| has_errors) {
            match stderr.read(&mut buffer).unwrap_or(0) {
                0 => self.stderr = None,
                count => self.errors.extend_from_slice(&buffer[..count.min(ERROR_BYTES - self.errors.len())]),
            }
        }
        if !has_output {
            return Ok(true);
        }
        let count = self.stdout.read(&mut buffer).unwrap_or(0);
        self.output.extend_from_slice(&buffer[..count]);
        if self.output.len() > OUTPUT_BYTES {
            return Err(ProgramError::TooMuchOutput);
        }
        Ok(count > 0)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.watchdog.kill_group();
        // An unconfined program may have left the group.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
