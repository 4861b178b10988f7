//! WIMS's ways of cutting a text: words, items, lines and rows.

use std::borrow::Cow;

use super::brackets::{Brackets, split_group};

#[inline]
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// The first word, and all that follows it, the separating space included.
pub(crate) fn split_word(text: &str) -> (&str, &str) {
    let text = text.trim_ascii_start();
    text.split_at(text.bytes().position(is_space).unwrap_or(text.len()))
}

pub(crate) fn first_word(text: &str) -> &str {
    split_word(text).0
}

/// The first word, and the rest from its next word on.
pub(crate) fn head_and_rest(text: &str) -> (&str, &str) {
    let (head, rest) = split_word(text);
    (head, rest.trim_ascii_start())
}

/// Every place where `part` starts, overlapping ones included.
pub(crate) fn occurrences<'a>(text: &'a str, part: &'a str) -> impl Iterator<Item = usize> + 'a {
    let (text, part) = (text.as_bytes(), part.as_bytes());
    let starts = part.first().map(|&first| memchr::memchr_iter(first, text));
    starts.into_iter().flatten().filter(move |&at| text[at..].starts_with(part))
}

/// The units within which WIMS looks for a whole match.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Whole {
    Word,
    /// Between commas, even inside brackets.
    Item,
    Line,
    /// A name in a formula.
    Name,
}

impl Whole {
    /// The places where `part` stands whole in `text`.
    pub(crate) fn matches<'a>(self, text: &'a str, part: &'a str) -> impl Iterator<Item = usize> + 'a {
        let bytes = text.as_bytes();
        occurrences(text, part).filter(move |&at| self.bounds(&bytes[..at], &bytes[at + part.len()..]))
    }

    pub(crate) fn find(self, text: &str, part: &str) -> Option<usize> {
        self.matches(text, part).next()
    }

    fn bounds(self, before: &[u8], after: &[u8]) -> bool {
        let both = |before: &[u8], after: &[u8], is_edge: fn(u8) -> bool| {
            before.last().copied().is_none_or(is_edge) && after.first().copied().is_none_or(is_edge)
        };
        match self {
            Self::Word => both(before, after, is_space),
            Self::Line => both(before, after, |byte| byte == b'\n'),
            Self::Item => both(before.trim_ascii_end(), after.trim_ascii_start(), |byte| byte == b','),
            Self::Name => both(before, after, |byte| !is_name_byte(byte)) && after.first() != Some(&b'\''),
        }
    }
}

#[inline]
pub(crate) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The run of letters, digits and underscores that `text` starts with, and the rest.
pub(crate) fn split_name(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().position(|byte| !is_name_byte(byte)).unwrap_or(text.len()))
}

/// Cuts at the first whole `keyword`. What follows it loses its leading spaces.
pub(crate) fn split_keyword<'a>(text: &'a str, keyword: &str) -> Option<(&'a str, &'a str)> {
    let at = Whole::Word.find(text, keyword)?;
    Some((&text[..at], text[at + keyword.len()..].trim_ascii_start()))
}

/// Replaces the parts of `text` that start at `places` and are `length` long.
/// Gives up, with `None`, once the result is longer than `limit`.
pub(crate) fn replace_at(
    text: &str,
    places: impl Iterator<Item = usize>,
    length: usize,
    by: &str,
    limit: usize,
) -> Option<String> {
    let mut out = String::with_capacity(text.len() * if by.len() > length { 2 } else { 1 });
    let mut copied = 0;
    for at in places {
        if at >= copied {
            push_short(&mut out, &text[copied..at]);
            push_short(&mut out, by);
            copied = at + length;
        }
        if out.len() > limit {
            return None;
        }
    }
    Some(out + &text[copied..])
}

/// Cuts `text` at each one-byte separator that `find` reports from a place on. An empty text has no piece.
#[inline]
fn pieces(text: &str, mut find: impl FnMut(usize) -> Option<usize> + Clone) -> impl Iterator<Item = &str> + Clone {
    let mut next = (!text.is_empty()).then_some(0);
    std::iter::from_fn(move || {
        let start = next?;
        let end = find(start);
        next = end.map(|at| at + 1);
        Some(&text[start..end.unwrap_or(text.len())])
    })
}

/// The items with their spaces.
#[inline]
pub(crate) fn raw_items(text: &str) -> impl Iterator<Item = &str> + Clone {
    let mut brackets = Brackets::new(text);
    pieces(text, move |from| brackets.find_outside(from, ","))
}

#[inline]
pub(crate) fn items(text: &str) -> impl Iterator<Item = &str> + Clone {
    raw_items(text).map(str::trim_ascii)
}

/// Passes over up to `most` items, many bytes at a time, as long as no bracket opens.
/// Gives their number, and a list that has as many items as are left. Its first may be cut short.
fn skip_plain_items(text: &str, most: usize) -> (usize, &str) {
    const BLOCK: usize = 32;
    let (mut skipped, mut at) = (0, 0);
    // The last byte stays, since an empty list has no item at all.
    for block in text.as_bytes()[..text.len().saturating_sub(1)].as_chunks::<BLOCK>().0 {
        let count =
            |wanted: fn(u8) -> bool| usize::from(block.iter().fold(0, |sum, &byte| sum + u8::from(wanted(byte))));
        let commas = count(|byte| byte == b',');
        if skipped + commas > most || count(|byte| (byte == b'(') | (byte == b'[') | (byte == b'{')) > 0 {
            break;
        }
        (skipped, at) = (skipped + commas, at + BLOCK);
    }
    (skipped, &text[text.floor_char_boundary(at)..])
}

pub(crate) fn count_items(text: &str) -> usize {
    let (skipped, rest) = skip_plain_items(text, usize::MAX);
    skipped + raw_items(rest).count()
}

/// Item `number`, from 1, or nothing.
pub(crate) fn item(text: &str, number: usize) -> &str {
    let (skipped, rest) = number.checked_sub(2).map_or((0, text), |most| skip_plain_items(text, most));
    number.checked_sub(skipped + 1).and_then(|index| raw_items(rest).nth(index)).map_or("", str::trim_ascii)
}

/// The items, less a blank last one: how the commands that take a whole list see it.
pub(crate) fn listed_items(text: &str) -> Vec<&str> {
    let mut all = Vec::with_capacity(text.len().min(1024) / 2);
    all.extend(items(text));
    all.pop_if(|last| last.is_empty());
    all
}

/// The items as loops see them: a bracket that never closes takes all the rest.
pub(crate) fn loop_items(text: &str) -> impl Iterator<Item = &str> {
    let text = text.trim_ascii_end();
    let mut brackets = Brackets::new(text);
    pieces(text, move |from| brackets.search_outside(from, ",").unwrap_or(None)).map(str::trim_ascii)
}

pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split_ascii_whitespace()
}

/// The lines. A final newline does not open another.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    let text = text.strip_suffix('\n').filter(|rest| !rest.is_empty()).unwrap_or(text);
    pieces(text, |from| Some(from + memchr::memchr(b'\n', &text.as_bytes()[from..])?))
}

pub(crate) fn chars(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.char_indices().map(|(at, c)| &text[at..at + c.len_utf8()])
}

/// Puts each row on a line. The result is owned only if the rows were separated by `;`.
pub(crate) fn rows_to_lines(text: &str) -> Cow<'_, str> {
    if text.contains('\n') || !text.contains(';') {
        return text.into();
    }
    let mut out = String::with_capacity(text.len());
    let (mut at, mut copied, mut brackets) = (0, 0, Brackets::new(text));
    while let Some(byte) = text.as_bytes().get(at) {
        match byte {
            b'(' | b'[' | b'{' => at = brackets.closing(at).unwrap_or(at),
            b'&' => at += entity_length(&text.as_bytes()[at + 1..]),
            b';' => {
                out.push_str(&text[copied..at]);
                out.push('\n');
                copied = at + 1;
            }
            _ => {}
        }
        at += 1;
    }
    if copied == 0 { text.into() } else { (out + &text[copied..]).into() }
}

/// How many bytes after a `&` are taken for an entity, its closing byte included.
fn entity_length(after: &[u8]) -> usize {
    match after {
        [b'#', digits @ ..] => 2 + digits.iter().take(4).take_while(|byte| byte.is_ascii_digit()).count(),
        [first, ..] if first.is_ascii_alphabetic() => {
            1 + after.iter().take(13).take_while(|byte| byte.is_ascii_alphabetic()).count()
        }
        _ => 0,
    }
}

pub(crate) fn lines_to_rows(text: &str) -> String {
    let text = text.trim_ascii_end();
    let (indent, rows) = text.split_at(text.len() - text.trim_ascii_start().len());
    format!("{indent}{}", rows.replace('\n', ";"))
}

pub(crate) fn join<'a>(parts: impl IntoIterator<Item = &'a str>, separator: &str) -> String {
    let mut parts = parts.into_iter();
    let mut joined = String::with_capacity(256);
    joined.extend(parts.next());
    for part in parts {
        push_short(&mut joined, separator);
        push_short(&mut joined, part);
    }
    joined
}

/// Like `push_str`, and quicker for the single characters that scripts are full of.
#[inline]
pub(crate) fn push_short(out: &mut String, text: &str) {
    match *text.as_bytes() {
        [] => {}
        [byte] => out.push(char::from(byte & 0x7f)),
        _ => out.push_str(text),
    }
}

/// The words with one ASCII character between them.
pub(crate) fn join_words(text: &str, separator: u8) -> String {
    let text = text.trim_ascii().as_bytes();
    let is_space = |byte: u8| (byte == b' ') | ((b'\t'..=b'\r').contains(&byte) & (byte != 0x0b));
    let mut joined = Vec::from_iter(text.iter().map(|&byte| if is_space(byte) { separator } else { byte }));
    let doubled = || text.iter().zip(text.iter().skip(1)).map(|(&before, &byte)| is_space(before) & is_space(byte));
    if doubled().fold(false, |any, is_doubled| any | is_doubled) {
        let mut dropped = [false].into_iter().chain(doubled());
        joined.retain(|_| dropped.next() == Some(false));
    }
    String::from_utf8(joined).unwrap_or_default()
}

/// Makes each run of white space one space.
pub(crate) fn single_space(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if !c.is_ascii_whitespace() {
            out.push(c);
        } else if !out.ends_with(' ') {
            out.push(' ');
        }
    }
    out
}

pub(crate) fn no_space(text: &str) -> String {
    let mut out = text.to_owned();
    out.retain(|c| !c.is_ascii_whitespace() && c != '\u{a0}');
    out
}

/// The value of `name` in a list of `name=value` options, or the name itself if it has no value.
pub(crate) fn option(options: &str, name: &str) -> String {
    if !options.contains(name) {
        return String::new();
    }
    // With `=` as a tab and other white space as spaces, a name is a word wherever it stands.
    let spaced = options.replace(['\t', '\n', '\r'], " ").replace('=', "\t");
    let Some(at) = Whole::Word.find(&spaced, name) else { return String::new() };
    let after = &spaced[at + name.len()..];
    let value = after.trim_ascii_start();
    if !after[..after.len() - value.len()].contains('\t') {
        return name.to_owned();
    }
    let quoted = value.strip_prefix('"').and_then(|rest| rest.split_once('"'));
    quoted.or_else(|| split_group(value)).map_or(first_word(value), |(inside, _)| inside).to_owned()
}

/// The lines of a file with their numbers, continued lines being joined.
pub(crate) fn logical_lines(text: &str) -> impl Iterator<Item = (u32, Cow<'_, str>)> {
    let mut lines = (1..).zip(text.split('\n')).take(if text.is_empty() { 0 } else { usize::MAX });
    std::iter::from_fn(move || {
        let (number, first) = lines.next()?;
        let mut line = Cow::from(first);
        while line.ends_with('\\')
            && let Some((_, next)) = lines.next()
        {
            let joined = line.to_mut();
            joined.pop();
            joined.extend(["\n", next]);
        }
        Some((number, line))
    })
}

/// Up to `count` characters, after the first `skipped`.
pub(crate) fn characters(text: &str, skipped: usize, count: usize) -> &str {
    let offset = |text: &str, index| text.char_indices().nth(index).map_or(text.len(), |(at, _)| at);
    let rest = &text[offset(text, skipped)..];
    &rest[..offset(rest, count)]
}
