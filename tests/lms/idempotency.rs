//! An idempotency key whose server dies in the middle of the request.

use nix::sys::signal::Signal;
use serde_json::json;

use super::{clients::Api, eventually};
use crate::support::{Page, Site, daemon::Port};

#[tokio::test]
async fn it_runs_again_only_if_nothing_was_committed() {
    let (mut site, port) = (Site::stopped(), Port::reserve());
    site.serve_at(&port);
    site.run(&["school", "create", "north"]);
    let api = Api::new(&site, "north", &[]);
    for (key, commits, status) in [("before", false, 201), ("after", true, 410)] {
        let create = || api.request("POST classes", &json!({ "name": key })).header("idempotency-key", key);
        site.execute("DELETE FROM classes").await;
        let (mut classes, mut reply) = (site.sql("postgres", "ardoise").await, site.sql("postgres", "ardoise").await);
        sqlx::raw_sql("BEGIN; LOCK TABLE classes IN SHARE MODE").execute(&mut classes).await.unwrap();
        let first = tokio::spawn(Page::try_fetch(create()));
        site.until("SELECT count(*) FROM pg_locks WHERE relation = 'classes'::regclass AND NOT granted").await;
        // However long it takes, a request inside a transaction keeps its key.
        site.execute("UPDATE idempotent_requests SET created_at = created_at - interval '1 minute'").await;
        Page::fetch(create()).await.has_status(409);
        if commits {
            sqlx::raw_sql("BEGIN; SELECT FROM idempotent_requests FOR SHARE").execute(&mut reply).await.unwrap();
            sqlx::raw_sql("ROLLBACK").execute(&mut classes).await.unwrap();
            site.until("SELECT count(*) FROM classes").await;
        }
        site.restart(Signal::SIGKILL);
        assert!(first.await.unwrap().is_err());
        drop((classes, reply));

        let retry = async || Some(Page::fetch(create()).await).filter(|page| page.status != 409);
        let settled = eventually("the key is settled", retry).await;
        assert_eq!(Page::fetch(create()).await.body, settled.has_status(status).body);
        assert_eq!(site.count("SELECT count(*) FROM classes").await, 1);
    }
}
