//! The queue: progress, cancelling, a killed server, and work that must not hold up other work.

use std::net::TcpListener;

use nix::sys::signal::Signal;
use serde_json::json;

use crate::{
    lms::{clients::Api, webhooks::receiver},
    support::{PATIENCE, School, Site, eventually},
};

const LIST: &str = "last name\nFirst\nSecond\nThird";
const LISTED: &str = "SELECT count(*) FROM accounts WHERE login IN ('first', 'second', 'third')";

#[tokio::test]
async fn a_long_task_shows_its_progress_and_outlives_its_server() {
    let mut site = Site::start();
    let school = School::create(&site, "north").await;
    let hold = site.hold_enrolments().await;
    let job = format!("jobs/{}", school.start_import(LIST).await.has_status(202).shows("Cancel").id());
    assert_eq!(format!("jobs/{}", school.start_import(LIST).await.id()), job, "a double click starts one job");
    let progress = async || school.teacher.get(&format!("{job}/progress")).await.body.find(r#""done":2"#);
    eventually("two students are ready", progress).await;
    school.teacher.get("").await.shows("Importing the class list · under way");

    site.restart(Signal::SIGKILL);
    drop(hold);
    assert_eq!(site.count(LISTED).await, 0);
    site.end_leases().await;
    site.until(LISTED).await;
    school.teacher.get("").await.shows("Importing the class list · has ended");
    let password = school.teacher.get(&job).await.find(r"(?s)<code>second</code>.*?<code>([^<]*)");
    site.visitor("north").try_sign_in("second", &password).await.shows("north-sheet");
    assert_eq!(site.count(LISTED).await, 3);

    school.teacher.get(&job).await.shows("shown once").hides(&password);
    school.teacher.get("").await.hides("Importing");
    assert_eq!(site.count("SELECT count(output) FROM jobs").await, 0);
}

#[tokio::test]
async fn a_cancelled_task_changes_nothing() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let hold = site.hold_enrolments().await;
    let job = format!("jobs/{}", school.start_import(LIST).await.id());
    site.until("SELECT count(*) FROM pg_locks WHERE NOT granted").await;
    school.teacher.submit(&format!("{job}/cancel"), &[]).await.shows("north-class");
    drop(hold);
    school.teacher.get(&job).await.has_status(404);
    // This one needs the login that the first had taken, so it ends after it.
    let list = hex::encode("last name\nFirst");
    school.teacher.submit(&format!("classes/{}/roster/import", school.class), &[("file", &list)]).await.shows("first");
    assert_eq!(site.count(LISTED).await, 1);
}

#[tokio::test]
async fn a_task_runs_with_the_rights_that_its_teacher_has_by_then() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let hold = site.hold_enrolments().await;
    school.start_import("last name\nEarlier").await.has_status(202);
    let job = format!("jobs/{}", school.start_import(LIST).await.id());
    site.execute("UPDATE jobs SET due_at = now() + interval '1 hour' WHERE run IS NULL").await;
    drop(hold);
    site.execute("DELETE FROM members WHERE teaches; UPDATE jobs SET due_at = now()").await;
    school.teacher.get(&job).await.has_status(422).shows("Nothing was changed");
    assert_eq!(site.count(LISTED).await, 0);
}

#[tokio::test]
async fn a_webhook_that_hangs_delays_no_other() {
    let mut site = Site::migrated();
    site.environment.push(("ARDOISE_ALLOW_HOSTS", "127.0.0.1".into()));
    site.serve(&[]);
    let (school, silent) = (School::create(&site, "north").await, TcpListener::bind("127.0.0.1:0").unwrap());
    let (api, (port, calls)) = (Api::new(&site, "north", &[]), receiver(&[200]));
    for port in [silent.local_addr().unwrap().port(), port] {
        api.expect(201, "POST webhooks", json!({ "url": format!("http://127.0.0.1:{port}/") })).await;
    }
    school.mark(&school.draw().await, "10").await;
    let _unanswered = silent.accept().unwrap();
    calls.recv_timeout(PATIENCE).unwrap();
    assert_eq!(
        site.count("SELECT count(*) FROM deliveries WHERE error <> ''").await,
        0,
        "the first call has not ended"
    );
}

#[tokio::test]
async fn a_fault_in_one_school_s_housekeeping_skips_no_other() {
    let mut site = Site::start();
    for slug in ["north", "south", "west"] {
        site.run(&["school", "create", slug]);
    }
    site.execute(
        "INSERT INTO jobs (school_id, kind, payload, key, lane, status, created_at)
         SELECT id, 'printing', '{}', '', slug, 'done', now() - interval '2 days' FROM schools WHERE id <> 0;
         CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE ''a fault''; END';
         CREATE TRIGGER refuse BEFORE DELETE ON jobs FOR EACH ROW WHEN (OLD.lane = 'south') EXECUTE FUNCTION refuse()",
    )
    .await;
    site.restart(Signal::SIGTERM);
    site.until("SELECT (string_agg(lane, '') = 'south')::integer::bigint FROM jobs").await;
}
