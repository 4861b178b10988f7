//! One school can read and change nothing of another.

use sqlx::{AssertSqlSafe, Connection, PgConnection};

use crate::support::{PASSWORD, Page, School, Site, full_school, sign_in_cookie};

async fn two_schools(site: &Site) -> [School; 2] {
    [full_school(site, "north").await, full_school(site, "south").await]
}

#[tokio::test]
async fn through_the_routes() {
    let site = Site::start();
    let [north, south] = two_schools(&site).await;
    site.import("north", "own.en", &[("main.phtml", "$module_dir/figure.svg"), ("figure.svg", "north-figure")]);
    site.create_account("south", "head", "administrator");
    let head = site.visitor("south").signed_in("head").await;
    let School { class, sheet, exercise, .. } = &north;
    let pages = [format!("classes/{class}"), format!("classes/{class}/scores"), format!("sheets/{sheet}")];
    let student = [("login", "new"), ("last_name", "New"), ("password", PASSWORD)];
    let forms: [(String, &[(&str, &str)]); 7] = [
        (format!("classes/{class}/students"), &student),
        (format!("classes/{class}/members"), &[("member", "south-student")]),
        (format!("classes/{class}/sheets"), &[("title", "Planted")]),
        (format!("sheets/{sheet}/status"), &[("status", "hidden")]),
        (format!("exercises/{exercise}/remove"), &[]),
        (format!("exercises/{exercise}/start"), &[]),
        ("assign".to_owned(), &School::assignment(sheet)),
    ];

    for outsider in [&head, &south.teacher] {
        for page in &pages {
            north.teacher.get(page).await.shows("north-class");
            outsider.get(page).await.has_status(404).hides("north-");
            outsider.get(&format!("/s/north/{page}")).await.shows("Password").hides("north-");
        }
        for (path, fields) in &forms {
            outsider.submit(path, fields).await.has_status(404);
            outsider.submit(&format!("/s/north/{path}"), fields).await.has_status(403);
        }
    }
    for list in ["", "accounts", "audit", "mail", "trust", "platforms", "school", "catalog", "assign?module=marker.en"]
    {
        head.get(list).await.has_status(200).hides("north").hides("own.en");
    }
    head.get("wims.cgi?module=own.en").await.has_status(404);
    head.submit(&format!("classes/{}/members", south.class), &[("member", "north-student")]).await.has_status(422);
    site.visitor("south").try_sign_in("north-teacher", PASSWORD).await.has_status(422);

    // Secrets of one school name nothing in the other, even when carried over by hand.
    let attempt = north.draw().await;
    south.mark(&attempt, "10").await.has_status(404);
    let figure = north.student.get("wims.cgi?module=own.en").await.find(r"/s/north/(files/\S+svg)");
    north.student.get(&figure).await.shows("north-figure");
    south.student.get(&figure).await.has_status(404);
    let stolen = sign_in_cookie(&site, "north", "north-teacher").await;
    for (school, expected) in [("north", "Sign out"), ("south", "Password")] {
        let request = site.visitor(school).http.get(site.url(&format!("/s/{school}/"))).header("cookie", &stolen);
        Page::fetch(request).await.shows(expected);
    }
    north.student_sheet().await.shows("8 / 10 points");
}

#[tokio::test]
async fn through_sql_under_the_service_role() {
    let site = Site::start();
    two_schools(&site).await;
    let mut service = site.sql("ardoise", "ardoise").await;
    assert_eq!(number(&mut service, "SELECT count(*) FROM accounts").await, 0, "no school, no row");
    check_tables(&mut service, &mut site.sql("postgres", "ardoise").await).await;
}

#[tokio::test]
async fn through_sql_when_database_url_names_a_superuser() {
    let host = Site::start();
    sqlx::raw_sql("CREATE DATABASE hosted").execute(&mut host.sql("postgres", "postgres").await).await.unwrap();
    let mut site = Site::stopped();
    site.database_url = Some(format!("postgres://postgres@localhost/hosted?host={}", host.cluster().display()));
    site.serve(&[]);
    let [north, south] = two_schools(&site).await;
    assert!(!site.cluster().exists());
    south.teacher.get(&format!("sheets/{}", north.sheet)).await.has_status(404);
    check_tables(&mut host.sql("postgres", "hosted").await, &mut host.sql("postgres", "hosted").await).await;
}

/// The tables come from PostgreSQL's catalog, so that a new one cannot be forgotten.
async fn check_tables(service: &mut PgConnection, superuser: &mut PgConnection) {
    sqlx::raw_sql(include_str!("lms/rows.sql")).execute(&mut *superuser).await.unwrap();
    let north = number(superuser, "SELECT id FROM schools WHERE slug = 'north'").await;
    let south = number(superuser, "SELECT id FROM schools WHERE slug = 'south'").await;
    let tables =
        "SELECT tablename::text FROM pg_tables WHERE schemaname = 'public' AND tablename <> '_sqlx_migrations'";
    let tables: Vec<String> = sqlx::query_scalar(tables).fetch_all(&mut *superuser).await.unwrap();
    assert!(tables.len() >= 16);
    for table in tables {
        let owner = if table == "schools" { "id" } else { "school_id" };
        let rows_of = |school| format!("SELECT count(*) FROM {table} WHERE {owner} = {school}");
        assert!(number(superuser, &rows_of(north)).await > 0, "the test puts nothing in {table}");
        let own = number(superuser, &rows_of(south)).await;
        let foreign_row = format!("SELECT to_jsonb(t)::text FROM {table} t WHERE {owner} = {north} LIMIT 1");
        let foreign_row: String =
            sqlx::query_scalar(AssertSqlSafe(foreign_row)).fetch_one(&mut *superuser).await.unwrap();

        let mut transaction =
            service.begin_with(AssertSqlSafe(format!("BEGIN; SELECT enter_school({south})"))).await.unwrap();
        assert_eq!(number(&mut transaction, &format!("SELECT count(*) FROM {table}")).await, own, "{table}");
        assert_eq!(number(&mut transaction, &rows_of(north)).await, 0, "{table}");
        for change in [format!("DELETE FROM {table}"), format!("UPDATE {table} SET {owner} = {south}")] {
            let changed =
                format!("WITH changed AS ({change} WHERE {owner} = {north} RETURNING 1) SELECT count(*) FROM changed");
            assert_eq!(number(&mut transaction, &changed).await, 0, "{change}");
        }
        let plant = format!("INSERT INTO {table} SELECT * FROM jsonb_populate_record(NULL::{table}, $1::jsonb)");
        let refusal = sqlx::query(AssertSqlSafe(plant)).bind(foreign_row).execute(&mut *transaction).await.unwrap_err();
        assert!(refusal.to_string().contains("row-level security"), "{table}: {refusal}");
        transaction.rollback().await.unwrap();
    }
}

async fn number(connection: &mut PgConnection, query: &str) -> i64 {
    sqlx::query_scalar(AssertSqlSafe(query)).fetch_one(connection).await.unwrap()
}
