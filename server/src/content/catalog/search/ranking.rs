//! Putting the exercises that match in order.

use std::collections::{BTreeMap, HashMap};

use super::{
    index::{Field, WHOLE_MODULE},
    lookup::{Matches, Place},
    terms::{Span, Term},
};
use crate::content::catalog::PAGE_SIZE;

/// What a word is worth in each field: an exercise's own, and its module's.
const FIELDS: [(Field, f32, f32); 4] = [
    (Field::Title, 1.0, 0.6),
    (Field::Keywords, 0.5, 0.3),
    (Field::Description, 0.3, 0.25),
    (Field::Statement, 0.35, 0.0),
];
/// A script module is its own exercise, and has no other words to be found by.
const SCRIPT_MODULE: f32 = 1.3;
/// The most that a title gains by saying nothing but the query.
const EXACT_TITLE: f32 = 0.3;
const OTHER_LANGUAGE: f32 = 0.6;
/// What an exercise loses for each better one of its module.
const REPETITION: f32 = 0.05;
const MOST_OF_MODULE_ON_FIRST_PAGE: usize = PAGE_SIZE as usize / 2;
/// An exercise is left out if it has less of the query than this, beside the one that has most.
const LEAST_COVERAGE: f32 = 0.5;

/// How well one exercise has one word.
#[derive(Clone, Copy, Default)]
struct Strength {
    worth: f32,
    is_in_title: bool,
}

/// Sums over the words of the query.
#[derive(Default)]
struct Tally {
    worth: f32,
    coverage: f32,
    title_words: f32,
}

struct Ranked {
    place: Place,
    score: f32,
    is_faulty: bool,
    /// How many of its module come before it.
    repeats: usize,
}

/// Best first.
pub fn rank(terms: &[Term], matches: &Matches, preferred_language: &str) -> Vec<Place> {
    let tallies = tally(terms, matches);
    let fullest = tallies.values().map(|tally| tally.coverage).fold(0.0, f32::max);
    let kept = tallies.into_iter().filter(|(_, tally)| tally.coverage >= fullest * LEAST_COVERAGE);
    let mut ranked = Vec::from_iter(kept.filter_map(|((id, place), tally)| {
        let module = matches.modules.get(&id)?;
        let title_length = usize::try_from(place - 1).ok().and_then(|at| module.title_lengths.get(at));
        let exactness = title_length.map_or(0.0, |length| (tally.title_words / (*length).max(1) as f32).min(1.0));
        let language = if module.language == preferred_language { 1.0 } else { OTHER_LANGUAGE };
        let score = tally.worth * (tally.coverage / fullest).powi(2) * (1.0 + EXACT_TITLE * exactness) * language;
        Some(Ranked { place: (id, place), score, is_faulty: module.faulty_places.contains(&place), repeats: 0 })
    }));
    sort(&mut ranked);
    let mut counts = HashMap::<i64, usize>::new();
    for each in &mut ranked {
        let count = counts.entry(each.place.0).or_default();
        (each.repeats, each.score) = (*count, each.score / (1.0 + REPETITION * *count as f32));
        *count += 1;
    }
    sort(&mut ranked);
    let leads = |each: &mut Ranked| !each.is_faulty && each.repeats < MOST_OF_MODULE_ON_FIRST_PAGE;
    let first_page = Vec::from_iter(ranked.extract_if(.., leads).take(PAGE_SIZE as usize));
    first_page.into_iter().chain(ranked).map(|each| each.place).collect()
}

fn sort(ranked: &mut [Ranked]) {
    ranked.sort_by(|left, right| left.is_faulty.cmp(&right.is_faulty).then(right.score.total_cmp(&left.score)));
}

fn tally(terms: &[Term], matches: &Matches) -> BTreeMap<Place, Tally> {
    let found = Vec::from_iter(terms.iter().map(|term| of_term(term, matches)));
    let total = found.iter().map(HashMap::len).sum::<usize>() as f32;
    let mut tallies = BTreeMap::<Place, Tally>::new();
    for strengths in found {
        // The rarer words of a query say more of what is wanted.
        let rarity = (1.0 + total / strengths.len().max(1) as f32).ln();
        for (place, strength) in strengths {
            let tally = tallies.entry(place).or_default();
            // The root makes two fair matches worth more than a strong one and a weak one.
            tally.worth += rarity * strength.worth.sqrt();
            tally.coverage += rarity;
            tally.title_words += f32::from(strength.is_in_title);
        }
    }
    tallies
}

/// The best reading in each exercise. A phrase is as strong as its weakest word.
fn of_term(term: &Term, matches: &Matches) -> HashMap<Place, Strength> {
    let mut best = HashMap::<Place, Strength>::new();
    for reading in term {
        let mut spans = reading.spans.iter().map(|span| of_span(span, matches));
        let (first, others) = (spans.next().unwrap_or_default(), Vec::from_iter(spans));
        for (place, strength) in first {
            let weakest = others.iter().try_fold(strength, |weakest, other| {
                other.get(&place).map(|other| if other.worth < weakest.worth { *other } else { weakest })
            });
            let Some(Strength { worth, is_in_title }) = weakest else { continue };
            let best = best.entry(place).or_default();
            best.worth = best.worth.max(worth * reading.worth);
            best.is_in_title |= is_in_title;
        }
    }
    best
}

fn of_span(span: &Span, matches: &Matches) -> HashMap<Place, Strength> {
    // The bits of the exercise's own fields, and of its module's.
    let mut found = HashMap::<Place, (i16, i16)>::new();
    for posting in matches.within(span) {
        let count = matches.modules.get(&posting.module).map_or(0, |module| module.title_lengths.len()) as i32;
        for &(place, fields) in &posting.places {
            if place == WHOLE_MODULE {
                (count.min(1)..=count).for_each(|place| found.entry((posting.module, place)).or_default().1 |= fields);
            } else {
                found.entry((posting.module, place)).or_default().0 |= fields;
            }
        }
    }
    let strength = |place: i32, (own, inherited): (i16, i16)| {
        let worth_in = |fields: i16, field: Field, worth: f32| if fields & field as i16 == 0 { 0.0 } else { worth };
        let each = FIELDS
            .map(|(field, of_own, of_module)| worth_in(own, field, of_own) + worth_in(inherited, field, of_module));
        let scale = if place == WHOLE_MODULE { SCRIPT_MODULE } else { 1.0 };
        Strength { worth: scale * each.iter().sum::<f32>(), is_in_title: own & Field::Title as i16 != 0 }
    };
    found.into_iter().map(|(place, fields)| (place, strength(place.1, fields))).collect()
}
