//! WIMS's protocol, as Moodle and wimsapi use it.

use serde_json::json;

use super::clients::Raw;
use crate::support::{Client, MARKER, Page, Site};

const LEARNER: (&str, &str) = ("quser", "enoel");

/// A class with a learner, and an open sheet and exam.
async fn class(site: &Site) -> Raw {
    site.run(&["school", "create", "north"]);
    site.import("north", "marker.en", MARKER);
    let raw = Raw::new(site, "north");
    let class =
        "description=Algebra\ninstitution=North\nsupervisor=A Teacher\nemail=a@example.org\npassword=class-secret";
    raw.ok("addclass", &[("data1", class), ("data2", "lastname=Teacher\nfirstname=A\npassword=teacher-secret")]).await;
    raw.ok("adduser", &[LEARNER, ("data1", "lastname=Noël\nfirstname==1+1\npassword=own-secret")]).await;
    raw.ok("addsheet", &[("data1", "title=Homework\nformula=4\nindicator=0")]).await;
    raw.ok("putexo", &[("qsheet", "1"), ("data1", "module=marker.en\nparams=level=1\npoints=20\ntitle=Marker")]).await;
    raw.ok("modsheet", &[("qsheet", "1"), ("data1", "status=1")]).await;
    raw.ok("addexam", &[("data1", "title=Test")]).await;
    raw.ok("linksheet", &[("qsheet", "1"), ("qexam", "1")]).await;
    raw.ok("modexam", &[("qexam", "1"), ("data1", "status=1")]).await;
    raw
}

async fn link(raw: &Raw, suffix: &str) -> String {
    format!("{}&lang=en{suffix}", raw.ok("authuser", &[LEARNER]).await["home_url"].as_str().unwrap())
}

async fn earn(learner: &Client, from: &Page, mark: &str) {
    let draw = learner.submit(&from.find(r"(exercises/\d+/start)"), &[]).await;
    learner.play(&draw, &[("cmd", "reply"), ("mark", mark)]).await.has_status(200);
}

#[tokio::test]
async fn scores_follow_real_work() {
    let site = Site::start();
    let (raw, learner) = (class(&site).await, site.visitor("north"));
    let address = link(&raw, "&module=adm/sheet&sh=1").await;
    let sheet = learner.get(&address).await;
    site.visitor("north").get(&address).await.has_status(404).shows("already used");
    earn(&learner, &sheet, "4").await;
    earn(&learner, &sheet, "10").await;
    earn(&learner, &learner.get(&link(&raw, "&module=adm%2Fclass%2Fexam&+job=student&+exam=1").await).await, "7.5")
        .await;

    // The quality is (0.85 × 4 + 10) / 1.85.
    let scores = &raw.ok("getsheetscores", &[("qsheet", "1")]).await["data_scores"][0];
    let figures =
        ["user_percent", "user_quality", "user_level", "got_detail", "try_detail", "remain"].map(|name| &scores[name]);
    assert_eq!(json!(figures), json!([70, 7.24, 40, [14], [2], [6]]));
    let scores = &raw.ok("getexamscores", &[("qexam", "1")]).await["data_scores"][0];
    assert_eq!(json!([scores["id"], scores["score"], scores["attempts"]]), json!(["enoel", 7.5, 1]));
    assert_eq!(raw.ok("getscore", &[LEARNER]).await["exam_scores"], json!([[7.5], [1, 1, 1]]));
    assert_eq!(raw.ok("getlog", &[LEARNER]).await["user_log"][3][5], "10");
    let grades = raw.grades().await;
    assert!(grades.ends_with("enoel,6.28,5.07,7.5\n"), "{grades}");
    assert!(raw.send("getcsv", &[("option", "firstname")]).await.ends_with(b"'=1+1\n"));

    raw.ok("deluser", &[LEARNER]).await;
    assert_eq!(raw.refused("getsheetscores", &[("qsheet", "1")]).await, "There is no user in this class");
    raw.ok("recuser", &[LEARNER]).await;
    assert_eq!(raw.grades().await, grades);

    let copy = raw.ok("copyclass", &[]).await;
    let copy = raw.ok("getclass", &[("qclass", copy["new_class"].as_str().unwrap())]).await;
    assert_eq!(json!([copy["usercount"], copy["sheetcount"], copy["examcount"]]), json!(["0", "1", "1"]));
    raw.ok("delclass", &[]).await;
    assert_eq!(site.count("SELECT count(*) FROM attempts").await, 0);
}

#[tokio::test]
async fn a_link_opened_in_a_frame_needs_no_cookie() {
    let site = Site::start();
    let (raw, browser) = (class(&site).await, site.visitor("north"));
    let desk = Page::fetch(
        browser.http.get(link(&raw, "&module=adm/class/exam&exam=1").await).header("sec-fetch-dest", "iframe"),
    )
    .await;
    desk.shows("This is an exam").hides("Homework");
    assert!(
        !desk.headers.contains_key("set-cookie") && !desk.header("content-security-policy").contains("frame-ancestors")
    );
    let pass = desk.field("pass");
    let player =
        browser.post("desk", &[("pass", &pass), ("act", "start"), ("exercise", &desk.field("exercise"))]).await;
    let draw = browser.get(&player.find(r#"<iframe src="([^"]*)"#)).await;
    browser.play(draw.hides(&pass), &[("cmd", "reply"), ("mark", "6")]).await;
    browser.post("desk", &[("pass", &pass), ("act", "show")]).await.shows("Answered");
    browser.post("desk", &[("pass", &pass), ("act", "hand-in")]).await.shows("6 / 10");
    browser.post("desk", &[("pass", &pass), ("act", "resend")]).await.has_status(403);
}

#[tokio::test]
async fn every_job_checks_rclass_and_none_gives_a_password() {
    let site = Site::start();
    let raw = class(&site).await;
    let classless = "checkident gettime getinfoserver getmodule listmodules addclass listclasses getclassesuser \
                     listclassbackups restoreclassbackup testexo";
    // Taken from the dispatcher, so that a new job cannot be missed.
    let arms = include_str!("../../server/src/platforms/adm_raw/mod.rs")
        .lines()
        .filter_map(|line| line.trim().split_once(" => "));
    let jobs =
        arms.filter(|(names, _)| names.starts_with('"')).flat_map(|(names, _)| names.split('"').skip(1).step_by(2));
    let jobs = Vec::from_iter(jobs.filter(|job| !classless.split(' ').any(|own| own == *job)));
    assert!(jobs.len() > 50);
    for job in jobs {
        let message = raw.refused(job, &[("rclass", "other"), LEARNER, ("qsheet", "1"), ("qexam", "1")]).await;
        assert_eq!(message, "connection refused by requested class (7551739)", "{job}");
    }
    assert!(raw.refused("checkident", &[("passwd", &"0".repeat(32))]).await.starts_with("Identification Failure"));
    raw.ok("modclass", &[("data1", "connections=+lms/reader")]).await;
    raw.ok("getclass", &[("rclass", "reader")]).await;
    assert_eq!(raw.refused("delclass", &[("rclass", "reader")]).await, "modification of class not allowed");

    for (job, option) in [
        ("getclass", ""),
        ("getuser", "password"),
        ("getcsv", "password"),
        ("getclassfile", ".users/enoel"),
        ("getclassfile", ".def"),
    ] {
        let reply = String::from_utf8_lossy(&raw.send(job, &[LEARNER, ("option", option)]).await).into_owned();
        assert!(!["ERROR", "secret", "argon2"].iter().any(|word| reply.contains(word)), "{job}: {reply}");
    }
    raw.ok("moduser", &[LEARNER, ("data1", "lastname=Other\npassword=")]).await;
    raw.ok("authuser", &[LEARNER, ("qpasswd", "own-secret")]).await;
    raw.refused("authuser", &[LEARNER, ("qpasswd", "wrong")]).await;
    site.visitor("north").try_sign_in("enoel.7551739", "own-secret").await.has_status(422);
}

#[tokio::test]
async fn tables_are_loaded_and_exercises_shared_and_moved() {
    let site = Site::start();
    let raw = class(&site).await;
    let table = "login;lastname;password\nenoel;Martin;\nzmunoz;Muñoz;secret\n";
    let loaded = raw.ok("putcsv", &[("data1", table)]).await;
    assert_eq!(json!([loaded["added"], loaded["changed"]]), json!([1, 1]));
    assert!(raw.send("getcsv", &[("option", "login,lastname")]).await.ends_with(b"enoel,Martin\nzmunoz,Mu\xf1oz\n"));
    assert!(
        raw.refused("putcsv", &[("data1", "login,lastname\nnew1,Nobody")]).await.starts_with("line 2: missing data")
    );

    let copy = async || raw.ok("copyclass", &[]).await["new_class"].as_str().unwrap().to_owned();
    let (sharer, other) = (copy().await, copy().await);
    raw.ok("sharecontent", &[("data1", &sharer), ("option", "exo")]).await;
    raw.ok("addexo", &[("qexo", "sum"), ("data1", r"\title{Sum}\statement{Add one and one}\answer{Sum}{2}")]).await;
    assert!(raw.refused("testexo", &[("data1", r"\title{Sum}\statement{Open")]).await.starts_with("COMPILATION ERROR"));
    let page = raw.send("lightpopup", &[LEARNER, ("emod", "classes/en"), ("parm", "exo=sum")]).await;
    assert!(String::from_utf8_lossy(&page).contains("Add one and one"));
    assert!(
        raw.ok("getclassmodif", &[("data1", "20200101")]).await["modifs"]
            .as_array()
            .unwrap()
            .contains(&"src/sum.oef".into())
    );
    raw.ok("delclass", &[]).await;
    raw.ok("movexo", &[("qclass", &sharer), ("data1", &other), ("qexo", "sum")]).await;
    for (class, count) in [(&sharer, 0), (&other, 1)] {
        assert_eq!(raw.ok("listexos", &[("qclass", class)]).await["exocount"], count);
    }
}
