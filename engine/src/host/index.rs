//! A module's `INDEX` file.

use crate::text::html::plain_text;

/// The `name=value` lines that describe a module.
///
/// ```
/// let index = ardoise_engine::Index::parse("title = <i>D&eacute;riv&eacute;es</i>");
/// assert_eq!(index.text("title"), "Dérivées");
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Index {
    entries: Vec<(String, String)>,
}

impl Index {
    /// Reads the text of an `INDEX`. Lines that define nothing are skipped.
    pub fn parse(text: &str) -> Self {
        let joined = text.replace("\\\n", " ");
        let definitions = joined.lines().filter(|line| !line.trim_start().starts_with(['#', '!']));
        let entries = definitions.filter_map(|line| line.split_once('='));
        Self { entries: entries.map(|(name, value)| (name.trim().to_owned(), value.trim().to_owned())).collect() }
    }

    /// A value as the author wrote it, which may be HTML. Empty if there is none.
    pub fn get(&self, name: &str) -> &str {
        let found = self.entries.iter().rev().find(|(defined, _)| defined == name);
        found.map_or("", |(_, value)| value)
    }

    /// The names that it defines, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|(name, _)| name.as_str())
    }

    /// A value as plain text, with no tag or entity.
    pub fn text(&self, name: &str) -> String {
        plain_text(self.get(name))
    }
}
