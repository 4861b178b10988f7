//! Parsed modules and libraries, kept in memory by version.
//!
//! A version never changes, so those entries are never wrong. Which version is current can be:
//! whoever relies on [`ModuleCache::remembered`] has the database check it when saving.

use std::{collections::HashMap, sync::Arc};

use ardoise_engine::{
    Library, Module,
    host::{HostError, Source},
};
use quick_cache::{Weighter, sync::Cache};
use tokio::runtime::Handle;

use super::LIBRARY;
use crate::{
    base::{
        error::{Error, Result},
        ids::SchoolId,
    },
    database::Database,
};

const EDITIONS_KEPT: usize = 8192;
/// Of modules, and as much of libraries. In use, a module takes two or three times the size of its scripts.
const SCRIPT_BYTES_KEPT: u64 = 64 << 20;
/// What a file costs even if it is never read.
const BYTES_PER_PATH: u64 = 256;
const CONTENT_BYTES_KEPT: u64 = 8 << 20;

/// Pictures and sounds by digest. The engine keeps what it parses, but asks for a picture at each draw.
type Contents = Cache<(SchoolId, Vec<u8>), Vec<u8>, ByLength>;

#[derive(Clone)]
struct ByLength;

impl<K> Weighter<K, Vec<u8>> for ByLength {
    fn weight(&self, _: &K, content: &Vec<u8>) -> u64 {
        content.len() as u64 + 128
    }
}

/// Parsed versions, each with the size of its scripts.
type Versions<T> = Cache<(SchoolId, i64), (Arc<T>, u64), ByScripts>;

#[derive(Clone)]
struct ByScripts;

impl<K, T> Weighter<K, (T, u64)> for ByScripts {
    /// The cache would never keep a version that outweighed one of its shards.
    fn weight(&self, _: &K, (_, bytes): &(T, u64)) -> u64 {
        (*bytes).clamp(BYTES_PER_PATH, SCRIPT_BYTES_KEPT / 8)
    }
}

fn versions<T>() -> Versions<T> {
    // Few items make few shards: there is one for each 32.
    Cache::with_weighter(128, SCRIPT_BYTES_KEPT, ByScripts)
}

/// Everything that decides what a module does, apart from the request.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edition {
    pub module_id: i64,
    pub address: String,
    pub playable: bool,
    pub version_id: i64,
    pub digest: Vec<u8>,
    pub library_id: Option<i64>,
    /// Of the files that the module has written.
    pub revision: i64,
    /// Whether practising it may be refused to someone. Whatever makes this true also raises the revision.
    pub is_guarded: bool,
}

/// The versions that an exam's item keeps. Without a library, it takes the current one.
#[derive(Clone, Copy, Debug, serde::Deserialize)]
pub struct Pin {
    pub version: i64,
    pub library: Option<i64>,
}

pub struct ModuleCache {
    pub database: Database,
    runtime: Handle,
    editions: Cache<(SchoolId, String), Arc<Edition>>,
    modules: Versions<Module>,
    libraries: Versions<Library>,
    contents: Arc<Contents>,
}

impl ModuleCache {
    pub fn new(database: Database) -> Self {
        Self {
            database,
            runtime: Handle::current(),
            editions: Cache::new(EDITIONS_KEPT),
            modules: versions(),
            libraries: versions(),
            contents: Arc::new(Cache::with_weighter(256, CONTENT_BYTES_KEPT, ByLength)),
        }
    }

    pub fn forget(&self, school: SchoolId) {
        self.editions.retain(|key, _| key.0 != school);
        self.modules.retain(|key, _| key.0 != school);
        self.libraries.retain(|key, _| key.0 != school);
    }

    /// The edition that was current when this process last looked.
    pub fn remembered(&self, school: SchoolId, address: &str) -> Option<Arc<Edition>> {
        self.editions.get(&(school, address.to_owned()))
    }

    pub async fn current(&self, school: SchoolId, address: &str) -> Result<Option<Arc<Edition>>> {
        let mut transaction = self.database.enter(school).await?;
        let edition = sqlx::query_as!(
            Edition,
            r#"SELECT modules.id AS module_id, modules.address, playable, version_id, digest, revision,
                    is_guarded(modules) AS "is_guarded!",
                    (SELECT version_id FROM modules WHERE address = $2) AS library_id
             FROM modules JOIN versions ON versions.id = version_id
             WHERE modules.address = $1 AND modules.address <> $2"#,
            address,
            LIBRARY
        );
        let edition = edition.fetch_optional(&mut *transaction).await?.map(Arc::new);
        if let Some(edition) = &edition {
            self.editions.insert((school, address.to_owned()), edition.clone());
        }
        Ok(edition)
    }

    /// The edition with the versions of `pin`, if there is one, in place of its own.
    pub async fn pinned(&self, school: SchoolId, edition: Arc<Edition>, pin: Option<Pin>) -> Result<Arc<Edition>> {
        let Some(pin) = pin else { return Ok(edition) };
        let mut edition = Arc::unwrap_or_clone(edition);
        if pin.version != edition.version_id {
            let digest = sqlx::query_scalar!("SELECT digest FROM versions WHERE id = $1", pin.version);
            edition.digest = digest.fetch_one(&mut *self.database.enter(school).await?).await?;
        }
        let library_id = pin.library.or(edition.library_id);
        Ok(Arc::new(Edition { version_id: pin.version, library_id, playable: true, ..edition }))
    }

    /// Blocks the first time.
    pub fn module(&self, school: SchoolId, edition: &Edition) -> Result<Arc<Module>> {
        self.parsed(&self.modules, school, edition.version_id, |files| Module::new(&edition.address, files))
    }

    /// Blocks the first time.
    pub fn library(&self, school: SchoolId, version: i64) -> Result<Arc<Library>> {
        self.parsed(&self.libraries, school, version, Library::new)
    }

    fn parsed<T>(
        &self,
        kept: &Versions<T>,
        school: SchoolId,
        version: i64,
        parse: impl FnOnce(StoredFiles) -> Result<T, ardoise_engine::Error>,
    ) -> Result<Arc<T>> {
        let load = || {
            let (files, script_bytes) = self.source(school, version)?;
            Ok((Arc::new(parse(files)?), script_bytes))
        };
        kept.get_or_insert_with(&(school, version), load).map(|(parsed, _)| parsed)
    }

    /// A module with one file replaced. It is not kept. Blocks.
    pub fn draft(&self, school: SchoolId, edition: &Edition, file: (String, Vec<u8>)) -> Result<Module> {
        let (mut files, _) = self.source(school, edition.version_id)?;
        files.digests.entry(file.0.clone()).or_default();
        Ok(Module::new(&edition.address, StoredFiles { replaced: Some(file), ..files })?)
    }

    /// A version's files, and the size of those that the engine may keep.
    fn source(&self, school: SchoolId, version: i64) -> Result<(StoredFiles, u64)> {
        let files = self.runtime.block_on(async {
            let mut transaction = self.database.enter(school).await?;
            let files = sqlx::query!(
                "SELECT path, digest,
                        (SELECT length(content) FROM blobs WHERE digest = version_files.digest AND NOT served) AS script_bytes
                 FROM version_files WHERE version_id = $1",
                version
            );
            files.fetch_all(&mut *transaction).await
        })?;
        let bytes =
            files.iter().map(|file| BYTES_PER_PATH + u64::from(file.script_bytes.unwrap_or(0).unsigned_abs())).sum();
        let digests = files.into_iter().map(|file| (file.path, file.digest)).collect();
        let (database, runtime, contents) = (self.database.clone(), self.runtime.clone(), self.contents.clone());
        Ok((StoredFiles { database, runtime, contents, school, digests, replaced: None }, bytes))
    }
}

/// A version's files, each fetched when a script first needs it.
struct StoredFiles {
    database: Database,
    runtime: Handle,
    contents: Arc<Contents>,
    school: SchoolId,
    digests: HashMap<String, Vec<u8>>,
    replaced: Option<(String, Vec<u8>)>,
}

impl Source for StoredFiles {
    fn read(&self, path: &str) -> Result<Option<Vec<u8>>, HostError> {
        if let Some((_, content)) = self.replaced.as_ref().filter(|(replaced, _)| replaced == path) {
            return Ok(Some(content.clone()));
        }
        let Some(digest) = self.digests.get(path) else { return Ok(None) };
        let fetch = async {
            let mut transaction = self.database.enter(self.school).await?;
            let content = sqlx::query_scalar!("SELECT content FROM blobs WHERE digest = $1", digest);
            Ok::<_, Error>(content.fetch_one(&mut *transaction).await?)
        };
        if super::files::content_type(path).is_none() {
            return Ok(Some(self.runtime.block_on(fetch)?));
        }
        Ok(Some(self.contents.get_or_insert_with(&(self.school, digest.clone()), || self.runtime.block_on(fetch))?))
    }

    fn paths(&self) -> Result<Vec<String>, HostError> {
        Ok(self.digests.keys().cloned().collect())
    }
}
