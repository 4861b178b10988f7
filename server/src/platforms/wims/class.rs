//! A class's WIMS number, settings and connections.

use sqlx::types::Json;

use super::Fields;
use crate::{
    base::{
        clock::{Clock, Moment},
        error::{Error, Result},
    },
    database::Transaction,
    teaching::classes::{self, window},
};

/// The settings that are kept for clients to read back. They have no effect in Ardoise.
pub const KEPT_FIELDS: [&str; 12] = [
    "institution",
    "supervisor",
    "email",
    "lang",
    "expiration",
    "limit",
    "level",
    "secure",
    "creation",
    "css",
    "bgcolor",
    "refcolor",
];

pub struct WimsClass {
    pub id: i64,
    pub number: String,
    /// The address of the module that holds its own exercises.
    pub module: String,
    /// Pairs written `ident/rclass`. Every writer is also a reader.
    pub readers: Vec<String>,
    pub writers: Vec<String>,
    pub fields: Json<Fields>,
}

impl WimsClass {
    /// It has no id until it is inserted. Without a number, it gets a random one.
    pub fn new(number: Option<&str>, fields: &Fields) -> Self {
        Self {
            id: 0,
            number: number.map_or_else(|| rand::random_range(1_000_000..10_000_000).to_string(), str::to_owned),
            // Not named by its number, which a later class may take.
            module: format!("classes/{:012x}", rand::random::<u64>() >> 16),
            readers: Vec::new(),
            writers: Vec::new(),
            fields: Json(super::only(fields, &KEPT_FIELDS)),
        }
    }

    pub async fn find(transaction: &mut Transaction, number: &str) -> Result<Option<Self>> {
        let query = sqlx::query_as!(
            Self,
            r#"SELECT class_id AS id, number, module, readers, writers, fields AS "fields: _"
               FROM wims_classes WHERE number = $1"#,
            number
        );
        Ok(query.fetch_optional(&mut **transaction).await?)
    }

    pub async fn insert(&mut self, transaction: &mut Transaction, name: &str) -> Result<()> {
        let class = classes::insert(transaction, crate::base::input::name("description", name)?, None).await?;
        let id = sqlx::query_scalar!(
            "INSERT INTO wims_classes (class_id, number, module, readers, writers, fields)
             VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING RETURNING class_id",
            class,
            self.number,
            self.module,
            &self.readers,
            &self.writers,
            &self.fields as _
        );
        let taken = || Error::invalid("", "error-class-number", &self.number);
        self.id = id.fetch_optional(&mut **transaction).await?.ok_or_else(taken)?;
        Ok(())
    }

    /// Saves the connections and settings, and the name if there is a new one.
    pub async fn save(&self, transaction: &mut Transaction, name: Option<&str>) -> Result<()> {
        sqlx::query!(
            "WITH named AS (UPDATE classes SET name = coalesce($2, name) WHERE id = $1)
             UPDATE wims_classes SET readers = $3, writers = $4, fields = $5 WHERE class_id = $1",
            self.id,
            name.map(|name| crate::base::input::name("description", name)).transpose()?,
            &self.readers,
            &self.writers,
            &self.fields as _
        )
        .execute(&mut **transaction)
        .await?;
        Ok(())
    }

    pub fn connect(&mut self, pair: &str, may_write: bool) {
        for list in [Some(&mut self.readers), may_write.then_some(&mut self.writers)].into_iter().flatten() {
            if !list.iter().any(|known| known == pair) {
                list.push(pair.to_owned());
            }
        }
    }

    /// Adds connections written as WIMS does, where a final `+` gives the right to write.
    pub fn connect_all(&mut self, connections: &str) {
        for word in connections.split([' ', ',']).filter(|word| word.contains('/')) {
            self.connect(word.trim_matches('+'), word.ends_with('+'));
        }
    }

    /// What [`Self::connect_all`] reads.
    pub fn connections(&self) -> String {
        let word = |pair| format!("+{pair}{}", if self.writers.contains(pair) { "+" } else { "" });
        Vec::from_iter(self.readers.iter().map(word)).join(" ")
    }

    /// A sheet's last day, as `YYYYMMDD`. WIMS has no sheet without one, so the class's stands in.
    pub fn expiration(&self, clock: &Clock, closes_at: Option<Moment>) -> String {
        closes_at.map_or_else(|| super::field(&self.fields, "expiration").to_owned(), |end| day(clock, end))
    }

    /// The name by which WIMS knows a module.
    pub fn module_name(&self, address: &str) -> String {
        if address == self.module {
            format!("classes/{}", super::field(&self.fields, "lang"))
        } else {
            address.to_owned()
        }
    }

    /// The reverse of [`Self::module_name`].
    pub fn module_address<'a>(&'a self, name: &'a str) -> &'a str {
        let name = name.trim().trim_matches('/');
        if name.starts_with("classes/") { &self.module } else { name }
    }
}

pub fn day(clock: &Clock, moment: Moment) -> String {
    clock.local(moment).strftime("%Y%m%d").to_string()
}

/// The last minute of a day written `YYYYMMDD`.
pub fn end_of_day(clock: &Clock, day: &str) -> Option<Moment> {
    window::parse_time(&format!("{}.23:59", day.trim()), clock)
}
