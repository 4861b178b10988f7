//! Two servers on one database, behind nginx.

use std::{net::TcpListener, thread};

use nix::sys::signal::Signal;
use serde_json::json;

use crate::{
    lms::{clients::Api, webhooks::receiver},
    support::{
        Client, Load, PATIENCE, School, Server, Site,
        daemon::Port,
        eventually,
        nginx::Nginx,
        postgres::{PgBouncer, Postgres},
        smtp::{self, SMTP_PASSWORD, Smtp},
    },
};

fn replica(site: &Site, port: &Port, database_url: &str) -> Server {
    let mut command = site.command(&["serve", "--proxies", "1", "--listen", &port.address()]);
    Server::start(command.env("DATABASE_URL", database_url))
}

#[tokio::test(flavor = "multi_thread")]
async fn work_moves_between_servers_and_outlives_either_and_the_primary() {
    let (mut primary, mut site, ports) =
        (Postgres::create().await, Site::stopped(), [Port::reserve(), Port::reserve()]);
    let pooler = PgBouncer::start(&primary).await;
    primary.serve(&mut site);
    let urls = [site.database_url.clone().unwrap(), pooler.url()];

    // Both find the database empty, as they wait together to migrate it.
    let mut gate = site.sql("postgres", "ardoise").await;
    sqlx::raw_sql("SELECT pg_advisory_lock(hashtext('ardoise migrations'))").execute(&mut gate).await.unwrap();
    let mut servers = thread::scope(|scope| {
        let starts = [0, 1].map(|index| (&site, &ports[index], &urls[index]));
        let starts = starts.map(|(site, port, url)| scope.spawn(move || replica(site, port, url)));
        let waiting = site.until("SELECT count(*) / 2 FROM pg_locks WHERE locktype = 'advisory' AND NOT granted");
        tokio::task::block_in_place(|| tokio::runtime::Handle::current().block_on(waiting));
        drop(gate);
        starts.map(|start| start.join().unwrap())
    });
    site.serve(&[]);
    let (school, nginx) = (School::create(&site, "north").await, Nginx::start(&ports).await);

    let student = nginx.visitor("north").signed_in("north-student").await;
    let mut page = student.get("wims.cgi?module=marker.en&cmd=new").await;
    for (replies, server) in (1..).zip([&servers[0], &servers[1], &servers[0]]) {
        page = Client::new(format!("{}/s/north/", server.origin)).play(&page, &[("cmd", "reply"), ("mark", "5")]).await;
        page.shows(&format!("replies [{replies}]"));
    }
    let session = page.field("session");
    student.get(&format!("wims.cgi?session={session}")).await.shows("replies [3]");
    let id = student.get("").await.header("x-request-id").to_owned();
    student.get("/metrics").await.has_status(404);

    let standby = primary.standby().await;
    let load = Load::start(&site, &school, || nginx.visitor("north")).await;
    site.stop(Signal::SIGTERM);
    for index in [0, 1] {
        load.advance(10).await;
        servers[index].stop(Signal::SIGKILL);
        load.advance(10).await;
        servers[index] = replica(&site, &ports[index], &urls[index]);
    }
    load.advance(10).await;

    primary.kill();
    standby.serve(&mut site);
    pooler.lead_to(&standby);
    let watchers = servers.each_ref().map(|server| Client::new(server.origin.clone()));
    watchers[0].get("/readyz").await.has_status(503);
    standby.execute("SELECT pg_promote()").await;
    for watcher in &watchers {
        eventually("a server is ready", async || (watcher.get("/readyz").await.status == 200).then_some(())).await;
    }
    load.advance(20).await;
    for (status, text) in load.finish(&site).await {
        assert!(matches!(status, 502 | 503), "{status}: {text}");
    }
    assert!(nginx.logs().contains(&id) && !nginx.logs().contains(&session));
}

#[tokio::test]
async fn jobs_that_a_dead_server_had_taken_are_done_by_another() {
    let mut site = Site::stopped();
    let certificate = smtp::certificate(site.folder.path());
    site.environment
        .extend([("SSL_CERT_FILE", certificate.clone().into()), ("ARDOISE_ALLOW_HOSTS", "127.0.0.1".into())]);
    site.serve(&[]);
    let (school, operator) = (School::create(&site, "north").await, site.operator().await);
    // It never answers, so the first server is in the middle of both jobs when it dies.
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = silent.local_addr().unwrap().port();
    smtp::use_server(&operator, port, SMTP_PASSWORD).await;
    Api::new(&site, "north", &[])
        .expect(201, "POST webhooks", json!({ "url": format!("http://127.0.0.1:{port}/") }))
        .await;
    operator.submit("mail/test", &[("recipient", "a@example.org")]).await.has_status(200);
    school.mark(&school.draw().await, "10").await;
    site.until("SELECT count(*) / 2 FROM jobs WHERE run IS NOT NULL AND leased_until > now()").await;
    site.stop(Signal::SIGKILL);

    let (smtp_port, (webhook_port, calls)) = (Port::reserve(), receiver(&[200]));
    let smtp = Smtp::start(smtp_port.number(), "starttls", &certificate);
    // First, or a server could read the old port and then find the mail due.
    let new_ports = format!(
        "UPDATE mail_settings SET port = {}; UPDATE webhooks SET url = 'http://127.0.0.1:{webhook_port}/'",
        smtp_port.number()
    );
    sqlx::raw_sql(sqlx::AssertSqlSafe(new_ports)).execute(&mut site.sql("postgres", "ardoise").await).await.unwrap();
    let _others = [(); 2].map(|()| Server::start(&mut site.command(&["serve", "--listen", "127.0.0.1:0"])));
    site.end_leases().await;
    assert!(smtp.receive().starts_with("['a@example.org']"));
    assert!(calls.recv_timeout(PATIENCE).unwrap().1.contains(r#""grade":10"#));
    site.until("SELECT count(*) FROM outbox, deliveries WHERE outbox.status = 'sent' AND deliveries.status = 'sent'")
        .await;
}
