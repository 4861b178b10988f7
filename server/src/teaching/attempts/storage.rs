//! The files that scripts write. A run's writes stay in memory until its request is saved.

use std::{collections::BTreeMap, mem::take, sync::Arc};

use ardoise_engine::host::{HostError, Owner, Record, Storage};
use tokio::runtime::Handle;
use uuid::Uuid;

use crate::{
    base::{error::Result, ids::SchoolId},
    content::{
        catalog::Edition,
        name_value::{Changes, Reader},
    },
    database::{Database, Transaction},
    schools::mail,
};

/// For each module, and for each attempt.
const MOST_BYTES: usize = 8 << 20;
const MOST_FILES: usize = 1000;
const LONGEST_PATH: usize = 255;

pub type Files = BTreeMap<String, Vec<u8>>;
/// `None` removes the file.
type Edits = BTreeMap<String, Option<WrittenFile>>;

pub enum WrittenFile {
    Content(Vec<u8>),
    /// An attempt's file that stands for the module's own file at this path.
    Link(String),
}

impl WrittenFile {
    /// A link is stored empty.
    pub fn content(&self) -> &[u8] {
        match self {
            Self::Content(content) => content,
            Self::Link(_) => &[],
        }
    }

    pub fn original(&self) -> Option<&str> {
        match self {
            Self::Content(_) => None,
            Self::Link(original) => Some(original),
        }
    }
}

/// What one run wrote.
#[derive(Default)]
pub struct Writes {
    module: Edits,
    attempt: Edits,
    records: Changes,
    pub mail: Vec<mail::Message>,
}

impl Writes {
    pub fn is_empty(&self) -> bool {
        self.module.is_empty() && self.attempt.is_empty() && self.records.is_empty() && self.mail.is_empty()
    }

    pub fn attempt_file(&self, path: &str) -> Option<&[u8]> {
        self.attempt.get(path)?.as_ref().map(WrittenFile::content)
    }

    /// Removes the attempt's files, for a new attempt to be stored with.
    pub fn take_attempt_files(&mut self) -> Vec<(String, WrittenFile)> {
        take(&mut self.attempt).into_iter().filter_map(|(path, file)| Some((path, file?))).collect()
    }

    /// Returns false if another request changed the module's files or records since this one read them.
    pub async fn save(&self, transaction: &mut Transaction, edition: &Edition, attempt: Uuid) -> Result<bool> {
        if !self.module.is_empty() || !self.records.is_empty() {
            let Columns { paths, contents, removed, .. } = Columns::of(&self.module);
            let claim = sqlx::query!(
                "WITH claimed AS (
                     UPDATE modules SET revision = revision + 1 WHERE id = $1 AND revision = $2 RETURNING id
                 ), removed AS (
                     DELETE FROM written_files USING claimed WHERE module_id = claimed.id AND path = ANY ($5::text[])
                 ), written AS (
                     INSERT INTO written_files (module_id, path, content)
                     SELECT * FROM claimed, unnest($3::text[], $4::bytea[])
                     ON CONFLICT (school_id, module_id, path) DO UPDATE SET content = excluded.content
                 )
                 SELECT id FROM claimed",
                edition.module_id,
                edition.revision,
                paths as _,
                contents as _,
                removed as _
            );
            if claim.fetch_optional(&mut **transaction).await?.is_none() {
                return Ok(false);
            }
            self.records.save(transaction, edition.module_id).await?;
        }
        if !self.attempt.is_empty() {
            let Columns { paths, contents, originals, removed } = Columns::of(&self.attempt);
            sqlx::query!(
                "WITH removed AS (DELETE FROM attempt_files WHERE attempt_id = $1 AND path = ANY ($4::text[]))
                 INSERT INTO attempt_files (attempt_id, path, content, digest)
                 SELECT $1, path, content, (SELECT digest FROM version_files WHERE version_id = $6 AND version_files.path = original)
                 FROM unnest($2::text[], $3::bytea[], $5::text[]) AS file (path, content, original)
                 ON CONFLICT (school_id, attempt_id, path) DO UPDATE SET content = excluded.content, digest = excluded.digest",
                attempt,
                paths as _,
                contents as _,
                removed as _,
                originals as _,
                edition.version_id
            )
            .execute(&mut **transaction)
            .await?;
        }
        for message in &self.mail {
            mail::queue(transaction, message).await?;
        }
        Ok(true)
    }
}

struct Columns<'a> {
    paths: Vec<&'a str>,
    contents: Vec<&'a [u8]>,
    originals: Vec<Option<&'a str>>,
    removed: Vec<&'a str>,
}

impl<'a> Columns<'a> {
    fn of(edits: &'a Edits) -> Self {
        let written = edits.iter().filter_map(|(path, file)| Some((&**path, file.as_ref()?)));
        let (paths, contents, originals) =
            written.map(|(path, file)| (path, file.content(), file.original())).collect();
        let removed = edits.iter().filter(|(_, content)| content.is_none()).map(|(path, _)| &**path).collect();
        Self { paths, contents, originals, removed }
    }
}

/// The files that a module has written, all read at one instant, and their revision then.
pub async fn of_module(database: &Database, school: SchoolId, module: i64) -> Result<(i64, Files)> {
    let mut transaction = database.enter(school).await?;
    let row = sqlx::query!(
        "SELECT revision, paths, contents FROM modules,
         LATERAL (SELECT array_agg(path) AS paths, array_agg(content) AS contents
                  FROM written_files WHERE module_id = $1) AS files
         WHERE id = $1",
        module
    )
    .fetch_one(&mut *transaction)
    .await?;
    Ok((row.revision, row.paths.into_iter().flatten().zip(row.contents.into_iter().flatten()).collect()))
}

pub struct RunStorage {
    database: Database,
    school: SchoolId,
    module: Arc<Files>,
    /// A file that points to the module's own is empty here: it is outside the quota of bytes, and fetched when read.
    attempt: Files,
    attempt_id: Option<Uuid>,
    /// The attempt whose files are still to be fetched. Most runs never ask.
    unfetched: Option<Uuid>,
    /// Whether the writes will be saved. Only the database can follow a link.
    is_saved: bool,
    pub records: Reader,
    pub writes: Writes,
}

impl RunStorage {
    pub fn new(
        database: Database,
        school: SchoolId,
        edition: &Edition,
        module: Arc<Files>,
        attempt_with_files: Option<Uuid>,
        is_saved: bool,
    ) -> Self {
        Self {
            records: Reader::new(database.clone(), school, edition),
            database,
            school,
            module,
            attempt: Files::new(),
            attempt_id: attempt_with_files,
            unfetched: attempt_with_files,
            is_saved,
            writes: Writes::default(),
        }
    }

    fn pointed_to(&self, attempt: Uuid, path: &str) -> Result<Option<Vec<u8>>> {
        Handle::current().block_on(async {
            let mut transaction = self.database.enter(self.school).await?;
            let content = sqlx::query_scalar!(
                r#"SELECT content AS "content!" FROM attempt_contents WHERE attempt_id = $1 AND path = $2"#,
                attempt,
                path
            );
            Ok(content.fetch_optional(&mut *transaction).await?)
        })
    }

    fn put(&mut self, owner: Owner, path: &str, file: WrittenFile) -> Result<(), HostError> {
        if path.len() > LONGEST_PATH || path.contains(char::is_control) {
            return Err(HostError::new(format!("a file's name is one line of at most {LONGEST_PATH} bytes")));
        }
        let (stored, written) = self.layers(owner)?;
        let others = merged(stored, written).filter(|(other, _)| *other != path);
        let (files, bytes) =
            others.fold((1, file.content().len()), |(files, bytes), (_, other)| (files + 1, bytes + other.len()));
        if files > MOST_FILES || bytes > MOST_BYTES {
            let quota = format!("{MOST_FILES} files and {} MiB", MOST_BYTES >> 20);
            return Err(HostError::new(format!("writing {path} would pass the quota of {quota}")));
        }
        written.insert(path.to_owned(), Some(file));
        Ok(())
    }

    /// The stored files of an owner, and this run's on top of them.
    fn layers(&mut self, owner: Owner) -> Result<(&Files, &mut Edits)> {
        if owner == Owner::Module {
            return Ok((&self.module, &mut self.writes.module));
        }
        if let Some(attempt) = self.unfetched {
            let files = Handle::current().block_on(async {
                let mut transaction = self.database.enter(self.school).await?;
                let files = sqlx::query!("SELECT path, content FROM attempt_files WHERE attempt_id = $1", attempt);
                files.map(|file| (file.path, file.content)).fetch_all(&mut *transaction).await
            })?;
            self.attempt = files.into_iter().collect();
            self.unfetched = None;
        }
        Ok((&self.attempt, &mut self.writes.attempt))
    }
}

fn merged<'a>(stored: &'a Files, written: &'a Edits) -> impl Iterator<Item = (&'a String, &'a [u8])> {
    let kept = stored.iter().filter(|(path, _)| !written.contains_key(*path)).map(|(path, content)| (path, &**content));
    kept.chain(written.iter().filter_map(|(path, file)| Some((path, file.as_ref()?.content()))))
}

impl Storage for RunStorage {
    fn read(&mut self, owner: Owner, path: &str) -> Result<Option<Vec<u8>>, HostError> {
        let (stored, written) = self.layers(owner)?;
        if let Some(file) = written.get(path) {
            return Ok(file.as_ref().map(|file| file.content().to_vec()));
        }
        match (stored.get(path).cloned(), self.attempt_id.filter(|_| owner == Owner::Attempt)) {
            (Some(content), Some(attempt)) if content.is_empty() => Ok(self.pointed_to(attempt, path)?),
            (content, _) => Ok(content),
        }
    }

    fn write(&mut self, owner: Owner, path: &str, content: Vec<u8>) -> Result<(), HostError> {
        self.put(owner, path, WrittenFile::Content(content))
    }

    fn link(&mut self, path: &str, original: &str) -> Result<bool, HostError> {
        if self.is_saved {
            self.put(Owner::Attempt, path, WrittenFile::Link(original.to_owned()))?;
        }
        Ok(self.is_saved)
    }

    fn list(&mut self, owner: Owner, prefix: &str) -> Result<Vec<String>, HostError> {
        let (stored, written) = self.layers(owner)?;
        let paths = merged(stored, written).map(|(path, _)| path).filter(|path| path.starts_with(prefix));
        let mut paths: Vec<String> = paths.cloned().collect();
        paths.sort();
        Ok(paths)
    }

    fn remove(&mut self, owner: Owner, path: &str) -> Result<(), HostError> {
        let (stored, written) = self.layers(owner)?;
        if stored.contains_key(path) {
            written.insert(path.to_owned(), None);
        } else {
            written.remove(path);
        }
        Ok(())
    }

    fn record(&mut self, database: &str, key: &str) -> Result<Option<String>, HostError> {
        self.records.one(&self.writes.records, database, key)
    }

    fn records(&mut self, database: &str) -> Result<Vec<Record>, HostError> {
        self.records.all(&self.writes.records, database)
    }

    fn put_records(&mut self, database: &str, records: Vec<Record>) -> Result<(), HostError> {
        self.writes.records.put(database, records)
    }

    fn remove_records(&mut self, database: &str) -> Result<(), HostError> {
        self.writes.records.empty(database);
        Ok(())
    }
}
