//! The private PostgreSQL cluster.

use std::os::unix::net::UnixStream;

use nix::sys::signal::{Signal, kill};

use crate::support::{PATIENCE, School, Site, eventually};

fn is_running(site: &Site) -> bool {
    UnixStream::connect(site.cluster().join(".s.PGSQL.5432")).is_ok()
}

fn kill_postgres(site: &Site) {
    kill(site.postmaster(), Signal::SIGKILL).unwrap();
}

#[tokio::test]
async fn it_runs_for_as_long_as_a_command_needs_it() {
    let mut site = Site::stopped();
    let commands = ["a", "b", "c"].map(|slug| site.command(&["school", "create", slug, "--public"]).spawn().unwrap());
    for mut command in commands {
        assert!(command.wait().unwrap().success());
    }
    assert!(!is_running(&site));

    site.serve(&[]);
    site.run(&["school", "create", "d", "--public"]);
    site.visitor("a").get("/").await.shows("a b c d");
    assert!(site.stop(Signal::SIGTERM).success());
    assert!(!is_running(&site));
}

#[tokio::test]
async fn it_comes_back_after_kill_9() {
    let mut site = Site::start();
    site.run(&["school", "create", "north", "--public"]);
    site.stop(Signal::SIGKILL);
    kill_postgres(&site);
    site.serve(&[]);
    let visitor = site.visitor("north");
    visitor.get("/").await.shows("north");

    let killed = site.postmaster();
    kill_postgres(&site);
    let is_back = async || is_running(&site) && visitor.get("/readyz").await.status == 200;
    eventually("the server restarts PostgreSQL", async || {
        (is_back().await && site.postmaster() != killed).then_some(())
    })
    .await;
    site.run(&["school", "create", "south"]);
}

#[tokio::test]
async fn sigterm_lets_a_request_in_progress_finish() {
    let mut site = Site::start();
    let school = School::create(&site, "north").await;
    let page = school.draw().await;
    let mut blocker = site.sql("postgres", "ardoise").await;
    sqlx::raw_sql("BEGIN; SELECT FROM attempts FOR UPDATE").execute(&mut blocker).await.unwrap();
    let stop_meanwhile = async {
        site.until("SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock'").await;
        site.signal(Signal::SIGTERM);
        eventually("the server drains", async || (school.student.get("/healthz").await.status == 503).then_some(()))
            .await;
        sqlx::raw_sql("ROLLBACK").execute(&mut blocker).await.unwrap();
    };
    let both = async { tokio::join!(school.mark(&page, "9"), stop_meanwhile) };
    tokio::time::timeout(PATIENCE, both).await.unwrap().0.shows("It is recorded");
    assert!(site.stop(Signal::SIGTERM).success());
}

/// Killing a process cannot show it, since the kernel's cache survives.
#[test]
fn each_commit_reaches_the_disk() {
    assert!(Site::stopped().run(&["doctor"]).contains("each commit reaches the disk"));
}

#[test]
fn the_data_folder_may_have_any_name() {
    let site = Site::stopped();
    let folder = format!("{}/l’été d'un \"$prof\", 100%", "long".repeat(30));
    site.run(&["school", "create", "north", "--data", &folder]);
    assert!(site.fail(1, &["school", "create", "north", "--data", &folder]).contains("already exists"));
}

#[tokio::test]
async fn a_table_that_has_doubled_is_analysed_without_autovacuum() {
    let site = Site::start();
    site.execute(
        "ALTER TABLE sign_in_failures SET (autovacuum_enabled = false);
         INSERT INTO sign_in_failures (school_id, login_hash, address, expires_at)
         SELECT 0, '', n, 'infinity' FROM generate_series(1, 1000) AS n",
    )
    .await;
    site.until("SELECT count(*) FROM pg_class WHERE relname = 'sign_in_failures' AND reltuples = 1000").await;
}
