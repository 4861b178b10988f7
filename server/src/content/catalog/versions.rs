//! Storing a module's files as a version.

use std::collections::{BTreeMap, BTreeSet};

use ardoise_engine::{Index, Module, decode_text, host::MemorySource, oef};
use sha2::{Digest, Sha256};

use super::{LIBRARY, faults, files, privileges, search::index::Listing};
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        input,
        secret::sha256,
    },
    database::{Database, Transaction},
    schools::{audit, quotas},
};

/// A module has one of these, unless it only holds data.
pub const ENTRY_POINTS: [&str; 4] = ["main.phtml", "main.opus", "main.mhtml", "main.wmls"];
/// How much is sent to the database in one statement.
const BATCH_BYTES: usize = 8 << 20;

/// A module or script library, decoded and ready to store.
pub struct Version {
    address: String,
    index: Index,
    playable: bool,
    /// For the search of modules.
    exercise_titles: String,
    /// For the search of exercises.
    listing: Listing,
    /// Those that its scripts ask for.
    privileges: Vec<String>,
    digest: Vec<u8>,
    files: Vec<File>,
}

struct File {
    path: String,
    digest: Vec<u8>,
    served: bool,
    content: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Added,
    Updated,
    Unchanged,
}

impl Version {
    /// Fails with the reason why these files are not a module.
    pub fn of_module(address: &str, mut files: BTreeMap<String, Vec<u8>>) -> Result<Self, String> {
        if !is_address(address) {
            return Err("an address has only ASCII letters, digits and the signs / . _ -".into());
        }
        let is_lone = files.len() == 1;
        let (exercises, listing) = read_exercises(address, &files);
        supply_index(&exercises, &mut files);
        if let Some(fault) =
            exercises.iter().find(|each| is_lone && !each.is_well_formed).and_then(|each| each.obstacle.as_ref())
        {
            return Err(fault.to_string());
        }
        let mut version = Self { listing, ..Self::new(address, files) };
        version.listing.add_module(address, &version.index);
        version.playable |= !exercises.is_empty();
        version.exercise_titles = Vec::from_iter(exercises.into_iter().map(|exercise| exercise.title)).join(" ");
        if !version.playable && !version.index.get("category").contains("data") {
            return Err(format!("it has no {}", ENTRY_POINTS.join(" or ")));
        }
        Ok(version)
    }

    /// Like [`of_module`](Self::of_module), for a request: it parses every exercise, so it runs on another thread.
    pub async fn prepare(address: &str, files: BTreeMap<String, Vec<u8>>) -> Result<Self> {
        let address = address.to_owned();
        let version = tokio::task::spawn_blocking(move || Self::of_module(&address, files));
        version.await.map_err(Error::internal)?.map_err(|fault| Error::invalid("", "error-not-module", fault))
    }

    pub fn of_library(files: BTreeMap<String, Vec<u8>>) -> Self {
        Self { playable: false, ..Self::new(LIBRARY, files) }
    }

    fn new(address: &str, mut files: BTreeMap<String, Vec<u8>>) -> Self {
        for (path, content) in &mut files {
            if files::is_text(path, content) {
                *content = decode_text(content, language_of(address, path)).into_bytes();
            }
        }
        let index = index_of(&files);
        let playable = ENTRY_POINTS.iter().any(|entry| files.contains_key(*entry));
        let privileges =
            BTreeSet::from_iter(privileges::uses(&files).into_iter().map(|found| found.privilege.to_owned()));
        let privileges = Vec::from_iter(privileges);
        let served: Vec<bool> = files.iter().map(|(path, content)| files::is_served(path, content, &files)).collect();
        let files: Vec<File> = (files.into_iter().zip(served))
            .map(|((path, content), served)| File { path, digest: sha256(&content), served, content })
            .collect();
        let mut digest = Sha256::new_with_prefix(address);
        for file in &files {
            digest.update([b"\0", file.path.as_bytes(), b"\0", &file.digest].concat());
        }
        let (address, digest) = (address.to_owned(), digest.finalize().to_vec());
        Self {
            address,
            index,
            playable,
            exercise_titles: String::new(),
            listing: Listing::default(),
            privileges,
            digest,
            files,
        }
    }

    /// A line of the INDEX as plain text, or `default`.
    fn describe(&self, name: &str, default: &str) -> String {
        let text = self.index.text(name).replace(char::is_control, " ");
        if text.trim().is_empty() { default.to_owned() } else { text }
    }
}

pub fn is_address(text: &str) -> bool {
    regex::regex!("^[-/._a-zA-Z0-9]+$").is_match(text)
}

/// Lists the exercises among `files`. A single one gives its title and language to a missing INDEX.
pub fn index_exercises(address: &str, files: &mut BTreeMap<String, Vec<u8>>) -> Vec<oef::Entry> {
    let exercises = module_of_sources(address, files).map(|module| module.exercises(None)).unwrap_or_default();
    supply_index(&exercises, files);
    exercises
}

fn module_of_sources(address: &str, files: &BTreeMap<String, Vec<u8>>) -> Option<Module> {
    let sources =
        files.iter().filter(|(path, _)| path.starts_with("src/") || path.starts_with("def/") || *path == "INDEX");
    Module::new(address, MemorySource::from_iter(sources.map(|(path, source)| (path.clone(), source.clone())))).ok()
}

fn read_exercises(address: &str, files: &BTreeMap<String, Vec<u8>>) -> (Vec<oef::Entry>, Listing) {
    let Some(module) = module_of_sources(address, files) else { return Default::default() };
    let (exercises, mut listing) = (module.exercises(None), Listing::default());
    listing.add_exercises(&module, &exercises);
    (exercises, listing)
}

/// Of files that have been stored, and so decoded.
pub fn listing_of(address: &str, files: &BTreeMap<String, Vec<u8>>) -> Listing {
    let (_, mut listing) = read_exercises(address, files);
    listing.add_module(address, &index_of(files));
    listing
}

fn index_of(files: &BTreeMap<String, Vec<u8>>) -> Index {
    files.get("INDEX").map(|text| Index::parse(&String::from_utf8_lossy(text))).unwrap_or_default()
}

fn supply_index(exercises: &[oef::Entry], files: &mut BTreeMap<String, Vec<u8>>) {
    if let [only] = exercises {
        files
            .entry("INDEX".to_owned())
            .or_insert_with(|| format!("title={}\nlanguage={}\n", only.title, only.language).into());
    }
}

/// A language with its own legacy encoding, if the module's suffix or the file's path names one.
fn language_of<'a>(address: &'a str, path: &'a str) -> &'a str {
    let mut names = path.split(['/', '.']).chain(address.rsplit('.').next());
    names.find(|name| matches!(*name, "cn" | "si")).unwrap_or("")
}

/// Makes `version` the current one at its address. Attempts in progress keep theirs.
pub async fn publish(database: &Database, caller: &Caller, version: &Version) -> Result<Change> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    let change = publish_in(&mut transaction, caller, version).await?;
    transaction.commit().await?;
    Ok(change)
}

/// Two changes at once would otherwise deadlock on the contents that they share.
pub async fn take_turn(transaction: &mut Transaction) -> Result<()> {
    sqlx::query!("SELECT FROM pg_advisory_xact_lock(hashtextextended('publish', current_school()))")
        .execute(&mut **transaction)
        .await?;
    Ok(())
}

pub async fn publish_in(transaction: &mut Transaction, caller: &Caller, version: &Version) -> Result<Change> {
    take_turn(transaction).await?;
    let known = sqlx::query!(
        "SELECT (SELECT id FROM versions WHERE digest = $1) AS same,
                (SELECT version_id FROM modules WHERE address = $2) AS current",
        version.digest,
        version.address
    )
    .fetch_one(&mut **transaction)
    .await?;
    let id = match known.same {
        Some(id) if known.same == known.current => {
            // An earlier release may have stored it.
            version.listing.store(transaction, &version.address, id).await?;
            return Ok(Change::Unchanged);
        }
        Some(id) => id,
        None => insert(transaction, caller, version).await?,
    };
    make_current(transaction, version, id).await?;
    version.listing.store(transaction, &version.address, id).await?;
    faults::outdate(transaction, &version.address).await?;
    if !caller.actor().is_empty() {
        audit::record(transaction, caller, "module-changed", &format!("{} #{id}", version.address)).await?;
    }
    Ok(if known.current.is_some() { Change::Updated } else { Change::Added })
}

async fn insert(transaction: &mut Transaction, caller: &Caller, version: &Version) -> Result<i64> {
    insert_contents(transaction, &version.files).await?;
    quotas::check_storage(transaction).await?;
    let paths: Vec<&str> = version.files.iter().map(|file| &*file.path).collect();
    let digests: Vec<&[u8]> = version.files.iter().map(|file| &*file.digest).collect();
    let served: Vec<bool> = version.files.iter().map(|file| file.served).collect();
    let query = sqlx::query_scalar!(
        r#"WITH version AS (INSERT INTO versions (address, digest, author, privileges) VALUES ($1, $2, $6, $7) RETURNING id),
                files AS (INSERT INTO version_files (version_id, path, digest, served)
                          SELECT * FROM version, unnest($3::text[], $4::bytea[], $5::boolean[]))
           SELECT id AS "id!" FROM version"#,
        version.address,
        version.digest,
        paths as _,
        digests as _,
        &served,
        caller.actor(),
        &version.privileges
    );
    Ok(query.fetch_one(&mut **transaction).await?)
}

async fn insert_contents(transaction: &mut Transaction, files: &[File]) -> Result<()> {
    let mut missing: BTreeMap<&[u8], &[u8]> = files.iter().map(|file| (&*file.digest, &*file.content)).collect();
    let digests: Vec<&[u8]> = missing.keys().copied().collect();
    let stored = sqlx::query_scalar!("SELECT digest FROM blobs WHERE digest = ANY($1)", digests as _);
    for digest in stored.fetch_all(&mut **transaction).await? {
        missing.remove(&*digest);
    }
    while !missing.is_empty() {
        let (mut digests, mut contents, mut size) = (Vec::new(), Vec::new(), 0);
        while size < BATCH_BYTES
            && let Some((digest, content)) = missing.pop_first()
        {
            digests.push(digest);
            contents.push(content);
            size += content.len();
        }
        sqlx::query!(
            "INSERT INTO blobs (digest, content) SELECT * FROM unnest($1::bytea[], $2::bytea[])",
            digests as _,
            contents as _
        )
        .execute(&mut **transaction)
        .await?;
    }
    Ok(())
}

fn listed(list: &str) -> Vec<String> {
    list.split(',').map(|item| item.trim().to_owned()).filter(|item| !item.is_empty()).collect()
}

async fn make_current(transaction: &mut Transaction, version: &Version, id: i64) -> Result<()> {
    let title = version.describe("title", &version.address);
    let description = version.describe("description", "");
    let [keywords, domain, level] = ["keywords", "domain", "level"].map(|name| version.describe(name, ""));
    let search_text = format!(
        "{title} {description} {keywords} {domain} {level} {} {}",
        version.address,
        version.exercise_titles.replace(char::is_control, " ")
    );
    sqlx::query!(
        "INSERT INTO modules (address, version_id, playable, title, description, language, search_text, levels, subjects)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)
         ON CONFLICT (school_id, address) DO UPDATE
         SET version_id = $2, playable = $3, title = $4, description = $5, language = $6, search_text = $7,
             levels = $8, subjects = $9",
        version.address,
        id,
        version.playable,
        title,
        description,
        version.describe("language", "en"),
        input::folded(&search_text),
        &listed(&level.to_uppercase().replace(' ', ",")),
        &listed(&domain.to_lowercase().replace('_', " "))
    )
    .execute(&mut **transaction)
    .await?;
    // An exam that came with a WIMS class may have been waiting for this module.
    sqlx::query!("SELECT FROM pin_exam_items(ARRAY(SELECT id FROM modules WHERE address = $1))", version.address)
        .execute(&mut **transaction)
        .await?;
    Ok(())
}
