//! Which scores count, and who may do what with a sheet.

use crate::support::{PASSWORD, School, Site};

#[tokio::test]
async fn a_draw_scores_once_and_only_while_it_is_the_latest() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let (older, latest) = (school.draw().await, school.draw().await);
    school.mark(&older, "10").await.shows("It is not recorded");
    let marked = school.mark(&latest, "4").await;
    marked.shows("Score: 4 / 10 It is recorded");
    school.mark(&marked, "10").await.shows("replies [2]").hides("Score:");
    school.student_sheet().await.shows("4 / 10 points · 1 try");

    school.mark(&school.draw().await, "99").await.shows("Score: 10 / 10");
    // The quality is (0.85 × 4 + 10) / 1.85.
    school.student_sheet().await.shows("Grade 9.08 / 10 Progress 100 % Quality 7.24 / 10");
    school.teacher.get(&format!("sheets/{}", school.sheet)).await.shows("north-student 9.08 10 2 tries");
}

#[tokio::test]
async fn abandoned_draws_and_hints_lower_the_quality_but_reloading_does_not() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let mut page = school.draw().await;
    for _ in 0..6 {
        page = school.student.play(&page, &[("cmd", "renew")]).await;
        assert_eq!(school.student.get(page.url.as_str()).await.body, page.body);
    }
    let hinted = school.student.play(&page, &[("cmd", "hint")]).await;
    school.mark(&hinted, "10").await.shows("It is recorded");
    // Seven draws and a hint: 10 / ((8 − 4) / 2).
    school.student_sheet().await.shows("Quality 5 / 10");
}

#[tokio::test]
async fn a_student_cannot_score_with_other_settings() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let page = school.draw().await;
    for command in ["new", "renew"] {
        school.student.play(&page, &[("cmd", command), ("level", "1")]).await.shows("level [3]");
    }
    let practice = school.student.get("wims.cgi?module=marker.en&cmd=new&level=1").await;
    school.mark(practice.shows("level [1]"), "10").await.hides("recorded");
    let through_intro = school.student.play(&page, &[("cmd", "intro"), ("level", "1")]).await;
    school.mark(&through_intro, "10").await.hides("recorded");
    school.student_sheet().await.shows("0 / 10 points");
}

#[tokio::test]
async fn the_status_decides_what_students_see_and_what_counts() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    school.teacher.submit("assign", &School::assignment(&school.sheet)).await.has_status(422).shows("Only a draft");
    school.set_status("draft").await.has_status(200);
    school.student_sheet().await.has_status(404);
    school.set_status("active").await;
    school.mark(&school.draw().await, "5").await;
    school.set_status("draft").await.has_status(422).shows("Students have worked");

    let drawn_in_time = school.draw().await;
    school.set_status("expired").await;
    school.mark(&drawn_in_time, "10").await.shows("It is not recorded");
    school.mark(&school.draw().await, "10").await.shows("This is practice");
    school.student_sheet().await.shows("This sheet is closed").shows("5 / 10 points");

    school.set_status("hidden").await;
    school.student.get("").await.hides("north-sheet");
    school.draw().await.has_status(404);
    school.student.play(&drawn_in_time, &[("cmd", "renew")]).await.has_status(404);
    school.teacher.get(&format!("classes/{}/scores", school.class)).await.shows("north-student 4.06");
}

#[tokio::test]
async fn only_a_class_s_teachers_manage_it() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let School { class, sheet, exercise, .. } = &school;
    site.create_account("north", "colleague", "teacher");
    let colleague = site.visitor("north").signed_in("colleague").await;
    let classmate = [("login", "classmate"), ("last_name", "Classmate"), ("password", PASSWORD)];
    for (person, status) in [(&school.student, 403), (&colleague, 404)] {
        person.get(&format!("classes/{class}")).await.has_status(status);
        person.get(&format!("classes/{class}/scores")).await.has_status(status);
        person.submit(&format!("classes/{class}/students"), &classmate).await.has_status(status);
        person.submit(&format!("classes/{class}/members"), &[("member", "north-student")]).await.has_status(status);
        person.submit(&format!("classes/{class}/sheets"), &[("title", "Mine")]).await.has_status(status);
        person.submit(&format!("sheets/{sheet}/status"), &[("status", "hidden")]).await.has_status(status);
        person.submit(&format!("exercises/{exercise}/remove"), &[]).await.has_status(status);
        person.submit("assign", &School::assignment(sheet)).await.has_status(status);
    }
    school.student.submit("classes", &[("name", "Mine")]).await.has_status(403);
    school.teacher.submit(&format!("classes/{class}/students"), &classmate).await.shows("Classmate");
    school.student_sheet().await.hides("Classmate");
}

#[tokio::test]
async fn a_draft_takes_only_sound_exercises() {
    let site = Site::start();
    let School { teacher, class, .. } = School::create(&site, "north").await;
    let sheet = teacher.submit(&format!("classes/{class}/sheets"), &[("title", "Next")]).await.id();
    teacher.submit(&format!("sheets/{sheet}/status"), &[("status", "active")]).await.shows("Add an exercise before");
    let with = |field| [&School::assignment(&sheet)[..], &[field]].concat();
    for required in ["201", "-1", "ten", "NaN"] {
        teacher.submit("assign", &with(("required", required))).await.has_status(422).shows("from 0 to 200");
    }
    teacher.submit("assign", &with(("module", "absent.en"))).await.has_status(404);
    let link = ("parameters", "/wims/wims.cgi?session=A1&+module=other.en&+cmd=new&+level=2");
    let added = teacher.submit("assign", &with(link)).await;
    assert_eq!(added.find("<code>(.*)</code>"), "marker.en level=2");
    teacher.submit(&added.find(r"(exercises/\d+/remove)"), &[]).await.shows("This sheet is empty");
}
