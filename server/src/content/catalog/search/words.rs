//! From text to stems. One rule serves every language, since a query does not say which it is in.
//!
//! The index holds these stems, so a change here needs a migration that empties `search_listings`.

use std::{collections::HashSet, sync::LazyLock};

use crate::base::input;

const LONGEST_WORD: usize = 30;
/// A shorter word is one slip away from too many others.
const SHORTEST_MISSPELT: usize = 4;
/// Each ending, what replaces it, and how many letters must come before it.
const PLURALS: [(&str, &str, usize); 6] =
    [("eaux", "eau", 1), ("aux", "al", 2), ("eux", "eu", 1), ("ies", "y", 3), ("ie", "y", 3), ("s", "", 3)];
/// What makes a word of the same family, once the plural and the final `e` are gone.
const ENDINGS: [&str; 12] = ["ation", "ement", "iqu", "ical", "ic", "ing", "ity", "it", "ed", "er", "at", "y"];
const SHORTEST_ROOT: usize = 5;

static STOP_WORDS: LazyLock<HashSet<&str>> =
    LazyLock::new(|| include_str!("stop_words.txt").split_whitespace().collect());

/// The words that carry meaning, in lower-case ASCII.
pub fn split(text: &str) -> Vec<String> {
    let folded = input::folded(text);
    let is_kept = |word: &&str| match word.as_bytes() {
        [] => false,
        [only] => only.is_ascii_digit(),
        _ => word.len() <= LONGEST_WORD && !STOP_WORDS.contains(word),
    };
    folded.split(|c: char| !c.is_ascii_alphanumeric()).filter(is_kept).map(From::from).collect()
}

pub fn stems(text: &str) -> Vec<String> {
    split(text).iter().map(|word| stem(word)).collect()
}

pub fn stem(word: &str) -> String {
    fn cut<'w>(word: &'w str, ending: &str, shortest: usize) -> Option<&'w str> {
        word.strip_suffix(ending).filter(|rest| rest.len() >= shortest)
    }
    let singular = PLURALS
        .into_iter()
        .find_map(|(plural, singular, shortest)| Some(cut(word, plural, shortest)?.to_owned() + singular));
    let mut root = singular.as_deref().unwrap_or(word);
    root = cut(root, "ee", 4).or_else(|| cut(root, "e", 4)).unwrap_or(root);
    root = ENDINGS.iter().find_map(|ending| cut(root, ending, SHORTEST_ROOT)).unwrap_or(root);
    // French doubles letters that English does not, and they are the commonest slip in both.
    let mut letters = Vec::from_iter(root.chars());
    if letters.len() > 4 {
        letters.dedup_by(|left, right| left == right && left.is_alphabetic());
    }
    letters.into_iter().collect()
}

/// The words that are one slip away: a letter missing, added, wrong, or swapped with the next.
pub fn respellings(word: &str) -> Vec<String> {
    if word.len() < SHORTEST_MISSPELT || !word.bytes().all(|byte| byte.is_ascii_lowercase()) {
        return Vec::new();
    }
    let mut found = Vec::new();
    for (before, after) in (0..=word.len()).map(|at| word.split_at(at)) {
        found.extend(('a'..='z').map(|letter| format!("{before}{letter}{after}")));
        let Some((first, rest)) = after.split_at_checked(1) else { continue };
        found.push(format!("{before}{rest}"));
        found.extend(('a'..='z').map(|letter| format!("{before}{letter}{rest}")));
        found.extend(rest.split_at_checked(1).map(|(second, rest)| format!("{before}{second}{first}{rest}")));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_forms_of_a_word_share_a_stem() {
        for forms in [
            "Dérivées dériver DERIVATION",
            "décimaux décimale decimals",
            "tableau tableaux",
            "égal égaux égales",
            "jeu jeux",
            "probabilités probability probabilities",
            "géométrie géométrique geometry",
            "développer développement",
        ] {
            assert_eq!(HashSet::<String>::from_iter(stems(forms)).len(), 1, "{:?}", stems(forms));
        }
        assert_eq!(split("L’aire d'un carré\0 ?!"), ["aire", "carre"]);
    }

    #[test]
    fn each_kind_of_slip_is_undone() {
        for slip in ["ircle", "circlle", "sircle", "cirlce"] {
            assert!(respellings(slip).contains(&"circle".to_owned()), "{slip}");
        }
        assert!(respellings("2024").is_empty());
    }
}
