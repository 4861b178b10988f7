//! Writing a module's words to the index.

use std::collections::{BTreeMap, BTreeSet};

use ardoise_engine::{Index, Module, oef};

use super::words;
use crate::{base::error::Result, database::Transaction};

/// So that no module's index outgrows its sources by much.
const MOST_WORDS_IN_FIELD: usize = 1000;
const MOST_INDEX_LINES: usize = 200;
const LONGEST_TITLE: usize = 200;
/// The place of the words that describe the whole module. Those of its exercises count from 1.
pub(super) const WHOLE_MODULE: i32 = 0;

/// Where a word was found. The index stores these bits.
#[derive(Clone, Copy)]
pub(super) enum Field {
    Title = 1,
    /// Translated titles too.
    Keywords = 2,
    Description = 4,
    Statement = 8,
}

/// What the index holds of one version of a module.
#[derive(Default)]
pub struct Listing {
    names: Vec<String>,
    titles: Vec<String>,
    title_lengths: Vec<i32>,
    /// By stem and place.
    fields: BTreeMap<(String, i32), i16>,
}

impl Listing {
    pub fn add_module(&mut self, address: &str, index: &Index) {
        self.add(WHOLE_MODULE, Field::Title, &index.text("title"));
        self.add(WHOLE_MODULE, Field::Description, address);
        for name in BTreeSet::from_iter(index.names().take(MOST_INDEX_LINES)) {
            let field = match name.split('_').next() {
                Some("title") if name == "title" => continue,
                Some("title" | "keywords") => Field::Keywords,
                Some("description" | "domain" | "level") => Field::Description,
                _ => continue,
            };
            self.add(WHOLE_MODULE, field, &index.text(name));
        }
    }

    pub fn add_exercises(&mut self, module: &Module, exercises: &[oef::Entry]) {
        for (place, exercise) in (1..).zip(exercises) {
            let title = String::from_iter(exercise.title.replace(char::is_control, " ").chars().take(LONGEST_TITLE));
            let wording = module.wording(&exercise.name).unwrap_or_default();
            self.add(place, Field::Title, &title);
            self.add(place, Field::Keywords, &wording.keywords);
            self.add(place, Field::Description, &format!("{} {}", exercise.name, wording.description));
            self.add(place, Field::Statement, &wording.statement);
            self.names.push(exercise.name.replace('\0', ""));
            self.title_lengths.push(words::split(&title).len() as i32);
            self.titles.push(title);
        }
    }

    fn add(&mut self, place: i32, field: Field, text: &str) {
        for word in words::split(text).iter().take(MOST_WORDS_IN_FIELD) {
            *self.fields.entry((words::stem(word), place)).or_default() |= field as i16;
        }
    }

    /// Does nothing unless `version` is the current one of a playable module, and is yet to be indexed.
    pub async fn store(&self, transaction: &mut Transaction, address: &str, version: i64) -> Result<()> {
        sqlx::query!(
            "DELETE FROM search_listings USING modules
             WHERE modules.id = module_id AND address = $1 AND search_listings.version_id <> modules.version_id",
            address
        )
        .execute(&mut **transaction)
        .await?;
        let (stems, places): (Vec<&str>, Vec<i32>) = self.fields.keys().map(|(stem, place)| (&**stem, *place)).unzip();
        sqlx::query!(
            "WITH listing AS (
                 INSERT INTO search_listings (module_id, version_id, names, titles, title_lengths)
                 SELECT id, version_id, $3, $4, $5 FROM modules WHERE address = $1 AND version_id = $2 AND playable
                 ON CONFLICT DO NOTHING RETURNING module_id)
             INSERT INTO search_words (module_id, stem, places, fields)
             SELECT module_id, stem, array_agg(place), array_agg(fields)
             FROM listing, unnest($6::text[], $7::integer[], $8::smallint[]) AS word (stem, place, fields)
             GROUP BY module_id, stem",
            address,
            version,
            &self.names,
            &self.titles,
            &self.title_lengths,
            stems as _,
            &places,
            &Vec::from_iter(self.fields.values().copied())
        )
        .execute(&mut **transaction)
        .await?;
        Ok(())
    }
}
