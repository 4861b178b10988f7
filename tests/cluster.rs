//! The private PostgreSQL cluster.

use std::{fs, os::unix::net::UnixStream, time::Duration};

use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};

use crate::support::{PATIENCE, School, Site};

fn is_running(site: &Site) -> bool {
    UnixStream::connect(site.cluster().join(".s.PGSQL.5432")).is_ok()
}

fn kill_postgres(site: &Site) {
    let pid_file = fs::read_to_string(site.cluster().join("postmaster.pid")).unwrap();
    kill(Pid::from_raw(pid_file.lines().next().unwrap().parse().unwrap()), Signal::SIGKILL).unwrap();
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

    kill_postgres(&site);
    let recovery = async {
        while is_running(&site) {
            tokio::task::yield_now().await;
        }
        while !is_running(&site) || visitor.get("/readyz").await.status != 200 {
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
    };
    tokio::time::timeout(PATIENCE, recovery).await.expect("the server did not restart PostgreSQL");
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
        while site.count("SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock'").await == 0 {}
        site.signal(Signal::SIGTERM);
        while school.student.get("/healthz").await.status != 503 {}
        sqlx::raw_sql("ROLLBACK").execute(&mut blocker).await.unwrap();
    };
    let both = async { tokio::join!(school.mark(&page, "9"), stop_meanwhile) };
    tokio::time::timeout(PATIENCE, both).await.unwrap().0.shows("It is recorded");
    assert!(site.stop(Signal::SIGTERM).success());
}

#[test]
fn the_data_folder_may_have_any_name() {
    let site = Site::stopped();
    let folder = format!("{}/l’été d'un \"$prof\", 100%", "long".repeat(30));
    site.run(&["school", "create", "north", "--data", &folder]);
    assert!(site.fail(1, &["school", "create", "north", "--data", &folder]).contains("already exists"));
}
