//! Brings the backup of an earlier release up to date, with the same migrations as a database.

use anyhow::{Context, Result};
use sqlx::{AssertSqlSafe, migrate::Migration};

use super::{Backup, restore, save};
use crate::{
    base::ids::SchoolId,
    database::{self, Database, Transaction, schema},
};

/// Loads it into a schema as old as it is, migrates that, and saves it again. The transaction is
/// never committed, so nothing of this stays.
pub async fn upgrade(database: &Database, mut backup: Backup) -> Result<Backup> {
    let migrations = schema::migrations();
    let (earlier, later): (Vec<_>, Vec<_>) =
        migrations.iter().partition(|migration| backup.manifest.migrations.contains(&migration.version));
    if later.is_empty() {
        return Ok(backup);
    }
    let mut transaction = database.enter(SchoolId::SITE).await?;
    database::leave_school(&mut transaction).await?;
    let aside = "CREATE SCHEMA ardoise_upgrade; SET LOCAL search_path = ardoise_upgrade";
    sqlx::raw_sql(aside).execute(&mut *transaction).await.context("cannot make a schema in which to migrate it")?;
    apply(&mut transaction, &earlier).await?;

    let manifest = &backup.manifest;
    let only = manifest.schools.first().filter(|_| !manifest.is_whole_site).map(|school| school.slug.clone());
    let ids = Vec::from_iter(manifest.schools.iter().map(|school| school.id));
    if only.is_none() {
        database::switch_school(&mut transaction, SchoolId::SITE).await?;
        restore::empty_site(&mut transaction, true).await?;
    }
    restore::load(&mut transaction, &mut backup, &ids).await?;
    apply(&mut transaction, &later).await?;

    let versions = migrations.iter().map(|migration| migration.version).collect();
    let (file, _) = save::write(&mut transaction, versions, only.as_deref(), tempfile::tempfile()?).await?;
    transaction.rollback().await?;
    Backup::open(file)
}

async fn apply(transaction: &mut Transaction, migrations: &[&Migration]) -> Result<()> {
    for Migration { version, sql, .. } in migrations {
        let applied = sqlx::raw_sql(AssertSqlSafe(sql.as_str())).execute(&mut **transaction).await;
        applied.with_context(|| format!("cannot put it through migration {version}"))?;
    }
    Ok(())
}
