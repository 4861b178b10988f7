//! What the server has acknowledged outlives it, and PostgreSQL.

use nix::sys::signal::{Signal, kill};

use crate::support::{
    Link, Load, PATIENCE, School, Site,
    daemon::{Port, Process, kill_family},
    eventually,
    postgres::Postgres,
};

const SERVER_KILLS_FOR_ONE_OF_POSTGRES: usize = 5;

/// `ARDOISE_TEST_KILLS=50` gives the full run.
#[tokio::test(flavor = "multi_thread")]
async fn acknowledged_work_is_there_once_after_kill_9_and_none_is_half_stored() {
    let kills = std::env::var("ARDOISE_TEST_KILLS").map_or(10, |count| count.parse().unwrap());
    let (mut site, port) = (Site::stopped(), Port::reserve());
    site.serve_at(&port);
    let school = School::create(&site, "north").await;
    let load = Load::start(&site, &school, || site.visitor("north")).await;
    for round in 1..=kills {
        load.advance(8).await;
        site.restart(Signal::SIGKILL);
        if round % SERVER_KILLS_FOR_ONE_OF_POSTGRES == 0 {
            load.advance(8).await;
            let postmaster = site.postmaster();
            let children = Process::children_of(postmaster);
            // In turn the postmaster alone, whose children then leave by themselves, and all at once.
            if round % 2 == 1 {
                kill(postmaster, Signal::SIGKILL).unwrap()
            } else {
                kill_family(postmaster)
            }
            let have_left = async || children.iter().all(|child| Process::of(child.pid).is_none()).then_some(());
            eventually("PostgreSQL is gone", have_left).await;
        }
    }
    load.advance(8).await;
    for (status, text) in load.finish(&site).await {
        assert_eq!(status, 503, "{text}");
    }
}

#[tokio::test]
async fn while_the_database_is_away_pages_say_so_and_then_work_goes_on() {
    let (mut postgres, mut site) = (Postgres::create().await, Site::stopped());
    postgres.serve(&mut site);
    site.serve(&[]);
    let school = School::create(&site, "north").await;
    let (drawn, student) = (school.draw().await, &school.student);
    postgres.stop();
    let (home, answer, readiness) = tokio::join!(student.get(""), school.mark(&drawn, "9"), student.get("/readyz"));
    for page in [home, answer] {
        assert_eq!(page.has_status(503).shows("The database cannot be reached").header("retry-after"), "5");
    }
    readiness.has_status(503);
    student.get("/healthz").await.has_status(200);

    postgres.start().await;
    let answer = async || Some(school.mark(&drawn, "9").await).filter(|page| page.status != 503);
    eventually("the service recovers", answer).await.shows("It is recorded").shows("replies [1]");
    eventually("it is ready", async || (student.get("/readyz").await.status == 200).then_some(())).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_database_that_vanishes_without_a_reset_hangs_no_request() {
    let (postgres, mut site) = (Postgres::create().await, Site::stopped());
    let link = Link::to(&postgres).await;
    postgres.serve(&mut site);
    site.database_url = Some(link.url.clone());
    site.serve(&[]);
    let school = School::create(&site, "north").await;
    let drawn = school.draw().await;

    // The answer is in the middle of a query when the host goes.
    let mut gate = site.sql("postgres", "ardoise").await;
    sqlx::raw_sql("BEGIN; LOCK TABLE attempts").execute(&mut gate).await.unwrap();
    let vanish = async {
        site.until("SELECT count(*) FROM pg_locks WHERE relation = 'attempts'::regclass AND NOT granted").await;
        link.set_up(false);
        drop(gate);
        tokio::join!(school.student.get(""), school.student.get("/readyz"))
    };
    let outage = async { tokio::join!(school.mark(&drawn, "9"), vanish) };
    let (answer, (home, readiness)) = tokio::time::timeout(PATIENCE, outage).await.expect("a request hangs");
    for page in [answer, home] {
        page.has_status(503).shows("The database cannot be reached");
    }
    readiness.has_status(503);

    link.set_up(true);
    let answer = async || Some(school.mark(&drawn, "9").await).filter(|page| page.status != 503);
    eventually("the service recovers", answer).await.shows("It is recorded").shows("replies [1]");
    eventually("it is ready", async || (school.student.get("/readyz").await.status == 200).then_some(())).await;
}
