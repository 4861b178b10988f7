//! The files of a class backup, and the notes taken while reading them.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::RangeInclusive,
};

use ardoise_messages::Message;

use super::text::{self, Record};
use crate::{base::input, content::catalog::editing::Files, teaching::classes::window::Window};

const MOST_NOTES: usize = 1000;
/// What a class may hold that has no counterpart here.
const LEFT_OUT: [&str; 9] =
    ["seq", "forum", "freeworks", "freeworksdata", "livret", "cdt", "vote", "examlog", "noscore"];

pub struct Backup {
    pub files: Files,
    /// That of the class, which decides how its text is encoded.
    language: String,
    /// What was not brought over as it was, and where the documents went.
    pub notes: Vec<Message>,
}

impl Backup {
    pub fn new(files: Files) -> Self {
        let folders = BTreeSet::from_iter(files.keys().filter_map(|path| Some(path.split_once('/')?.0)));
        let left_out = folders.into_iter().filter(|folder| LEFT_OUT.contains(folder));
        let definition =
            text::definitions(&text::decode_in("", files.get(".def").map_or(&[], Vec::as_slice)), "class_");
        let language = super::field(&definition, "lang").to_owned();
        Self { language, notes: left_out.map(|folder| Message::quoting("note-folder", folder)).collect(), files }
    }

    /// Empty if there is no such file.
    pub fn text(&self, path: &str) -> String {
        self.files.get(path).map(|content| text::decode_in(&self.language, content)).unwrap_or_default()
    }

    pub fn records(&self, path: &str) -> Vec<Record> {
        text::records(&self.text(path))
    }

    /// The files directly in a folder, by name.
    pub fn folder(&self, folder: &str) -> BTreeMap<String, String> {
        let names = self.files.keys().filter_map(|path| Some((path.strip_prefix(folder)?, path)));
        names.filter(|(name, _)| !name.contains('/')).map(|(name, path)| (name.to_owned(), self.text(path))).collect()
    }

    pub fn note(&mut self, key: &'static str, value: impl ToString) {
        let note = Message::quoting(key, value);
        if self.notes.len() < MOST_NOTES && !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// A number of the file `place`. What is not within `range` is noted, and the nearest or `default` is taken.
    pub fn number(&mut self, place: &str, text: &str, default: f64, range: RangeInclusive<f64>) -> f64 {
        let (common, overrides) = text.split_once(';').unwrap_or((text, ""));
        if !overrides.trim().is_empty() {
            self.note("note-variable", place);
        }
        let read = if common.trim().is_empty() { default } else { input::parse_number(common) };
        let kept = if read.is_nan() { default } else { read.clamp(*range.start(), *range.end()) };
        if kept != read {
            self.note("note-number", format!("{place}: {common} → {kept}"));
        }
        kept
    }

    /// One that cannot be read closes rather than opens.
    pub fn window(&mut self, place: &str, text: &str) -> String {
        let text = Vec::from_iter(text.split_whitespace()).join(" ");
        if Window::parse("", &text).is_ok() {
            return text;
        }
        self.note("note-window", format!("{place}: {text}"));
        "none".to_owned()
    }
}
