//! The machine's PostgreSQL programs, which create, start and stop a cluster.

use std::{
    env,
    fs::{self, DirBuilder, File},
    os::unix::{
        fs::{DirBuilderExt, chown},
        process::CommandExt,
    },
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, bail, ensure};
use nix::unistd::{User, geteuid};

use super::OLDEST_POSTGRES;

const SETTINGS: &str = "listen_addresses = ''\nunix_socket_directories = '.'\nport = 5432\n";

// These shell commands are constants: the folder reaches them only as $PGDATA.
const INITIALISE: &str = "initdb --username=postgres --auth=trust --encoding=UTF8 --locale=C";
const CREATE_DATABASE: &str = r"printf '%s\n' 'CREATE ROLE ardoise LOGIN' 'CREATE DATABASE ardoise OWNER ardoise' |
    postgres --single -c exit_on_error=true postgres";
const START: &str = r#"pg_ctl start --timeout=600 --log="$PGDATA/server.log""#;
const STOP: &str = "pg_ctl stop --mode=fast";
/// Makes `PGDATA` the folder given as standard input. A user who may not cross the folder's
/// parents, such as `/root`, still reaches it through the descriptor.
const THROUGH_DESCRIPTOR: &str = "exec 9<&0 </dev/null; export PGDATA=/proc/self/fd/9;";

pub struct Postgres {
    programs: PathBuf,
    /// Set when Ardoise runs as root, which PostgreSQL refuses.
    user: Option<User>,
}

impl Postgres {
    /// The version that made `folder`, or else the newest.
    pub fn find(folder: &Path) -> Result<Self> {
        let made_by = fs::read_to_string(folder.join("PG_VERSION")).ok().and_then(|text| text.trim().parse().ok());
        let debian = fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
        let search_path = env::var_os("PATH").unwrap_or_default();
        let found = (debian.map(|entry| entry.path().join("bin")).chain(env::split_paths(&search_path)))
            .filter_map(|programs| Some((major_version(&programs)?, programs)))
            .filter(|(version, _)| made_by.map_or(*version >= OLDEST_POSTGRES, |wanted: u32| *version == wanted))
            .max_by_key(|(version, _)| *version);
        let Some((_, programs)) = found else {
            let wanted = made_by.map_or(format!("{OLDEST_POSTGRES} or later"), |version| version.to_string());
            bail!("PostgreSQL {wanted} is not installed: install it (apt-get install postgresql) or set DATABASE_URL");
        };
        let user = geteuid().is_root().then(|| {
            let user = ["postgres", "nobody"].into_iter().find_map(|name| User::from_name(name).ok().flatten());
            user.context("PostgreSQL cannot run as root, and there is no user `postgres` or `nobody`")
        });
        Ok(Self { programs, user: user.transpose()? })
    }

    /// Builds the cluster aside, so that an interruption leaves nothing half made.
    pub fn create(&self, folder: &Path) -> Result<()> {
        let draft = folder.with_extension("new");
        if draft.exists() {
            fs::remove_dir_all(&draft)?;
        }
        DirBuilder::new().mode(0o700).create(&draft)?;
        if let Some(user) = &self.user {
            chown(&draft, Some(user.uid.as_raw()), Some(user.gid.as_raw()))?;
        }
        self.run(&draft, INITIALISE)?;
        fs::write(draft.join("postgresql.auto.conf"), SETTINGS)?;
        self.run(&draft, CREATE_DATABASE)?;
        Ok(fs::rename(draft, folder)?)
    }

    pub fn start(&self, folder: &Path) -> Result<()> {
        self.run(folder, START)
    }

    pub fn stop(&self, folder: &Path) -> Result<()> {
        self.run(folder, STOP)
    }

    fn run(&self, folder: &Path, script: &'static str) -> Result<()> {
        let mut command = Command::new("/bin/sh");
        command.env_clear().env("PATH", format!("{}:/usr/bin:/bin", self.programs.display()));
        match &self.user {
            Some(user) => command
                .args(["-c", &format!("{THROUGH_DESCRIPTOR} {script}")])
                .stdin(File::open(folder)?)
                .uid(user.uid.as_raw())
                .gid(user.gid.as_raw()),
            None => command.args(["-c", script]).env("PGDATA", folder),
        };
        // In its own process group, Ctrl-C reaches Ardoise alone, which then stops things in order.
        let output = command.current_dir("/").process_group(0).output()?;
        ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());
        Ok(())
    }
}

fn major_version(programs: &Path) -> Option<u32> {
    let output = Command::new(programs.join("pg_ctl")).arg("--version").output().ok()?;
    let text = String::from_utf8(output.stdout).ok()?;
    text.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())?.parse().ok()
}
