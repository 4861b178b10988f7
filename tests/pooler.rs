//! PostgreSQL through PgBouncer, in transaction mode.

use serde_json::json;

use crate::{
    lms::clients::{Api, Raw},
    support::{
        Load, School, Site,
        postgres::{PgBouncer, Postgres},
    },
};

/// Notes how each new attempt reached PostgreSQL.
const SPY: &str = "
    CREATE TABLE statements (named bigint);
    GRANT ALL ON statements TO ardoise;
    CREATE FUNCTION spy() RETURNS trigger LANGUAGE plpgsql AS
    'BEGIN INSERT INTO statements SELECT count(*) FROM pg_prepared_statements; RETURN NULL; END';
    CREATE TRIGGER spy AFTER INSERT ON attempts EXECUTE FUNCTION spy()";

#[tokio::test(flavor = "multi_thread")]
async fn everything_works_through_it_and_only_a_direct_connection_keeps_statements() {
    let (postgres, mut site) = (Postgres::create().await, Site::stopped());
    let pooler = PgBouncer::start(&postgres).await;
    postgres.serve(&mut site);
    let direct = site.database_url.replace(pooler.url());
    site.serve(&[]);
    site.execute(SPY).await;
    let school = School::create(&site, "north").await;
    let load = Load::start(&site, &school, || site.visitor("north")).await;
    load.advance(20).await;
    site.run(&["backup", "meanwhile.zip"]);

    school.mark(&school.draw().await, "8").await.shows("It is recorded");
    school.use_everything().await;
    let exam = school.exam(2, &[]).await;
    for item in &exam.exercises {
        school.mark(&school.start(item).await, "7").await.has_status(200);
    }
    school.teacher.get(&format!("classes/{}/scores", school.class)).await.shows("north-student");
    let api = Api::new(&site, "north", &[]);
    api.expect(201, "POST classes", json!({ "name": "Pooled" })).await;
    assert_eq!(api.get("classes").await["items"][1]["name"], "Pooled");
    Raw::new(&site, "north").ok("checkident", &[]).await;
    assert_eq!(load.finish(&site).await, []);
    assert_eq!(site.count("SELECT max(named) FROM statements").await, 0);

    // The backup holds one instant: as many of one effect of an answer as of another.
    site.run(&["restore", "meanwhile.zip", "--replace"]);
    let scores = site.count("SELECT count(*) FROM attempts WHERE score = 10").await;
    let lines = "SELECT count(*) FROM written_files, regexp_matches(convert_from(content, 'UTF8'), '_', 'g')";
    assert!(scores >= 20);
    assert_eq!([site.count(lines).await, site.count("SELECT count(*) FROM records").await], [scores; 2]);

    site.database_url = direct;
    site.serve(&[]);
    site.visitor("north")
        .signed_in("north-student")
        .await
        .get("wims.cgi?module=marker.en&cmd=new")
        .await
        .shows("drawn");
    assert!(site.count("SELECT max(named) FROM statements").await > 0);
}
