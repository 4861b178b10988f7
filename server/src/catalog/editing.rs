//! Changing a module from the browser. Every change is a new version, so any can be undone.

use std::{
    collections::BTreeMap,
    io::{Cursor, Write},
};

use zip::{ZipWriter, write::SimpleFileOptions};

use super::versions::{self, Version};
use crate::{
    accounts::{Caller, Role},
    database::{Database, Transaction},
    error::{Error, Result},
    input,
};

pub type Files = BTreeMap<String, Vec<u8>>;

const LONGEST_PATH: usize = 200;
const VERSIONS_LISTED: i64 = 100;
const FIRST_EXERCISE: &str = include_str!("../../demo-modules/algebra/lines.en/src/solve.oef");

pub struct Past {
    pub id: i64,
    pub time: String,
    /// A login, or a platform's key. Empty for the command line.
    pub author: String,
    /// The files that differ from the version before.
    pub changed: Vec<String>,
}

/// A module's current version, and what came before.
pub struct Contents {
    pub version: i64,
    /// Each path, with the size of its file.
    pub files: Vec<(String, i32)>,
    pub history: Vec<Past>,
}

pub async fn current_version(transaction: &mut Transaction, address: &str) -> Result<i64> {
    let query = sqlx::query_scalar!("SELECT version_id FROM modules WHERE address = $1 AND address <> ''", address);
    query.fetch_optional(&mut **transaction).await?.ok_or_else(|| Error::missing("error-no-module", address))
}

pub async fn files_of(transaction: &mut Transaction, version: i64) -> Result<Files> {
    let query = sqlx::query!(
        "SELECT path, content FROM version_files JOIN blobs USING (school_id, digest) WHERE version_id = $1",
        version
    );
    Ok(query.map(|file| (file.path, file.content)).fetch_all(&mut **transaction).await?.into_iter().collect())
}

/// A module's files hold its answers, so they are for teachers.
pub(super) async fn open(database: &Database, caller: &Caller, address: &str) -> Result<(Transaction, i64)> {
    caller.require(Role::Teacher)?;
    let mut transaction = database.enter(caller.school).await?;
    let version = current_version(&mut transaction, address).await?;
    Ok((transaction, version))
}

pub async fn contents(database: &Database, caller: &Caller, address: &str) -> Result<Contents> {
    let (mut transaction, version) = open(database, caller, address).await?;
    let files = sqlx::query!(
        r#"SELECT path, length(content) AS "size!" FROM version_files JOIN blobs USING (school_id, digest) WHERE version_id = $1 ORDER BY path"#,
        version
    );
    let files = files.map(|file| (file.path, file.size)).fetch_all(&mut *transaction).await?;
    let history = sqlx::query_as!(
        Past,
        r#"SELECT id, school_time(created_at) AS "time!", author,
                  ARRAY(SELECT path FROM version_files WHERE version_id IN (id, before) AND before IS NOT NULL
                        GROUP BY path HAVING count(*) = 1 OR count(DISTINCT version_files.digest) = 2 ORDER BY path LIMIT 6) AS "changed!"
           FROM (SELECT *, lag(id) OVER (ORDER BY id) AS before FROM versions WHERE address = $1) AS past ORDER BY id DESC LIMIT $2"#,
        address,
        VERSIONS_LISTED
    );
    Ok(Contents { version, files, history: history.fetch_all(&mut *transaction).await? })
}

/// The content of a file, if there is one.
pub async fn read(database: &Database, caller: &Caller, address: &str, path: &str) -> Result<Option<Vec<u8>>> {
    let (mut transaction, version) = open(database, caller, address).await?;
    let query = sqlx::query_scalar!(
        "SELECT content FROM version_files JOIN blobs USING (school_id, digest) WHERE version_id = $1 AND path = $2",
        version,
        path
    );
    Ok(query.fetch_optional(&mut *transaction).await?)
}

pub fn check_path(path: &str) -> Result<&str> {
    let path = input::optional_line("path", path, LONGEST_PATH)?;
    let is_plain =
        !path.contains("..") && !path.contains('\\') && path.split('/').all(|part| !matches!(part, "" | "."));
    if is_plain { Ok(path) } else { Err(Error::invalid("path", "error-path", "")) }
}

/// Identifies what an editor started from, so that it does not overwrite another's change.
pub fn fingerprint(content: Option<&[u8]>) -> String {
    content.map(|content| hex::encode(crate::secret::sha256(content))).unwrap_or_default()
}

/// Replaces a file, or deletes it. `seen` is the [`fingerprint`] of what the caller takes it to hold, if that matters.
pub async fn write(
    database: &Database,
    caller: &Caller,
    address: &str,
    path: &str,
    content: Option<Vec<u8>>,
    seen: Option<&str>,
) -> Result<()> {
    let path = check_path(path)?;
    let (mut transaction, _) = open(database, caller, address).await?;
    versions::take_turn(&mut transaction).await?;
    let version = current_version(&mut transaction, address).await?;
    let mut files = files_of(&mut transaction, version).await?;
    let old = match content {
        Some(content) => files.insert(path.to_owned(), content),
        None => files.remove(path),
    };
    if seen.is_some_and(|seen| seen != fingerprint(old.as_deref())) {
        return Err(Error::invalid("", "error-file-changed", ""));
    }
    store(transaction, caller, address, files).await
}

async fn store(transaction: Transaction, caller: &Caller, address: &str, files: Files) -> Result<()> {
    let version = Version::prepare(address, files).await?;
    versions::publish_in(transaction, caller, &version).await.map(drop)
}

/// Makes an earlier version the current one.
pub async fn roll_back(database: &Database, caller: &Caller, address: &str, version: i64) -> Result<()> {
    let (mut transaction, _) = open(database, caller, address).await?;
    let known = sqlx::query_scalar!("SELECT id FROM versions WHERE id = $1 AND address = $2", version, address);
    known.fetch_optional(&mut *transaction).await?.ok_or_else(Error::not_found)?;
    let files = files_of(&mut transaction, version).await?;
    store(transaction, caller, address, files).await
}

/// Starts a module with one exercise to change. Gives the module's address and the exercise's path.
pub async fn create(
    database: &Database,
    caller: &Caller,
    title: &str,
    language: &str,
) -> Result<(String, &'static str)> {
    caller.require(Role::Teacher)?;
    let title = input::name("title", title)?;
    let plain = |text: &str| {
        let folded = input::folded(text);
        Vec::from_iter(folded.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty())).join("-")
    };
    let address = format!("local/{}/{}.{language}", plain(&format!("by {}", caller.login())), plain(title));
    let mut transaction = database.enter(caller.school).await?;
    versions::take_turn(&mut transaction).await?;
    if current_version(&mut transaction, &address).await.is_ok() {
        return Err(Error::invalid("title", "error-module-taken", &address));
    }
    let as_text = |c: char| if "<>&\\$(){}[]".contains(c) { format!("&#{};", u32::from(c)) } else { c.to_string() };
    let (title, path) = (title.chars().map(as_text).collect::<String>(), "src/first.oef");
    let body = FIRST_EXERCISE.split_once("\n\n").map_or(FIRST_EXERCISE, |(_, body)| body);
    let files =
        [("INDEX", format!("title={title}\nlanguage={language}\n")), (path, format!("\\title{{{title}}}\n\n{body}"))];
    store(transaction, caller, &address, files.map(|(path, text)| (path.to_owned(), text.into())).into()).await?;
    Ok((address, path))
}

/// A zip that `ardoise import` takes back at the same address.
pub async fn export(database: &Database, caller: &Caller, address: &str) -> Result<Vec<u8>> {
    let (mut transaction, version) = open(database, caller, address).await?;
    let (files, address) = (files_of(&mut transaction, version).await?, address.to_owned());
    let pack = move || {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for (path, content) in files {
            archive.start_file(format!("{address}/{path}"), SimpleFileOptions::default())?;
            archive.write_all(&content)?;
        }
        anyhow::Ok(archive.finish()?.into_inner())
    };
    Ok(tokio::task::spawn_blocking(pack).await.map_err(Error::internal)??)
}
