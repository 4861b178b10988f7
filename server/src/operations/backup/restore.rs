//! Putting a backup back, in one transaction.

use anyhow::{Context, Result, ensure};

use super::{
    archive::{Backup, School},
    tables,
    upgrade::upgrade,
};
use crate::{
    base::{
        caller::{Caller, Role},
        ids::SchoolId,
    },
    database::{self, Database, Transaction},
    schools::{self, audit},
};

pub struct Restored {
    pub slug: String,
    /// Its id in the backup, and here. They differ if that id was taken.
    pub ids: (i64, i64),
}

/// Unless `replace`, it refuses to overwrite anything.
pub async fn restore(database: &Database, caller: &Caller, backup: Backup, replace: bool) -> Result<Vec<Restored>> {
    caller.require(Role::Operator)?;
    let mut backup = upgrade(database, backup).await?;
    let mut transaction = database.enter(SchoolId::SITE).await?;
    // No school is created meanwhile.
    sqlx::raw_sql("LOCK TABLE schools IN SHARE ROW EXCLUSIVE MODE").execute(&mut *transaction).await?;
    let schools = backup.manifest.schools.clone();
    let mut ids = Vec::from_iter(schools.iter().map(|school| school.id));
    match &schools[..] {
        [school] if !backup.manifest.is_whole_site => {
            ids = vec![make_room_for(&mut transaction, school, replace).await?];
            audit::record(&mut transaction, caller, "school-restored", &school.slug).await?;
        }
        _ => empty_site(&mut transaction, replace).await?,
    }
    load(&mut transaction, &mut backup, &ids).await?;
    transaction.commit().await?;
    let restored = schools.into_iter().zip(ids).filter(|(_, id)| *id != SchoolId::SITE.0);
    Ok(restored.map(|(school, id)| Restored { slug: school.slug, ids: (school.id, id) }).collect())
}

pub(super) async fn empty_site(transaction: &mut Transaction, replace: bool) -> Result<()> {
    let ids = sqlx::query_scalar!("SELECT id FROM schools").fetch_all(&mut **transaction).await?;
    let operator = sqlx::query!("SELECT id FROM accounts LIMIT 1").fetch_optional(&mut **transaction).await?;
    let is_new = ids.len() == 1 && operator.is_none();
    ensure!(is_new || replace, "this site has schools or operators; --replace erases them all first");
    for id in ids {
        schools::delete(transaction, SchoolId(id)).await?;
    }
    Ok(())
}

/// Gives the id that the school will have.
async fn make_room_for(transaction: &mut Transaction, school: &School, replace: bool) -> Result<i64> {
    let slug = &school.slug;
    ensure!(schools::is_slug(slug), "{slug:?} is not the short name of a school");
    let namesake = sqlx::query_scalar!("SELECT id FROM schools WHERE slug = $1", slug);
    if let Some(id) = namesake.fetch_optional(&mut **transaction).await? {
        ensure!(replace, "the school \"{slug}\" exists; --replace erases it first");
        schools::delete(transaction, SchoolId(id)).await?;
        return Ok(id);
    }
    database::leave_school(transaction).await?;
    let unused = sqlx::query_scalar!(r#"SELECT nextval(pg_get_serial_sequence('schools', 'id')) AS "id!""#);
    let unused = unused.fetch_one(&mut **transaction).await?;
    database::switch_school(transaction, SchoolId::SITE).await?;
    let holder = sqlx::query!("SELECT id FROM schools WHERE id = $1", school.id);
    Ok(if holder.fetch_optional(&mut **transaction).await?.is_some() { unused } else { school.id })
}

/// Stores the backup's schools under `ids`, in tables that are as the backup knew them.
pub(super) async fn load(transaction: &mut Transaction, backup: &mut Backup, ids: &[i64]) -> Result<()> {
    let (table_of_schools, tables) = tables::list(transaction).await?;
    sqlx::raw_sql("SET CONSTRAINTS ALL DEFERRED").execute(&mut **transaction).await?;
    for (mut school, &id) in backup.manifest.schools.clone().into_iter().zip(ids) {
        let stranger = school.tables.keys().find(|name| tables.iter().all(|table| table.name != **name));
        ensure!(stranger.is_none(), "this database has no table {}", stranger.map_or("", |name| name));
        school.row.extend([("id".to_owned(), id.into()), ("slug".to_owned(), school.slug.clone().into())]);
        database::switch_school(transaction, SchoolId::SITE).await?;
        let row = serde_json::to_string(&school.row)?;
        table_of_schools.insert(transaction, &row).await.with_context(|| format!("the school {:?}", school.slug))?;
        database::switch_school(transaction, SchoolId(id)).await?;
        // The checks of foreign keys would keep plans made for the last school, when the tables were smaller.
        sqlx::raw_sql("DISCARD PLANS").execute(&mut **transaction).await?;
        for table in &tables {
            let name = school.file_of(&table.name);
            let place = || format!("cannot restore {name}");
            let count = table.load(transaction, backup.read(&name).with_context(place)?).await.with_context(place)?;
            let expected = school.tables.get(&table.name).copied().unwrap_or_default();
            ensure!(count == expected, "{name} has {count} rows, and should have {expected}");
        }
    }
    sqlx::raw_sql("SET CONSTRAINTS ALL IMMEDIATE").execute(&mut **transaction).await?;

    // Last, since a rollback does not undo it. The schools share the counters, so none goes down.
    database::leave_school(transaction).await?;
    let (names, values): (Vec<String>, Vec<i64>) = backup.manifest.counters.clone().into_iter().unzip();
    sqlx::query!(
        "SELECT setval(quote_ident(sequencename), value) FROM unnest($1::text[], $2::bigint[]) AS saved (name, value)
         JOIN pg_sequences ON sequencename = name WHERE schemaname = current_schema() AND coalesce(last_value, 0) < value",
        &names,
        &values
    )
    .fetch_all(&mut **transaction)
    .await?;
    Ok(())
}
