//! The migrations.

use sqlx::{Connection, PgConnection, migrate::Migrator};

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
