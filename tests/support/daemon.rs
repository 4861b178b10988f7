//! Other servers that a test runs, and the processes around them.

use std::{
    fs,
    os::unix::{fs::chown, process::CommandExt},
    path::Path,
    process::{Child, Command},
};

use nix::{
    sys::signal::{Signal, kill},
    unistd::{Pid, User, geteuid},
};
use tokio::net::TcpSocket;

/// A child that ends with the test.
pub struct Daemon {
    child: Child,
    last_signal: Signal,
}

impl Daemon {
    pub fn start(command: &mut Command, last_signal: Signal) -> Self {
        let child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}; scripts/test installs it"));
        Self { child, last_signal }
    }

    pub fn pid(&self) -> Pid {
        Pid::from_raw(self.child.id() as i32)
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        kill(self.pid(), self.last_signal).ok();
        self.child.wait().ok();
    }
}

/// A command that works in `folder`, and not as root, which PostgreSQL and PgBouncer refuse.
pub fn unprivileged(program: &str, folder: &Path) -> Command {
    let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten();
    let newest = versions.map(|entry| entry.unwrap().path().join("bin")).max().unwrap_or("/usr/bin".into());
    let mut command = Command::new(program);
    command.env("PATH", format!("{}:{}:/usr/sbin", newest.display(), std::env::var("PATH").unwrap()));
    command.current_dir(folder);
    if geteuid().is_root() {
        let user = User::from_name("nobody").unwrap().unwrap();
        chown(folder, Some(user.uid.as_raw()), Some(user.gid.as_raw())).unwrap();
        command.uid(user.uid.as_raw()).gid(user.gid.as_raw());
    }
    command
}

/// A port on which a server may listen, and which the kernel gives to nothing else meanwhile.
pub struct Port(TcpSocket);

impl Port {
    pub fn reserve() -> Self {
        let socket = TcpSocket::new_v4().unwrap();
        socket.set_reuseaddr(true).unwrap();
        socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
        Self(socket)
    }

    pub fn number(&self) -> u16 {
        self.0.local_addr().unwrap().port()
    }

    pub fn address(&self) -> String {
        self.0.local_addr().unwrap().to_string()
    }
}

#[derive(Debug)]
pub struct Process {
    pub pid: Pid,
    pub name: String,
    pub state: char,
    parent: Pid,
}

impl Process {
    /// Nothing once it has ended.
    pub fn of(pid: Pid) -> Option<Self> {
        let stat = fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
        let (name, rest) = stat.split_once('(')?.1.rsplit_once(") ")?;
        let (state, parent) = (rest.chars().next()?, Pid::from_raw(rest.split(' ').nth(1)?.parse().ok()?));
        (state != 'Z').then(|| Self { pid, name: name.to_owned(), state, parent })
    }

    pub fn children_of(parent: Pid) -> Vec<Self> {
        let pids = fs::read_dir("/proc").unwrap().filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
        pids.map(Pid::from_raw).filter_map(Self::of).filter(|process| process.parent == parent).collect()
    }
}

/// `kill -9` of a process and its children, as if their machine had died.
pub fn kill_family(parent: Pid) {
    kill(parent, Signal::SIGSTOP).unwrap();
    for child in Process::children_of(parent) {
        kill(child.pid, Signal::SIGKILL).ok();
    }
    kill(parent, Signal::SIGKILL).unwrap();
}
