//! The log and the metrics.

use std::fs;

use nix::sys::signal::Signal;
use serde_json::{Value, json};

use crate::{
    lms::clients::{Api, Raw},
    support::{
        PASSWORD, Page, School, Site,
        daemon::Port,
        postgres::{DATABASE_PASSWORD, Postgres},
        sign_in_cookie,
        smtp::{self, SMTP_PASSWORD, Smtp},
    },
};

const METRICS_TOKEN: &str = "metrics-shibboleth";

#[tokio::test]
async fn the_most_verbose_log_has_request_ids_and_no_secret() {
    let (mut postgres, mut site, port) = (Postgres::create().await, Site::stopped(), Port::reserve());
    postgres.serve(&mut site);
    site.database_url.as_mut().unwrap().push_str("&sslpassword=key-shibboleth");
    let certificate = smtp::certificate(site.folder.path());
    site.environment.extend([("ARDOISE_LOG", "trace".into()), ("SSL_CERT_FILE", certificate.clone().into())]);
    site.environment.push(("ARDOISE_METRICS_TOKEN", METRICS_TOKEN.into()));
    let log = site.serve_logging(&["--log-format", "json"]);
    let (school, operator) = (School::create(&site, "north").await, site.operator().await);
    let smtp = Smtp::start(port.number(), "starttls", &certificate);
    smtp::use_server(&operator, port.number(), SMTP_PASSWORD).await;
    operator.submit("mail/test", &[("recipient", "a@example.org")]).await;
    smtp.receive();
    site.visitor("north").try_sign_in("north-student", "wrong-shibboleth").await.has_status(422);
    let cookie = sign_in_cookie(&site, "north", "north-teacher").await;
    let (api, raw, drawn) = (Api::new(&site, "north", &[]), Raw::new(&site, "north"), school.draw().await);
    site.import("north", "faulty.en", &[("main.phtml", "!goto $session")]);
    let forged =
        school.student.http.get(school.student.url("wims.cgi?module=faulty.en")).header("x-request-id", "forged");
    let fault = Page::fetch(forged).await;
    let quoted = fault.has_status(500).find("([0-9a-f]{64})");
    let user = site.count("SELECT id FROM accounts WHERE login = 'north-student'").await;
    let launch = json!({ "user_id": user, "class_id": school.class.parse::<i64>().unwrap() });
    let launch = Page::fetch(api.request("POST launch-links", &launch)).await.find(r#""url":"[^"]*(/s/north/[^"]*)"#);
    let (pass, link) = (&launch[launch.len() - 32..], "5e".repeat(16));
    let password_page = format!("password?link={link}");

    // The same requests when they succeed, and when they fail.
    for _ in 0..2 {
        let query = format!("wims.cgi?module=adm/raw&job=checkident&code=1&ident=lms&passwd={}", raw.password);
        let form = [("login", "north-student"), ("password", PASSWORD)];
        tokio::join!(
            school.mark(&drawn, "7"),
            school.student.get(&query),
            school.student.get(&launch),
            school.student.get(&password_page),
            Page::fetch(school.student.http.get(site.url("/metrics")).bearer_auth(METRICS_TOKEN)),
            school.student.post("sign-in", &form),
            Page::fetch(api.request("POST classes", &json!({ "name": "Logged" }))),
            Page::fetch(school.student.http.get(school.student.url("")).header("cookie", &cookie)),
        );
        postgres.stop();
    }
    site.stop(Signal::SIGTERM);

    let log = fs::read_to_string(log).unwrap();
    let (session, cookie) = (drawn.field("session"), cookie.split_once('=').unwrap().1);
    let token = api.token.rsplit('_').next().unwrap();
    for secret in [
        PASSWORD,
        SMTP_PASSWORD,
        DATABASE_PASSWORD,
        "shibboleth",
        cookie,
        token,
        pass,
        &link,
        &raw.password,
        &session[32..64],
        &quoted[32..],
    ] {
        assert!(!log.contains(secret), "{secret} is in {log}");
    }
    let entries = Vec::from_iter(log.lines().map(|line| serde_json::from_str::<Value>(line).expect(line)));
    let own = Vec::from_iter(entries.iter().filter(|entry| entry["span"]["id"] == fault.header("x-request-id")));
    assert!(
        own.iter().any(|entry| entry["level"] == "ERROR" && entry["message"].to_string().contains("[hidden]")),
        "{own:?}"
    );
    assert!(own.iter().any(|entry| entry["status"] == 500 && entry["path"] == "/s/north/wims.cgi"), "{own:?}");
    assert!(entries.iter().any(|entry| entry["status"] == 503) && !log.contains("forged"));
}

#[tokio::test]
async fn metrics_take_a_token() {
    let mut site = Site::start();
    let read = async |site: &Site, token: &str| {
        Page::fetch(site.visitor("north").http.get(site.url("/metrics")).bearer_auth(token)).await
    };
    read(&site, "").await.has_status(401).shows("ARDOISE_METRICS_TOKEN");
    site.environment.push(("ARDOISE_METRICS_TOKEN", METRICS_TOKEN.into()));
    site.restart(Signal::SIGTERM);
    read(&site, "other").await.has_status(401).hides("ardoise_");
    site.visitor("north").get("/metrics").await.has_status(401);

    site.operator().await.submit("mail/test", &[("recipient", "a@example.org")]).await;
    for _ in 0..3 {
        site.visitor("north").get("wims.cgi?module=none").await.has_status(404);
    }
    let report = read(&site, METRICS_TOKEN).await.body;
    let requests = r#"ardoise_request_duration_seconds_count{front="modules",status="404"} 3"#;
    for line in [requests, "ardoise_database_up 1", "ardoise_mails_waiting 1", "# EOF"] {
        assert!(report.lines().any(|own| own == line), "no {line} in {report}");
    }
}
