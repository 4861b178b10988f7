//! The records of name-value databases.

use std::collections::HashMap;

/// One record of a name-value database.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Record {
    /// Its name.
    pub key: String,
    /// Its lines in the database's text, parts included.
    pub lines: String,
}

/// Records in memory, in the order in which their keys were first put.
#[derive(Debug, Clone, Default)]
pub struct Records {
    list: Vec<Record>,
    places: HashMap<String, usize>,
}

impl Records {
    /// The lines of one record.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.places.get(key).map(|&place| self.list[place].lines.as_str())
    }

    /// Every record.
    pub fn all(&self) -> &[Record] {
        &self.list
    }

    pub(crate) fn lines_mut(&mut self, key: &str) -> &mut String {
        let place = *self.places.entry(key.to_owned()).or_insert(self.list.len());
        if place == self.list.len() {
            self.list.push(Record { key: key.to_owned(), lines: String::new() });
        }
        &mut self.list[place].lines
    }
}

impl Extend<Record> for Records {
    fn extend<I: IntoIterator<Item = Record>>(&mut self, records: I) {
        records.into_iter().for_each(|record| *self.lines_mut(&record.key) = record.lines);
    }
}

impl FromIterator<Record> for Records {
    fn from_iter<I: IntoIterator<Item = Record>>(records: I) -> Self {
        let mut all = Self::default();
        all.extend(records);
        all
    }
}

impl From<Records> for Vec<Record> {
    fn from(records: Records) -> Self {
        records.list
    }
}
