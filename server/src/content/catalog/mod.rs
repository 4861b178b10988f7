//! A school's modules.

mod cache;
pub mod editing;
pub mod faults;
pub mod files;
pub mod privileges;
pub mod search;
pub mod sharing;
pub mod versions;

use std::sync::Arc;

use ardoise_engine::oef;

pub use self::cache::{Edition, ModuleCache, Pin};
use self::sharing::Audience;
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        ids::SchoolId,
        input,
    },
    database::{Database, Transaction},
    execution::Executor,
    schools::School,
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
    pub audience: Audience,
}

#[derive(Default)]
pub struct Search<'a> {
    pub words: &'a str,
    /// Each is empty for any.
    pub language: &'a str,
    pub level: &'a str,
    pub subject: &'a str,
    /// From 1.
    pub page: u32,
}

pub struct Found {
    pub entries: Vec<Entry>,
    pub total: i64,
}

/// The values that the whole catalog has.
pub struct Filters {
    pub languages: Vec<String>,
    pub levels: Vec<String>,
    pub subjects: Vec<String>,
}

/// The modules that the caller may see whose description holds every word, whatever the case and accents.
pub async fn search(
    database: &Database,
    school: &School,
    caller: Option<&Caller>,
    search: Search<'_>,
) -> Result<Found> {
    school.admit(caller)?;
    let words: Vec<String> = input::folded(search.words).split_whitespace().take(MOST_WORDS).map(From::from).collect();
    let (account, role) = viewer(caller);
    let mut transaction = database.enter(school.id).await?;
    let rows = sqlx::query!(
        r#"SELECT address, title, description, language, audience AS "audience: Audience", count(*) OVER () AS "total!"
           FROM modules
           WHERE playable AND may_see(modules, $7, $8) AND $2 IN ('', language) AND ($5 = '' OR $5 = ANY(levels)) AND ($6 = '' OR $6 = ANY(subjects))
             AND NOT EXISTS (SELECT FROM unnest($1::text[]) AS word WHERE strpos(search_text, word) = 0)
           ORDER BY search_text, address LIMIT $3 OFFSET $4"#,
        &words,
        search.language,
        PAGE_SIZE,
        i64::from(search.page.saturating_sub(1)) * PAGE_SIZE,
        search.level,
        search.subject,
        account,
        role as Role
    )
    .fetch_all(&mut *transaction)
    .await?;
    let total = rows.first().map_or(0, |row| row.total);
    let entries = rows.into_iter().map(|row| Entry {
        address: row.address,
        title: row.title,
        description: row.description,
        language: row.language,
        audience: row.audience,
    });
    Ok(Found { entries: entries.collect(), total })
}

pub async fn filters(database: &Database, school: &School, caller: Option<&Caller>) -> Result<Filters> {
    school.admit(caller)?;
    let (account, role) = viewer(caller);
    let mut transaction = database.enter(school.id).await?;
    let all = sqlx::query!(
        r#"WITH seen AS (SELECT language, levels, subjects FROM modules WHERE playable AND may_see(modules, $1, $2))
           SELECT ARRAY(SELECT DISTINCT language FROM seen ORDER BY 1) AS "languages!",
                  ARRAY(SELECT DISTINCT unnest(levels) FROM seen ORDER BY 1) AS "levels!",
                  ARRAY(SELECT DISTINCT unnest(subjects) FROM seen ORDER BY 1) AS "subjects!""#,
        account,
        role as Role
    )
    .fetch_one(&mut *transaction)
    .await?;
    Ok(Filters { languages: all.languages, levels: all.levels, subjects: all.subjects })
}

/// The arguments of `may_see`. A visitor has no account, and a student's role.
fn viewer(caller: Option<&Caller>) -> (Option<i64>, Role) {
    (caller.and_then(Caller::account_id), caller.map_or(Role::Student, |caller| caller.role))
}

pub async fn entry(database: &Database, caller: &Caller, address: &str) -> Result<Entry> {
    find(&mut database.enter(caller.school).await?, caller, address).await
}

/// A module that can be played, and that the caller may see.
pub async fn find(transaction: &mut Transaction, caller: &Caller, address: &str) -> Result<Entry> {
    let query = sqlx::query_as!(
        Entry,
        r#"SELECT address, title, description, language, audience AS "audience: Audience" FROM modules
           WHERE address = $1 AND playable AND may_see(modules, $2, $3)"#,
        address,
        caller.account_id(),
        caller.role as Role
    );
    query.fetch_optional(&mut **transaction).await?.ok_or_else(|| Error::missing("error-no-module", address))
}

/// A module's OEF exercises, with what keeps each from running in this school.
pub async fn exercises(
    modules: &Arc<ModuleCache>,
    executor: &Executor,
    school: SchoolId,
    address: &str,
) -> Result<Vec<oef::Entry>> {
    let Some(edition) = modules.current(school, address).await? else { return Ok(Vec::new()) };
    let modules = modules.clone();
    let list = move || {
        let library = edition.library_id.map(|version| modules.library(school, version)).transpose()?;
        Ok(modules.module(school, &edition)?.exercises(library.as_deref()))
    };
    executor.run(school, list).await?
}

/// What the job found wrong in a module or, until it has looked, what the sources show.
pub async fn known_faults(
    modules: &Arc<ModuleCache>,
    executor: &Executor,
    school: SchoolId,
    address: &str,
) -> Result<Vec<faults::Fault>> {
    let recorded = faults::recorded(&mut modules.database.enter(school).await?, address).await?;
    match recorded {
        Some(found) => Ok(found),
        None => Ok(exercises(modules, executor, school, address).await?.iter().filter_map(faults::foreseen).collect()),
    }
}
