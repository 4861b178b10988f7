//! Has PostgreSQL analyse a small table as soon as it has doubled.
//!
//! A plan made on a nearly empty table may scan it, and is kept until the table is next analysed.
//! Autovacuum would take up to a minute, and a school's first exam fills its tables in seconds.

use std::time::Duration;

use sqlx::AssertSqlSafe;

use crate::database::Database;

const PERIOD: Duration = Duration::from_secs(1);
/// Beyond this many pages, plans no longer change faster than autovacuum follows.
const SMALL: i32 = 2000;

pub async fn refresh_for_ever(database: Database) {
    loop {
        tokio::time::sleep(PERIOD).await;
        if let Err(error) = refresh(&database).await {
            tracing::debug!(%error, "statistics were not refreshed");
        }
    }
}

async fn refresh(database: &Database) -> sqlx::Result<()> {
    let mut connection = database.self_scoped().await?;
    let grown = sqlx::query_scalar!(
        r#"SELECT oid::regclass::text AS "name!" FROM pg_class
           WHERE relnamespace = current_schema()::regnamespace AND relkind = 'r' AND relpages < $1
             AND pg_relation_size(oid) > 8192 * (2 * relpages + 1)"#,
        SMALL
    );
    for table in grown.fetch_all(&mut connection).await? {
        // The cast to regclass has quoted the name.
        sqlx::raw_sql(AssertSqlSafe(format!("ANALYZE (SKIP_LOCKED) {table}"))).execute(&mut connection).await?;
    }
    Ok(())
}
