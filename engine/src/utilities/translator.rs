//! `translator`: replaces words and phrases from a dictionary.

use std::collections::HashMap;

use crate::error::Result;
use crate::limits::Budget;

/// Lines of the form `phrase:translation`.
#[derive(Default)]
pub(crate) struct Dictionary<'t> {
    entries: HashMap<&'t str, &'t str>,
    longest: usize,
}

impl<'t> Dictionary<'t> {
    pub(crate) fn parse(text: &'t str) -> Self {
        let entries = text.lines().rev().filter_map(|line| line.split_once(':'));
        let entries = HashMap::from_iter(entries.map(|(phrase, translation)| (phrase.trim(), translation)));
        Self { longest: entries.keys().map(|phrase| phrase.len()).max().unwrap_or(0), entries }
    }

    /// The longest phrase that opens `text` and stops where `may_end` allows: its length, and its translation.
    fn opening(
        &self,
        text: &str,
        may_end: impl Fn(&str) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<(usize, &'t str)>> {
        for end in (1..=self.longest.min(text.len())).rev().filter(|end| text.get(*end..).is_some_and(&may_end)) {
            budget.work(end)?;
            if let Some(translation) = self.entries.get(&text[..end]) {
                return Ok(Some((end, translation)));
            }
        }
        Ok(None)
    }
}

pub(crate) struct Translator<'t> {
    pub(crate) phrases: Dictionary<'t>,
    /// Endings to replace first, which are spelt backwards.
    pub(crate) suffixes: Dictionary<'t>,
    /// What stands for a word that the dictionary lacks. `None` leaves the word.
    pub(crate) unknown: Option<&'t str>,
    pub(crate) keeps_lines: bool,
}

/// The length of the letters and digits that open `text`, with the hyphens and apostrophes between them.
fn word_length(text: &str) -> usize {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let goes_on = |(at, c): &(usize, char)| is_letter(*c) || "-'".contains(*c) && text[at + 1..].starts_with(is_letter);
    text.char_indices().find(|next| !goes_on(next)).map_or(text.len(), |(at, _)| at)
}

/// Copies what comes before the next word, and tells whether there is one.
fn reach_word(rest: &mut &str, out: &mut String) -> bool {
    let (between, from_word) = rest.split_at(rest.find(char::is_alphanumeric).unwrap_or(rest.len()));
    out.push_str(between);
    *rest = from_word;
    !rest.is_empty()
}

impl Translator<'_> {
    pub(crate) fn translate(&self, text: &str, budget: &mut Budget) -> Result<String> {
        let text = self.with_plain_endings(&self.with_single_spaces(text), budget)?;
        let (mut translated, mut rest) = (String::new(), &text[..]);
        while reach_word(&mut rest, &mut translated) {
            let word = &rest[..word_length(rest)];
            let found = self.phrases.opening(rest, |after| word_length(after) == 0, budget)?;
            let unknown = self.unknown.filter(|_| !word.contains(['-', '\'']));
            let (length, replacement) = found.unwrap_or((word.len(), unknown.unwrap_or(word)));
            translated.push_str(replacement);
            budget.check_value(translated.len())?;
            rest = &rest[length..];
            if found.is_none() && replacement.is_empty() {
                rest = rest.trim_start_matches(' ');
            }
        }
        Ok(translated)
    }

    fn with_single_spaces(&self, text: &str) -> String {
        let is_blank = |c: char| c.is_ascii_whitespace() && !(self.keeps_lines && c == '\n');
        let mut characters = Vec::from_iter(text.chars().map(|c| if is_blank(c) { ' ' } else { c }));
        characters.dedup_by(|next, previous| *next == ' ' && *previous == ' ');
        String::from_iter(characters)
    }

    fn with_plain_endings(&self, mut rest: &str, budget: &mut Budget) -> Result<String> {
        let mut plain = String::new();
        while reach_word(&mut rest, &mut plain) {
            let (word, after) = rest.split_at(word_length(rest));
            let backwards = String::from_iter(word.chars().rev());
            let (length, ending) =
                self.suffixes.opening(&backwards, |stem| !stem.is_empty(), budget)?.unwrap_or((0, ""));
            plain.extend([&word[..word.len() - length], ending]);
            budget.check_value(plain.len())?;
            rest = after;
        }
        Ok(plain)
    }
}
