//! Changing a module from the browser. Every change is a new version, so any can be undone.

use std::{
    collections::BTreeMap,
    io::{Cursor, Write},
};

use zip::{ZipWriter, write::SimpleFileOptions};

use super::{
    sharing::Access,
    versions::{self, Version},
};
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        input,
    },
    database::{Database, Transaction},
};

pub type Files = BTreeMap<String, Vec<u8>>;

const LONGEST_PATH: usize = 200;
const VERSIONS_LISTED: i64 = 100;
const FIRST_EXERCISE: &str = include_str!("../../../demo-modules/algebra/lines.en/src/solve.oef");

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

/// Begins a transaction in which the caller reads a module, and gives its current version.
pub(in crate::content) async fn open(
    database: &Database,
    caller: &Caller,
    address: &str,
) -> Result<(Transaction, i64)> {
    let mut transaction = database.enter(caller.school).await?;
    let access = Access::to_read(&mut transaction, caller, address).await?;
    Ok((transaction, access.version))
}

pub(in crate::content) async fn open_to_change(
    database: &Database,
    caller: &Caller,
    address: &str,
) -> Result<Transaction> {
    let mut transaction = database.enter(caller.school).await?;
    Access::to_change(&mut transaction, caller, address).await?;
    Ok(transaction)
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
    content.map(|content| hex::encode(crate::base::secret::sha256(content))).unwrap_or_default()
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
    let mut transaction = open_to_change(database, caller, address).await?;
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

async fn store(mut transaction: Transaction, caller: &Caller, address: &str, files: Files) -> Result<()> {
    versions::publish_in(&mut transaction, caller, &Version::prepare(address, files).await?).await?;
    Ok(transaction.commit().await?)
}

/// Stores a new module that is private to the caller.
async fn store_own(
    mut transaction: Transaction,
    caller: &Caller,
    address: &str,
    files: Files,
    original: Option<i64>,
) -> Result<()> {
    versions::publish_in(&mut transaction, caller, &Version::prepare(address, files).await?).await?;
    sqlx::query!(
        "UPDATE modules SET audience = 'owner', owner_id = $2, original_id = $3 WHERE address = $1",
        address,
        caller.account_id(),
        original
    )
    .execute(&mut *transaction)
    .await?;
    Ok(transaction.commit().await?)
}

/// The address of one of the caller's own modules.
fn own_address(caller: &Caller, name: &str, language: &str) -> String {
    let plain = |text: &str| {
        let folded = input::folded(text);
        Vec::from_iter(folded.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty())).join("-")
    };
    format!("local/{}/{}.{language}", plain(&format!("by {}", caller.login())), plain(name))
}

async fn is_taken(transaction: &mut Transaction, address: &str) -> Result<bool> {
    let query = sqlx::query_scalar!(r#"SELECT EXISTS (SELECT FROM modules WHERE address = $1) AS "taken!""#, address);
    Ok(query.fetch_one(&mut **transaction).await?)
}

/// Gives the caller a private copy of a module's current version, without its stored data. Returns its address.
pub async fn copy(database: &Database, caller: &Caller, address: &str) -> Result<String> {
    let mut transaction = database.enter(caller.school).await?;
    let original = Access::to_read(&mut transaction, caller, address).await?;
    versions::take_turn(&mut transaction).await?;
    let name = address.rsplit('/').next().unwrap_or(address);
    let (name, language) = name.rsplit_once('.').unwrap_or((name, "en"));
    let (mut own, mut number) = (own_address(caller, name, language), 1);
    while is_taken(&mut transaction, &own).await? {
        number += 1;
        own = own_address(caller, &format!("{name} {number}"), language);
    }
    let files = files_of(&mut transaction, original.version).await?;
    store_own(transaction, caller, &own, files, Some(original.module)).await?;
    Ok(own)
}

/// Makes an earlier version the current one.
pub async fn roll_back(database: &Database, caller: &Caller, address: &str, version: i64) -> Result<()> {
    let mut transaction = open_to_change(database, caller, address).await?;
    let known = sqlx::query_scalar!("SELECT id FROM versions WHERE id = $1 AND address = $2", version, address);
    known.fetch_optional(&mut *transaction).await?.ok_or_else(Error::not_found)?;
    let files = files_of(&mut transaction, version).await?;
    store(transaction, caller, address, files).await
}

/// Starts a private module with one exercise to change. Gives the module's address and the exercise's path.
pub async fn create(
    database: &Database,
    caller: &Caller,
    title: &str,
    language: &str,
) -> Result<(String, &'static str)> {
    caller.require(Role::Teacher)?;
    let title = input::name("title", title)?;
    let address = own_address(caller, title, language);
    let mut transaction = database.enter(caller.school).await?;
    versions::take_turn(&mut transaction).await?;
    if is_taken(&mut transaction, &address).await? {
        return Err(Error::invalid("title", "error-module-taken", &address));
    }
    let as_text = |c: char| if "<>&\\$(){}[]".contains(c) { format!("&#{};", u32::from(c)) } else { c.to_string() };
    let (title, path) = (title.chars().map(as_text).collect::<String>(), "src/first.oef");
    let body = FIRST_EXERCISE.split_once("\n\n").map_or(FIRST_EXERCISE, |(_, body)| body);
    let files =
        [("INDEX", format!("title={title}\nlanguage={language}\n")), (path, format!("\\title{{{title}}}\n\n{body}"))];
    let files = files.map(|(path, text)| (path.to_owned(), text.into())).into();
    store_own(transaction, caller, &address, files, None).await?;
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
