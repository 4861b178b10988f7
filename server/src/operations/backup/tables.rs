//! The tables that hold the schools' rows, and those rows as JSON Lines.

use std::io::{BufRead, Read};

use anyhow::{Context, Result, ensure};
use futures_util::TryStreamExt;
use sqlx::{AssertSqlSafe, Row};

use super::Writer;
use crate::database::Transaction;

/// How much is held in memory before it is written.
const BATCH_BYTES: usize = 1 << 20;
/// What PostgreSQL can hold in one JSON value.
const LARGEST_BATCH: usize = 256 << 20;

pub struct Table {
    pub name: String,
    /// As an SQL identifier.
    quoted: String,
    /// Those that a backup holds, as an SQL list.
    columns: String,
    /// The tables whose rows must be there first.
    parents: Vec<String>,
}

/// The table `schools`, and all the others, parents first.
pub async fn list(transaction: &mut Transaction) -> Result<(Table, Vec<Table>)> {
    let query = sqlx::query_as!(
        Table,
        r#"SELECT relname::text AS "name!", quote_ident(relname) AS "quoted!",
                  (SELECT string_agg(quote_ident(attname), ', ') FROM pg_attribute WHERE attrelid = polrelid AND attnum > 0
                   AND NOT attisdropped AND attgenerated = '' AND attname <> 'school_id') AS "columns!",
                  ARRAY(SELECT relname::text FROM pg_constraint JOIN pg_class ON pg_class.oid = confrelid
                        WHERE conrelid = polrelid AND NOT condeferrable) AS "parents!"
           FROM pg_policy JOIN pg_class ON pg_class.oid = polrelid
           WHERE polname = 'own_school' AND relnamespace = current_schema()::regnamespace ORDER BY 1"#
    );
    let (mut waiting, mut ordered) = (query.fetch_all(&mut **transaction).await?, Vec::<Table>::new());
    let schools =
        waiting.extract_if(.., |table| table.name == "schools").next().context("there is no table schools")?;
    while !waiting.is_empty() {
        let is_ready = |table: &Table| {
            waiting.iter().all(|other| other.name == table.name || !table.parents.contains(&other.name))
        };
        let next = waiting.iter().position(is_ready).context("foreign keys form a circle: make one DEFERRABLE")?;
        ordered.push(waiting.remove(next));
    }
    Ok((schools, ordered))
}

impl Table {
    /// Adds a file with the current school's rows, less the columns `omitted`, and counts them.
    pub async fn save(
        &self,
        transaction: &mut Transaction,
        omitted: &[&str],
        (mut archive, name): (Writer, &str),
    ) -> Result<(Writer, u64)> {
        archive.start(name)?;
        // The site may read the queues of every school.
        let query = format!(
            "SELECT (to_jsonb(t) - 'school_id' - $1::text[])::text FROM {} t WHERE school_id = current_school()",
            self.quoted
        );
        let mut rows = sqlx::query(AssertSqlSafe(query)).bind(omitted).persistent(false).fetch(&mut **transaction);
        let (mut batch, mut count) = (Vec::new(), 0);
        while let Some(row) = rows.try_next().await? {
            batch.extend_from_slice(row.try_get::<&str, _>(0)?.as_bytes());
            batch.push(b'\n');
            count += 1;
            if batch.len() >= BATCH_BYTES {
                archive = archive.write(std::mem::take(&mut batch)).await?;
            }
        }
        Ok((archive.write(batch).await?, count))
    }

    /// Gives the current school these rows, and counts them.
    pub async fn load(&self, transaction: &mut Transaction, mut lines: impl BufRead) -> Result<u64> {
        // A row may refer to a later one of its own table, and only one statement allows that.
        let enough = if self.parents.contains(&self.name) { usize::MAX } else { BATCH_BYTES };
        let (mut batch, mut count) = (String::new(), 0);
        loop {
            let is_over = (&mut lines).take((LARGEST_BATCH - batch.len()) as u64).read_line(&mut batch)? == 0;
            ensure!(batch.len() < LARGEST_BATCH, "it has over {} MiB to store at once", LARGEST_BATCH >> 20);
            if is_over || batch.len() >= enough {
                count += self.insert(transaction, &batch.trim_end().replace('\n', ",")).await?;
                batch.clear();
            }
            if is_over {
                return Ok(count);
            }
        }
    }

    /// `rows` are JSON objects between commas.
    pub async fn insert(&self, transaction: &mut Transaction, rows: &str) -> Result<u64> {
        let Self { quoted, columns, .. } = self;
        let insert = format!(
            "INSERT INTO {quoted} ({columns}) OVERRIDING SYSTEM VALUE
             SELECT {columns} FROM json_populate_recordset(NULL::{quoted}, $1::json)"
        );
        let insert = sqlx::query(AssertSqlSafe(insert)).bind(format!("[{rows}]")).persistent(false);
        let inserted = insert.execute(&mut **transaction).await.map_err(crate::base::error::Error::from)?;
        Ok(inserted.rows_affected())
    }

    /// Keeps a migration from rewriting it, which would hide its rows from a snapshot.
    pub async fn hold(&self, transaction: &mut Transaction) -> Result<()> {
        let lock = format!("LOCK TABLE {} IN ACCESS SHARE MODE", self.quoted);
        sqlx::raw_sql(AssertSqlSafe(lock)).execute(&mut **transaction).await?;
        Ok(())
    }
}
