//! Making a backup.

use std::{collections::BTreeMap, fs::File};

use anyhow::{Result, ensure};
use sqlx::types::Json;

use super::{
    archive::{FORMAT, Manifest, School, Writer},
    tables,
};
use crate::{
    base::{
        caller::{Caller, Role},
        error::Error,
        ids::SchoolId,
    },
    database::{self, Database, Transaction, schema},
};

/// Writes the site, or the school `only`, as it is at one instant. It changes nothing in the
/// database, which may be an earlier release's. Gives the number of rows.
pub async fn save(database: &Database, caller: &Caller, only: Option<&str>, file: File) -> Result<u64> {
    caller.require(Role::Operator)?;
    let mut transaction = database.enter_snapshot(SchoolId::SITE).await?;
    database::leave_school(&mut transaction).await?;
    let migrations = schema::applied(&mut transaction).await?;
    let (file, rows) = write(&mut transaction, migrations, only, file).await?;
    file.sync_all()?;
    Ok(rows)
}

pub(super) async fn write(
    transaction: &mut Transaction,
    migrations: Vec<i64>,
    only: Option<&str>,
    file: File,
) -> Result<(File, u64)> {
    database::leave_school(transaction).await?;
    // Whatever the server's own setting, numbers are then written exactly.
    sqlx::raw_sql("SET LOCAL extra_float_digits = 1").execute(&mut **transaction).await?;
    let counters = sqlx::query!(
        r#"SELECT sequencename::text AS "name!", last_value AS "value!" FROM pg_sequences
           WHERE schemaname = current_schema() AND last_value IS NOT NULL"#
    );
    let counters = counters.map(|row| (row.name, row.value)).fetch_all(&mut **transaction).await?;
    let (_, tables) = tables::list(transaction).await?;
    for table in &tables {
        table.hold(transaction).await?;
    }
    database::switch_school(transaction, SchoolId::SITE).await?;
    let found = sqlx::query!(
        r#"SELECT id, slug, to_jsonb(schools) AS "row!: Json<serde_json::Map<String, serde_json::Value>>" FROM schools
           WHERE $1::text IS NULL OR slug = $1 AND id <> 0 ORDER BY id"#,
        only
    );
    let found = found.fetch_all(&mut **transaction).await?;
    ensure!(!found.is_empty(), Error::missing("error-no-school", only.unwrap_or_default()));

    let (mut archive, mut schools) = (Writer::new(file), Vec::new());
    for found in found {
        let mut school = School { id: found.id, slug: found.slug, row: found.row.0, tables: BTreeMap::new() };
        database::switch_school(transaction, SchoolId(school.id)).await?;
        for table in &tables {
            let count;
            (archive, count) = table.save(transaction, &[], (archive, &school.file_of(&table.name))).await?;
            school.tables.insert(table.name.clone(), count);
        }
        schools.push(school);
    }
    let rows = schools.iter().flat_map(|school| school.tables.values()).sum();
    let manifest = Manifest {
        format: FORMAT,
        release: env!("CARGO_PKG_VERSION").to_owned(),
        made_at: format!("{:.0}", jiff::Timestamp::now()),
        migrations,
        is_whole_site: only.is_none(),
        schools,
        counters: counters.into_iter().collect(),
    };
    Ok((archive.describe(&manifest).await?.finish()?, rows))
}
