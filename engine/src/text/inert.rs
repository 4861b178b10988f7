//! Typed text that cannot act.
//!
//! OPUS, Meta-HTML and WMLScript receive a learner's text with each character that could open a
//! tag, a call or an escape replaced by a stand-in, one of Unicode's noncharacters. No parser gives
//! those a meaning, and they follow the text through every cut, join and database. Comparisons
//! and searches see through them, and a page shows them escaped.

use std::borrow::Cow;
use std::ops::Range;

use crate::error::Result;
use crate::limits::Budget;

const ACTIVE: [char; 12] = ['%', '<', '>', '"', '\'', '&', '$', '\\', '[', ']', '(', ';'];
/// The first stand-in. The others follow, in the order of [`ACTIVE`].
pub(crate) const PERCENT: char = '\u{fdd0}';
/// A character that no typed text holds.
pub(crate) const SEPARATOR: char = '\u{fdef}';

fn original(c: char) -> Option<char> {
    ACTIVE.get((c as usize).checked_sub(PERCENT as usize)?).copied()
}

fn has_stand_ins(text: &str) -> bool {
    !text.is_ascii() && text.chars().any(|c| original(c).is_some())
}

pub(crate) fn could_act(text: &str) -> bool {
    text.contains(ACTIVE)
}

pub(crate) fn mark(text: &str) -> String {
    let stand_in = |c| match ACTIVE.iter().position(|&active| active == c) {
        Some(place) => char::from_u32(PERCENT as u32 + place as u32),
        None => (c != SEPARATOR).then_some(c),
    };
    text.chars().map(|c| stand_in(c).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

pub(crate) fn plain_char(c: char) -> char {
    original(c).unwrap_or(c)
}

/// The text as it was typed.
pub(crate) fn plain(text: &str) -> Cow<'_, str> {
    if has_stand_ins(text) { text.chars().map(plain_char).collect() } else { text.into() }
}

/// Markup in which the typed parts are text, for a browser and for a WIMS script.
pub(crate) fn to_html(markup: String) -> String {
    if !has_stand_ins(&markup) {
        return markup;
    }
    let mut html = String::with_capacity(markup.len());
    for c in markup.chars() {
        match original(c) {
            Some('$') => html.push_str("&#36;"),
            Some('\\') => html.push_str("&#92;"),
            Some(typed) => super::html::push_escaped(&mut html, typed.encode_utf8(&mut [0; 4])),
            None => html.push(c),
        }
    }
    html
}

/// A text to search as it was typed, and to cut with its stand-ins kept.
pub(crate) struct Haystack<'a> {
    marked: &'a str,
    pub(crate) plain: Cow<'a, str>,
    /// Where the stand-ins were, in `plain`.
    places: Vec<usize>,
}

impl<'a> Haystack<'a> {
    const GROWTH: usize = PERCENT.len_utf8() - 1;

    pub(crate) fn new(marked: &'a str) -> Self {
        let stand_ins = marked.match_indices(|c| original(c).is_some()).enumerate();
        let places = stand_ins.map(|(earlier, (at, _))| at - earlier * Self::GROWTH).collect();
        Self { marked, plain: plain(marked), places }
    }

    pub(crate) fn slice(&self, range: Range<usize>) -> &'a str {
        let moved = |at| at + Self::GROWTH * self.places.partition_point(|&place| place < at);
        &self.marked[moved(range.start)..moved(range.end)]
    }

    pub(crate) fn tail(&self, from: usize) -> &'a str {
        self.slice(from..self.plain.len())
    }
}

pub(crate) fn split<'a>(text: &'a str, separator: &str) -> Vec<&'a str> {
    let (haystack, mut from, mut pieces) = (Haystack::new(text), 0, Vec::new());
    for (at, found) in haystack.plain.match_indices(&*plain(separator)) {
        pieces.push(haystack.slice(from..at));
        from = at + found.len();
    }
    pieces.push(haystack.tail(from));
    pieces
}

/// How many characters come before the first `needle`.
pub(crate) fn position(text: &str, needle: &str) -> Option<usize> {
    let text = plain(text);
    text.find(&*plain(needle)).map(|at| text[..at].chars().count())
}

pub(crate) fn replace(text: &str, old: &str, new: &str, budget: &Budget) -> Result<String> {
    let pieces = if old.is_empty() { vec![text] } else { split(text, old) };
    budget.check_output(new.len().saturating_mul(pieces.len() - 1))?;
    Ok(pieces.join(new))
}

#[cfg(test)]
mod tests {
    use super::{mark, plain, position, split, to_html};

    #[test]
    fn typed_text_is_searched_as_typed_and_shown_as_text() {
        let page = format!("<b>{}</b>", mark("é<i>;x<3"));
        assert_eq!(plain(&page), "<b>é<i>;x<3</b>");
        assert_eq!(position(&page, "x<3"), Some(8));
        let pieces: Vec<_> = split(&page, ";").into_iter().map(|piece| to_html(piece.to_owned())).collect();
        assert_eq!(pieces, ["<b>é&lt;i&gt;", "x&lt;3</b>"]);
    }
}
