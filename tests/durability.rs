//! What the server has acknowledged outlives it.

use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use nix::sys::signal::Signal;
use regex::Regex;
use tokio::task::JoinSet;

use crate::support::{Client, Site};

const CRASHES: usize = 4;
const ANSWERS_BETWEEN_CRASHES: usize = 25;
const MODULE: &[(&str, &str)] = &[
    ("INDEX", "title=Ledger\nscoring=yes\n"),
    ("var.def", "init: name\n"),
    ("var.init", "!filewrite getfile/name.txt $name\n"),
    ("var.proc", "!if $cmd=reply\nmodule_score=10\n!fileappend ledger $name\n!endif\n"),
    ("main.phtml", "!form reply\n!formend\n"),
];

/// Draws and answers, and returns the session if the server acknowledged both.
async fn play(client: &Client, session_field: &Regex, name: &str) -> Option<String> {
    let get = async |query: String| {
        let response = client.http.get(client.url(&format!("wims.cgi?{query}"))).send().await.ok()?;
        response.error_for_status().ok()?.text().await.ok()
    };
    let page = get(format!("module=ledger.en&cmd=new&name={name}")).await?;
    let session = session_field.captures(&page).unwrap()[1].to_owned();
    get(format!("session={session}&cmd=reply")).await.map(|_| session)
}

#[tokio::test(flavor = "multi_thread")]
async fn acknowledged_work_is_there_once_after_kill_9_and_none_is_half_stored() {
    let mut site = Site::start();
    site.run(&["school", "create", "north", "--public"]);
    site.import("north", "ledger.en", MODULE);
    let (acknowledged, mut players) = (Arc::new(Mutex::new(Vec::new())), JoinSet::new());
    let session_field = Regex::new(r#"name="session" value="([^"]*)""#).unwrap();
    for player in 0..6 {
        let (client, acknowledged, session_field) =
            (site.visitor("north"), acknowledged.clone(), session_field.clone());
        players.spawn(async move {
            for name in (0_u32..).map(|round| format!("p{player}r{round}")) {
                match play(&client, &session_field, &name).await {
                    Some(session) => acknowledged.lock().unwrap().push((name, session)),
                    None => pause().await,
                }
            }
        });
    }
    for crash in 1..=CRASHES {
        let progress = async {
            while acknowledged.lock().unwrap().len() < crash * ANSWERS_BETWEEN_CRASHES {
                pause().await;
            }
        };
        tokio::time::timeout(Duration::from_secs(120), progress).await.expect("no answer is taken");
        site.restart(Signal::SIGKILL);
    }
    players.shutdown().await;
    site.restart(Signal::SIGTERM);

    let stored =
        "SELECT convert_from(content, 'UTF8'), (SELECT count(*) FROM attempts WHERE score = 10) FROM written_files";
    let (ledger, scores): (String, i64) =
        sqlx::query_as(stored).fetch_one(&mut site.sql("postgres", "ardoise").await).await.unwrap();
    assert_eq!(ledger.lines().count() as i64, scores);
    assert_eq!(
        site.count("SELECT count(*) FROM attempt_files").await,
        site.count("SELECT count(*) FROM attempts").await
    );
    let (visitor, acknowledged) = (site.visitor("north"), acknowledged.lock().unwrap().clone());
    for (name, session) in acknowledged {
        assert_eq!(ledger.lines().filter(|line| *line == name).count(), 1, "{name}");
        let file = visitor.get(&format!("wims.cgi?session={session}&cmd=getfile&special_parm=name.txt")).await;
        assert_eq!(file.body.trim(), name);
    }
}

async fn pause() {
    tokio::time::sleep(Duration::from_millis(20)).await;
}
