//! A small site with rows in every table, all made by the product.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::json;
use sqlx::AssertSqlSafe;

use crate::{
    lms::{
        clients::{Api, Raw},
        lti::Course,
        webhooks::receiver,
    },
    support::{Page, Site, full_school},
};

const AWKWARD_NAME: &str = r#"4ᵉ "B" \n 🎓"#;
const PICTURE: &[u8] = b"GIF89a\0\xff\n\\";

/// What it takes to come back to the school `south`.
#[derive(Serialize, Deserialize)]
pub struct Keys {
    pub api_token: String,
    raw_password: String,
    /// Of an attempt that has had one reply.
    session: String,
    class: String,
    pub sheet: String,
}

/// The school `north` works through LTI, and `south` does everything else.
pub async fn create() -> (Course, Keys) {
    let course = Course::worked().await;
    let site = &course.site;
    site.operator().await;
    let school = full_school(site, "south").await;
    site.import("south", "picture.en", &[("main.phtml", b"$module_dir/a.gif".as_slice()), ("a.gif", PICTURE)]);

    let (api, (port, _calls)) = (Api::new(site, "south", &[]), receiver(&[200]));
    let class = api.request("POST classes", &json!({ "name": AWKWARD_NAME })).header("idempotency-key", "sample");
    Page::fetch(class).await.has_status(201);
    api.expect(201, "POST webhooks", json!({ "url": format!("http://localhost:{port}/") })).await;
    let raw = Raw::new(site, "south");
    let class = "description=Algebra\ninstitution=South\nsupervisor=A Teacher\nemail=a@example.org\npassword=sample";
    raw.ok("addclass", &[("data1", class), ("data2", "lastname=Teacher\nfirstname=A\npassword=sample")]).await;
    raw.ok("adduser", &[("quser", "enoel"), ("data1", "lastname=Noël\nfirstname=Élodie\npassword=sample")]).await;
    let practice = school.student.get("wims.cgi?module=marker.en&cmd=new&level=7").await;
    let session = school.mark(&practice, "3.3333333333333335").await.field("session");
    site.until("SELECT (count(*) > 0 AND bool_and(status = 'sent'))::integer::bigint FROM deliveries").await;
    // The invitation waits for an SMTP server. Each try would change its job's row under the test.
    site.until("SELECT bool_and(due_at > now())::integer::bigint FROM jobs WHERE kind = 'mail'").await;
    site.execute("UPDATE jobs SET due_at = now() + interval '1 day' WHERE kind = 'mail'").await;
    site.execute("UPDATE jobs SET due_at = now() WHERE kind = 'check'").await;
    site.until("SELECT bool_and(kind NOT IN ('grade', 'check'))::integer::bigint FROM jobs").await;

    for (table, rows) in rows(site, None).await {
        assert!(!rows.is_empty(), "the sample puts nothing in {table}");
    }
    let keys =
        Keys { api_token: api.token, raw_password: raw.password, session, class: school.class, sheet: school.sheet };
    (course, keys)
}

/// Checks that `south` is as it was, and can go on.
pub async fn read_back(site: &Site, keys: &Keys) {
    let teacher = site.visitor("south").signed_in("south-teacher").await;
    let student = site.visitor("south").signed_in("south-student").await;
    teacher.get(&format!("classes/{}/scores", keys.class)).await.shows("south-student").shows("Oral");
    let sheet = student.get(&format!("sheets/{}", keys.sheet)).await;
    teacher.get(&sheet.shows("8 / 10 points").find(r#"(attempts/[-\w]+)""#)).await.has_status(200);
    let picture = student.get("wims.cgi?module=picture.en").await.find(r"(/s/south/files/\S+gif)");
    assert_eq!(student.http.get(student.url(&picture)).send().await.unwrap().bytes().await.unwrap(), PICTURE);

    // An attempt lasts a week, and a fixture longer.
    site.execute("UPDATE attempts SET resumed_at = now()").await;
    // An open exam keeps its module from practice.
    site.execute("UPDATE sheets SET status = 'expired' WHERE minutes IS NOT NULL AND status = 'active'").await;
    let reply = [("session", &*keys.session), ("cmd", "reply"), ("mark", "5")];
    student.post("wims.cgi", &reply).await.shows("level [7] replies [2]");

    let api = Api::with_token(site, &keys.api_token);
    let classes = api.get("classes").await;
    assert!(classes["items"].as_array().unwrap().iter().any(|class| class["name"] == AWKWARD_NAME), "{classes}");
    let added = api.expect(201, "POST classes", json!({ "name": "Later" })).await["id"].as_i64();
    assert!(classes["items"].as_array().unwrap().iter().all(|class| class["id"].as_i64() < added));
    let raw = Raw::with_password(site, "south", &keys.raw_password);
    assert_eq!(raw.ok("getuser", &[("quser", "enoel")]).await["firstname"], "Élodie");
}

/// Every row by table, as PostgreSQL prints it. Those of one school come without its id.
pub async fn rows(site: &Site, school: Option<&str>) -> BTreeMap<String, Vec<String>> {
    let (mut sql, mut all) = (site.sql("postgres", "ardoise").await, BTreeMap::new());
    let tables =
        "SELECT tablename::text FROM pg_tables WHERE schemaname = 'public' AND tablename <> '_sqlx_migrations'";
    for table in sqlx::query_scalar::<_, String>(tables).fetch_all(&mut sql).await.unwrap() {
        let owner = if table == "schools" { "id" } else { "school_id" };
        let query = match school {
            None => format!("SELECT t::text FROM {table} t ORDER BY 1"),
            Some(slug) => format!(
                r"SELECT regexp_replace(t::text, '^\(\d+', '') FROM {table} t
                  WHERE {owner} = (SELECT id FROM schools WHERE slug = '{slug}') ORDER BY 1"
            ),
        };
        all.insert(table, sqlx::query_scalar(AssertSqlSafe(query)).fetch_all(&mut sql).await.unwrap());
    }
    all
}
