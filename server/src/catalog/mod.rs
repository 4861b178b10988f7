//! A school's modules.

pub mod files;
mod shelf;
pub mod versions;

use ardoise_engine::oef;

pub use self::shelf::{Edition, Shelf};
use crate::{
    accounts::Caller,
    database::Database,
    error::{Error, Result},
    input,
    schools::{School, SchoolId},
    service::Service,
};

/// The address under which a school's script library is kept.
pub const LIBRARY: &str = "";
pub const PAGE_SIZE: i64 = 24;
const MOST_WORDS: usize = 12;

pub struct Entry {
    pub address: String,
    pub title: String,
    pub description: String,
    pub language: String,
}

pub struct Search<'a> {
    pub words: &'a str,
    /// Empty for any.
    pub language: &'a str,
    /// From 1.
    pub page: u32,
}

pub struct Found {
    pub entries: Vec<Entry>,
    pub total: i64,
    /// Of the whole catalog.
    pub languages: Vec<String>,
}

/// The modules whose description holds every word, whatever the case and accents.
pub async fn search(
    database: &Database,
    school: &School,
    caller: Option<&Caller>,
    search: Search<'_>,
) -> Result<Found> {
    school.admit(caller)?;
    let words: Vec<String> = input::folded(search.words).split_whitespace().take(MOST_WORDS).map(From::from).collect();
    let mut transaction = database.enter(school.id).await?;
    let rows = sqlx::query!(
        r#"SELECT address, title, description, language, count(*) OVER () AS "total!" FROM modules
           WHERE playable AND $2 IN ('', language)
             AND NOT EXISTS (SELECT FROM unnest($1::text[]) AS word WHERE strpos(search_text, word) = 0)
           ORDER BY search_text, address LIMIT $3 OFFSET $4"#,
        &words,
        search.language,
        PAGE_SIZE,
        i64::from(search.page.saturating_sub(1)) * PAGE_SIZE
    )
    .fetch_all(&mut *transaction)
    .await?;
    let languages = sqlx::query_scalar!("SELECT DISTINCT language FROM modules WHERE playable ORDER BY language")
        .fetch_all(&mut *transaction)
        .await?;
    let total = rows.first().map_or(0, |row| row.total);
    let entries = rows.into_iter().map(|row| Entry {
        address: row.address,
        title: row.title,
        description: row.description,
        language: row.language,
    });
    Ok(Found { entries: entries.collect(), total, languages })
}

pub async fn entry(database: &Database, caller: &Caller, address: &str) -> Result<Entry> {
    let mut transaction = database.enter(caller.school).await?;
    sqlx::query_as!(
        Entry,
        "SELECT address, title, description, language FROM modules WHERE address = $1 AND playable",
        address
    )
    .fetch_optional(&mut *transaction)
    .await?
    .ok_or_else(|| Error::missing("error-no-module", address))
}

/// A module's OEF exercises, with what keeps each from running in this school.
pub async fn exercises(service: &Service, school: SchoolId, address: &str) -> Result<Vec<oef::Entry>> {
    let Some(edition) = service.shelf.current(school, address).await? else { return Ok(Vec::new()) };
    let shelf = service.shelf.clone();
    let list = move || {
        let library = edition.library_id.map(|version| shelf.library(school, version)).transpose()?;
        Ok(shelf.module(school, &edition)?.exercises(library.as_deref()))
    };
    tokio::task::spawn_blocking(list).await.map_err(Error::internal)?
}
