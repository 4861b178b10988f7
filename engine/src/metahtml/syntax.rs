//! Finding tags, their arguments and their bodies.

use std::ops::Range;
use std::sync::OnceLock;

use super::tags::{self, Builtin};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::runtime::usage::DEEPEST_SYNTAX;

/// With its tag, once that is parsed.
const OPENING_SIZE: usize = 4 * size_of::<Opening>();
const MOST_ARGUMENTS: usize = 10_000;

#[derive(Default)]
pub(super) struct Source {
    pub(super) text: String,
    pub(super) openings: Vec<Opening>,
    /// For a file: its path, and where comments took a line away.
    file: Option<(String, Vec<usize>)>,
}

/// A `<name` or a `</name`.
pub(super) struct Opening {
    pub(super) at: usize,
    /// In lower case, with its slash.
    pub(super) name: String,
    pub(super) builtin: Option<&'static Builtin>,
    tag: OnceLock<Option<Box<Tag>>>,
    closing: OnceLock<Option<Range<usize>>>,
}

pub(super) struct Tag {
    /// What lies between the name and the `>`.
    pub(super) inside: Range<usize>,
    pub(super) arguments: Vec<Argument>,
}

pub(super) struct Argument {
    pub(super) key: Option<Source>,
    /// Without its quotes and escapes.
    pub(super) value: Source,
}

fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || "-_:.%*?+".contains(c)
}

/// The name of the tag that `text`, which follows a `<`, could open or close.
fn tag_name(text: &str) -> Option<&str> {
    let slash = usize::from(text.starts_with('/'));
    let length = slash + text[slash..].find(|c| !is_name_part(c))?;
    let is_ended = text[length..].starts_with(|c: char| c == '>' || c == '/' || c.is_ascii_whitespace());
    (is_ended && text[slash..].starts_with(|c: char| c.is_alphabetic() || c == '_')).then(|| &text[..length])
}

impl Source {
    pub(super) fn new(text: String) -> Self {
        let opening = |(at, _)| {
            let name = tag_name(&text[at + 1..])?.to_ascii_lowercase();
            Some(Opening { at, builtin: tags::find(&name), name, tag: OnceLock::new(), closing: OnceLock::new() })
        };
        Self { openings: text.match_indices('<').filter_map(opening).collect(), text, file: None }
    }

    /// What an author wrote, less its `;;;` comments.
    pub(super) fn written(path: Option<&str>, mut rest: &str) -> Self {
        let (mut text, mut lost_lines) = (String::new(), Vec::new());
        while let Some((code, comment)) = rest.split_once(";;;") {
            text.push_str(code);
            lost_lines.push(text.len());
            rest = comment.split_once('\n').map_or("", |(_, next)| next);
        }
        Self { file: path.map(|path| (path.to_owned(), lost_lines)), ..Self::new(text + rest) }
    }

    pub(super) fn size(&self) -> usize {
        self.text.len() + self.openings.len() * OPENING_SIZE
    }

    /// The [`size`](Self::size) that a source made of `text` would have.
    pub(super) fn size_for(text: &str) -> usize {
        text.len()
            + text.match_indices('<').filter(|(at, _)| tag_name(&text[at + 1..]).is_some()).count() * OPENING_SIZE
    }

    pub(super) fn whole(&self) -> Range<usize> {
        0..self.text.len()
    }

    pub(super) fn locate(&self, error: Error, at: usize) -> Error {
        let Some((path, lost_lines)) = &self.file else { return error };
        let line = || 1 + self.text[..at].matches('\n').count() + lost_lines.partition_point(|&lost| lost <= at);
        error.located(Some(path), || line() as u32)
    }

    /// The index of the first opening at or after `at`.
    pub(super) fn first_opening(&self, at: usize) -> usize {
        self.openings.partition_point(|opening| opening.at < at)
    }

    /// `None` if no `>` ends it.
    pub(super) fn tag<'s>(&self, opening: &'s Opening, budget: &mut Budget) -> Result<Option<&'s Tag>> {
        if opening.tag.get().is_none() {
            let start = opening.at + 1 + opening.name.len();
            let text = &self.text[start..];
            // A `<` in quotes may be plain text, which shows only when the tag then fails to end.
            let tag = match scan_tag(text, true)? {
                None => scan_tag(text, false)?,
                found => found,
            };
            budget.work(tag.as_ref().map_or(text.len(), |(length, _)| *length))?;
            let tag = tag.map(|(length, arguments)| Box::new(Tag { inside: start..start + length, arguments }));
            opening.tag.get_or_init(|| tag);
        }
        Ok(opening.tag.get().and_then(Option::as_deref))
    }

    /// A block's body, and where its closing tag ends.
    pub(super) fn body(
        &self,
        opening: &Opening,
        tag: &Tag,
        budget: &mut Budget,
    ) -> Result<Option<(Range<usize>, usize)>> {
        let (start, mut work) = (tag.inside.end + 1, 0);
        let closing = opening.closing.get_or_init(|| {
            let mut open = 1;
            let closing = self.openings[self.first_opening(start)..].iter().find(|other| {
                work += 8;
                open += usize::from(other.name == opening.name);
                open -= usize::from(other.name.strip_prefix('/') == Some(&opening.name));
                open == 0
            })?;
            Some(closing.at..closing.at + self.text[closing.at..].find('>')? + 1)
        });
        budget.work(work)?;
        Ok(closing.as_ref().map(|closing| {
            let start = start + usize::from(self.text[start..closing.start].starts_with('\n'));
            (start..closing.start - usize::from(self.text[start..closing.start].ends_with('\n')), closing.end)
        }))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Within {
    Tag,
    Quotes,
}

/// The length of a tag's inside, and its arguments.
fn scan_tag(text: &str, tags_in_quotes: bool) -> Result<Option<(usize, Vec<Argument>)>> {
    let (mut rest, mut pairs) = (text.trim_ascii_start(), Vec::new());
    while !rest.starts_with('>') {
        let is_quoted = rest.starts_with('"');
        let Some((mut value, after)) = scan_value(rest, tags_in_quotes, true)? else { return Ok(None) };
        let may_be_key = !is_quoted || after.starts_with('=');
        rest = after.trim_ascii_start();
        let mut key = None;
        if let Some(after) = rest.strip_prefix('=').filter(|_| may_be_key) {
            let Some((assigned, after)) = scan_value(after.trim_ascii_start(), tags_in_quotes, false)? else {
                return Ok(None);
            };
            key = Some(std::mem::replace(&mut value, assigned));
            rest = after.trim_ascii_start();
        }
        pairs.push((key, value));
        if pairs.len() > MOST_ARGUMENTS {
            return Err(Error::limit(format!("a tag has more than {MOST_ARGUMENTS} arguments; is a `>` missing?")));
        }
    }
    let arguments =
        pairs.into_iter().map(|(key, value)| Argument { key: key.map(Source::new), value: Source::new(value) });
    Ok(Some((text.len() - rest.len(), arguments.collect())))
}

/// The value that `text` starts with, and what follows it. `None` if the text ends first.
fn scan_value(text: &str, tags_in_quotes: bool, may_be_key: bool) -> Result<Option<(String, &str)>> {
    let is_quoted = text.starts_with('"');
    let mut stack = Vec::from_iter(is_quoted.then_some(Within::Quotes));
    let (mut value, mut characters) = (String::new(), text.char_indices().skip(stack.len()));
    while let Some((at, c)) = characters.next() {
        let after = &text[at + c.len_utf8()..];
        match (stack.last(), c) {
            (None, _) if c == '>' || c.is_ascii_whitespace() || (c == '=' && may_be_key && at > 0) => {
                return Ok(Some((value, &text[at..])));
            }
            (Some(_), '\\') => {
                let Some((_, escaped)) = characters.next() else { break };
                // An inner tag's own quotes keep their escapes for when it is parsed.
                if is_quoted && !stack[1..].contains(&Within::Quotes) {
                    value.push(
                        [('n', '\n'), ('t', '\t'), ('r', '\r')]
                            .iter()
                            .find(|e| e.0 == escaped)
                            .map_or(escaped, |e| e.1),
                    );
                } else {
                    value.extend([c, escaped]);
                }
                continue;
            }
            (Some(Within::Quotes), '"') | (Some(Within::Tag), '>') => drop(stack.pop()),
            // No argument starts in mid-word, so this ends the quotes around what only looked like a tag.
            (Some(Within::Tag), '"')
                if stack.contains(&Within::Quotes) && !text[..at].ends_with([' ', '\t', '\n', '=', '"']) =>
            {
                while stack.pop() == Some(Within::Tag) {}
            }
            (Some(Within::Tag), '"') => stack.push(Within::Quotes),
            (Some(Within::Quotes), '<') if tags_in_quotes && tag_name(after).is_some() => stack.push(Within::Tag),
            (None | Some(Within::Tag), '<')
                if after.starts_with(|c: char| c.is_alphabetic() || "/!_%<".contains(c)) =>
            {
                stack.push(Within::Tag);
            }
            _ => {}
        }
        if is_quoted && stack.is_empty() {
            return Ok(Some((value, after)));
        }
        if stack.len() > DEEPEST_SYNTAX {
            return Err(Error::limit(format!("tags are written more than {DEEPEST_SYNTAX} deep")));
        }
        value.push(c);
    }
    Ok(None)
}
