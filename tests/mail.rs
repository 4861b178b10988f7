//! The outbox, against a real SMTP server.

use std::path::PathBuf;

use regex::Regex;

use crate::support::{
    Client, Page, Site,
    daemon::Port,
    eventually,
    smtp::{self, SMTP_PASSWORD, Smtp},
};

struct Office {
    site: Site,
    operator: Client,
    head: Client,
    certificate: PathBuf,
    port: Port,
}

impl Office {
    async fn open() -> Self {
        let mut site = Site::stopped();
        let certificate = smtp::certificate(site.folder.path());
        site.environment.push(("SSL_CERT_FILE", certificate.clone().into()));
        site.serve(&[]);
        site.run(&["school", "create", "north", "--name", "North School", "--public"]);
        site.create_account("north", "head", "administrator");
        let (operator, head) = (site.operator().await, site.visitor("north").signed_in("head").await);
        Self { site, operator, head, certificate, port: Port::reserve() }
    }

    async fn set_server(&self, security: &str, password: &str) -> Page {
        let (port, url) = (self.port.number().to_string(), self.site.url(""));
        let server = [
            ("host", "127.0.0.1"),
            ("port", &port),
            ("security", security),
            ("username", "ardoise"),
            ("password", password),
        ];
        self.operator
            .submit("mail", &[&server[..], &[("address", "robot@example.org"), ("site_url", &url)]].concat())
            .await
    }

    fn start_server(&self, security: &str) -> Smtp {
        Smtp::start(self.port.number(), security, &self.certificate)
    }

    async fn outbox_with(&self, text: &str) -> Page {
        eventually(text, async || Some(self.head.get("mail").await).filter(|page| page.text().contains(text))).await
    }
}

#[tokio::test]
async fn mail_waits_visibly_until_a_server_is_set_and_up() {
    let office = Office::open().await;
    let head = &office.head;
    head.submit("mail", &[("address", "office@example.org"), ("host", "smtp.example.org"), ("port", "25")])
        .await
        .has_status(200);
    head.submit("mail/test", &[("recipient", "a@example.org\r\nBcc: b@example.org")]).await.has_status(422);
    head.submit("mail/test", &[("recipient", "a@example.org")]).await.shows("no SMTP server yet").shows("Waiting");

    office.set_server("none", SMTP_PASSWORD).await.shows("only over STARTTLS or TLS");
    office.set_server("starttls", SMTP_PASSWORD).await.has_status(200).hides(SMTP_PASSWORD);
    office.outbox_with("Connection refused").await.shows("Waiting");
    let server = office.start_server("starttls");
    let message = server.receive();
    for part in [
        "['a@example.org']",
        "North School\" <robot@example.org>",
        "Reply-To: office@example.org",
        "A test from Ardoise",
    ] {
        assert!(message.contains(part), "{part} is not in {message}");
    }
    office.outbox_with("Sent").await;

    office.head.submit("mail/test", &[("recipient", "nobody@example.org")]).await;
    let resend = office.outbox_with("Failed").await.shows("No such mailbox").find(r"(mail/\d+/resend)");
    office.site.execute("UPDATE outbox SET recipient = 'somebody@example.org' WHERE status = 'failed'").await;
    office.head.submit(&resend, &[]).await;
    assert!(server.receive().starts_with("['somebody@example.org']"));

    // The school has had its two messages of the hour; the site's own still leave.
    office.site.execute("UPDATE schools SET mails_per_hour = 2 WHERE slug = 'north'").await;
    office.head.submit("mail/test", &[("recipient", "third@example.org")]).await;
    for _ in 0..2 {
        office.operator.submit("mail/test", &[("recipient", "operator@example.org")]).await;
        assert!(server.receive().starts_with("['operator@example.org']"));
    }
    assert_eq!(office.site.count("SELECT count(*) FROM outbox WHERE recipient LIKE 'third%' AND tries = 0").await, 1);
}

#[tokio::test]
async fn an_invitation_and_a_reset_each_set_a_password_once() {
    let office = Office::open().await;
    office.set_server("tls", SMTP_PASSWORD).await;
    // Saving the form again keeps the password.
    office.set_server("tls", "").await;
    let server = office.start_server("tls");
    let link = || {
        Regex::new(r"http://[^ ]+/password\?link=(\w{32})").unwrap().captures(&server.receive()).unwrap()[1].to_owned()
    };
    let account =
        [("login", "invited"), ("last_name", "Invited"), ("role", "teacher"), ("email", "invited@example.org")];
    office.head.submit("accounts", &account).await.shows("The account is created");

    for password in ["first password", "second password"] {
        let (link, visitor) = (link(), office.site.visitor("north"));
        office.head.get("mail").await.hides(&link);
        visitor.get(&format!("password?link={link}")).await.shows("invited");
        visitor.submit("password", &[("link", &link), ("password", "short")]).await.has_status(422);
        visitor.submit("password", &[("link", &link), ("password", password)]).await.shows("Your password is set");
        visitor.submit("password", &[("link", &link), ("password", "another one")]).await.has_status(404);
        for login in ["unknown", "invited", "invited"] {
            visitor.submit("password", &[("login", login)]).await.shows("a link is on its way");
        }
        visitor.try_sign_in("invited", password).await.shows("Sign out");
    }
    assert_eq!(office.site.count("SELECT count(*) FROM outbox").await, 3);
}

#[tokio::test]
async fn a_trusted_module_sends_mail_only_with_a_request_that_succeeds() {
    let office = Office::open().await;
    office.set_server("starttls", SMTP_PASSWORD).await;
    let server = office.start_server("starttls");
    let script = "!mailto $to\\\nFrom $who\\\nHello\n!if $fail=yes\n!nosuch\n!endif\nDone";
    office.site.import("north", "post.en", &[("var.def", "init: to, who, fail"), ("main.phtml", script)]);
    let visitor = office.site.visitor("north");
    let play = async |query: &str| visitor.get(&format!("wims.cgi?module=post.en&cmd=new&{query}")).await;
    play("to=early@example.org").await.shows("Done");
    office.head.trust("", "post.en", &["mailto"]).await.has_status(200);
    play("to=failed@example.org&fail=yes").await.has_status(500);
    play("to=a@example.org,b@example.org").await.shows("not one email address");
    play("to=a@example.org&who=me%0D%0ABcc:%20b@example.org").await.shows("Done");
    let message = server.receive();
    let (headers, _) = message.split_once(r"\r\n\r\n").unwrap();
    assert!(
        headers.starts_with("['a@example.org']") && headers.contains("Subject: From me") && !headers.contains("Bcc"),
        "{message}"
    );
    assert_eq!(office.site.count("SELECT count(*) FROM outbox").await, 1);
}
