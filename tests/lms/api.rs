//! The REST API.

use std::process::Command;

use futures_util::future::join_all;
use serde_json::{Value, json};

use super::{administrator, clients::Api};
use crate::support::{Client, Page, School, Site, succeed};

#[tokio::test]
async fn the_guide_s_walk_through_runs() {
    let site = Site::start();
    site.run(&["school", "create", "north"]);
    let guide = include_str!("../../docs/integrator/integration.md")
        .split("\n## ")
        .find(|part| part.starts_with("A course with curl"))
        .unwrap();
    let blocks =
        |kind| Vec::from_iter(guide.split(kind).skip(1).map(|rest| rest.split("```").next().unwrap())).concat();
    let mut shell = Command::new("bash");
    shell.args(["-euo", "pipefail", "-c", &blocks("```sh\n")]).current_dir(site.folder.path());
    shell.env("ARDOISE", site.url("")).env("TOKEN", Api::new(&site, "north", &[]).token).env("no_proxy", "*");
    let printed = succeed(&mut shell);
    let (results, link) = printed.trim_end().rsplit_once('\n').unwrap();
    assert_eq!(results, blocks("```text\n").trim_end());
    site.visitor("north").get(link).await.shows("Élodie").shows("Sums");
    site.visitor("north").get(link).await.has_status(404);
}

/// Every operation of the OpenAPI document, as a method and a path.
async fn operations(site: &Site) -> Vec<String> {
    let document: Value =
        serde_json::from_str(&Client::new(site.url("/")).get("api/v1/openapi.json").await.body).unwrap();
    let paths = document["paths"].as_object().unwrap().iter();
    let all = paths.flat_map(|(path, methods)| {
        methods.as_object().unwrap().keys().map(move |method| format!("{} {}", method.to_uppercase(), &path[1..]))
    });
    all.collect()
}

#[tokio::test]
async fn tokens_are_needed_scoped_limited_and_revocable() {
    let site = Site::start();
    site.run(&["school", "create", "north"]);
    let head = administrator(&site, "north").await;
    let made = head
        .submit("platforms", &[("act", "create-token"), ("name", "Reports"), ("scope", "read"), ("rate", "1000")])
        .await;
    let reader = Api::with_token(&site, &made.find(r#"id="secret">([^<]*)"#));
    head.get("platforms").await.shows("Reports").hides(&reader.token);
    let (operations, reference) = (operations(&site).await, head.get("/api/v1/docs").await);
    assert!(operations.len() > 30);
    for call in &operations {
        reference.shows(&call.replacen(' ', " /", 1));
        for token in ["", "ardoise_1_00000000000000000000000000000000"] {
            Api::with_token(&site, token).expect(401, call, json!({})).await;
        }
        if !call.starts_with("GET") {
            reader.expect(403, call, json!({})).await;
        }
    }
    for call in ["POST launch-links", "POST %6caunch-links"] {
        Api::new(&site, "north", &["--scope", "write"]).expect(403, call, json!({})).await;
    }
    assert_eq!(reader.get("users").await["items"], json!([]), "the administrator is out of reach");
    head.submit("platforms", &[("act", "remove-token"), ("id", &made.field("id"))]).await.hides("Reports");
    reader.expect(401, "GET users", Value::Null).await;

    let slow = Api::new(&site, "north", &["--rate", "1"]);
    slow.get("users").await;
    let refusal = Page::fetch(slow.request("GET users", &Value::Null)).await;
    assert!((1..=60).contains(&refusal.has_status(429).header("retry-after").parse().unwrap()));
    site.execute("UPDATE api_tokens SET counted_since = counted_since - interval '1 minute'").await;
    slow.get("users").await;
}

#[tokio::test]
async fn another_school_s_ids_are_not_found() {
    let site = Site::start();
    let north = School::create(&site, "north").await;
    site.run(&["school", "create", "south"]);
    let (own, other) = (Api::new(&site, "north", &[]), Api::new(&site, "south", &[]));
    let user = own.get("users").await["items"][1]["id"].clone();
    let [class, sheet, exercise] = [&north.class, &north.sheet, &north.exercise].map(|id| id.parse::<i64>().unwrap());
    let start = json!({ "user_id": user, "exercise_id": exercise });
    let attempt = own.expect(201, "POST attempts", start.clone()).await;
    let webhook = own.expect(201, "POST webhooks", json!({ "url": "https://lms.invalid/" })).await;
    let job = own.expect(202, &format!("POST exercises/{exercise}/regrades"), json!({})).await;
    for call in operations(&site).await.iter().filter(|call| call.contains("{id}")) {
        let (id, body) = match call.split([' ', '/']).nth(1).unwrap() {
            "users" => (user.to_string(), json!({})),
            "classes" if call.starts_with("POST") => (class.to_string(), json!({ "title": "Planted" })),
            "classes" => (class.to_string(), json!({})),
            "sheets" if call.starts_with("POST") => {
                (sheet.to_string(), json!({ "title": "Planted", "module": "marker.en" }))
            }
            "sheets" => (sheet.to_string(), json!({})),
            "exercises" => (exercise.to_string(), json!({})),
            "attempts" => (attempt["id"].as_str().unwrap().to_owned(), json!({ "fields": {} })),
            "jobs" => (job["id"].to_string(), json!({})),
            _ => (webhook["id"].to_string(), json!({})),
        };
        let call = format!("{}?user_id={user}", call.replace("{id}", &id).replace("{user_id}", &user.to_string()));
        other.expect(404, &call, body).await;
        if let Some(path) = call.strip_prefix("GET ") {
            own.get(path).await;
        }
    }
    other.expect(404, "POST attempts", start).await;
    other.expect(404, "POST launch-links", json!({ "user_id": user, "class_id": class })).await;
    other.expect(404, "GET module?module=marker.en", Value::Null).await;
}

#[tokio::test]
async fn writes_happen_once_and_lists_come_in_pages() {
    let site = Site::start();
    site.run(&["school", "create", "north"]);
    let api = Api::new(&site, "north", &[]);
    let create = |name: &str, key: &str| {
        Page::fetch(api.request("POST classes", &json!({ "name": name })).header("idempotency-key", key))
    };
    let together = join_all((0..6).map(|_| create("First", "a"))).await;
    assert!(together.iter().all(|page| matches!(page.status, 201 | 409)));
    let first = together.iter().find(|page| page.status == 201).unwrap();
    assert_eq!(create("First", "a").await.has_status(201).body, first.body);
    create("Another", "a").await.has_status(422);

    for (status, name) in [(201, "Second"), (409, "Twin")] {
        api.expect(status, "POST classes", json!({ "name": name, "external_id": "lms-2" })).await;
    }
    assert_eq!(api.expect(422, "POST classes", json!({ "name": " " })).await["field"], "name");
    api.expect(400, "POST classes", json!({ "nom": "Third" })).await;
    let page = api.get("classes?limit=1").await;
    let last = api.get(&format!("classes?limit=1&cursor={}", page["next_cursor"].as_str().unwrap())).await;
    assert_eq!(
        json!([page["items"][0]["name"], last["items"][0]["name"], last["next_cursor"]]),
        json!(["First", "Second", null])
    );
    assert_eq!(api.get("classes?external_id=lms-2").await, last);

    let sheets = format!("classes/{}/sheets", last["items"][0]["id"]);
    api.expect(422, &format!("POST {sheets}"), json!({ "title": "Refused", "weight": -1 })).await;
    assert_eq!(api.get(&sheets).await["items"], json!([]));
}

#[tokio::test]
async fn an_exam_is_sat_and_a_module_s_data_are_changed() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let api = Api::new(&site, "north", &[]);
    let user = api.get("users").await["items"][1]["id"].clone();
    let settings = json!({ "title": "Test", "minutes": 20, "closes_at": "2099-01-01T12:00:00+01:00" });
    let exam = api.expect(201, &format!("POST classes/{}/sheets", school.class), settings).await;
    assert_eq!(exam["closes_at"], "2099-01-01T11:00:00Z");
    let path = format!("sheets/{}", exam["id"]);
    let exam =
        api.expect(201, &format!("POST {path}/exercises"), json!({ "module": "marker.en", "title": "Item" })).await;
    let too_long = json!({ "title": "Half applied", "external_id": "x".repeat(300) });
    api.expect(422, &format!("PATCH {path}"), too_long).await;
    assert_eq!(api.expect(200, &format!("PATCH {path}"), json!({ "status": "active" })).await["title"], exam["title"]);
    let start = json!({ "user_id": user, "exercise_id": exam["exercises"][0]["id"] });
    let attempt = api.expect(201, "POST attempts", start.clone()).await;
    for mark in ["6", "10"] {
        api.expect(
            200,
            &format!("POST attempts/{}/answers", attempt["id"].as_str().unwrap()),
            json!({ "fields": { "mark": mark } }),
        )
        .await;
    }
    api.expect(204, "POST hand-ins", json!({ "user_id": user, "sheet_id": exam["id"] })).await;
    api.expect(422, "POST attempts", start).await;
    assert_eq!(api.get(&format!("{path}/scores")).await["items"][0]["grade"], 6.0);

    site.import("north", "notes.en", &[("main.opus", "[PUT notes.db own 1][FLUSH notes.db]found [GET notes.db sent]")]);
    school.student.get("wims.cgi?module=notes.en").await.has_status(200);
    let own = api.get("module/data?module=notes.en").await["items"][0].clone();
    let content = own["content"].as_str().unwrap().replace("own", "sent").replace('1', "42");
    api.expect(204, "PUT module/data?module=notes.en&path=notes.db", json!({ "key": "sent", "content": content }))
        .await;
    school.student.get("wims.cgi?module=notes.en").await.shows("found 42");
    api.expect(204, "DELETE module/data?module=notes.en&path=notes.db&key=sent", Value::Null).await;
    assert_eq!(api.get("module/data?module=notes.en").await["items"], json!([own]));
    Page::fetch(api.request("PUT module/file?module=notes.en&path=words", &Value::Null).body("one"))
        .await
        .has_status(204);
    assert_eq!(Page::fetch(api.request("GET module/file?module=notes.en&path=words", &Value::Null)).await.body, "one");
}

#[tokio::test]
async fn the_audit_log_names_the_token_that_acted() {
    let site = Site::start();
    site.run(&["school", "create", "north"]);
    let api = Api::new(&site, "north", &["--name", "Registrar"]);
    api.expect(201, "POST users", json!({ "login": "enoel", "last_name": "Noël" })).await;
    administrator(&site, "north").await.get("audit").await.shows("enoel API: Registrar");
}

#[tokio::test]
async fn changes_made_at_once_are_all_kept() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    let api = Api::new(&site, "north", &[]);
    let user = format!("users/{}", api.get("users").await["items"][1]["id"]);
    let things = [
        (user, ["first_name", "last_name", "external_id"].as_slice()),
        (format!("classes/{}", school.class), &["name", "external_id"]),
        (format!("sheets/{}", school.sheet), &["title", "external_id"]),
    ];
    for round in 0..15 {
        let value = format!("round-{round}");
        for (path, fields) in &things {
            let call = format!("PATCH {path}");
            join_all(fields.iter().map(|field| api.expect(200, &call, json!({ *field: value })))).await;
            let thing = api.get(path).await;
            assert!(fields.iter().all(|field| thing[field] == value), "{thing}");
        }
    }
}

#[tokio::test]
async fn an_instant_is_kept_as_it_was_sent() {
    let site = Site::start();
    let school = School::create(&site, "north").await;
    school.set_class(&[("zone", "Europe/Paris")]).await.has_status(200);
    let (api, call) = (Api::new(&site, "north", &[]), format!("PATCH sheets/{}", school.sheet));
    // Paris has two half past twos that night.
    for instant in ["2027-01-31T23:59:59Z", "2027-10-31T00:30:00Z", "2027-10-31T01:30:00Z"] {
        assert_eq!(api.expect(200, &call, json!({ "closes_at": instant })).await["closes_at"], instant);
        assert_eq!(api.expect(200, &call, json!({ "title": "Renamed" })).await["closes_at"], instant);
    }
    let refusal = api.expect(422, &call, json!({ "closes_at": "2027-01-31 18:00" })).await;
    let example = refusal["detail"].as_str().unwrap().rsplit(' ').next().unwrap().trim_end_matches('.');
    api.expect(200, &call, json!({ "closes_at": example })).await;
}

#[tokio::test]
async fn the_openapi_document_is_valid_and_a_client_made_from_it_runs_the_guide_s_course() {
    let site = Site::start();
    site.run(&["school", "create", "north"]);
    let document = Client::new(site.url("/")).get("api/v1/openapi.json").await.body;
    std::fs::write(site.folder.path().join("openapi.json"), document).unwrap();
    let python = |arguments: &[&str]| {
        let mut command = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../target/python/bin/python"));
        succeed(command.args(arguments).current_dir(site.folder.path()).env("PYTHONPATH", ".").env("no_proxy", "*"))
    };
    python(&["-m", "openapi_spec_validator", "openapi.json"]);
    // Without its hooks, which only format the code.
    std::fs::write(site.folder.path().join("options.yml"), "post_hooks: []").unwrap();
    let generate = "-m openapi_python_client generate --path openapi.json --config options.yml --meta none \
                    --output-path ardoise_client --fail-on-warning";
    python(&Vec::from_iter(generate.split(' ')));
    let course = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/lms/generated_client_course.py");
    let link = python(&[course, &site.url("/api/v1"), &Api::new(&site, "north", &[]).token]);
    site.visitor("north").get(link.trim()).await.shows("Élodie").shows("10 / 10");
}
