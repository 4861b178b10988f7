//! The migrations.

use sqlx::{Connection, PgConnection, Row, migrate::Migrator};

pub fn migrations() -> Migrator {
    sqlx::migrate!()
}

/// sqlx's own lock belongs to the session, which a pooler does not keep. This one belongs to a transaction.
pub(super) async fn migrate(connection: &mut PgConnection) -> anyhow::Result<()> {
    let mut migrator = migrations();
    migrator.set_locking(false);
    let mut transaction = connection.begin().await?;
    sqlx::raw_sql("SELECT pg_advisory_xact_lock(hashtext('ardoise migrations'))").execute(&mut *transaction).await?;
    migrator.run(&mut *transaction).await?;
    Ok(transaction.commit().await?)
}

/// The migrations that the database has been through: none, if Ardoise has never used it.
pub async fn applied(connection: &mut PgConnection) -> sqlx::Result<Vec<i64>> {
    let throttle = sqlx::raw_sql("SELECT WHERE to_regclass('_sqlx_migrations') IS NOT NULL");
    if throttle.fetch_all(&mut *connection).await?.is_empty() {
        return Ok(Vec::new());
    }
    let versions = sqlx::raw_sql("SELECT version FROM _sqlx_migrations ORDER BY 1").fetch_all(connection).await?;
    versions.iter().map(|row| row.try_get(0)).collect()
}
