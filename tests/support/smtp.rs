//! A real SMTP server on the loopback address, which insists on encryption and a password.

use std::{
    io::{BufRead, BufReader},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    sync::mpsc::{Receiver, channel},
};

use super::{Client, PATIENCE};

pub const SMTP_PASSWORD: &str = "open-sesame";

/// Prints each message on one line. It refuses the recipient `nobody`.
const SERVER: &str = r#"
import ssl, sys
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
port, security, certificate, password = sys.argv[1:]
class Handler:
    async def handle_DATA(self, server, session, envelope):
        if envelope.rcpt_tos[0].startswith("nobody@"):
            return "550 No such mailbox"
        print(envelope.rcpt_tos, repr(envelope.content.replace(b"=\r\n", b"").replace(b"=3D", b"=")), flush=True)
        return "250 OK"
context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
context.load_cert_chain(certificate, certificate + ".key")
tls = dict(ssl_context=context, auth_require_tls=False) if security == "tls" else dict(tls_context=context, require_starttls=True)
check = lambda server, session, envelope, method, given: AuthResult(success=given.password == password.encode(), handled=False)
Controller(Handler(), "127.0.0.1", int(port), authenticator=check, auth_required=True, **tls).start()
print("ready", flush=True)
sys.stdin.read()
"#;

pub struct Smtp {
    process: Child,
    lines: Receiver<String>,
}

/// A certificate for 127.0.0.1, for a client to trust through `SSL_CERT_FILE`.
pub fn certificate(folder: &Path) -> PathBuf {
    let file = folder.join("smtp.pem");
    let mut openssl = Command::new("openssl");
    openssl.args("req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=smtp".split(' '));
    openssl.args(["-addext", "subjectAltName=IP:127.0.0.1", "-addext", "basicConstraints=critical,CA:FALSE"]);
    let made = openssl.arg("-out").arg(&file).arg("-keyout").arg(folder.join("smtp.pem.key")).output();
    assert!(made.expect("openssl is not installed").status.success());
    file
}

/// Has the site send its mail to this port, with STARTTLS.
pub async fn use_server(operator: &Client, port: u16, password: &str) {
    let server =
        [("host", "127.0.0.1"), ("port", &port.to_string()), ("security", "starttls"), ("username", "ardoise")];
    let sender = [("password", password), ("address", "robot@example.org"), ("site_url", "https://example.org")];
    operator.submit("mail", &[&server[..], &sender].concat()).await.has_status(200);
}

impl Smtp {
    pub fn start(port: u16, security: &str, certificate: &Path) -> Self {
        let mut command = Command::new("/usr/bin/python3");
        command.args(["-W", "ignore", "-c", SERVER, &port.to_string(), security]).arg(certificate).arg(SMTP_PASSWORD);
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let ((sender, lines), output) = (channel(), BufReader::new(process.stdout.take().unwrap()));
        std::thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
        let server = Self { process, lines };
        assert_eq!(server.lines.recv_timeout(PATIENCE).expect("python3-aiosmtpd is not installed"), "ready");
        server
    }

    /// The next message: its recipients, then its source with line ends spelt `\r\n`.
    pub fn receive(&self) -> String {
        self.lines.recv_timeout(PATIENCE).expect("no mail came")
    }
}

impl Drop for Smtp {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}
