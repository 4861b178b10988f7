//! The private PostgreSQL cluster in the data folder.
//!
//! Several Ardoise processes may use it at once. Each holds a shared lock on `users.lock`, which
//! the kernel frees even after `kill -9`; the first to arrive starts the cluster and the last to
//! leave stops it. It listens only on a socket inside its own folder, which no other user can enter.

use std::{
    fs::{self, DirBuilder, File},
    io::{self, Read, Write},
    os::{
        fd::AsRawFd,
        unix::{
            fs::{DirBuilderExt, MetadataExt},
            net::UnixStream,
        },
    },
    path::{Path, PathBuf},
    thread::sleep,
    time::Duration,
};

use anyhow::{Context, Result, bail};
use sqlx::postgres::{PgConnectOptions, PgSslMode};

use super::postgres::Postgres;

const PORT: u16 = 5432;
const SOCKET: &str = ".s.PGSQL.5432";
/// The longest path of a Unix socket, on the systems that allow least.
const LONGEST_SOCKET_PATH: usize = 103;
const START_TRIES: u32 = 40;
/// The shortest message that PostgreSQL answers.
const SSL_REQUEST: [u8; 8] = [0, 0, 0, 8, 0x04, 0xd2, 0x16, 0x2f];

pub struct Cluster {
    data: PathBuf,
    folder: PathBuf,
    /// Keeps a short path to the socket alive.
    handle: File,
    postgres: Postgres,
    users: File,
}

impl Cluster {
    /// Creates the cluster if need be, and starts it unless it is running.
    pub fn join(data: &Path) -> Result<Self> {
        let place = || format!("cannot use the data folder {}", data.display());
        DirBuilder::new().recursive(true).mode(0o700).create(data).with_context(place)?;
        let data = data.canonicalize().with_context(place)?;
        let folder = data.join("postgres");
        let _control = take_control(&data).with_context(place)?;
        let postgres = Postgres::find(&folder)?;
        if !folder.exists() {
            postgres.create(&folder)?;
        }
        let users = File::create(data.join("users.lock")).with_context(place)?;
        users.lock_shared()?;
        let cluster = Self { handle: File::open(&folder).with_context(place)?, data, folder, postgres, users };
        cluster.start().map(|()| cluster)
    }

    pub fn connect_options(&self) -> PgConnectOptions {
        let options = PgConnectOptions::new_without_pgpass().socket(self.socket_folder()).port(PORT);
        options.ssl_mode(PgSslMode::Disable).username("ardoise").database("ardoise")
    }

    /// Starts the cluster again if it has died.
    pub fn revive(&self) -> Result<()> {
        if self.is_ready() {
            return Ok(());
        }
        let _control = take_control(&self.data)?;
        self.start()
    }

    /// Stops the cluster, unless another process is using it.
    pub fn leave(&self) -> Result<()> {
        let _control = take_control(&self.data)?;
        self.users.unlock()?;
        if self.users.try_lock().is_err() {
            return Ok(());
        }
        self.users.unlock()?;
        if self.connect().is_ok() { self.postgres.stop(&self.folder) } else { Ok(()) }
    }

    fn socket_folder(&self) -> PathBuf {
        if self.folder.join(SOCKET).as_os_str().len() <= LONGEST_SOCKET_PATH {
            self.folder.clone()
        } else {
            format!("/proc/self/fd/{}", self.handle.as_raw_fd()).into()
        }
    }

    fn connect(&self) -> io::Result<UnixStream> {
        UnixStream::connect(self.socket_folder().join(SOCKET))
    }

    /// It must answer, since a postmaster that was just killed still takes connections for a moment.
    fn is_ready(&self) -> bool {
        let answer = self.connect().and_then(|mut socket| {
            socket.set_read_timeout(Some(Duration::from_secs(5)))?;
            socket.write_all(&SSL_REQUEST)?;
            socket.read_exact(&mut [0])
        });
        answer.is_ok() && self.pid_file().lines().any(|line| line.trim() == "ready")
    }

    fn pid_file(&self) -> String {
        fs::read_to_string(self.folder.join("postmaster.pid")).unwrap_or_default()
    }

    /// It takes several tries while the children of a killed cluster are still leaving.
    fn start(&self) -> Result<()> {
        let mut outcome = Ok(());
        for _ in 0..START_TRIES {
            if self.is_ready() {
                return Ok(());
            }
            if self.connect().is_err() {
                self.forget_dead_postmaster();
                outcome = self.postgres.start(&self.folder);
                if outcome.is_ok() {
                    return Ok(());
                }
            }
            sleep(Duration::from_millis(250));
        }
        let log = self.folder.join("server.log");
        let last_words = fs::read_to_string(&log).unwrap_or_default().lines().last().unwrap_or_default().to_owned();
        let cause = outcome.err().map(|error| format!("\n{error}")).unwrap_or_default();
        bail!("PostgreSQL did not start; {} ends with: {last_words}{cause}", log.display())
    }

    /// PostgreSQL takes a zombie, or a stranger with the same number, for a running postmaster.
    /// A real one works in the cluster's folder.
    fn forget_dead_postmaster(&self) {
        let pid_file = self.pid_file();
        let Some(pid) = pid_file.lines().next().filter(|_| Path::new("/proc/self").exists()) else { return };
        let is_dead = match (fs::metadata(format!("/proc/{pid}/cwd")), self.handle.metadata()) {
            (Ok(theirs), Ok(ours)) => (theirs.dev(), theirs.ino()) != (ours.dev(), ours.ino()),
            // Root in a container may not look at another user's process, but can read its state.
            _ => !fs::read_to_string(format!("/proc/{pid}/stat"))
                .is_ok_and(|stat| stat.contains("(postgres)") && !stat.contains(") Z ")),
        };
        if is_dead {
            for lock in ["postmaster.pid", &format!("{SOCKET}.lock")] {
                // If it stays, PostgreSQL's own message says so.
                fs::remove_file(self.folder.join(lock)).ok();
            }
        }
    }
}

/// Only one process at a time creates, starts or stops the cluster.
fn take_control(data: &Path) -> io::Result<File> {
    let lock = File::create(data.join("control.lock"))?;
    lock.lock()?;
    Ok(lock)
}
