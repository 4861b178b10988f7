//! An installation of Ardoise in a temporary folder.

use std::{
    ffi::OsString,
    fs,
    io::{BufRead, BufReader, Write},
    path::{Path, PathBuf},
    process::{Child, ChildStdout, Command, Output, Stdio},
};

use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};
use sqlx::{
    ConnectOptions, PgConnection,
    postgres::{PgConnectOptions, PgSslMode},
};
use tempfile::TempDir;

use super::{Client, daemon::Port, eventually, succeed};

pub const PASSWORD: &str = "correct horse";

pub struct Site {
    /// Declared first, so that it stops before its folder goes.
    server: Option<Server>,
    pub folder: TempDir,
    pub database_url: Option<String>,
    pub environment: Vec<(&'static str, OsString)>,
}

impl Site {
    pub fn stopped() -> Self {
        // reqwest wants one even for plain HTTP.
        #[expect(deprecated, reason = "it is the server's provider")]
        rustls::crypto::ring::default_provider().install_default().ok();
        Self { server: None, folder: tempfile::tempdir().unwrap(), database_url: None, environment: Vec::new() }
    }

    pub fn start() -> Self {
        let mut site = Self::migrated();
        site.serve(&[]);
        site
    }

    /// Not started yet.
    pub fn migrated() -> Self {
        let site = Self::stopped();
        super::template::copy_to(&site.folder.path().join("data"));
        site
    }

    pub fn serve(&mut self, options: &[&str]) -> &mut Server {
        self.server.insert(Server::start(self.command(&["serve", "--listen", "127.0.0.1:0"]).args(options)))
    }

    /// No other test can take that port while the server restarts.
    pub fn serve_at(&mut self, port: &Port) {
        self.server = Some(Server::start(&mut self.command(&["serve", "--listen", &port.address()])));
    }

    /// Gives the file that takes the server's log.
    pub fn serve_logging(&mut self, options: &[&str]) -> PathBuf {
        let log = self.folder.path().join("server.log");
        let mut command = self.command(&["serve", "--listen", "127.0.0.1:0"]);
        self.server = Some(Server::start(command.args(options).stderr(fs::File::create(&log).unwrap())));
        log
    }

    pub fn pid(&self) -> Pid {
        self.server.as_ref().unwrap().pid()
    }

    pub fn stop(&mut self, signal: Signal) -> std::process::ExitStatus {
        self.server.take().unwrap().stop(signal)
    }

    pub fn signal(&self, signal: Signal) {
        self.server.as_ref().unwrap().signal(signal);
    }

    /// Comes back at the same address.
    pub fn restart(&mut self, signal: Signal) {
        let address = self.url("").replace("http://", "");
        self.stop(signal);
        self.server = Some(Server::start(&mut self.command(&["serve", "--listen", &address])));
    }

    pub fn url(&self, path: &str) -> String {
        format!("{}{path}", self.server.as_ref().unwrap().origin)
    }

    pub fn cluster(&self) -> PathBuf {
        self.folder.path().join("data/postgres")
    }

    pub fn postmaster(&self) -> Pid {
        let pid_file = fs::read_to_string(self.cluster().join("postmaster.pid")).unwrap();
        Pid::from_raw(pid_file.lines().next().unwrap().parse().unwrap())
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ardoise"));
        command.args(arguments).env("ARDOISE_DATA", self.folder.path().join("data")).env_remove("DATABASE_URL");
        command.envs(self.database_url.iter().map(|url| ("DATABASE_URL", url))).current_dir(self.folder.path());
        // The check of modules would change rows under a test, so those that want it make it due.
        command.env("ARDOISE_CHECK_DELAY", "86400");
        command.env("ARDOISE_LAZY_MAXIMA", "1").envs(self.environment.iter().cloned());
        command
    }

    /// Runs a command that must succeed, and returns what it printed.
    pub fn run(&self, arguments: &[&str]) -> String {
        succeed(&mut self.command(arguments))
    }

    /// Runs a command that must exit with `code`, and returns both of its outputs.
    pub fn fail(&self, code: i32, arguments: &[&str]) -> String {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        let said = String::from_utf8([stdout, stderr].concat()).unwrap();
        assert_eq!(status.code(), Some(code), "{arguments:?}: {said}");
        said
    }

    pub fn create_account(&self, school: &str, login: &str, role: &str) {
        let mut command = self.command(&["account", "create", login, "--school", school, "--role", role]);
        let mut child = command.arg("--password-stdin").stdin(Stdio::piped()).spawn().unwrap();
        writeln!(child.stdin.take().unwrap(), "{PASSWORD}").unwrap();
        assert!(child.wait().unwrap().success());
    }

    /// Imports these files as the module at `address`.
    pub fn import(&self, school: &str, address: &str, files: &[(&str, impl AsRef<[u8]>)]) -> String {
        let root = tempfile::tempdir().unwrap();
        write_files(&root.path().join(address), files);
        self.run(&["import", root.path().to_str().unwrap(), "--school", school])
    }

    pub fn visitor(&self, school: &str) -> Client {
        Client::new(self.url(&format!("/s/{school}/")))
    }

    /// Makes the site's operator, and signs them in.
    pub async fn operator(&self) -> Client {
        let password = self.run(&["account", "create", "root", "--role", "operator"]);
        let operator = Client::new(self.url("/admin/"));
        operator.try_sign_in("root", password.trim()).await.shows("Sign out");
        operator
    }

    /// A connection to the private cluster: as `ardoise`, the service's role, or as `postgres`.
    pub async fn sql(&self, user: &str, database: &str) -> PgConnection {
        let options = PgConnectOptions::new_without_pgpass().socket(self.cluster()).port(5432);
        options.ssl_mode(PgSslMode::Disable).username(user).database(database).connect().await.unwrap()
    }

    pub async fn execute(&self, statement: &'static str) {
        sqlx::raw_sql(statement).execute(&mut self.sql("postgres", "ardoise").await).await.unwrap();
    }

    /// Makes time pass for the jobs that a stopped server had taken.
    pub async fn end_leases(&self) {
        self.execute("UPDATE jobs SET leased_until = leased_until - interval '5 minutes'").await;
    }

    /// Nobody can be enrolled until the connection is dropped, so a class list stops just short of its end.
    pub async fn hold_enrolments(&self) -> PgConnection {
        let mut holder = self.sql("postgres", "ardoise").await;
        sqlx::raw_sql("BEGIN; LOCK members IN SHARE MODE").execute(&mut holder).await.unwrap();
        holder
    }

    /// One number, computed over every school.
    pub async fn count(&self, query: &'static str) -> i64 {
        sqlx::query_scalar(query).fetch_one(&mut self.sql("postgres", "ardoise").await).await.unwrap()
    }

    /// Waits for a count to leave 0.
    pub async fn until(&self, query: &'static str) {
        eventually(query, async || (self.count(query).await != 0).then_some(())).await;
    }
}

pub fn write_files(folder: &Path, files: &[(&str, impl AsRef<[u8]>)]) {
    for (path, content) in files {
        let path = folder.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
}

pub struct Server {
    child: Child,
    output: BufReader<ChildStdout>,
    pub origin: String,
}

impl Server {
    pub fn start(command: &mut Command) -> Self {
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut server = Self { output: BufReader::new(child.stdout.take().unwrap()), child, origin: String::new() };
        server.origin = server.word_after("Ardoise is listening on");
        server
    }

    /// Reads the server's output up to the line that starts with `start`, and returns the next word.
    pub fn word_after(&mut self, start: &str) -> String {
        let mut lines = (&mut self.output).lines().map(Result::unwrap);
        let word = lines.find_map(|line| Some(line.trim().strip_prefix(start)?.split_whitespace().next()?.to_owned()));
        word.unwrap_or_else(|| panic!("the server stopped before it printed {start:?}"))
    }

    pub fn pid(&self) -> Pid {
        Pid::from_raw(self.child.id() as i32)
    }

    fn signal(&self, signal: Signal) {
        kill(self.pid(), signal).unwrap();
    }

    pub fn stop(&mut self, signal: Signal) -> std::process::ExitStatus {
        if self.child.try_wait().unwrap().is_none() {
            self.signal(signal);
        }
        self.child.wait().unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop(Signal::SIGTERM);
    }
}
