//! Finding a school by the slug in its addresses.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use quick_cache::sync::Cache;

use super::{School, is_slug};
use crate::{
    base::{
        error::{Error, Result},
        ids::SchoolId,
    },
    database::Database,
};

/// How long a server goes on using what it read of a school.
const MEMORY: Duration = Duration::from_secs(1);

/// The schools that were asked for lately.
pub struct Directory {
    database: Database,
    readings: Cache<String, Reading>,
    on_change: Box<dyn Fn(SchoolId) + Send + Sync>,
}

#[derive(Clone)]
struct Reading {
    school: Arc<School>,
    at: Instant,
    /// The transaction that last wrote the school's row.
    writer: Arc<str>,
}

impl Directory {
    /// `on_change` must forget whatever this process has cached of a school.
    pub fn new(database: Database, on_change: impl Fn(SchoolId) + Send + Sync + 'static) -> Self {
        Self { database, readings: Cache::new(4096), on_change: Box::new(on_change) }
    }

    pub async fn find(&self, slug: &str) -> Result<Arc<School>> {
        let last = self.readings.get(slug);
        if let Some(reading) = last.as_ref().filter(|reading| reading.at.elapsed() < MEMORY) {
            return Ok(reading.school.clone());
        }
        let missing = || Error::missing("error-no-school", slug);
        if !is_slug(slug) {
            return Err(missing());
        }
        let mut transaction = self.database.enter(SchoolId::SITE).await?;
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
            (self.on_change)(id);
        }
        let reading = Reading { school: school.clone(), at: Instant::now(), writer: row.writer.into() };
        self.readings.insert(slug.to_owned(), reading);
        Ok(school)
    }
}
