//! Every route that the router has, asked for by people who do not belong there.
//!
//! A route is closed unless [`OPEN`] says to whom it is open, so a new one is tested as soon as it exists.

use std::collections::{BTreeMap, BTreeSet};

use actix_web::{App, introspection::IntrospectionTree, test, web};
use reqwest::{Method, redirect::Policy};
use serde_json::{Value, json};
use sqlx::AssertSqlSafe;

use crate::{
    lms::clients::Api,
    support::{PASSWORD, Page, School, Site, eventually},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Who {
    Visitor,
    /// The same, once the school is public.
    Guest,
    /// An administrator of the school next door, with their cookie and their API token.
    Neighbour,
    /// A student in the class, beside the one whose work is asked for.
    Classmate,
    /// A teacher of another class.
    Colleague,
}
use Who::{Classmate, Colleague, Guest, Neighbour, Visitor};

const ANYONE: &[Who] = &[Visitor, Guest, Neighbour, Classmate, Colleague];

/// Routes as the router writes them, with `~` for `/s/{slug}`.
const OPEN: &[(&[Who], &str)] = &[
    (ANYONE, "GET /, GET /healthz, GET /readyz, GET /language/{code}, GET /assets/{version}/{name}"),
    (ANYONE, "GET /api/v1/openapi.json, GET /api/v1/docs, GET ~/lti/keys"),
    (
        ANYONE,
        "GET ~, GET ~/, POST ~/sign-in, POST ~/sign-out, GET ~/password, POST ~/password, GET ~/join, POST ~/join",
    ),
    (ANYONE, "GET /admin, GET /admin/, POST /admin/sign-in, POST /admin/sign-out"),
    (ANYONE, "GET /admin/password, POST /admin/password"),
    (ANYONE, "GET ~/files/{digest}/{path:.+}, GET ~/scripts/{path:.+}, GET ~/wims.cgi/scripts/{path:.+}"),
    (ANYONE, "GET ~/{path:(gifs|java)/.+}, GET ~/wims.cgi/{path:(gifs|java)/.+}"),
    (ANYONE, "GET ~/{path:modules/data/.+}, GET ~/wims.cgi/{path:modules/data/.+}"),
    // These take a platform's signature or a pass instead of a cookie. The tests of `lms` forge them.
    (ANYONE, "GET ~/lti/login, POST ~/lti/login, POST ~/lti/launch"),
    (
        &[Guest, Classmate, Colleague],
        "GET ~/catalog, GET ~/wims.cgi, POST ~/wims.cgi, GET ~/wims.cgi/, POST ~/wims.cgi/",
    ),
    (&[Classmate], "GET ~/sheets/{id}, POST ~/sheets/{id}/suspension, POST ~/sheets/{id}/hand-in"),
    (&[Classmate], "POST ~/exercises/{id}/start"),
    // A school's teachers read its modules, and change only their own.
    (&[Colleague], "POST ~/classes, GET ~/assign, GET ~/module, GET ~/module/new, POST ~/module/new"),
    (&[Colleague], "GET ~/module/file, POST ~/module/preview, POST ~/module/copy"),
    (&[Colleague], "GET ~/module/export, GET ~/module/data, GET ~/catalog/faults"),
];

/// Their control would destroy what other routes name, or needs a secret that a page or the operator's settings hold.
const UNCONTROLLED: [&str; 10] =
    ["DELETE ", "/delete", "/remove", "/erase", "/sign-out", "}/password", "/slips", "/drafts", "/desk", "/metrics"];

async fn routes() -> BTreeSet<(String, String)> {
    let report = async |tree: web::Data<IntrospectionTree>| tree.report_as_json();
    let app = test::init_service(App::new().configure(ardoise::routes).route("/report", web::get().to(report))).await;
    let report: Vec<Value> =
        test::call_and_read_body_json(&app, test::TestRequest::with_uri("/report").to_request()).await;
    let mut routes = BTreeSet::new();
    for item in report.iter().filter(|item| item["resource_type"] == "resource" && item["full_path"] != "/report") {
        let (path, methods) = (item["full_path"].as_str().unwrap(), item["methods"].as_array().unwrap());
        assert!(!methods.is_empty(), "{path} takes any method");
        routes.extend(methods.iter().map(|method| (path.to_owned(), method.as_str().unwrap().to_owned())));
    }
    routes
}

struct Person {
    cookie: String,
    csrf: String,
    token: String,
}

struct Walk {
    site: Site,
    http: reqwest::Client,
    /// Of the north school's things, by the segment that comes before theirs in a path.
    ids: BTreeMap<String, String>,
}

impl Walk {
    async fn new() -> Self {
        let site = Site::start();
        let north = School::create(&site, "north").await;
        north.mark(&north.draw().await, "8").await;
        north.use_everything().await;
        site.run(&["school", "create", "south"]);
        let people = [("north", "head", "administrator"), ("south", "head", "administrator")];
        for (school, login, role) in
            [people, [("north", "mate", "student"), ("north", "colleague", "teacher")]].concat()
        {
            site.create_account(school, login, role);
        }
        north.teacher.submit(&format!("classes/{}/members", north.class), &[("member", "mate")]).await.has_status(200);
        site.visitor("north")
            .signed_in("colleague")
            .await
            .submit("classes", &[("name", "Other")])
            .await
            .has_status(200);
        site.run(&["account", "create", "root", "--role", "operator"]);
        site.execute(
            "UPDATE accounts SET password_hash = (SELECT password_hash FROM accounts WHERE login = 'mate');
             INSERT INTO outbox (school_id, id, recipient, subject, body, status)
             SELECT id, 1000, 'a@example.org', 'north-student', '', 'failed' FROM schools WHERE slug <> 'south';
             UPDATE jobs SET account_id = (SELECT min(id) FROM accounts WHERE login = 'head');
             INSERT INTO webhooks SELECT id, 1, 'http://127.0.0.1/north-student', '' FROM schools WHERE slug = 'north'",
        )
        .await;
        let api = Api::new(&site, "north", &[]);
        let regrade = api.expect(202, &format!("POST exercises/{}/regrades", north.exercise), json!({})).await;
        site.until("SELECT bool_and(status = 'done')::integer::bigint FROM jobs WHERE kind <> 'check'").await;
        let ids = "SELECT json_build_object(
                'schools', attempts.school_id::text, 'classes', class_id::text, 'sheets', sheet_id::text,
                'exercises', exercise_id::text, 'attempts', attempts.id, 'members', account_id::text,
                'accounts', account_id::text, 'users', account_id::text, 'mail', '1000', 'webhooks', '1', 'pages', '0',
                'jobs', (SELECT min(id)::text FROM jobs WHERE kind <> 'check'),
                'assessments', (SELECT id::text FROM assessments),
                'operators', (SELECT id::text FROM accounts WHERE login = 'root'))
            FROM attempts JOIN exercises ON exercises.id = exercise_id JOIN sheets ON sheets.id = sheet_id WHERE score = 8";
        let mut ids: Value =
            sqlx::query_scalar(ids).fetch_one(&mut site.sql("postgres", "ardoise").await).await.unwrap();
        ids["regrades"] = regrade["id"].to_string().into();
        let http = reqwest::Client::builder().no_proxy().tls_certs_only([]).redirect(Policy::none()).build().unwrap();
        Self { site, http, ids: serde_json::from_value(ids).unwrap() }
    }

    /// With an empty login, a visitor who has seen the sign-in page.
    async fn person(&self, base: &str, login: &str) -> Person {
        let cookie_of = |page: &Page| page.header("set-cookie").split(';').next().unwrap().to_owned();
        let home = self.site.url(&format!("{base}/"));
        let page = Page::fetch(self.http.get(&home)).await;
        let (mut cookie, mut csrf) = (cookie_of(&page), page.field("csrf"));
        if !login.is_empty() {
            let form = [("csrf", &*csrf), ("login", login), ("password", PASSWORD)];
            let signing_in = self.http.post(format!("{home}sign-in")).header("cookie", &cookie).form(&form);
            cookie = cookie_of(&Page::fetch(signing_in).await);
            csrf = Page::fetch(self.http.get(&home).header("cookie", &cookie)).await.shows("Sign out").field("csrf");
        }
        // A cookie is no token.
        let token = match base.strip_prefix("/s/").filter(|_| login == "head") {
            Some(school) => self.site.run(&["token", "create", "--school", school]).trim().to_owned(),
            None => cookie.split('=').nth(1).unwrap().to_owned(),
        };
        Person { cookie, csrf, token }
    }

    fn path(&self, pattern: &str, slug: &str) -> String {
        let pattern = pattern.replace("{format}", "csv").replace("/admin/accounts/{id}", "/admin/operators/{id}");
        let pattern = pattern.replace("/api/v1/jobs/", "/api/v1/regrades/").replace("{path:(gifs|java)/.+}", "gifs/00");
        let pattern = pattern.replace("{path:modules/data/.+}", "modules/data/00");
        let segments = Vec::from_iter(pattern.split('/'));
        let filled = segments.iter().enumerate().map(|(place, segment)| match *segment {
            "{slug}" => slug,
            "{code}" => "en",
            "{version}" | "{name}" | "{digest}" | "{path:.+}" => "00",
            _ if segment.starts_with('{') => self.ids.get(segments[place - 1]).expect(&pattern),
            "operators" => "accounts",
            "regrades" if segments[place - 1] == "v1" => "jobs",
            plain => plain,
        });
        Vec::from_iter(filled).join("/")
    }

    /// A request that is good enough for any route to accept it from the right person.
    async fn send(&self, person: &Person, method: &str, pattern: &str, slug: &str) -> Page {
        let id = |kind: &str| self.ids[kind].as_str();
        let request =
            self.http.request(Method::from_bytes(method.as_bytes()).unwrap(), self.site.url(&self.path(pattern, slug)));
        let request = request.header("cookie", &person.cookie).bearer_auth(&person.token);
        let mut fields = vec![("csrf", &*person.csrf), ("sheet", id("sheets")), ("student", id("members"))];
        fields.extend([("source", id("exercises")), ("version", "1"), ("confirmed", "yes"), ("cmd", "new")]);
        fields.extend([("module", "marker.en"), ("path", "main.phtml"), ("content", "new"), ("parameters", "")]);
        fields.extend([("name", "New"), ("title", "New"), ("login", "new"), ("last_name", "New"), ("slug", "new")]);
        fields.extend([("password", PASSWORD), ("member", "mate"), ("teacher", "colleague")]);
        fields.extend([("required", "10"), ("weight", "1"), ("score", "10"), ("status", "active"), ("zone", "UTC")]);
        fields.extend([("scale", "10"), ("manual_percent", "0"), ("extra_time", "2"), ("group", "A")]);
        fields.extend([
            ("formula", "2"),
            ("indicator", "1"),
            ("email", "a@example.org"),
            ("act", "create-token"),
            ("allows_suspension", "yes"),
        ]);
        fields.push(("role", if pattern.starts_with("/admin") { "operator" } else { "student" }));
        let number = |kind| id(kind).parse::<i64>().unwrap();
        let body = match pattern.trim_start_matches("/api/v1") {
            "/attempts" => json!({ "user_id": number("users"), "exercise_id": number("exercises") }),
            "/attempts/{id}/answers" => json!({ "fields": { "mark": "10" } }),
            "/hand-ins" => json!({ "user_id": number("users"), "sheet_id": number("sheets") }),
            "/launch-links" => json!({ "user_id": number("users"), "class_id": number("classes") }),
            "/sheets/{id}/exercises" => json!({ "module": "marker.en", "title": "New" }),
            "/classes/{id}/sheets" => json!({ "title": "New" }),
            _ => json!({}),
        };
        let with_query = |request: reqwest::RequestBuilder, fields: &[(&str, &str)]| {
            let (http, request) = request.build_split();
            let mut request = request.unwrap();
            request.url_mut().query_pairs_mut().extend_pairs(fields);
            reqwest::RequestBuilder::from_parts(http, request)
        };
        Page::fetch(match method {
            _ if pattern.starts_with("/api/") => {
                with_query(request, &[("module", "marker.en"), ("path", "main.phtml"), ("user_id", id("users"))])
                    .json(&body)
            }
            "GET" => with_query(request, &fields),
            _ => request.form(&fields),
        })
        .await
    }

    /// Changes with any row of the north school or of the site.
    async fn fingerprint(&self) -> String {
        let mut sql = self.site.sql("postgres", "ardoise").await;
        let query = "SELECT string_agg(format(
                'SELECT own::text FROM %I AS own WHERE school_id IN (0, %s)', table_name, $1::text), ' UNION ALL ')
            FROM information_schema.columns WHERE column_name = 'school_id' AND table_schema = 'public'";
        let rows: String = sqlx::query_scalar(query).bind(&self.ids["schools"]).fetch_one(&mut sql).await.unwrap();
        let digest = format!(
            "SELECT md5(string_agg(own, '' ORDER BY own))
             FROM ({rows} UNION ALL SELECT schools::text FROM schools WHERE slug <> 'south') AS every_row"
        );
        sqlx::query_scalar(AssertSqlSafe(digest)).fetch_one(&mut sql).await.unwrap()
    }
}

fn is_refusal(page: &Page) -> bool {
    matches!(page.status, 401 | 403 | 404) || (page.status == 303 && page.header("location").contains("/?next="))
}

#[tokio::test]
async fn no_route_lets_a_stranger_read_or_change_anything() {
    let (routes, walk) = (routes().await, Walk::new().await);
    let name = |path: &str, method: &str| format!("{method} {}", path.replace("/s/{slug}", "~"));
    let names = BTreeSet::from_iter(routes.iter().map(|(path, method)| name(path, method)));
    let open = Vec::from_iter(OPEN.iter().flat_map(|(who, list)| list.split(", ").map(|route| (*who, route))));
    let mut faults = Vec::from_iter(
        open.iter().filter(|(_, route)| !names.contains(*route)).map(|(_, route)| format!("{route} is gone")),
    );

    let strangers = [
        (Visitor, "/s/north", ""),
        (Neighbour, "/s/south", "head"),
        (Classmate, "/s/north", "mate"),
        (Colleague, "/s/north", "colleague"),
        (Guest, "/s/north", ""),
    ];
    for (who, base, login) in strangers {
        if who == Guest {
            walk.site.execute("UPDATE schools SET public = true WHERE slug = 'north'").await;
            let catalog = async || walk.site.visitor("north").get("catalog").await.body.find("marker.en");
            eventually("the school is public", catalog).await;
        }
        let is_open = |route: &str| open.iter().any(|(admitted, open)| *open == route && admitted.contains(&who));
        let person = walk.person(base, login).await;
        let before = walk.fingerprint().await;
        let (opened, closed): (Vec<_>, Vec<_>) = routes.iter().partition(|(path, method)| is_open(&name(path, method)));
        for (path, method) in closed {
            // In their own school the neighbour may do anything, but not to what the north's ids name.
            let is_own = |slug: &str| who == Neighbour && (slug == "south" || path.starts_with("/api/"));
            let names_a_thing = path.contains("{id}")
                || path.ends_with("/attempts")
                || path.ends_with("-ins")
                || path.ends_with("-links");
            for slug in if who == Neighbour && path.starts_with("/s/") { &["north", "south"][..] } else { &["north"] } {
                let page = walk.send(&person, method, path, slug).await;
                let may_pass = is_own(slug) && !names_a_thing;
                if !(may_pass || is_refusal(&page)) || page.body.contains("north-") {
                    faults.push(format!("{who:?}, {method} {path} in {slug}: {} {:.200}", page.status, page.text()));
                }
            }
        }
        assert_eq!(walk.fingerprint().await, before, "{who:?} changed something; {faults:#?}");
        for (path, method) in opened.into_iter().filter(|(path, _)| !path.ends_with("/sign-out")) {
            let page = walk.send(&person, method, path, "north").await;
            if page.status >= 500 || page.body.contains("north-student") {
                faults.push(format!("{who:?}, open {method} {path}: {} {:.200}", page.status, page.text()));
            }
        }
    }

    // The control: the same requests name real things, and get through for those who own them.
    let student = walk.person("/s/north", "north-student").await;
    let (head, operator) = (walk.person("/s/north", "head").await, walk.person("/admin", "root").await);
    let before = walk.fingerprint().await;
    for (path, method) in routes.iter().filter(|(path, _)| !path.contains("{path") && !path.contains("{name}")) {
        // A school's terms are set by the operator alone, under /admin.
        let route = name(path, method);
        if route != "POST ~/school" && !UNCONTROLLED.iter().any(|part| route.contains(part)) {
            let mut page =
                walk.send(if path.starts_with("/admin") { &operator } else { &head }, method, path, "north").await;
            if is_refusal(&page) {
                page = walk.send(&student, method, path, "north").await;
            }
            if is_refusal(&page) || page.status >= 500 {
                faults.push(format!("the owner, {method} {path}: {} {:.200}", page.status, page.text()));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
    assert_ne!(walk.fingerprint().await, before);
}
