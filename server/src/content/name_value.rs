//! The records of name-value databases. A run reads only those that it names.

use std::collections::{BTreeMap, HashMap};

use ardoise_engine::host::{HostError, Record, Records};
use tokio::runtime::Handle;

use crate::{
    base::{
        error::{Error, Result},
        ids::SchoolId,
    },
    content::catalog::Edition,
    database::{Database, Transaction},
};

/// For each module.
const MOST_BYTES: i64 = 32 << 20;
/// What a row counts for beside its lines, so that their number is bounded too.
const ROW_BYTES: i32 = 64;
const LONGEST_KEY: usize = 255;

/// What one run did to each database.
#[derive(Default)]
pub struct Changes(BTreeMap<String, Change>);

#[derive(Default)]
struct Change {
    /// Whether the stored records are dropped first.
    empties: bool,
    put: Records,
}

impl Changes {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn put(&mut self, database: &str, records: Vec<Record>) -> Result<(), HostError> {
        if !records.iter().all(|record| is_storable(&record.key)) {
            return Err(HostError::new(format!("a key of {database} is not one line of at most {LONGEST_KEY} bytes")));
        }
        self.0.entry(database.to_owned()).or_default().put.extend(records);
        Ok(())
    }

    pub fn empty(&mut self, database: &str) {
        self.0.insert(database.to_owned(), Change { empties: true, put: Records::default() });
    }

    /// The transaction must have claimed the module's next revision.
    pub async fn save(&self, transaction: &mut Transaction, module: i64) -> Result<()> {
        let mut total = 0;
        for (database, change) in &self.0 {
            if change.empties {
                sqlx::query!(
                    "WITH gone AS (DELETE FROM records WHERE module_id = $1 AND database = $2 RETURNING size)
                     UPDATE modules SET record_bytes = record_bytes - (SELECT coalesce(sum(size), 0) FROM gone)
                     WHERE id = $1",
                    module,
                    database
                )
                .execute(&mut **transaction)
                .await?;
            }
            let (keys, lines): (Vec<_>, Vec<_>) =
                change.put.all().iter().map(|record| (record.key.as_str(), record.lines.as_bytes())).unzip();
            // The old sizes are sought key by key: a join could be planned as a scan of the database.
            total = sqlx::query_scalar!(
                "WITH sent AS (
                     SELECT key, lines, number, length(lines) + $5 AS size,
                            (SELECT size FROM records WHERE module_id = $1 AND database = $2 AND key = sent.key) AS old_size
                     FROM unnest($3::text[], $4::bytea[]) WITH ORDINALITY AS sent (key, lines, number)
                 ), put AS (
                     INSERT INTO records (module_id, database, key, lines, size)
                     SELECT $1, $2, key, lines, size FROM sent ORDER BY number
                     ON CONFLICT (school_id, module_id, database, key) DO UPDATE SET lines = excluded.lines, size = excluded.size
                 )
                 UPDATE modules
                 SET record_bytes = record_bytes + (SELECT coalesce(sum(size - coalesce(old_size, 0)), 0) FROM sent)
                 WHERE id = $1 RETURNING record_bytes",
                module,
                database,
                keys as _,
                lines as _,
                ROW_BYTES
            )
            .fetch_one(&mut **transaction)
            .await?;
        }
        if total > MOST_BYTES {
            let full =
                HostError::new(format!("the module's databases would pass the quota of {} MiB", MOST_BYTES >> 20));
            return Err(Error::Module(full.into()));
        }
        Ok(())
    }
}

fn is_storable(key: &str) -> bool {
    key.len() <= LONGEST_KEY && !key.contains('\0')
}

fn text(lines: Vec<u8>) -> Result<String> {
    String::from_utf8(lines).map_err(Error::internal)
}

/// Reads a module's records as they stand at one revision.
///
/// No connection is held between reads. Each one also fetches the revision, and so finds out if
/// another request has written meanwhile.
pub struct Reader {
    pool: Database,
    school: SchoolId,
    module: i64,
    revision: i64,
    known: HashMap<(String, String), Option<String>>,
    /// Set once the revision has passed. The run must then start again.
    pub is_outdated: bool,
}

impl Reader {
    pub fn new(pool: Database, school: SchoolId, edition: &Edition) -> Self {
        let Edition { module_id: module, revision, .. } = *edition;
        Self { pool, school, module, revision, known: HashMap::new(), is_outdated: false }
    }

    fn check(&mut self, revision: i64) -> Result<(), HostError> {
        self.is_outdated |= revision != self.revision;
        if self.is_outdated { Err(HostError::new("another request changed the database")) } else { Ok(()) }
    }

    pub fn one(&mut self, changes: &Changes, database: &str, key: &str) -> Result<Option<String>, HostError> {
        let change = changes.0.get(database);
        let own = change.and_then(|change| change.put.get(key));
        if own.is_some() || change.is_some_and(|change| change.empties) || !is_storable(key) {
            return Ok(own.map(str::to_owned));
        }
        let place = (database.to_owned(), key.to_owned());
        if let Some(lines) = self.known.get(&place) {
            return Ok(lines.clone());
        }
        let row = Handle::current().block_on(async {
            let mut transaction = self.pool.enter(self.school).await?;
            let row = sqlx::query!(
                "SELECT revision, (SELECT lines FROM records WHERE module_id = $1 AND database = $2 AND key = $3) AS lines
                 FROM modules WHERE id = $1",
                self.module,
                database,
                key
            );
            row.fetch_one(&mut *transaction).await.map_err(Error::from)
        })?;
        self.check(row.revision)?;
        let lines = row.lines.map(text).transpose()?;
        self.known.insert(place, lines.clone());
        Ok(lines)
    }

    pub fn all(&mut self, changes: &Changes, database: &str) -> Result<Vec<Record>, HostError> {
        let (change, mut records) = (changes.0.get(database), Records::default());
        if !change.is_some_and(|change| change.empties) {
            let row = Handle::current().block_on(async {
                let mut transaction = self.pool.enter(self.school).await?;
                let row = sqlx::query!(
                    "SELECT revision, keys, lines FROM modules,
                     LATERAL (SELECT array_agg(key ORDER BY position) AS keys, array_agg(lines ORDER BY position) AS lines
                              FROM records WHERE module_id = $1 AND database = $2) AS found
                     WHERE id = $1",
                    self.module,
                    database
                );
                row.fetch_one(&mut *transaction).await.map_err(Error::from)
            })?;
            self.check(row.revision)?;
            let stored = row.keys.into_iter().flatten().zip(row.lines.into_iter().flatten());
            records = stored.map(|(key, lines)| Ok(Record { key, lines: text(lines)? })).collect::<Result<_>>()?;
        }
        records.extend(change.iter().flat_map(|change| change.put.all()).cloned());
        Ok(records.into())
    }
}
