//! Importing a class. `class/` was made and worked in on WIMS 4.31c, which gave the figures of `class_scores.jsonl`.

use std::{collections::BTreeMap, fs, io::Write, path::Path};

use serde_json::Value;

use super::{administrator, clients::Raw};
use crate::support::{MARKER, Page, Site};

/// The class grades on WIMS's page for the teacher, each followed by the sheet and exam grades.
const GRADES: &str = "fmuller,2.41,4.71,0.23,0\nzmunoz,4.56,4.61,4.02,5\nenoel,5.99,6.31,3.82,7.5\n";
/// From the same page, with the teacher's own marks at 40%.
const OVERALL_AND_MANUAL: &[u8] = b"3.25,4.5\n6.34,9\n3.59,0\n";

/// The class as a teacher's zip, with some files added to.
fn zip(additions: &[(&str, &str)]) -> Vec<u8> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/lms/class");
    let entries = walkdir::WalkDir::new(&root).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    let mut files = BTreeMap::from_iter(entries.map(|entry| {
        (entry.path().strip_prefix(&root).unwrap().display().to_string(), fs::read(entry.path()).unwrap())
    }));
    for (path, text) in [&[("serial", "7551739\n")], additions].concat() {
        files.entry(path.to_owned()).or_default().extend(text.bytes());
    }
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (path, content) in files {
        archive.start_file(format!("class/{path}"), zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(&content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn import(site: &Site, school: &str, archive: &[u8]) -> String {
    site.run(&["school", "create", school]);
    fs::write(site.folder.path().join("backup"), archive).unwrap();
    site.run(&["class", "import", "backup", "--school", school])
}

#[tokio::test]
async fn grades_are_those_of_wims_and_survive_an_export() {
    let site = Site::start();
    let report = import(&site, "north", &zip(&[]));
    assert!(report.contains("Seconde générale") && report.contains("students: 3, sheets: 2, exams: 1"), "{report}");
    assert!(report.contains("lacks the module H4/algebra/OEFevalwimsequ.fr"), "{report}");
    assert!(site.fail(1, &["class", "import", "backup", "--school", "north"]).contains("7551739 is already"));
    let north = Raw::new(&site, "north");
    import(&site, "south", &north.send("getclasstgz", &[]).await);
    for raw in [north, Raw::new(&site, "south")] {
        for line in include_str!("class_scores.jsonl").lines() {
            let recorded: Value = serde_json::from_str(line).unwrap();
            let number = recorded["number"].as_str().unwrap();
            let reply = raw.ok(recorded["job"].as_str().unwrap(), &[("qsheet", number), ("qexam", number)]).await;
            let own = reply["data_scores"].as_array().unwrap().iter().find(|row| row["id"] == recorded["scores"]["id"]);
            assert_eq!(own, Some(&recorded["scores"]));
        }
        let grades = raw.grades().await;
        assert!(grades.ends_with(GRADES), "{grades}");
        assert!(raw.send("getcsv", &[("option", "average0,average2")]).await.ends_with(OVERALL_AND_MANUAL));
        assert_eq!(raw.ok("repairclass", &[]).await["mess_list"].as_array().unwrap().len(), 1);
    }
}

#[tokio::test]
async fn old_passwords_work_and_the_class_goes_on() {
    let site = Site::start();
    import(&site, "north", &zip(&[]));
    let legacy = "SELECT count(*) FROM accounts WHERE password_hash NOT LIKE '$argon2id$%'";
    assert_eq!(site.count(legacy).await, 2);
    site.visitor("north").try_sign_in("enoel", "*NvtTT2glEN5jI").await.has_status(422);
    for (login, password) in [
        ("enoel", "pup1lpw"),
        ("enoel", "pup1lpw"),
        ("zmunoz", "abcd"),
        ("fmuller", "abcd"),
        ("supervisor.7551739", "teach3r"),
    ] {
        site.visitor("north").try_sign_in(login, password).await.shows("Seconde générale");
    }
    assert_eq!(site.count(legacy).await, 0);

    let learner = site.visitor("north");
    let home = learner.try_sign_in("enoel", "pup1lpw").await;
    let sheet = learner.get(&home.find(r#"(sheets/\d+)">[^/]*Sommes"#)).await;
    let draw = learner.submit(&sheet.find(r"(exercises/\d+/start)"), &[]).await;
    learner.play(&draw, &[("cmd", "reply"), ("reply1", "2"), ("reply2", "4")]).await.shows("Il est enregistré");
    let missing = sheet.find(r"(?s).*(exercises/\d+/start)");
    learner.submit(&missing, &[]).await.has_status(404);
    site.import("north", "H4/algebra/OEFevalwimsequ.fr", MARKER);
    learner.submit(&missing, &[]).await.shows("drawn");
}

#[tokio::test]
async fn documents_come_with_their_links_and_closed_ones_stay_closed() {
    let site = Site::start();
    let documents = [
        ("doc/c1/.def", "tit=Lesson\ndocopen=1"),
        ("doc/c1/src/main", r#"\link{c2/main}{More} \exercise{1/1}{Try} <img src="\filedir/a.svg">"#),
        ("doc/c1/files/a.svg", "<svg/>"),
        ("doc/c2/.def", "tit=Annex\ndocopen=1"),
        ("doc/c2/src/main", "Further reading"),
        ("doc/c3/.def", "tit=Key\ndocopen=0"),
        ("doc/c3/src/main", "The answers"),
        ("doc/c4/.def", "tit=Empty"),
    ];
    let report = import(&site, "north", &zip(&documents));
    assert!(report.contains("-c3) was closed to students") && report.contains("doc/c4 was left out"), "{report}");
    let class = report.split_once("Lesson (").unwrap().1.split_once("-c1)").unwrap().0;
    let (learner, teacher) = (site.visitor("north"), site.visitor("north"));
    learner.try_sign_in("enoel", "pup1lpw").await;
    teacher.try_sign_in("supervisor.7551739", "teach3r").await;

    learner.get("catalog").await.shows("Lesson").hides("-c3");
    let lesson = learner.get(&format!("wims.cgi?module={class}-c1")).await;
    // A sandboxed page has no cookie.
    let follow = async |pattern| site.visitor("north").get(&lesson.find(pattern).replace("&amp;", "&")).await;
    follow(r#"href="([^"]*)">More"#).await.shows("Further reading");
    // The class's exam holds this exercise, and a document is no way round it.
    follow(r#"href="([^"]*exo=somme[^"]*)"[^>]*>Try"#).await.shows("part of an exam");
    assert_eq!(follow(r#"<img src="([^"]*)"#).await.body, "<svg/>");
    learner.get(&format!("wims.cgi?module={class}-c3")).await.has_status(404);
    teacher.get(&format!("wims.cgi?module={class}-c3")).await.shows("The answers");
}

#[tokio::test]
async fn the_dashboard_reports_what_was_left_out() {
    let site = Site::start();
    site.run(&["school", "create", "north"]);
    site.create_account("north", "enoel", "student");
    let head = administrator(&site, "north").await;
    let csrf = head.get("platforms").await.field("csrf");
    let upload = async |archive: &[u8]| {
        let part = "--cut\r\nContent-Disposition: form-data; name=";
        let start = format!("{part}\"csrf\"\r\n\r\n{csrf}\r\n{part}\"file\"; filename=\"class.zip\"\r\n\r\n");
        let request =
            head.http.post(head.url("platforms/import")).header("content-type", "multipart/form-data; boundary=cut");
        Page::fetch(request.body([start.as_bytes(), archive, b"\r\n--cut--\r\n"].concat())).await
    };
    upload(b"not an archive").await.has_status(422).shows("cannot be imported");
    upload(&zip(&[(".def", "!set class_type=2\n")])).await.has_status(422).shows("group of classes");

    // None of these scores counts: from another session, after another draw, or outside a window.
    let log = "20261221.10:00:00 A 1 2 new 10.0.0.1 1\n20261221.10:00:05 B 1 2 score 10 10.0.0.1\n\
               20261221.10:01:00 A 2 2 new 10.0.0.1 2\n20261221.10:01:05 A 1 2 score 10 10.0.0.1\n\
               20261221.10:01:09 A 2 2 score 10 10.0.0.1 noscore\ngarbled\n";
    let report = upload(&zip(&[("score/enoel", log), ("forum/1", "Hello"), ("score/gone", ""), (".2", "<soon")])).await;
    for note in [
        "folder forum",
        "enoel → enoel.7551739",
        "score/enoel:24 (1)",
        "score/gone belongs to no user",
        "is now closed. .2",
    ] {
        report.shows(note);
    }
    let raw = Raw::new(&site, "north");
    assert!(raw.grades().await.ends_with(GRADES));

    let strangers = Vec::from_iter((0..1100).map(|number| format!("score/gone{number}")));
    let report = import(&site, "south", &zip(&Vec::from_iter(strangers.iter().map(|path| (&**path, "")))));
    assert_eq!(report.matches("\n- ").count(), 1000);
}

#[tokio::test]
async fn a_sheet_that_the_pages_would_refuse_is_mended_and_reported() {
    let site = Site::start();
    let report = import(&site, "north", &zip(&[("sheets/.sheets", "\n:1\n19000101\nEmpty\n")]));
    assert!(report.contains(".sheet3: 19000101") && report.contains(".sheet3: 1 → 0"), "{report}");
    let mended = "SELECT count(*) FROM sheets WHERE title = 'Empty' AND status = 'draft' AND closes_at IS NULL";
    assert_eq!(site.count(mended).await, 1);
}
