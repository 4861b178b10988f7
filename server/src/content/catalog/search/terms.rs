//! What a query asks for: each of its words, with the other ways to say it.

use std::{collections::HashSet, sync::LazyLock};

use super::words;

/// How much a match counts, beside one of the word as typed.
const SYNONYM: f32 = 0.8;
const BEGINNING: f32 = 0.55;
const SHORTEST_BEGINNING: usize = 5;

/// Groups of phrases, as stems.
static SYNONYMS: LazyLock<Vec<Vec<Vec<String>>>> = LazyLock::new(|| {
    let lines = include_str!("synonyms.txt").lines().filter(|line| !line.starts_with('#'));
    lines.map(|line| line.split(',').map(words::stems).filter(|phrase| !phrase.is_empty()).collect()).collect()
});

/// The stems from `first` to `last`, in the order of their bytes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub first: String,
    pub last: String,
}

impl Span {
    pub fn exactly(stem: &str) -> Self {
        Self { first: stem.to_owned(), last: stem.to_owned() }
    }

    /// With the longer words that it begins, unless it is so short that they have nothing to do with it.
    pub fn beginning(stem: &str) -> Self {
        let tail = if stem.len() < SHORTEST_BEGINNING { "" } else { "~" };
        Self { first: stem.to_owned(), last: format!("{stem}{tail}") }
    }
}

/// One way to match a word of the query. An exercise must have every span.
pub struct Reading {
    pub spans: Vec<Span>,
    pub worth: f32,
}

/// The readings of one word.
pub type Term = Vec<Reading>;

pub fn has_synonyms(stem: &str) -> bool {
    static STEMS: LazyLock<HashSet<&str>> =
        LazyLock::new(|| SYNONYMS.iter().flatten().flatten().map(String::as_str).collect());
    STEMS.contains(stem)
}

/// The synonym of a phrase stands for each word of it.
pub fn of(stems: &[String]) -> Vec<Term> {
    let own = |stem: &String| {
        let readings = [(Span::exactly(stem), 1.0), (Span::beginning(stem), BEGINNING)];
        Vec::from(readings.map(|(span, worth)| Reading { spans: vec![span], worth }))
    };
    let mut terms = Vec::from_iter(stems.iter().map(own));
    let mut covered = 0;
    for start in 0..stems.len() {
        let phrases = SYNONYMS.iter().flat_map(|group| group.iter().map(move |phrase| (group, phrase)));
        let typed = Vec::from_iter(phrases.filter(|(_, phrase)| stems[start..].starts_with(phrase)));
        // A word inside a longer phrase loses its own meaning, as in "square root".
        let longest = typed.iter().map(|(_, phrase)| phrase.len()).max().filter(|length| start + length > covered);
        for (group, phrase) in typed.into_iter().filter(|(_, phrase)| Some(phrase.len()) == longest) {
            covered = start + phrase.len();
            for term in &mut terms[start..covered] {
                term.extend(group.iter().filter(|other| *other != phrase).map(|other| Reading {
                    spans: other.iter().map(|stem| Span::exactly(stem)).collect(),
                    worth: SYNONYM,
                }));
            }
        }
    }
    terms
}
