//! With requests that no page offers.

use serde_json::json;

use super::{ANSWER, SOLUTION, assign, school_with_quiz};
use crate::{
    lms::clients::Api,
    support::{Page, School, Site},
};

async fn reply(school: &School, from: &Page, field: &str, text: &str) -> Page {
    school.student.play(from, &[("cmd", "reply"), (field, text)]).await
}

fn number(page: &Page) -> String {
    page.find(r"Double (\d+)")
}

#[tokio::test]
async fn a_series_and_its_steps_show_no_verdict_before_it_is_due() {
    let site = Site::start();
    let school = school_with_quiz(&site).await;
    let exam = assign(&school, true, &["exo=fixed&qnum=2&seedrepeat=2", "exo=steps"]).await;
    let first = school.start(&exam.exercises[0]).await;
    let between = reply(&school, &first, "reply1", "0").await;
    let session = between.shows("Your answer is recorded").find(r"session=([\w.]+)");
    for command in ["resume", "help", "config"] {
        let page = school.student.get(&format!("wims.cgi?session={session}&cmd={command}")).await;
        page.shows("Your answer is recorded").hides(ANSWER).hides(SOLUTION).hides("oef-verdict").hides("[done]");
    }
    let session = school.start(&exam.exercises[0]).await.find(r"session=([\w.]+)");
    let second = school.student.get(&format!("wims.cgi?session={session}&cmd=next")).await;
    reply(&school, second.shows("Exercise 2/2"), "reply1", ANSWER).await.shows("has been received");

    let step = reply(&school, &school.start(&exam.exercises[1]).await, "reply1", "5").await;
    step.shows("Step 2/2").hides("oef-verdict").hides("oef-answer wrong");

    school.teacher.submit(&exam.path("/answers"), &[("released", "yes")]).await.shows("You have released the answers");
    reply(&school, &step, "reply2", "2").await.shows("Score: 2.5 / 10").shows("✗").hides("New exercise");
    school.hand_in(&exam).await;
    school.student.get(&format!("attempts/{}/pages/1", &session[..32])).await.shows(ANSWER).shows(SOLUTION);
    school.teacher.submit(&exam.path("/answers"), &[]).await.shows("Neither scores nor answers");
    school.student.get(&format!("attempts/{}/pages/1", &session[..32])).await.has_status(400);
}

#[tokio::test]
async fn an_exam_keeps_its_items_from_its_class_and_visitors_only() {
    let site = Site::start();
    let school = school_with_quiz(&site).await;
    site.create_account("north", "other", "student");
    let (other, visitor) = (site.visitor("north").signed_in("other").await, site.visitor("north"));
    let practice = |settings: &str| format!("wims.cgi?module=quiz.en&cmd=new&{settings}");
    let begun = visitor.get(&practice("exo=fixed")).await;
    let exam = assign(&school, true, &["exo=fixed"]).await;

    visitor.play(&begun, &[("cmd", "reply"), ("reply1", "0")]).await.has_status(400).hides(ANSWER);
    for settings in ["exo=fixed", "exo=spare&exo=fixed&qnum=2", "+exo=+fixed", "defaultlist=fixed", "qnum=9"] {
        visitor.get(&practice(settings)).await.has_status(400).shows("part of an exam");
        school.student.get(&practice(settings)).await.has_status(400);
        other.get(&practice(settings)).await.has_status(200);
        school.teacher.get(&practice(settings)).await.has_status(200);
    }
    visitor.get(&practice("exo=spare")).await.has_status(200);

    // An item that may draw any exercise keeps them all, but not before its exam opens.
    let whole = assign(&school, true, &[""]).await;
    visitor.get(&practice("exo=spare")).await.has_status(400);
    school.set_exam(&whole, &[("opens_at", "2999-01-01T08:00")]).await;
    visitor.get(&practice("exo=spare")).await.has_status(200);

    // One exam at a time, and nothing from an earlier sitting.
    school.set_exam(&whole, &[]).await;
    school.set_exam(&exam, &[("sittings", "2")]).await;
    let earlier = school.start(&exam.exercises[0]).await;
    school.start(&whole.exercises[0]).await.has_status(400).shows("You are sitting the exam");
    school.hand_in(&exam).await;
    school.start(&exam.exercises[0]).await.has_status(200);
    school.student.play(&earlier, &[]).await.has_status(400).shows("You are sitting the exam");
    site.age_sittings(31.0 * 60.0).await;
    school.draw().await.has_status(200);
}

#[tokio::test]
async fn the_api_gives_an_exam_s_score_and_withholds_its_page() {
    let site = Site::start();
    let school = school_with_quiz(&site).await;
    let api = Api::new(&site, "north", &[]);
    let user = api.get("users").await["items"][1]["id"].clone();
    let exam = json!({ "title": "Test", "minutes": 30 });
    let exam = api.expect(201, &format!("POST classes/{}/sheets", school.class), exam).await;
    assert_eq!([&exam["shows_scores"], &exam["answers_released"]], [true, false]);
    let path = format!("sheets/{}", exam["id"]);
    let item = json!({ "module": "quiz.en", "title": "Item", "parameters": "exo=fixed" });
    let item = api.expect(201, &format!("POST {path}/exercises"), item).await["exercises"][0]["id"].clone();
    api.expect(200, &format!("PATCH {path}"), json!({ "status": "active", "shows_scores": false })).await;

    let homework = json!({ "user_id": user, "exercise_id": school.exercise.parse::<i64>().unwrap() });
    let begun = api.expect(201, "POST attempts", homework.clone()).await;
    let attempt = api.expect(201, "POST attempts", json!({ "user_id": user, "exercise_id": item })).await;
    let answers = |attempt: &serde_json::Value| format!("POST attempts/{}/answers", attempt["id"].as_str().unwrap());
    api.expect(422, "POST attempts", homework).await;
    api.expect(422, &answers(&begun), json!({ "fields": { "mark": "10" } })).await;

    let marked = api.expect(200, &answers(&attempt), json!({ "fields": { "reply1": "0" } })).await;
    assert_eq!((&marked["score"], &marked["counted"]), (&json!(0.0), &json!(true)));
    assert!(marked["body"].as_str().unwrap().contains("has been received") && !marked.to_string().contains(ANSWER));
    api.expect(200, &format!("PATCH {path}"), json!({ "answers_released": true })).await;
    let released = api.expect(200, &answers(&attempt), json!({ "fields": {}, "command": "resume" })).await;
    assert!(released["body"].as_str().unwrap().contains(SOLUTION), "{released}");
    api.expect(422, &format!("PATCH sheets/{}", school.sheet), json!({ "answers_released": true })).await;
}

#[tokio::test]
async fn the_seed_of_a_counted_draw_cannot_be_practised() {
    let site = Site::start();
    let school = school_with_quiz(&site).await;
    let sheet = assign(&school, false, &["exo=random&seedrepeat=3", "exo=random&seed=123456"]).await;
    let counted = school.start(&sheet.exercises[0]).await;
    let seed = site.count("SELECT seed FROM attempts").await;
    let practice = |seed| format!("wims.cgi?module=quiz.en&cmd=new&exo=random&seed={seed}");
    assert_eq!(number(&school.teacher.get(&practice(seed)).await), number(&counted));
    assert_ne!(number(&school.student.get(&practice(seed)).await), number(&counted));
    assert_eq!(number(&school.student.get(&practice(7)).await), number(&school.teacher.get(&practice(7)).await));

    // Opening another exercise makes the first a free try, so its statement does not come back.
    let fixed_seed = school.start(&sheet.exercises[1]).await;
    reply(&school, &counted, "reply1", "0").await.shows("It is not recorded");
    assert_ne!(number(&school.start(&sheet.exercises[0]).await), number(&counted));
    school.student.submit(&sheet.path("/suspension"), &[("suspended", "yes")]).await;
    assert_ne!(number(&school.start(&sheet.exercises[1]).await), number(&fixed_seed));
}

#[tokio::test]
async fn a_script_takes_no_easier_setting_no_second_try_and_tells_no_answer_by_a_fault() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let process = "!if $guess=crash\n!read $secret\n!exec $secret\n!goto $secret\n!endif\n\
                   !if $cmd=reply\n!increase tries\nmodule_score=0\n!endif\n";
    let files = [
        ("var.def", "config: level\nreply: guess\ndeny: tries, secret\n"),
        ("var.init", "tries=0\nsecret=swordfish\n"),
        ("var.proc", process),
        ("main.phtml", "!header\nlevel [$level] tries [$tries]\n!form reply\n!formend\n!tail\n"),
    ];
    site.import("north", "guess.en", &files);
    let sheet = school.draft(false, &[("guess.en", "level=5&seedrepeat=2")]).await;
    school.open(&sheet).await;
    let page = school.start(&sheet.exercises[0]).await;
    let page = school.student.play(&page, &[("cmd", "config"), ("level", "1")]).await;
    reply(&school, page.shows("level [5]"), "guess", "crash").await.has_status(500).hides("swordfish");
    school.teacher.get(&sheet.path("")).await.shows("swordfish");
    let marked = reply(&school, &page, "guess", "one").await;
    reply(&school, marked.shows("tries [1]"), "guess", "two").await.shows("tries [1]");

    let exam = school.draft(true, &[("guess.en", "")]).await;
    school.open(&exam).await;
    school.teacher.get(&exam.path("")).await.shows("This is a script module");
    let item = school.start(&exam.exercises[0]).await;
    reply(&school, &item, "guess", "crash").await.has_status(500).shows("has a fault").hides("swordfish");
}
