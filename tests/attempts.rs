//! `wims.cgi`: attempts, written files and static files.

use nix::sys::signal::Signal;
use tokio::task::JoinSet;

use crate::support::{Client, MARKER, Page, School, Server, Site, write_files};

fn public_school(site: &Site) -> Client {
    site.run(&["school", "create", "open", "--public"]);
    site.visitor("open")
}

#[tokio::test]
async fn visitors_play_in_a_sandbox_and_only_in_a_public_school() {
    let site = Site::start();
    let visitor = public_school(&site);
    site.run(&["school", "create", "closed"]);
    for school in ["open", "closed"] {
        site.import(school, "marker.en", MARKER);
    }
    for path in ["wims.cgi", "wims.cgi/"] {
        let page = visitor.get(&format!("{path}?module=marker.en&+cmd=new&+level=2")).await;
        let policy = page.shows("level [2]").header("content-security-policy");
        assert!(policy.starts_with("sandbox ") && !policy.contains("same-origin"));
        visitor.post(path, &[("module", "marker.en"), ("cmd", "new"), ("level", "4")]).await.shows("level [4]");
    }
    site.visitor("closed").get("wims.cgi?module=marker.en&cmd=new").await.shows("Password").hides("drawn");

    let page = visitor.get("wims.cgi?module=marker.en&cmd=new").await;
    let attempt = &page.field("session")[..32];
    let guessed = format!("{attempt}{}", "0".repeat(32));
    visitor.post("wims.cgi", &[("session", &guessed), ("cmd", "reply")]).await.has_status(404).shows("has expired");
    visitor.get("wims.cgi?session=FROM.WIMS&module=marker.en&cmd=reply").await.shows("replies [0]");
    visitor.get("wims.cgi?module=absent.en").await.has_status(404).shows("no module “absent.en”");
    visitor.get("wims.cgi?module=marker.en&cmd=dance").await.has_status(400);
    visitor.get("wims.cgi?module=marker.en&level=%00").await.has_status(400);
    visitor.play(&page, &[("cmd", "reply"), ("mark", "(1")]).await.has_status(400).shows("no try was spent");
    visitor.play(&page, &[("cmd", "reply"), ("mark", "1")]).await.shows("replies [1]");
}

#[tokio::test]
async fn an_answer_sent_many_times_at_once_is_taken_once() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let session = school.draw().await.field("session");
    let mut clicks = JoinSet::new();
    for _ in 0..8 {
        let (student, session) = (school.student.clone(), session.clone());
        clicks.spawn(async move {
            student.post("wims.cgi", &[("session", &session), ("cmd", "reply"), ("mark", "6")]).await
        });
    }
    let pages = clicks.join_all().await;
    for page in &pages {
        page.shows("replies [1]").shows("It is recorded");
    }
    school.mark(&pages[0], "6").await.shows("replies [2]");
    assert_eq!(site.count(r#"SELECT count(*) FROM attempt_steps WHERE parameters @> '[["mark", "6"]]'"#).await, 2);
}

const COUNTER: &[(&str, &str)] = &[
    ("var.def", "init: fail\n"),
    (
        "main.phtml",
        "!set count=!record 0 of writable/count\n!set count=$[$count+1]\n!filewrite count $count\n\
         !if $fail=yes\n!nonsense\n!endif\ncount [$count]\n",
    ),
];

#[tokio::test]
async fn writers_on_two_servers_behave_as_if_one_came_after_another() {
    let site = Site::start();
    let replica = Server::start(&mut site.command(&["serve", "--listen", "127.0.0.1:0"]));
    let visitors = [public_school(&site), Client::new(format!("{}/s/open/", replica.origin))];
    site.import("open", "counter.en", COUNTER);
    let mut writers = JoinSet::new();
    for visitor in visitors.into_iter().cycle().take(16) {
        writers.spawn(async move {
            let mut counts = Vec::new();
            for _ in 0..5 {
                counts.push(visitor.get("wims.cgi?module=counter.en").await.find(r"count \[(\d+)\]").parse().unwrap());
            }
            counts
        });
    }
    let mut counts: Vec<u32> = writers.join_all().await.concat();
    counts.sort();
    assert_eq!(counts, Vec::from_iter(1..=80));
}

#[tokio::test]
async fn a_failed_request_stores_nothing_and_written_files_outlive_versions() {
    let site = Site::start();
    let visitor = public_school(&site);
    site.import("open", "counter.en", COUNTER);
    site.import("open", "twin.en", COUNTER);
    visitor.get("wims.cgi?module=counter.en").await.shows("count [1]");
    visitor.get("wims.cgi?module=counter.en&fail=yes").await.has_status(500).shows("main.phtml:5");
    assert_eq!(site.count("SELECT count(*) FROM attempts").await, 1);
    site.import("open", "counter.en", &[COUNTER, &[("NEWS", "Second version")]].concat());
    visitor.get("wims.cgi?module=counter.en").await.shows("count [2]");
    visitor.get("wims.cgi?module=twin.en").await.shows("count [1]");
}

#[tokio::test]
async fn written_files_stop_at_the_quota() {
    let site = Site::start();
    let visitor = public_school(&site);
    let page = "!for n=1 to 50\n!filewrite file$(batch)_$n text\n!next n\nwritten\n";
    site.import("open", "hoard.en", &[("var.def", "init: batch\n"), ("main.phtml", page)]);
    for batch in 1..=20 {
        visitor.get(&format!("wims.cgi?module=hoard.en&batch={batch}")).await.shows("written");
    }
    visitor.get("wims.cgi?module=hoard.en&batch=21").await.has_status(500).shows("quota of 1000 files");
    visitor.get("wims.cgi?module=hoard.en&batch=20").await.shows("written");
}

#[tokio::test]
async fn an_attempt_keeps_its_own_files_and_version() {
    let site = Site::start();
    let visitor = public_school(&site);
    site.import("open", "marker.en", MARKER);
    let (mine, other) =
        (visitor.get("wims.cgi?module=marker.en").await, visitor.get("wims.cgi?module=marker.en").await);
    site.import("open", "marker.en", &[("main.phtml", "!nonsense")]);
    visitor.get("wims.cgi?module=marker.en").await.has_status(500);
    site.import("open", "marker.en", &[("main.phtml", "mended")]);
    visitor.get("wims.cgi?module=marker.en").await.shows("mended");

    let mine = visitor.play(&mine, &[("cmd", "reply"), ("mark", "7")]).await;
    let download = [("cmd", "getfile"), ("special_parm", "mark.txt")];
    let file = visitor.play(mine.shows("replies [1]"), &download).await;
    assert_eq!((file.body.trim(), file.header("content-disposition")), ("7", r#"attachment; filename="mark.txt""#));
    visitor.play(&other, &download).await.has_status(400);
}

#[tokio::test]
async fn a_picture_whose_name_is_hidden_is_served_whole_and_stored_once() {
    let site = Site::start();
    let visitor = public_school(&site);
    let page = "!set url=!rename $module_dir/images/$cmd.png\n[$url]\n!form reply\n!formend\n";
    site.import(
        "open",
        "hidden.en",
        &[("main.phtml", page), ("images/new.png", "an owl"), ("images/reply.png", "a fox")],
    );
    let picture_of = async |page: &Page| visitor.get(&page.hides("images").find(r"\[(/.*)\]")).await.body;
    for _ in 0..2 {
        let page = visitor.get("wims.cgi?module=hidden.en&cmd=new").await;
        assert_eq!(picture_of(&page).await, "an owl");
        assert_eq!(picture_of(&visitor.play(&page, &[("cmd", "reply")]).await).await, "a fox");
    }
    assert_eq!(site.count("SELECT count(*) FROM attempt_files WHERE content = ''").await, 4);
}

#[tokio::test]
async fn the_pictures_of_an_exercise_are_hidden_at_one_row_each_whatever_their_size() {
    let site = Site::start();
    let visitor = public_school(&site);
    let source = r#"\statement{<img src="\imagedir/chad.png"><img src=\imagedir/mali.png><img src='\imagedir/togo.png'>}
        \answer{}{1}\solution{\draw{9,9}{point 1,1,red}<img src="\imagedir/map.png">}"#;
    let [chad, mali, togo] = ["c", "m", "t"].map(|letter| letter.repeat(3 << 20));
    let files = [
        ("INDEX", "title=Flags"),
        ("src/flag.oef", source),
        ("images/flag/chad.png", &chad),
        ("images/flag/mali.png", &mali),
        ("images/flag/togo.png", &togo),
        ("images/flag/map.png", "a map"),
    ];
    site.import("open", "flags.en", &files);
    let picture = async |page: &Page, pattern| visitor.get(&page.find(pattern).replace("&amp;", "&")).await.body;
    let page = visitor.get("wims.cgi?module=flags.en&cmd=new").await;
    assert!(picture(page.hides("/images/"), r#"src="([^"]*picture-[^"]*)""#).await == chad);
    let end = visitor.play(&page, &[("cmd", "reply"), ("reply1", "2")]).await;
    assert_eq!(picture(end.hides("/images/"), r#"(?s)oefsolution.*src="([^"]*picture-[^"]*)""#).await, "a map");
    assert_eq!(site.count("SELECT count(*) FROM attempt_files WHERE path LIKE '%.png'").await, 4);
}

#[tokio::test]
async fn pictures_are_served_but_never_scripts_or_datafiles() {
    let site = Site::start();
    let visitor = public_school(&site);
    let served = [("images/a b.png", "picture"), ("js/tool.js", "!function(){}()"), ("notes.html", "<p>notes")];
    let kept = [
        ("main.phtml", "!read slib/greeting\n[$module_dir]"),
        ("var.proc", "answer=42"),
        ("answers", ":42"),
        ("answers.txt", "42"),
        ("src/one.oef", r"\title{42}"),
        ("script.js", "!set answer=42"),
        ("records.html", "\n:42"),
        ("content.html", "42"),
        ("private/.htaccess", "Deny from all"),
        ("private/deep/solution.png", "42"),
    ];
    site.import("open", "files.en", &[&served[..], &kept].concat());
    let folder = visitor.get("wims.cgi?module=files.en").await.hides("Hello").find(r"\[(/.*)\]");
    for (path, content) in served {
        let file = visitor.get(&format!("{folder}/{path}")).await;
        assert_eq!(file.body, content);
        assert!(file.header("content-security-policy").starts_with("sandbox "));
    }
    for (path, _) in kept {
        visitor.get(&format!("{folder}/{path}")).await.has_status(404);
    }

    write_files(&site.folder.path().join("scripts"), &[("slib/greeting", "Hello"), ("js/shared.js", "shared()")]);
    site.run(&["import", "scripts", "--library", "--school", "open"]);
    visitor.get("wims.cgi?module=files.en").await.shows("Hello");
    for path in ["scripts/js/shared.js", "wims.cgi/scripts/js/shared.js"] {
        assert_eq!(visitor.get(path).await.body, "shared()");
    }
    visitor.get("scripts/slib/greeting").await.has_status(404);
    visitor.get("catalog").await.shows("1 module");
}

#[tokio::test]
async fn a_data_modules_files_are_for_those_who_may_play_in_its_school() {
    let site = Site::start();
    let (visitor, school) = (public_school(&site), School::create(&site, "closed").await);
    let data = [("INDEX", "category=datamodule"), ("maps/a.svg", "<svg/>"), ("answers.txt", "42")];
    for slug in ["open", "closed"] {
        site.import(slug, "data/atlas", &data);
    }
    let path = "modules/data/atlas/maps/a.svg";
    assert_eq!(visitor.get(path).await.body, "<svg/>");
    assert!(visitor.get(&format!("wims.cgi/{path}")).await.header("content-security-policy").starts_with("sandbox "));
    visitor.get("modules/data/atlas/answers.txt").await.has_status(404);

    site.import("closed", "map.en", &[("main.phtml", format!("<img src=\"{path}\">"))]);
    let address = school.teacher.get("wims.cgi?module=map.en").await.find(r#"<img src="([^"]*)"#);
    let stranger = site.visitor("closed");
    assert_eq!(stranger.get(&address).await.body, "<svg/>");
    for guess in [path.to_owned(), format!("files/00/{path}")] {
        stranger.get(&guess).await.has_status(404);
    }
    site.create_account("closed", "keeper", "administrator");
    let keeper = site.visitor("closed").signed_in("keeper").await;
    keeper.submit("module/sharing", &[("module", "data/atlas"), ("audience", "teachers")]).await;
    stranger.get(&address).await.has_status(404);
}

#[tokio::test]
async fn an_attempt_ends_when_its_owner_signs_out() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let page = school.draw().await;
    let next_at_the_computer = site.visitor("north");
    next_at_the_computer.get(page.url.as_str()).await.shows("drawn");
    school.student.submit("sign-out", &[]).await;
    for command in ["reply", "renew"] {
        next_at_the_computer.play(&page, &[("cmd", command), ("module", "marker.en")]).await.shows("has expired");
    }
    school.student.clone().signed_in("north-student").await;
    school.mark(&school.draw().await, "10").await.shows("It is recorded");
}

#[tokio::test]
async fn old_attempts_expire_and_only_the_visitors_are_deleted() {
    let mut site = Site::start();
    let school = School::create(&site, "north").await;
    let visitor = public_school(&site);
    site.import("open", "marker.en", MARKER);
    let old = school.mark(&school.draw().await, "10").await;
    visitor.get("wims.cgi?module=marker.en").await;
    site.execute("UPDATE attempts SET started_at = now() - interval '8 days'").await;
    let recent = visitor.get("wims.cgi?module=marker.en").await;
    school.mark(&old, "10").await.shows("has expired");

    site.restart(Signal::SIGTERM);
    site.until("SELECT 3 - count(*) FROM attempts").await;
    visitor.play(&recent, &[("cmd", "reply")]).await.shows("replies [1]");
    school.student_sheet().await.shows("10 / 10 points");
}
