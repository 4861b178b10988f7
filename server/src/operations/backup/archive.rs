//! The file: a zip that holds `manifest.json`, and `SCHOOL/TABLE.jsonl` with a JSON object a row.

use std::{
    collections::BTreeMap,
    fs::File,
    io::{BufRead, BufReader, Read, Seek, Write},
};

use anyhow::{Context, Result, anyhow, ensure};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use zip::{ZipArchive, ZipWriter, write::SimpleFileOptions};

use crate::database::schema;

/// Goes up when the layout of the file changes. A change of the tables is a migration instead.
pub const FORMAT: u32 = 1;
const MANIFEST: &str = "manifest.json";
const LARGEST_MANIFEST: u64 = 64 << 20;
/// A counter beyond it is damaged, and would use up the ids of every school.
const HIGHEST_COUNTER: i64 = 1 << 53;

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    /// The release of Ardoise that wrote it.
    pub release: String,
    pub made_at: String,
    /// Those that the database had been through.
    pub migrations: Vec<i64>,
    pub is_whole_site: bool,
    pub schools: Vec<School>,
    /// The last value of each sequence.
    pub counters: BTreeMap<String, i64>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct School {
    pub id: i64,
    pub slug: String,
    /// Its row of `schools`.
    pub row: serde_json::Map<String, Value>,
    /// How many rows it has in each other table.
    pub tables: BTreeMap<String, u64>,
}

impl School {
    pub fn file_of(&self, table: &str) -> String {
        format!("{}/{table}.jsonl", self.id)
    }
}

pub struct Writer(ZipWriter<File>);

impl Writer {
    pub fn new(file: File) -> Self {
        Self(ZipWriter::new(file))
    }

    pub fn start(&mut self, name: &str) -> Result<()> {
        Ok(self.0.start_file(name, SimpleFileOptions::default().large_file(true).unix_permissions(0o600))?)
    }

    /// Compresses off the threads that serve requests.
    pub async fn write(mut self, bytes: Vec<u8>) -> Result<Self> {
        Ok(tokio::task::spawn_blocking(move || self.0.write_all(&bytes).map(|()| self)).await??)
    }

    pub async fn describe(mut self, manifest: &Manifest) -> Result<Self> {
        self.start(MANIFEST)?;
        self.write(serde_json::to_vec_pretty(manifest)?).await
    }

    /// Gives the file back, ready to be read.
    pub fn finish(self) -> Result<File> {
        let mut file = self.0.finish()?;
        file.rewind()?;
        Ok(file)
    }
}

/// A backup that this release can read.
pub struct Backup {
    pub(super) manifest: Manifest,
    zip: ZipArchive<BufReader<File>>,
}

impl Backup {
    pub fn open(file: File) -> Result<Self> {
        let mut zip = ZipArchive::new(BufReader::new(file))
            .map_err(|cause| anyhow!("this is not a backup made by `ardoise backup`, or it is cut short ({cause})"))?;
        let manifest = zip.by_name(MANIFEST).ok();
        let manifest = manifest.context("this is not a backup made by `ardoise backup`: it has no manifest.json")?;
        let unreadable = "this is not a backup made by `ardoise backup`, or its manifest.json is damaged";
        let manifest: Value =
            serde_json::from_reader(BufReader::new(manifest.take(LARGEST_MANIFEST))).context(unreadable)?;
        let later = format!("this backup needs a later Ardoise; it was made by release {}", manifest["release"]);
        ensure!(manifest["format"].as_u64().is_none_or(|format| format <= FORMAT.into()), "{later}");
        let manifest: Manifest = serde_json::from_value(manifest).context(unreadable)?;
        let known = schema::migrations();
        ensure!(manifest.migrations.iter().all(|version| known.version_exists(*version)), "{later}");
        let sites = manifest.schools.iter().filter(|school| school.id == 0).count();
        let is_whole = if manifest.is_whole_site { sites == 1 } else { sites == 0 && manifest.schools.len() == 1 };
        ensure!(is_whole && manifest.counters.values().all(|value| *value < HIGHEST_COUNTER), "{unreadable}");
        Ok(Self { manifest, zip })
    }

    /// Leaves out all but one school.
    pub fn narrow_to(&mut self, slug: &str) -> Result<()> {
        let schools = &mut self.manifest.schools;
        schools.retain(|school| school.id != 0);
        let held = Vec::from_iter(schools.iter().map(|school| &*school.slug)).join(", ");
        schools.retain(|school| school.slug == slug);
        ensure!(schools.len() == 1, "it holds no school \"{slug}\", only: {held}");
        self.manifest.is_whole_site = false;
        Ok(())
    }

    /// Reading it to the end verifies its checksum.
    pub(super) fn read(&mut self, name: &str) -> Result<impl BufRead> {
        Ok(BufReader::new(self.zip.by_name(name)?))
    }
}
