//! Who finds a module, who changes it, and what a change does to open work.

use serde_json::json;

use crate::{
    lms::clients::Api,
    support::{Client, Page, School, Site, eventually},
};

const OWN: &str = "local/by-north-teacher/mine.en";

async fn colleague(site: &Site, login: &str, role: &str) -> Client {
    site.create_account("north", login, role);
    site.visitor("north").signed_in(login).await
}

fn question(answer: u8) -> String {
    format!(r"\title{{Sum}}\statement{{What is 2 + 2?}}\answer{{It}}{{{answer}}}{{type=numeric}}")
}

async fn save(author: &Client, module: &str, path: &str, content: &str) -> Page {
    let seen = author.get(&format!("module/file?module={module}&path={path}")).await.field("seen");
    author.submit("module/file", &[("module", module), ("path", path), ("seen", &seen), ("content", content)]).await
}

#[tokio::test]
async fn an_exercise_written_in_the_browser_is_private_until_it_is_shared() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    site.execute("UPDATE schools SET public = true WHERE slug = 'north'").await;
    let (other, head) = (colleague(&site, "other", "teacher").await, colleague(&site, "head", "administrator").await);
    school.teacher.submit("module/new", &[("title", "Mine")]).await.shows("This module is private");
    let (play, visitor) = (format!("wims.cgi?module={OWN}"), site.visitor("north"));
    let readers = [&school.teacher, &head, &other, &school.student, &visitor];
    let finders = async || {
        let mut count = 0;
        for reader in readers {
            let is_listed = reader.get("catalog").await.body.contains(OWN);
            assert_eq!(is_listed, reader.get(&play).await.status == 200);
            count += usize::from(is_listed);
        }
        count
    };
    assert_eq!(finders().await, 2);
    for page in ["module", "module/export", "module/data", "assign"] {
        other.get(&format!("{page}?module={OWN}")).await.has_status(404);
    }
    other.submit("module/preview", &[("module", OWN), ("path", "src/other.oef")]).await.has_status(404);
    other.submit("module/copy", &[("module", OWN)]).await.has_status(404);

    let sheet = school.draft(false, &[(OWN, "")]).await;
    school.open(&sheet).await;
    let assigned = school.start(&sheet.exercises[0]).await;
    school.student.play(assigned.has_status(200), &[("cmd", "intro")]).await.has_status(404);

    let share =
        async |audience| school.teacher.submit("module/sharing", &[("module", OWN), ("audience", audience)]).await;
    share("teachers").await.shows("It is saved");
    assert_eq!(finders().await, 3);
    share("school").await;
    assert_eq!(finders().await, 5);
    let begun = visitor.get(&play).await;
    share("owner").await;
    visitor.play(&begun, &[("cmd", "reply"), ("reply1", "0")]).await.has_status(404);
    assert_eq!(finders().await, 2);
    school.teacher.submit(&format!("classes/{}/teachers", school.class), &[("teacher", "other")]).await;
    assert_eq!(finders().await, 3);
}

#[tokio::test]
async fn only_its_owner_and_the_administrators_change_a_module() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let (teacher, head) = (&school.teacher, colleague(&site, "head", "administrator").await);
    let withhold = [("module", "marker.en"), ("audience", "teachers")];
    teacher.get("module?module=marker.en").await.shows("belongs to the school").hides("Add a file");
    save(teacher, "marker.en", "main.phtml", "Changed").await.has_status(403);
    teacher.submit("module/sharing", &withhold).await.has_status(403);

    head.submit("module/sharing", &withhold).await.shows("north-class · north-sheet (a sheet");
    school.student.get("wims.cgi?module=marker.en").await.has_status(404);
    school.draw().await.has_status(200);
    site.import("north", "marker.en", &[("main.phtml", "Imported again")]);
    school.student.get("wims.cgi?module=marker.en").await.has_status(404);

    head.submit("module/sharing", &[("module", "marker.en"), ("owner", "north-student")]).await.has_status(422);
    head.submit("module/sharing", &[("module", "marker.en"), ("owner", "north-teacher")]).await.has_status(200);
    save(teacher, "marker.en", "main.phtml", "Changed").await.shows("It is saved").shows("north-sheet (a sheet");
    teacher.submit("module/sharing", &[("module", "marker.en"), ("owner", "head")]).await.has_status(403);

    let api = Api::new(&site, "north", &[]);
    let shared = api.expect(200, "PATCH module?module=marker.en", json!({ "audience": "school" })).await;
    let sheet: i64 = school.sheet.parse().unwrap();
    assert_eq!((&shared["owner"], &shared["open_sheets"]), (&json!("north-teacher"), &json!([sheet])));
    school.student.get("wims.cgi?module=marker.en").await.shows("Changed");
}

#[tokio::test]
async fn an_exam_keeps_its_version_until_its_teacher_moves_it() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let (teacher, head) = (&school.teacher, colleague(&site, "head", "administrator").await);
    site.import("north", "sum.en", &[("INDEX", "title=Sum\nlanguage=en\n"), ("src/sum.oef", &question(5))]);
    let exam = school.draft(true, &[("sum.en", "")]).await;
    school.set_exam(&exam, &[("sittings", "9")]).await;
    school.open(&exam).await;
    let (item, regrade) = (&exam.exercises[0], format!("exercises/{}/regrade", exam.exercises[0]));
    let score_of = async |answer| {
        let marked = school.student.play(&school.start(item).await, &[("cmd", "reply"), ("reply1", answer)]).await;
        school.hand_in(&exam).await;
        marked.find(r"Score: (\d+)")
    };
    assert_eq!(score_of("4").await, "0");

    save(&head, "sum.en", "src/sum.oef", &question(3)).await.shows("north-class · Test (an exam");
    assert_eq!(score_of("5").await, "10");
    teacher.get(&exam.path("/print?key=yes")).await.shows("5");
    teacher.get(&exam.path("")).await.shows("there is a newer one").hides("script module");
    let api = Api::new(&site, "north", &[]);
    let job = format!("jobs/{}", api.expect(202, &format!("POST exercises/{item}/regrades"), json!({})).await["id"]);
    let ended = eventually("the job ends", async || Some(api.get(&job).await).filter(|job| job["status"] != "waiting"));
    assert_eq!(ended.await["changed"], 0);
    api.expect(422, &format!("DELETE {job}"), json!({})).await;
    teacher.get(&exam.path("")).await.hides("there is a newer one");
    assert_eq!(score_of("3").await, "10");

    let copy = "local/by-north-teacher/sum.en";
    teacher.get(&format!("{regrade}?module=marker.en")).await.has_status(404);
    teacher.submit("module/copy", &[("module", "sum.en"), ("path", "src/sum.oef")]).await.shows("is private");
    teacher.submit("module/copy", &[("module", "sum.en")]).await.shows("local/by-north-teacher/sum-2.en");
    save(teacher, copy, "src/sum.oef", &question(4)).await.shows("It is saved");
    let plan = teacher.get(&format!("{regrade}?module={copy}")).await;
    let version = plan.shows("Would gain 1 Would lose 2").hides("The statement would change").field("version");
    teacher.submit(&regrade, &[("module", copy), ("version", &version)]).await.shows("Mean score 3.33 / 10");
    save(teacher, copy, "src/sum.oef", &question(6)).await;
    assert_eq!(score_of("4").await, "10");
}
