//! nginx, with the file that Ardoise ships.

use std::{fs, net::TcpStream};

use nix::sys::signal::Signal;
use tempfile::TempDir;

use super::{
    Client,
    daemon::{Daemon, Port, unprivileged},
    eventually, smtp,
};

pub struct Nginx {
    _process: Daemon,
    port: Port,
    certificate: reqwest::Certificate,
    folder: TempDir,
}

impl Nginx {
    pub async fn start(servers: &[Port; 2]) -> Self {
        let shipped = include_str!("../../deploy/nginx.conf")
            .replace("127.0.0.1:8080", &servers[0].address())
            .replace("127.0.0.1:8081", &servers[1].address());
        Self::with(&shipped, "listen 443").await
    }

    /// `listen` is the directive that names the shipped port.
    pub async fn with(shipped: &str, listen: &str) -> Self {
        let (folder, port) = (tempfile::tempdir().unwrap(), Port::reserve());
        let (here, made) = (folder.path().to_str().unwrap(), smtp::certificate(folder.path()));
        // Copied, since only its maker may read the key.
        for suffix in ["", ".key"] {
            let content = fs::read(format!("{}{suffix}", made.display())).unwrap();
            fs::write(format!("{here}/certificate.pem{suffix}"), content).unwrap();
        }
        let shipped = shipped
            .replace(listen, &format!("listen {}", port.address()))
            .replace("/etc/ssl/ardoise", here)
            .replace("/var/log/nginx", here);
        let scratch =
            ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(|kind| format!("{kind}_temp_path {kind};"));
        let http = format!("access_log off; {}\n{shipped}", scratch.concat());
        let settings = format!("daemon off; master_process off; pid pid; events {{}} http {{ {http} }}");
        fs::write(folder.path().join("nginx.conf"), settings).unwrap();
        let mut command = unprivileged("nginx", folder.path());
        let process = Daemon::start(command.args(["-p", here, "-e", "stderr", "-c", "nginx.conf"]), Signal::SIGKILL);
        eventually("nginx listens", async || TcpStream::connect(port.address()).ok()).await;
        let certificate = reqwest::Certificate::from_pem(&fs::read(made).unwrap()).unwrap();
        Self { _process: process, port, certificate, folder }
    }

    pub fn address(&self) -> String {
        self.port.address()
    }

    pub fn visitor(&self, school: &str) -> Client {
        let http = reqwest::Client::builder().cookie_store(true).no_proxy().tls_certs_only([self.certificate.clone()]);
        Client {
            http: http.build().unwrap(),
            home: format!("https://{}/s/{school}/", self.port.address()).parse().unwrap(),
        }
    }

    pub fn logs(&self) -> String {
        ["ardoise.log", "ardoise-error.log"]
            .map(|log| fs::read_to_string(self.folder.path().join(log)).unwrap())
            .concat()
    }
}
