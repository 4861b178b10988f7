//! What the drawing languages share: their resources, their faults and their lists.

use std::collections::HashMap;
use std::rc::Rc;

use super::Images;
use super::picture::Picture;
use super::scene::Effort;
use crate::error::{Error, Result};
use crate::math::random::Random;

const MOST_PROBLEMS: usize = 20;

/// What the frames of a drawing share.
pub(super) struct Resources<'a> {
    pub(super) effort: Effort,
    pub(super) problems: Vec<String>,
    /// A stream of its own, so that a drawing leaves the script's alone.
    pub(super) random: Random,
    images: Images<'a>,
    pictures: HashMap<String, Option<Rc<Picture>>>,
}

impl<'a> Resources<'a> {
    pub(super) fn new(images: Images<'a>) -> Self {
        Self { effort: Effort::new(), problems: Vec::new(), images, pictures: HashMap::new(), random: Random::new(1) }
    }

    /// Records why a line was skipped.
    pub(super) fn note(&mut self, cause: &str, line: &str) {
        if self.problems.len() < MOST_PROBLEMS {
            self.problems.push(format!("{cause}: {}", &line[..line.floor_char_boundary(80)]));
        }
    }

    pub(super) fn picture(&mut self, name: &str) -> Step<Rc<Picture>> {
        let name = name.split_whitespace().next().ok_or(Fault::Line("no file name"))?;
        if !self.pictures.contains_key(name) {
            let content = (self.images)(name);
            self.effort.spend(1000 * Effort::POINT + content.as_ref().map_or(0, Vec::len) * 10)?;
            self.pictures.insert(name.to_owned(), content.and_then(Picture::new).map(Rc::new));
        }
        self.pictures.get(name).cloned().flatten().ok_or(Fault::Line("no such image"))
    }
}

/// Why a command drew nothing.
pub(super) enum Fault {
    /// The line is at fault, and the drawing goes on.
    Line(&'static str),
    Fatal(Error),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}

pub(super) type Step<T = ()> = Result<T, Fault>;

/// Removes the first item of a list from `list`. Commas within brackets do not separate.
pub(super) fn take_item<'s>(list: &mut &'s str) -> Option<&'s str> {
    if list.trim_start().is_empty() {
        return None;
    }
    let mut depth = 0;
    let end = list.bytes().position(|byte| {
        depth += i32::from(matches!(byte, b'(' | b'[' | b'{')) - i32::from(matches!(byte, b')' | b']' | b'}'));
        byte == b',' && depth <= 0
    });
    let item = &list[..end.unwrap_or(list.len())];
    *list = end.map_or("", |end| &list[end + 1..]);
    Some(item.trim())
}
