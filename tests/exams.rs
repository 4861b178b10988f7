//! Dates, exams, and the terms of one student or group.

use jiff::{SignedDuration, Timestamp};
use tokio::task::JoinSet;

use crate::support::{Client, Page, School, Site, eventually};

/// Fourteen hours ahead of UTC, so that a date read in the wrong zone shows.
const ZONE: &str = "Pacific/Kiritimati";

fn in_minutes(minutes: i64, format: &str) -> String {
    (Timestamp::now() + SignedDuration::from_mins(minutes)).in_tz(ZONE).unwrap().strftime(format).to_string()
}

fn date(minutes: i64) -> String {
    in_minutes(minutes, "%Y-%m-%dT%H:%M")
}

async fn school_far_east(site: &Site) -> School {
    let school = School::create(site, "north").await;
    site.create_account("north", "head", "administrator");
    let head = site.visitor("north").signed_in("head").await;
    school.teacher.submit("time-zone", &[("zone", ZONE)]).await.has_status(403);
    head.submit("time-zone", &[("zone", "Paris")]).await.has_status(422);
    head.submit("time-zone", &[("zone", ZONE)]).await.has_status(200);
    school
}

/// Sends the same form several times at once.
async fn together(client: &Client, path: &str, fields: &[(&'static str, &str)]) -> Vec<Page> {
    let mut clicks = JoinSet::new();
    for _ in 0..6 {
        let (client, path) = (client.clone(), path.to_owned());
        let fields = Vec::from_iter(fields.iter().map(|(name, value)| (*name, value.to_string())));
        clicks.spawn(async move {
            client.submit(&path, &Vec::from_iter(fields.iter().map(|(name, value)| (*name, &**value)))).await
        });
    }
    clicks.join_all().await
}

#[tokio::test]
async fn a_sheet_counts_between_its_dates_and_on_each_student_s_terms() {
    let site = Site::start();
    let school = school_far_east(&site).await;
    let (sheet, record) = (&school.sheet, school.record().await);
    let is_counted = async || school.mark(&school.draw().await, "1").await.text().contains("It is recorded");

    let refused =
        school.set_sheet(sheet, &[("opens_at", &date(60)), ("closes_at", &date(30)), ("description", "Kept")]).await;
    assert_eq!(refused.has_status(422).shows("must come after").find(r#"id="description"[^>]*value="(\w*)""#), "Kept");
    school.set_sheet(sheet, &[("opens_at", &date(5))]).await.shows("Not open yet");
    assert!(!is_counted().await);
    school.set_sheet(sheet, &[("opens_at", &date(-5)), ("closes_at", &date(5))]).await;
    assert!(is_counted().await);
    let drawn_in_time = school.draw().await;
    school.set_sheet(sheet, &[("closes_at", &date(-1))]).await.shows("Past due");
    school.mark(&drawn_in_time, "10").await.shows("It is not recorded");
    school
        .teacher
        .submit(&format!("{record}/extension"), &[("sheet", sheet), ("until", &date(5))])
        .await
        .has_status(200);
    assert!(is_counted().await);

    for (access, allowed, excepted, counts) in
        [("10.*", "", "", false), ("127.0.0.0/8", "", "", true), ("", "10.", "", false), ("", "", "127.0.0.1", false)]
    {
        school.set_sheet(sheet, &[("access", access)]).await.has_status(200);
        school.set_class(&[("allowed", allowed), ("excepted", excepted)]).await.has_status(200);
        assert_eq!(is_counted().await, counts, "{access} {allowed} {excepted}");
    }
    school.set_class(&[("allows_suspension", "")]).await;
    school.student.submit(&format!("sheets/{sheet}/suspension"), &[("suspended", "yes")]).await.has_status(403);

    let (group, exercise) = (format!("sheets/{sheet}/group"), &school.exercise);
    let [required, weight] = ["required", "weight"].map(|name| format!("{name}-{exercise}"));
    school.teacher.submit(&group, &[("group", "B"), ("assigned", "yes"), (&required, "30"), (&weight, "1")]).await;
    school.student_sheet().await.shows("3 / 10 points");
    school.teacher.submit(&record, &[("extra_time", "1"), ("group", "B")]).await.has_status(200);
    school.student_sheet().await.shows("3 / 30 points");
    school.teacher.submit(&group, &[("group", "B")]).await;
    school.student.get("").await.hides("Homework");
    school.draw().await.has_status(404);
}

#[tokio::test]
async fn a_repeated_request_draws_once_and_a_module_knows_its_place() {
    let site = Site::start();
    let school = school_far_east(&site).await;
    let pages =
        together(&school.student, &format!("exercises/{}/start", school.exercise), &[("draw", "one-page")]).await;
    assert!(pages.iter().all(|page| page.field("session") == pages[0].field("session")));
    school.mark(&pages[0], "7").await.shows("It is recorded");
    assert_eq!(site.count("SELECT count(*) FROM attempts").await, 1);

    let page = "!header\n!set points=!getscore sheet=1 work=1\n!set zone=!date +%z\n\
                place [$wims_class $wims_sheet $wims_exo] points [$points] zone [$zone]\n!tail\n";
    site.import("north", "place.en", &[("main.phtml", page)]);
    let sheet = school.draft(false, &[("marker.en", ""), ("place.en", "")]).await;
    school.open(&sheet).await;
    // A server remembers a school's zone for a moment.
    let practice = async || school.student.get("wims.cgi?module=place.en&cmd=new").await.text();
    eventually("the zone is known", async || practice().await.find("+1400")).await;
    let page = school.start(&sheet.exercises[1]).await;
    page.shows(&format!("place [{} 2 2] points [7", school.class)).shows("zone [+1400]");

    for _ in 0..20 {
        school.draw().await.has_status(200);
    }
    school.draw().await.has_status(429).shows("skipped many");
}

#[tokio::test]
async fn an_item_scores_once_and_never_after_the_end() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let (student, exam) = (&school.student, school.exam(3, &[("sittings", "2")]).await);
    let open = |item: usize| format!("exercises/{}/start", exam.exercises[item]);

    let tabs = together(student, &open(0), &[("sittings_over", "0")]).await;
    let statement = tabs[0].find(r"(drawn \[\d+\])");
    for command in ["renew", "new", "hint"] {
        student.play(&tabs[0], &[("cmd", command)]).await.shows(&statement);
    }
    assert_eq!(site.count("SELECT count(*) FROM sittings JOIN attempts ON sitting_id = sittings.id").await, 1);
    school.mark(&tabs[0], "6").await.shows("Score: 6 / 10 It is recorded in your exam");
    school.mark(tabs[5].shows(&statement), "10").await.shows("Score: 6 / 10");
    assert_eq!(site.count("SELECT count(*) FROM attempt_steps").await, 1);

    let (second, third) = (student.submit(&open(1), &[]).await, student.submit(&open(2), &[]).await);
    school.teacher.submit(&school.record().await, &[("extra_time", "1,5")]).await.has_status(200);
    site.age_sittings(44.0 * 60.0).await;
    school.mark(&second, "3").await.shows("It is recorded");
    site.age_sittings(60.0).await;
    school.mark(&third, "10").await.has_status(400).shows("is over");
    student.submit(&open(2), &[("sittings_over", "0")]).await.has_status(400).shows("is over");
    student.get(&exam.path("")).await.shows("You have 1 sitting left").shows("Grade 3 / 10");

    let again = student.submit(&open(2), &[("sittings_over", "1")]).await;
    school.mark(&third, "10").await.has_status(400);
    student.submit(&exam.path("/hand-in"), &[("sittings_over", "0")]).await.shows("Time left");
    student.submit(&exam.path("/hand-in"), &[("sittings_over", "1")]).await.shows("no sitting left");
    school.mark(&again, "10").await.has_status(400);
    school.teacher.get(&exam.path("")).await.shows("north-student 3 6 3 – No score yet 2");
}

#[tokio::test]
async fn an_exam_follows_its_modes_cut_times_and_address() {
    let site = Site::start();
    let school = school_far_east(&site).await;
    let course = school.exam(2, &[("course_threshold", "60"), ("bonus", "5"), ("access", "#")]).await;
    school.start(&course.exercises[1]).await.has_status(400).shows("must be passed first");
    school.mark(&school.start(&course.exercises[0]).await, "10").await.shows("This is practice");
    school.set_exam(&course, &[("course_threshold", "60"), ("bonus", "5")]).await.shows("north-student 0");
    school.mark(&school.start(&course.exercises[0]).await, "6").await.shows("It is recorded");
    school.start(&course.exercises[1]).await.has_status(200);
    school.teacher.get(&course.path("")).await.shows("north-student 3 6");

    school.hand_in(&course).await;
    let cuts = [-30, -5, 60].map(|minutes| in_minutes(minutes, "%Y%m%d.%H:%M")).join(" ");
    let cut = school.exam(2, &[("cut_times", &cuts), ("sittings", "3")]).await;
    let item = school.start(&cut.exercises[0]).await;
    school.set_class(&[("checks_address", "yes")]).await;
    site.execute("UPDATE sittings SET address = '127.0.0.2'").await;
    school.mark(&item, "10").await.has_status(400).shows("another network");
    school.set_class(&[]).await;
    school.mark(&item, "10").await.shows("It is recorded");
    site.age_sittings(10.0 * 60.0).await;
    school.start(&cut.exercises[1]).await.has_status(400).shows("no sitting left");

    let pool = school.draft(true, &[("marker.en", "level=1"), ("marker.en", "level=2")]).await;
    school.set_exercise(&pool.exercises[1], &[("parameters", "level=2"), ("variant_of", &pool.exercises[0])]).await;
    school.set_exam(&pool, &[("sittings", "40")]).await.shows("1 exercise");
    school.open(&pool).await;
    school.start(&pool.exercises[1]).await.has_status(404);
    let first = school.start(&pool.exercises[0]).await.find(r"(level \[\d\])");
    loop {
        school.hand_in(&pool).await;
        if !school.start(&pool.exercises[0]).await.has_status(200).text().contains(&first) {
            break;
        }
    }
}

#[tokio::test]
async fn an_answer_is_judged_by_its_arrival_though_it_runs_again_after_the_end() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let exam = school.exam(1, &[]).await;
    let item = school.start(&exam.exercises[0]).await;

    // The answer waits to save behind this lock, then finds the module's files changed and the time up.
    let mut other = site.sql("postgres", "ardoise").await;
    sqlx::raw_sql("BEGIN; UPDATE modules SET revision = revision + 1").execute(&mut other).await.unwrap();
    let time_passes = async {
        site.until("SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock'").await;
        site.age_sittings(31.0 * 60.0).await;
        sqlx::raw_sql("COMMIT").execute(&mut other).await.unwrap();
    };
    let (marked, ()) = tokio::join!(school.mark(&item, "7"), time_passes);
    marked.shows("Score: 7 / 10 It is recorded in your exam");
    school.student.get(&exam.path("")).await.shows("no sitting left").shows("Grade 7 / 10");
}

#[tokio::test]
async fn answers_wait_for_the_last_group_and_the_last_extension() {
    let site = Site::start();
    let school = school_far_east(&site).await;
    let (exam, record) = (school.exam(1, &[("shows_scores", "")]).await, school.record().await);
    let item = school.start(&exam.exercises[0]).await;
    school.mark(&item, "7").await.shows("has been received").hides("7 / 10").hides("replies [");
    school.hand_in(&exam).await;
    let is_due = async || {
        let review = school.student.get(&format!("attempts/{}", &item.field("session")[..32])).await;
        let shows_grade = school.student.get("").await.text().contains("Grade 7 / 10");
        let is_practised = school.student.get("wims.cgi?module=marker.en").await.status == 200;
        assert_eq!([shows_grade, is_practised], [review.status == 200; 2]);
        shows_grade
    };
    assert!(!is_due().await);

    let later = [("group", "B"), ("assigned", "yes"), ("opens_at", &date(60)), ("closes_at", &date(120))];
    school.teacher.submit(&exam.path("/group"), &later).await.has_status(200);
    school.set_exam(&exam, &[("shows_scores", ""), ("closes_at", &date(-1))]).await.shows("Neither scores nor answers");
    assert!(!is_due().await);
    school.teacher.submit(&exam.path("/group"), &[("group", "B"), ("reset", "yes")]).await;
    assert!(is_due().await);
    school.teacher.submit(&format!("{record}/extension"), &[("sheet", &exam.id), ("until", &date(5))]).await;
    assert!(!is_due().await);
    school.teacher.submit(&format!("{record}/extension"), &[("sheet", &exam.id), ("until", "")]).await;
    assert!(is_due().await);
    school.set_exam(&exam, &[("shows_scores", "")]).await;
    assert!(!is_due().await);
    school.teacher.submit(&exam.path("/status"), &[("status", "expired")]).await.shows("The exam has closed");
    assert!(is_due().await);
}
