//! Schools, their accounts, their audit log and their mail.

pub mod accounts;
pub mod audit;
mod directory;
pub mod mail;
pub mod quotas;
pub mod time_zone;

use self::accounts::{NewAccount, Passwords};
pub use self::directory::Directory;
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        ids::SchoolId,
        input,
    },
    database::{self, Database, Transaction},
};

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

pub struct NewSchool<'a> {
    pub slug: &'a str,
    pub name: &'a str,
    pub public: bool,
    pub administrator: Option<NewAccount<'a>>,
}

pub async fn create(database: &Database, passwords: &Passwords, caller: &Caller, school: NewSchool<'_>) -> Result<()> {
    caller.require(Role::Operator)?;
    let slug = school.slug.trim();
    if !is_slug(slug) {
        return Err(Error::invalid("slug", "error-slug", ""));
    }
    let name = input::name("name", school.name)?;
    let administrator = match school.administrator {
        Some(account) => Some(account.check(passwords).await?),
        None => None,
    };
    let mut transaction = database.enter(SchoolId::SITE).await?;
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
    regex::regex!("^[a-z0-9][-a-z0-9]{0,39}$").is_match(text)
}

/// Deletes a school and all its rows, and leaves the transaction in the site.
pub async fn delete(transaction: &mut Transaction, school: SchoolId) -> Result<()> {
    database::switch_school(transaction, school).await?;
    // The other tables follow the school by their foreign keys.
    sqlx::query!("DELETE FROM attempts").execute(&mut **transaction).await?;
    database::switch_school(transaction, SchoolId::SITE).await?;
    sqlx::query!("DELETE FROM schools WHERE id = $1", school.0).execute(&mut **transaction).await?;
    Ok(())
}
