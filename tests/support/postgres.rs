//! PostgreSQL and PgBouncer as an operator would run them, apart from Ardoise, on Unix sockets.

use std::{
    fs,
    os::unix::{fs::symlink, net::UnixStream},
    path::Path,
    process::{Command, Stdio},
};

use nix::sys::signal::{Signal, kill};
use sqlx::{AssertSqlSafe, Connection, PgConnection};
use tempfile::TempDir;

use super::{
    Site,
    daemon::{Daemon, kill_family, unprivileged},
    eventually, succeed,
};

pub const DATABASE_PASSWORD: &str = "database-shibboleth";

/// For the role `ardoise`, which owns the database `ardoise` and is no superuser.
pub fn url(sockets: &Path) -> String {
    format!("postgres://ardoise:{DATABASE_PASSWORD}@localhost/ardoise?host={}", sockets.display())
}

pub struct Postgres {
    process: Option<Daemon>,
    folder: TempDir,
}

impl Postgres {
    pub async fn create() -> Self {
        let mut postgres = Self { process: None, folder: tempfile::tempdir().unwrap() };
        succeed(postgres.command("initdb").args("-D data -U postgres -E UTF8 --locale=C --no-sync".split(' ')));
        let access = "local all,replication postgres trust\nlocal all all scram-sha-256\n";
        fs::write(postgres.sockets().join("data/pg_hba.conf"), access).unwrap();
        postgres.start().await;
        postgres.execute(&format!("CREATE ROLE ardoise LOGIN PASSWORD '{DATABASE_PASSWORD}'")).await;
        postgres.execute("CREATE DATABASE ardoise OWNER ardoise").await;
        postgres
    }

    /// A streaming standby, for which each commit here waits.
    pub async fn standby(&self) -> Self {
        let mut standby = Self { process: None, folder: tempfile::tempdir().unwrap() };
        let options = "-D data -U postgres --write-recovery-conf --checkpoint=fast --no-sync -h".split(' ');
        succeed(standby.command("pg_basebackup").args(options).arg(self.sockets()));
        standby.start().await;
        self.execute("ALTER SYSTEM SET synchronous_standby_names = '*'").await;
        self.execute("SELECT pg_reload_conf()").await;
        let follower = "SELECT FROM pg_stat_replication WHERE sync_state = 'sync'";
        eventually("the standby follows", async || (self.execute(follower).await == 1).then_some(())).await;
        standby
    }

    pub async fn start(&mut self) {
        let mut command = self.command("postgres");
        command.args(["-D", "data", "-h", "", "-k"]).arg(self.sockets()).stderr(Stdio::null());
        self.process = Some(Daemon::start(&mut command, Signal::SIGQUIT));
        eventually("PostgreSQL starts", async || self.connect().await.ok()).await;
    }

    pub fn stop(&mut self) {
        self.process = None;
    }

    pub fn kill(&mut self) {
        kill_family(self.process.take().unwrap().pid());
    }

    pub fn sockets(&self) -> &Path {
        self.folder.path()
    }

    /// Has the site's address for its database lead here, whether or not it led elsewhere.
    pub fn serve(&self, site: &mut Site) {
        fs::create_dir_all(site.cluster().parent().unwrap()).unwrap();
        fs::remove_file(site.cluster()).ok();
        symlink(self.sockets(), site.cluster()).unwrap();
        site.database_url = Some(url(&site.cluster()));
    }

    pub fn superuser_url(&self) -> String {
        format!("postgres://postgres@localhost/ardoise?host={}", self.sockets().display())
    }

    pub async fn connect_as_owner(&self) -> PgConnection {
        PgConnection::connect(&url(self.sockets())).await.unwrap()
    }

    /// As the superuser. Counts the rows.
    pub async fn execute(&self, statement: &str) -> usize {
        sqlx::raw_sql(AssertSqlSafe(statement)).fetch_all(&mut self.connect().await.unwrap()).await.unwrap().len()
    }

    async fn connect(&self) -> sqlx::Result<PgConnection> {
        PgConnection::connect(&format!("postgres://postgres@localhost/postgres?host={}", self.sockets().display()))
            .await
    }

    fn command(&self, program: &str) -> Command {
        unprivileged(program, self.sockets())
    }
}

/// With the settings that Ardoise ships.
pub struct PgBouncer {
    process: Daemon,
    folder: TempDir,
}

impl PgBouncer {
    pub async fn start(postgres: &Postgres) -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self::configure(folder.path(), postgres);
        let mut command = unprivileged("pgbouncer", folder.path());
        let process = Daemon::start(command.args(["--quiet", "pgbouncer.ini"]), Signal::SIGKILL);
        let pooler = Self { process, folder };
        eventually("PgBouncer starts", async || UnixStream::connect(pooler.folder.path().join(".s.PGSQL.5432")).ok())
            .await;
        pooler
    }

    pub fn url(&self) -> String {
        url(self.folder.path())
    }

    pub fn lead_to(&self, postgres: &Postgres) {
        Self::configure(self.folder.path(), postgres);
        kill(self.process.pid(), Signal::SIGHUP).unwrap();
    }

    fn configure(folder: &Path, postgres: &Postgres) {
        let shipped = include_str!("../../deploy/pgbouncer.ini")
            .replace("host=127.0.0.1", &format!("host={}", postgres.sockets().display()));
        // By turns, so that a client seldom gets the same connection twice running.
        let own = format!(
            "listen_addr =\nlisten_port = 5432\nunix_socket_dir = {}\nauth_file = users\nserver_round_robin = 1\n",
            folder.display()
        );
        fs::write(folder.join("pgbouncer.ini"), shipped + &own).unwrap();
        fs::write(folder.join("users"), format!("\"ardoise\" \"{DATABASE_PASSWORD}\"\n")).unwrap();
    }
}
