//! LTI 1.3, against the platform of the Python package lti1p3platform.

use std::{
    io::{BufRead, BufReader},
    process::{Child, Command, Stdio},
};

use serde_json::{Value, json};

use super::{administrator, clients::Api, eventually};
use crate::support::{Browser, Client, MARKER, PASSWORD, Page, Site};

const TEACHER: &str = "user=teacher&role=membership%23Instructor";
/// An administrator of the institution, who is a learner in this course.
const LEARNER: &str = "user=learner&role=membership%23Learner+institution/person%23Administrator";

pub struct Course {
    process: Child,
    platform: Client,
    tool: Client,
    head: Client,
    api: Api,
    pub site: Site,
}

impl Drop for Course {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

impl Course {
    async fn start() -> Self {
        let mut site = Site::stopped();
        site.environment.push(("ARDOISE_ALLOW_HOSTS", "localhost".into()));
        site.serve(&[]);
        site.run(&["school", "create", "north"]);
        site.import("north", "marker.en", MARKER);
        let root = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
        let mut python = Command::new(format!("{root}/target/python/bin/python"));
        python
            .args([format!("{root}/tests/lms/lti_platform.py"), site.url("/s/north/")])
            .env("no_proxy", "*")
            .stdout(Stdio::piped());
        let mut process = python.spawn().expect("scripts/test installs lti1p3platform in target/python");
        let origin =
            BufReader::new(process.stdout.take().unwrap()).lines().next().expect("the platform did not start").unwrap();
        let (head, api) = (administrator(&site, "north").await, Api::new(&site, "north", &[]));
        let course =
            Self { process, platform: Client::new(origin.clone()), tool: site.visitor("north"), head, api, site };
        let [login, token, keys] = ["authorise", "token", "keys"].map(|path| format!("{origin}/{path}"));
        let ids = [("act", "register"), ("issuer", &origin), ("client_id", "ardoise"), ("deployments", "one")];
        let addresses = [("login_url", &*login), ("token_url", &token), ("keys_url", &keys)];
        course.head.submit("platforms", &[&ids[..], &addresses].concat()).await.shows(&origin);
        course
    }

    /// A course of the school `north` that has used every table of LTI.
    pub async fn worked() -> Self {
        let course = Self::start().await;
        course.add_sheet("marker.en").await;
        let picker = course.launch(&format!("{TEACHER}&pick=yes")).await;
        let picked = course.act(&picker, "pick", &[("sheet", &picker.field("sheet")), ("exercise", "")]).await;
        course.platform.post("picked", &[("JWT", &picked.field("JWT"))]).await.shows("Added");
        course.earn(&course.launch(&format!("{LEARNER}&link=0")).await, "6").await;
        course.authorise(LEARNER).await;
        course
    }

    /// Goes through the login, up to the form that the platform has the browser post.
    async fn authorise(&self, query: &str) -> Page {
        self.platform.get(&format!("start?{query}")).await
    }

    async fn post(&self, form: &Page) -> Page {
        self.tool.post("lti/launch", &[("state", &form.field("state")), ("id_token", &form.field("id_token"))]).await
    }

    async fn launch(&self, query: &str) -> Page {
        self.post(&self.authorise(query).await).await
    }

    async fn act(&self, desk: &Page, act: &str, fields: &[(&str, &str)]) -> Page {
        self.tool.post("desk", &[&[("pass", &*desk.field("pass")), ("act", act)], fields].concat()).await
    }

    async fn control(&self, changes: Value) -> Value {
        serde_json::from_str(
            &Page::fetch(self.platform.http.post(self.platform.url("control")).json(&changes)).await.body,
        )
        .unwrap()
    }

    /// Gives the course an open sheet, graded by its points alone.
    async fn add_sheet(&self, module: &str) {
        self.launch(TEACHER).await.shows("no sheet yet");
        let class = &self.api.get("classes").await["items"][0]["id"];
        let settings = json!({ "title": "Homework", "formula": 1, "indicator": 0 });
        let sheet = &self.api.expect(201, &format!("POST classes/{class}/sheets"), settings).await["id"];
        for title in ["First", "Second"] {
            self.api
                .expect(201, &format!("POST sheets/{sheet}/exercises"), json!({ "module": module, "title": title }))
                .await;
        }
        self.api.expect(200, &format!("PATCH sheets/{sheet}"), json!({ "status": "active" })).await;
    }

    async fn earn(&self, desk: &Page, mark: &str) {
        let player = self.act(desk, "start", &[("exercise", &desk.field("exercise"))]).await;
        let draw = self.tool.get(&player.find(r#"<iframe src="([^"]*)"#)).await;
        self.tool.play(&draw, &[("cmd", "reply"), ("mark", mark)]).await.shows("It is recorded");
    }

    /// Each score received, as its line item, user and grade, once there are `count`.
    async fn scores(&self, count: usize) -> Vec<String> {
        let received =
            async || self.control(json!({})).await["scores"].as_array().filter(|all| all.len() >= count).cloned();
        let describe = |score: &Value| {
            format!("{} {} {}/{}", score["item"], score["userId"], score["scoreGiven"], score["scoreMaximum"])
        };
        let mut scores = Vec::from_iter(
            eventually("the scores arrive", received).await.iter().map(|score| describe(score).replace('"', "")),
        );
        scores.sort();
        scores
    }
}

#[tokio::test]
async fn a_sheet_is_picked_and_worked_in_a_frame_without_cookies() {
    let course = Course::start().await;
    course.site.import(
        "north",
        "sum.en",
        &[("INDEX", "title=Sum\nlanguage=en"), ("src/sum.oef", "\\title{Sum}\\statement{1+1?}\\answer{Sum}{2}")],
    );
    course.add_sheet("sum.en").await;
    let browser =
        Browser::start_with(json!({ "profile.block_third_party_cookies": true, "profile.cookie_controls_mode": 1 }))
            .await;
    browser.sign_in(&course.site.url("/s/north/"), "head", PASSWORD).await;
    let open = async |query: String| {
        browser.open(course.platform.url(&format!("course?{query}")).as_str()).await;
        browser.page.enter_frame(0).await.unwrap();
    };
    open(format!("{TEACHER}&pick=yes")).await;
    browser.follow("Choose all of it").await;
    browser.follow("Add it to the course").await;
    assert_eq!(browser.text("//p").await, "Added");

    open(format!("{LEARNER}&link=0")).await;
    assert_eq!(browser.text("//p[@class='eyebrow']").await.to_lowercase(), "learner");
    browser.follow_in("First", "Start").await;
    browser.page.enter_frame(0).await.unwrap();
    browser.fill("reply1", "2\n").await;
    assert!(browser.text("//*[@id='ardoise-score']").await.contains("It is recorded"));
    browser.page.enter_parent_frame().await.unwrap();
    browser.follow("Back to the list").await;
    assert!(browser.text("//main").await.contains("Homework 5 / 10"));
    assert_eq!(course.scores(1).await, ["0 learner 5.0/10.0"]);
}

#[tokio::test]
async fn the_newest_grade_arrives_after_an_outage_and_a_change_of_key() {
    let course = Course::start().await;
    course.add_sheet("marker.en").await;
    let picker = course.launch(&format!("{TEACHER}&pick=yes")).await;
    for exercise in [String::new(), picker.field("exercise")] {
        let picked = course.act(&picker, "pick", &[("sheet", &picker.field("sheet")), ("exercise", &exercise)]).await;
        course.platform.post("picked", &[("JWT", &picked.field("JWT"))]).await.shows("Added");
    }
    course.launch("user=idle&role=membership%23Learner&link=0").await.shows("Second");
    let desk = course.launch(&format!("{LEARNER}&link=0")).await;
    desk.hides("Grades sent");
    course.control(json!({ "outage": true })).await;
    course.earn(&desk, "3").await;
    let teacher = course.launch(&format!("{TEACHER}&link=0")).await;
    let shows = async |text: &str| course.act(&teacher, "show", &[]).await.text().contains(text).then_some(());
    eventually("the teacher sees the failure", async || shows("503 Service Unavailable Waiting").await).await;

    course.earn(&desk, "5").await;
    for _ in 0..2 {
        course.head.submit("platforms", &[("act", "rotate-key")]).await.has_status(200);
    }
    assert_eq!(course.tool.get("lti/keys").await.body.matches("kid").count(), 2);
    course.control(json!({ "outage": false })).await;
    eventually("the teacher sees the success", async || shows("Learner Homework Sent").await).await;
    // A link that is first opened after the work still gets its grade.
    course.launch(&format!("{LEARNER}&link=1")).await.shows("First").hides("Second");
    assert_eq!(course.scores(2).await, ["0 learner 4.0/10.0", "1 learner 8.0/10.0"]);
}

#[tokio::test]
async fn bad_launches_are_refused() {
    let course = Course::start().await;
    let with = |claims: Value| {
        format!("claims={}", String::from_iter(form_urlencoded::byte_serialize(claims.to_string().as_bytes())))
    };
    for (fault, cause) in [
        ("lifetime=-600".to_owned(), "ExpiredSignature"),
        ("forged=yes".to_owned(), "key is not among"),
        (with(json!({ "aud": "another" })), "InvalidAudience"),
        (with(json!({ "aud": ["ardoise", "another"], "azp": "another" })), "another tool"),
        (with(json!({ "iss": "https://another.invalid" })), "InvalidIssuer"),
        (with(json!({ "https://purl.imsglobal.org/spec/lti/claim/deployment_id": "two" })), "not registered"),
    ] {
        course.launch(&format!("{TEACHER}&{fault}")).await.has_status(400).shows(cause);
    }
    let (form, other) = (course.authorise(TEACHER).await, course.authorise(LEARNER).await.field("id_token"));
    let token = format!("{}.{}", form.field("id_token").rsplit_once('.').unwrap().0, other.rsplit_once('.').unwrap().1);
    course
        .tool
        .post("lti/launch", &[("state", &form.field("state")), ("id_token", &token)])
        .await
        .shows("InvalidSignature");
    course.launch(&format!("{LEARNER}&pick=yes")).await.has_status(403);
    assert_eq!(course.site.count("SELECT count(*) FROM classes").await, 0);

    let form = course.authorise(LEARNER).await;
    let desk = course.post(&form).await;
    course.post(&form).await.has_status(400).shows("already used");
    let fresh_state = course.authorise(LEARNER).await.field("state");
    course
        .tool
        .post("lti/launch", &[("state", &fresh_state), ("id_token", &form.field("id_token"))])
        .await
        .shows("nonce");
    course.act(&desk, "roster", &[]).await.has_status(403);
    // The launch also decides over a cookie in a window of its own.
    course
        .head
        .post("desk", &[("pass", &desk.field("pass")), ("act", "leave")])
        .await
        .shows("Learner")
        .hides("Administration");
    course.head.submit("sign-out", &[]).await;
    course.act(&desk, "show", &[]).await.has_status(404);
}

#[tokio::test]
async fn the_roster_is_read_to_its_last_page() {
    let course = Course::start().await;
    let desk = course.launch(TEACHER).await;
    let member = |id: &str, status: &str| {
        json!({
            "user_id": id,
            "roles": ["Learner"],
            "given_name": "A",
            "family_name": id,
            "status": status,
        })
    };
    course.control(json!({ "members": (["a", "b", "c", "d", "e"].map(|id| member(id, "Active"))) })).await;
    course.act(&desk, "roster", &[]).await.shows("Students: 5");
    course.control(json!({ "members": [member("a", "Active"), member("b", "Inactive"), member("e", "Active")] })).await;
    course.act(&desk, "roster", &[]).await.shows("Students: 2");
    course.launch("user=e&role=membership%23Learner").await.has_status(200);
    assert_eq!(course.site.count("SELECT count(*) FROM lti_users").await, 6);
}

#[tokio::test]
async fn a_platform_promotes_a_learner_and_demotes_no_teacher() {
    let course = Course::start().await;
    course.add_sheet("marker.en").await;
    let teachers = async || course.site.count("SELECT count(*) FROM members WHERE teaches").await;
    let desk = course.launch("user=teacher&role=membership%23Learner").await;
    assert_eq!(teachers().await, 1);
    let members = ["teacher", "learner"].map(|id| json!({ "user_id": id, "roles": ["Learner"] }));
    course.control(json!({ "members": members })).await;
    course.act(&desk, "roster", &[]).await.shows("Students: 1");
    course.launch("user=learner&role=membership%23Instructor").await.shows("Students: 0");
    assert_eq!(teachers().await, 2);
}

#[tokio::test]
async fn an_exam_s_score_reaches_the_platform_only_once_its_student_may_see_it() {
    let course = Course::start().await;
    course.launch(TEACHER).await;
    let class = &course.api.get("classes").await["items"][0]["id"];
    let settings = json!({ "title": "Test", "minutes": 30, "shows_scores": false });
    let exam =
        format!("sheets/{}", course.api.expect(201, &format!("POST classes/{class}/sheets"), settings).await["id"]);
    course.api.expect(201, &format!("POST {exam}/exercises"), json!({ "module": "marker.en", "title": "Item" })).await;
    course.api.expect(200, &format!("PATCH {exam}"), json!({ "status": "active" })).await;
    let picker = course.launch(&format!("{TEACHER}&pick=yes")).await;
    let picked = course.act(&picker, "pick", &[("sheet", &picker.field("sheet")), ("exercise", "")]).await;
    course.platform.post("picked", &[("JWT", &picked.field("JWT"))]).await.shows("Added");

    let desk = course.launch(&format!("{LEARNER}&link=0")).await;
    course.earn(&desk, "6").await;
    course.act(&desk, "hand-in", &[]).await.shows("no sitting left").hides("<strong>6");
    course.site.until("SELECT count(*) FROM jobs WHERE due_at > now() + interval '1 minute'").await;
    assert_eq!(course.control(json!({})).await["scores"], json!([]));
    course.api.expect(200, &format!("PATCH {exam}"), json!({ "answers_released": true })).await;
    assert!(course.scores(1).await[0].ends_with(" 6.0/10.0"));
    assert!(course.act(&desk, "show", &[]).await.body.contains("<strong>6"));
}
