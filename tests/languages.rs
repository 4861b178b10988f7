//! OPUS, Meta-HTML and WMLScript modules, and name-value databases, against PostgreSQL.

use tokio::task::JoinSet;

use crate::support::{Client, Page, School, Server, Site};

/// A public school that has one module, `test.en`.
fn school_with(site: &Site, slug: &str, files: &[(&str, &str)]) -> Client {
    site.run(&["school", "create", slug, "--public"]);
    site.import(slug, "test.en", files);
    site.visitor(slug)
}

async fn ask(client: &Client, query: &str) -> Page {
    client.get(&format!("wims.cgi?module=test.en&{query}")).await
}

const COUNTER: &[(&str, &str)] = &[
    ("count.db", "count=I 0\nspare=S kept\n"),
    (
        "main.opus",
        "[PUT count.db count [ADD [GET count.db count] 1]][IF [NOT [ISVAR dry]] [FLUSH count.db]]\
         [IF [ISVAR fail] [DIV 1 0]]count ([GET count.db count])",
    ),
    ("show.opus", "[CGIHEADER PLAIN][FREAD count.db]"),
];

#[tokio::test]
async fn two_hundred_increments_on_two_servers_leave_two_hundred() {
    let site = Site::start();
    let replica = Server::start(&mut site.command(&["serve", "--listen", "127.0.0.1:0"]));
    let visitors = [school_with(&site, "open", COUNTER), Client::new(format!("{}/s/open/", replica.origin))];
    let mut writers = JoinSet::new();
    for writer in 0..16 {
        let visitor = visitors[writer % 2].clone();
        writers.spawn(async move {
            let mut counts = Vec::new();
            for _ in (writer..200).step_by(16) {
                counts.push(ask(&visitor, "cmd=new").await.has_status(200).find(r"count \((\d+)\)").parse().unwrap());
            }
            counts
        });
    }
    let mut counts: Vec<u32> = writers.join_all().await.concat();
    counts.sort();
    assert_eq!(counts, Vec::from_iter(1..=200));
    assert_eq!(ask(&visitors[1], "TEMPLATE,show.opus").await.body, "count=I 200\nspare=S kept\n");
    assert_eq!(site.count("SELECT count(*) FROM records").await, 2);
}

#[tokio::test]
async fn a_database_is_private_outlives_versions_and_takes_only_what_a_sound_request_flushed() {
    let site = Site::start();
    let [north, south] = ["north", "south"].map(|slug| school_with(&site, slug, COUNTER));
    site.import("north", "twin.en", COUNTER);
    ask(&north, "cmd=new").await.shows("count (1)");
    ask(&north, "dry=1").await.shows("count (2)");
    ask(&north, "fail=1").await.has_status(500).shows("division by zero");
    site.import("north", "test.en", &[("count.db", "count=I 50"), COUNTER[1]]);
    ask(&north, "cmd=new").await.shows("count (2)");
    ask(&south, "cmd=new").await.shows("count (1)");
    north.get("wims.cgi?module=twin.en").await.shows("count (1)");
}

#[tokio::test]
async fn files_folders_and_databases_last_and_share_the_store_of_wims() {
    let site = Site::start();
    let steps = [
        "[DIRMAKE d][FWRITE d/a f 1][FDELETE old.txt][PUT d/n.db k 1][FLUSH d/n.db][FCOPY d/n.db m.db]",
        "[DIRFILES d/*.* l][EVAL l] [FEXISTS old.txt] [GET m.db k][FWRITE d/n.db t j=2][FDELETE d/a]",
        "[FREAD d/n.db] [FEXISTS d/a][FLUSH d/n.db]",
        "[GET d/n.db j][FDELETE d/n.db][DIRDELETE d][FWRITE writable/note f shared]",
        "[FEXISTS d]",
    ];
    let names: Vec<_> = (0..steps.len()).map(|step| format!("{step}.opus")).collect();
    let main = "!set out=!exec opus $step.opus\n!set note=!record 0 of writable/note\n($out) $note";
    let mut files = vec![("main.phtml", main), ("var.def", "init: step"), ("old.txt", "")];
    files.extend(names.iter().map(String::as_str).zip(steps));
    let visitor = school_with(&site, "open", &files);
    for (step, shown) in ["()", "(a n.db f 1)", "(k=I 1 j=2 f)", "(2) shared", "(f) shared"].into_iter().enumerate() {
        ask(&visitor, &format!("step={step}")).await.shows(shown);
    }
    assert_eq!(site.count("SELECT count(*) + (SELECT sum(record_bytes)::bigint FROM modules) FROM records").await, 0);
}

#[tokio::test]
async fn files_and_records_stop_at_their_quotas() {
    let site = Site::start();
    let hoard = "[FOR [VAR i INT 0] [LT $i 600] [INC i] [FWRITE [CONCAT $batch $i] f x]]written";
    let visitor = school_with(&site, "open", &[COUNTER, &[("hoard.opus", hoard)]].concat());
    ask(&visitor, "TEMPLATE,hoard.opus&batch,a").await.shows("written");
    ask(&visitor, "TEMPLATE,hoard.opus&batch,b").await.has_status(500).shows("quota of 1000 files");
    ask(&visitor, "cmd=new").await.shows("count (1)");
    site.execute("UPDATE modules SET record_bytes = 32 << 20").await;
    for count in 2..=9 {
        ask(&visitor, "cmd=new").await.shows(&format!("count ({count})"));
    }
    ask(&visitor, "cmd=new").await.has_status(500).shows("quota of 32 MiB");
    assert!(ask(&visitor, "TEMPLATE,show.opus").await.body.starts_with("count=I 9\n"));
}

#[tokio::test]
async fn an_opus_request_has_the_signed_in_user_and_debug_flags_for_teachers_only() {
    let site = Site::start();
    let School { teacher, student, .. } = School::create(&site, "north").await;
    let files = [
        ("main.opus", "([EVAL USER]) ([EVAL a]) ([GETENV REQUEST_METHOD])[IF [ISVAR fail] [DIV 1 0]]"),
        ("other.txt", "USER=S forged\n"),
        ("plain.opus", "[CGIHEADER PLAIN]<b>[EVAL a]"),
        ("away.opus", "[CGIHEADER URL [CONCAT [GETENV SCRIPT_NAME] ?module=test.en&a, $a]]"),
    ];
    site.import("north", "test.en", &files);
    ask(&student, "USER,forged&CONFIG,other.txt&a,x%2Cy=z").await.shows("(north-student) (x,y=z) (GET)");
    student.post("wims.cgi", &[("module", "test.en"), ("a", "1")]).await.shows("(1) (POST)");
    ask(&student, "TEMPLATE,other.txt").await.has_status(400).shows("is not a template").hides("forged");
    ask(&student, "a,1&fail,1&REGRESSION,t").await.has_status(500);
    ask(&teacher, "a,1&fail,1&REGRESSION,t").await.has_status(200);
    let plain = ask(&student, "TEMPLATE,plain.opus&a,%3C").await;
    assert_eq!((plain.header("content-type"), &*plain.body), ("text/plain; charset=utf-8", "<b><"));
    ask(&student, "TEMPLATE,away.opus&a,%C3%A9+1").await.shows("(é 1)");
}

#[tokio::test]
async fn the_example_leaderboard_ranks_each_class_apart() {
    let site = Site::start();
    site.run(&["school", "create", "north"]);
    site.run(&["import", concat!(env!("CARGO_MANIFEST_DIR"), "/demo-modules"), "--school", "north"]);
    let mut students = Vec::new();
    for login in ["first", "second"] {
        site.create_account("north", login, "student");
        students.push(site.visitor("north").signed_in(login).await);
    }
    site.execute("UPDATE accounts SET first_name = '<i>', last_name = login").await;
    let mut boards = Vec::new();
    for (student, board, error) in [(0, "a", 0), (1, "a", 0), (1, "a", 0), (0, "a", 1), (0, "b", 0)] {
        let page = students[student].get(&format!("wims.cgi?module=arithmetic/tables.en&cmd=new&board={board}")).await;
        let [left, right] = [r"is (\d+) ×", r"× (\d+)\?"].map(|factor| page.find(factor).parse::<u32>().unwrap());
        let reply = [("cmd", "reply"), ("product", &(left * right + error).to_string())];
        boards.push(students[student].play(&page, &reply).await.find("<ol>(.*)</ol>").replace("&lt;i&gt; ", ""));
    }
    assert_eq!(boards[1], "<li>first: 1</li><li>second: 1</li>");
    assert_eq!(boards[3], "<li>second: 2</li><li>first: 1</li>");
    assert_eq!(boards[4], "<li>first: 1</li>");
}
