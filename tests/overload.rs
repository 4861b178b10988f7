//! A school that asks for too much is slowed or refused, and its neighbour is not.

use futures_util::future::join_all;
use tokio::task::JoinSet;

use crate::support::{School, Site};

#[tokio::test]
async fn a_school_whose_maxima_calls_never_end_is_told_to_retry_while_its_neighbour_works() {
    let mut site = Site::migrated();
    let log = site.serve_logging(&[]);
    for (school, script) in [("north", "primep(2^44497-1)"), ("south", "6*7")] {
        site.run(&["school", "create", school, "--public"]);
        site.import(school, "call.en", &[("main.phtml", format!("!set result=!exec maxima {script}\ngot $result\n"))]);
    }
    let mut flood = JoinSet::new();
    for _ in 0..20 * std::thread::available_parallelism().unwrap().get() {
        let visitor = site.visitor("north");
        flood.spawn(async move { visitor.get("wims.cgi?module=call.en").await });
    }
    let mut refusals = 0;
    while !flood.is_empty() {
        site.visitor("south").get("wims.cgi?module=call.en").await.has_status(200).shows("got 42");
        tokio::time::sleep(std::time::Duration::from_millis(200)).await;
        while let Some(page) = flood.try_join_next().map(Result::unwrap) {
            let is_refused = page.status == 503 && page.header("retry-after") == "5";
            assert!(is_refused || page.text().contains("ran out of time"), "{} {}", page.status, page.text());
            refusals += usize::from(is_refused);
        }
    }
    let log = std::fs::read_to_string(log).unwrap();
    let entries = Vec::from_iter(log.lines().filter(|entry| entry.contains("The server is busy")));
    assert!((1..refusals).contains(&entries.len()), "{refusals} refusals: {log}");
    assert!(entries.iter().all(|entry| entry.contains("WARN")), "{log}");
}

#[tokio::test]
async fn drafts_in_the_editor_take_no_more_than_their_school_s_share_of_maxima() {
    let site = Site::start();
    let School { teacher, .. } = &School::create(&site, "north").await;
    site.run(&["school", "create", "south", "--public"]);
    site.import("south", "call.en", &[("main.phtml", "!set result=!exec maxima 6*7\ngot $result\n")]);
    let draft = [("module", "marker.en"), ("path", "main.phtml"), ("content", "!exec maxima primep(2^44497-1)")];
    let workers = std::thread::available_parallelism().unwrap().get() + 2;
    let previews = join_all((0..workers).map(|_| teacher.submit("module/preview", &draft)));
    let neighbour = async {
        for _ in 0..10 {
            tokio::time::sleep(std::time::Duration::from_millis(200)).await;
            site.visitor("south").get("wims.cgi?module=call.en").await.has_status(200).shows("got 42");
        }
    };
    let (previews, ()) = tokio::join!(previews, neighbour);
    assert!(previews.iter().any(|page| page.status == 503));
}
