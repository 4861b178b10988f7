//! Schools, their accounts, their audit log and their mail.

pub mod accounts;
pub mod audit;
pub mod mail;

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use quick_cache::sync::Cache;

use self::accounts::{Caller, NewAccount, Role};
use crate::{
    base::{
        error::{Error, Result},
        input,
    },
    database::{self, Database},
    operations::service::Service,
};

const LONGEST_SLUG: usize = 40;
/// How long a server goes on using what it read of a school.
const MEMORY: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SchoolId(pub i64);

impl SchoolId {
    /// The site itself, whose accounts are the operators.
    pub const SITE: Self = Self(0);
}

impl From<i64> for SchoolId {
    fn from(id: i64) -> Self {
        Self(id)
    }
}

pub struct School {
    pub id: SchoolId,
    pub slug: String,
    pub name: String,
    /// Whether visitors may practise without an account.
    pub public: bool,
    pub time_zone: String,
}

impl School {
    pub fn site() -> Self {
        Self {
            id: SchoolId::SITE,
            slug: String::new(),
            name: String::new(),
            time_zone: "UTC".to_owned(),
            public: false,
        }
    }

    /// What the addresses of its pages start with.
    pub fn base(&self) -> String {
        if self.id == SchoolId::SITE { "/admin".to_owned() } else { format!("/s/{}", self.slug) }
    }

    /// Checks that someone, or a visitor, may browse and play the school's modules.
    pub fn admit(&self, caller: Option<&Caller>) -> Result<()> {
        match caller {
            Some(caller) if caller.school == self.id => Ok(()),
            _ if self.public => Ok(()),
            _ => Err(Error::SignInRequired),
        }
    }
}

/// The schools that were asked for lately.
pub struct Directory(Cache<String, Reading>);

#[derive(Clone)]
struct Reading {
    school: Arc<School>,
    at: Instant,
    /// The transaction that last wrote the school's row.
    writer: Arc<str>,
}

impl Default for Directory {
    fn default() -> Self {
        Self(Cache::new(4096))
    }
}

pub struct NewSchool<'a> {
    pub slug: &'a str,
    pub name: &'a str,
    pub public: bool,
    pub administrator: Option<NewAccount<'a>>,
}

pub async fn create(service: &Service, caller: &Caller, school: NewSchool<'_>) -> Result<()> {
    caller.require(Role::Operator)?;
    let slug = school.slug.trim();
    if !is_slug(slug) {
        return Err(Error::invalid("slug", "error-slug", ""));
    }
    let name = input::name("name", school.name)?;
    let administrator = match school.administrator {
        Some(account) => Some(account.check(&service.passwords).await?),
        None => None,
    };
    let mut transaction = service.database.enter(SchoolId::SITE).await?;
    let id = sqlx::query_scalar!(
        "INSERT INTO schools (slug, name, public) VALUES ($1, $2, $3) ON CONFLICT (slug) DO NOTHING RETURNING id",
        slug,
        name,
        school.public
    )
    .fetch_optional(&mut *transaction)
    .await?
    .ok_or_else(|| Error::invalid("slug", "error-slug-taken", slug))?;
    audit::record(&mut transaction, caller, "school-created", slug).await?;
    if let Some(administrator) = administrator {
        database::switch_school(&mut transaction, SchoolId(id)).await?;
        accounts::insert(&mut transaction, &administrator).await?;
    }
    Ok(transaction.commit().await?)
}

pub async fn find(service: &Service, slug: &str) -> Result<Arc<School>> {
    let last = service.directory.0.get(slug);
    if let Some(reading) = last.as_ref().filter(|reading| reading.at.elapsed() < MEMORY) {
        return Ok(reading.school.clone());
    }
    let missing = || Error::missing("error-no-school", slug);
    if !is_slug(slug) {
        return Err(missing());
    }
    let mut transaction = service.database.enter(SchoolId::SITE).await?;
    let row = sqlx::query!(
        r#"SELECT id, name, time_zone, public, suspended, xmin::text AS "writer!" FROM schools WHERE slug = $1"#,
        slug
    );
    let row = row.fetch_optional(&mut *transaction).await?.ok_or_else(missing)?;
    if row.suspended {
        return Err(Error::missing("error-school-suspended", slug));
    }
    let (id, name, time_zone, public) = (SchoolId(row.id), row.name, row.time_zone, row.public);
    let school = Arc::new(School { id, slug: slug.to_owned(), name, time_zone, public });
    // It may have been restored from a backup, in which the same ids and revisions stand for other things.
    if last.is_none_or(|last| *last.writer != row.writer) {
        service.shelf.forget(id);
        service.runner.forget(id);
    }
    let reading = Reading { school: school.clone(), at: Instant::now(), writer: row.writer.into() };
    service.directory.0.insert(slug.to_owned(), reading);
    Ok(school)
}

/// The schools that are open to visitors.
pub async fn public(database: &Database) -> Result<Vec<School>> {
    let mut transaction = database.enter(SchoolId::SITE).await?;
    let query = sqlx::query_as!(
        School,
        "SELECT id, slug, name, time_zone, public FROM schools WHERE public AND NOT suspended ORDER BY slug"
    );
    Ok(query.fetch_all(&mut *transaction).await?)
}

/// The site and all its schools, for background work.
pub async fn every_id(database: &Database) -> Result<Vec<SchoolId>> {
    let mut transaction = database.enter(SchoolId::SITE).await?;
    let ids = sqlx::query_scalar!("SELECT id FROM schools").fetch_all(&mut *transaction).await?;
    Ok(ids.into_iter().map(SchoolId).collect())
}

pub fn is_slug(text: &str) -> bool {
    (1..=LONGEST_SLUG).contains(&text.len())
        && !text.starts_with('-')
        && text.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-'))
}
