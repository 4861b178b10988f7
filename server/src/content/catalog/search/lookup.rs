//! Reading the index. Every query that a search makes is here.

use std::collections::{BTreeMap, BTreeSet};

use super::{Hit, index::Field, terms::Span};
use crate::{
    base::{
        caller::{Caller, Role},
        error::Result,
    },
    content::catalog::{self, Entry, Search, sharing::Audience},
    database::Transaction,
};

/// A module's id, and a place in it.
pub type Place = (i64, i32);

/// Where one stem is in one module.
pub struct Posting {
    pub module: i64,
    /// Each place, with the bits of its fields.
    pub places: Vec<(i32, i16)>,
}

pub struct Candidate {
    pub language: String,
    /// Of its exercises. Empty for a script module.
    pub title_lengths: Vec<i32>,
    pub faulty_places: Vec<i32>,
}

/// The part of the index that one caller's search reaches.
#[derive(Default)]
pub struct Matches {
    pub postings: BTreeMap<String, Vec<Posting>>,
    pub modules: BTreeMap<i64, Candidate>,
}

impl Matches {
    pub fn within<'m>(&'m self, span: &Span) -> impl Iterator<Item = &'m Posting> + use<'m> {
        self.postings.range(span.first.clone()..=span.last.clone()).flat_map(|(_, postings)| postings)
    }
}

/// Where these stems are, in the modules that pass the filters and that the caller may see.
pub async fn matches(
    transaction: &mut Transaction,
    caller: Option<&Caller>,
    filters: &Search<'_>,
    spans: BTreeSet<Span>,
) -> Result<Matches> {
    let (account, role) = catalog::viewer(caller);
    // Of the spans that start together, the last is the widest.
    let widest = BTreeMap::from_iter(spans.into_iter().map(|span| (span.first, span.last)));
    let (firsts, lasts): (Vec<_>, Vec<_>) = widest.into_iter().unzip();
    // The planner overrates many short scans, and would spend longer compiling the query than running it.
    sqlx::raw_sql("SET LOCAL jit = off").execute(&mut **transaction).await?;
    // OFFSET 0 keeps one index scan for each span, whatever the planner guesses of their widths.
    let words = sqlx::query!(
        "SELECT stem, module_id, places, fields FROM unnest($1::text[], $2::text[]) AS span (first, last),
         LATERAL (SELECT * FROM search_words WHERE stem BETWEEN span.first AND span.last OFFSET 0) AS word",
        &firsts,
        &lasts
    );
    let words = words.fetch_all(&mut **transaction).await?;
    let ids = Vec::from_iter(BTreeSet::from_iter(words.iter().map(|word| word.module_id)));
    // Testing the audience first spares most calls of `may_see`, which would take longer than all the rest.
    let modules = sqlx::query!(
        r#"SELECT id, language, title_lengths,
                  CASE WHEN faults = '[]' THEN '{}' ELSE ARRAY(
                      SELECT coalesce(array_position(names, fault->>'exercise'), 0) FROM jsonb_array_elements(faults) AS fault)
                  END AS "faulty_places!"
           FROM modules JOIN search_listings ON module_id = id
           WHERE id = ANY($1) AND (audience = 'school' OR may_see(modules, $2, $3))
             AND $4 IN ('', language) AND ($5 = '' OR $5 = ANY(levels)) AND ($6 = '' OR $6 = ANY(subjects))"#,
        &ids,
        account,
        role as Role,
        filters.language,
        filters.level,
        filters.subject
    );
    let mut matches = Matches::default();
    for row in modules.fetch_all(&mut **transaction).await? {
        let (language, title_lengths, faulty_places) = (row.language, row.title_lengths, row.faulty_places);
        matches.modules.insert(row.id, Candidate { language, title_lengths, faulty_places });
    }
    // A statement's variables hold answers too, which a learner could otherwise try out here.
    let readable = if role >= Role::Teacher { !0 } else { !(Field::Statement as i16) };
    for word in words.into_iter().filter(|word| matches.modules.contains_key(&word.module_id)) {
        let places = word.places.into_iter().zip(word.fields.into_iter().map(|fields| fields & readable));
        let places = Vec::from_iter(places.filter(|(_, fields)| *fields != 0));
        if !places.is_empty() {
            matches.postings.entry(word.stem).or_default().push(Posting { module: word.module_id, places });
        }
    }
    Ok(matches)
}

/// What to show of these places, in their order.
pub async fn hits(transaction: &mut Transaction, places: impl Iterator<Item = Place>) -> Result<Vec<Hit>> {
    let (modules, places): (Vec<_>, Vec<_>) = places.unzip();
    let rows = sqlx::query!(
        r#"SELECT address, title, description, language, audience AS "audience: Audience",
                  names[place] AS exercise, coalesce(titles[place], title) AS "own_title!"
           FROM unnest($1::bigint[], $2::integer[]) WITH ORDINALITY AS hit (module_id, place, rank)
           JOIN search_listings USING (module_id) JOIN modules ON id = module_id ORDER BY rank"#,
        &modules,
        &places
    );
    let hits = rows.fetch_all(&mut **transaction).await?.into_iter().map(|row| Hit {
        exercise: row.exercise,
        title: row.own_title,
        module: Entry {
            address: row.address,
            title: row.title,
            description: row.description,
            language: row.language,
            audience: row.audience,
        },
    });
    Ok(hits.collect())
}
