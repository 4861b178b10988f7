//! The ranked search of single exercises.

pub mod backlog;
pub mod index;
mod lookup;
mod ranking;
mod terms;
mod words;

use std::collections::{BTreeSet, HashSet};

use self::terms::Span;
use super::{Entry, Search};
use crate::{
    base::{caller::Caller, error::Result},
    database::{Database, Transaction},
    schools::School,
};

/// In characters.
const LONGEST_QUERY: usize = 300;
const MOST_WORDS: usize = 10;

/// An OEF exercise, or a script module.
pub struct Hit {
    pub module: Entry,
    /// The name of an OEF exercise.
    pub exercise: Option<String>,
    pub title: String,
}

pub struct Hits {
    pub page: Vec<Hit>,
    pub total: i64,
}

/// One page of the exercises that the caller may see, best first. `preferred_language` may be empty.
pub async fn exercises(
    database: &Database,
    school: &School,
    caller: Option<&Caller>,
    search: &Search<'_>,
    preferred_language: &str,
    page_size: usize,
) -> Result<Hits> {
    school.admit(caller)?;
    let mut typed = words::split(&String::from_iter(search.words.chars().take(LONGEST_QUERY)));
    let mut seen = HashSet::new();
    typed.retain(|word| seen.insert(words::stem(word)));
    typed.truncate(MOST_WORDS);
    // A place means nothing once its module has been indexed again.
    let mut transaction = database.enter_snapshot(school.id).await?;
    let mut stems = Vec::from_iter(typed.iter().map(|word| words::stem(word)));
    let mut matches = lookup::matches(&mut transaction, caller, search, spans(&stems)).await?;
    let mut is_corrected = false;
    for (word, stem) in typed.iter().zip(&mut stems) {
        let is_known = terms::has_synonyms(stem) || matches.within(&Span::beginning(stem)).next().is_some();
        if !is_known && let Some(meant) = correction(&mut transaction, caller, search, word).await? {
            (*stem, is_corrected) = (meant, true);
        }
    }
    if is_corrected {
        matches = lookup::matches(&mut transaction, caller, search, spans(&stems)).await?;
    }
    let ranked = ranking::rank(&terms::of(&stems), &matches, preferred_language);
    let skipped = (search.page.saturating_sub(1) as usize).saturating_mul(page_size);
    let page = lookup::hits(&mut transaction, ranked.iter().copied().skip(skipped).take(page_size)).await?;
    Ok(Hits { page, total: ranked.len() as i64 })
}

fn spans(stems: &[String]) -> BTreeSet<Span> {
    terms::of(stems).into_iter().flatten().flat_map(|reading| reading.spans).collect()
}

/// The stem that was likeliest meant: a school term, or else the one in most modules.
async fn correction(
    transaction: &mut Transaction,
    caller: Option<&Caller>,
    search: &Search<'_>,
    word: &str,
) -> Result<Option<String>> {
    let near = BTreeSet::from_iter(words::respellings(word).iter().map(|word| words::stem(word)));
    let matches = lookup::matches(transaction, caller, search, near.iter().map(|stem| Span::exactly(stem)).collect());
    let postings = matches.await?.postings;
    let likelihood = |stem: &String| (terms::has_synonyms(stem), postings.get(stem).map_or(0, Vec::len));
    Ok(near.into_iter().max_by_key(likelihood).filter(|stem| likelihood(stem) != (false, 0)))
}
