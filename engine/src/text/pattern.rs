//! The engine's own regular expressions. Those that scripts write go to [`posix`](super::posix).

use std::borrow::Cow;
use std::sync::OnceLock;

use regex::Regex;

/// Compiled on first use. A faulty one matches nothing, and fails the tests.
pub(crate) struct Pattern {
    source: &'static str,
    compiled: OnceLock<Option<Regex>>,
}

impl Pattern {
    pub(crate) const fn new(source: &'static str) -> Self {
        Self { source, compiled: OnceLock::new() }
    }

    fn regex(&self) -> Option<&Regex> {
        let regex = self.compiled.get_or_init(|| Regex::new(self.source).ok());
        debug_assert!(regex.is_some(), "`{}` is no regular expression", self.source);
        regex.as_ref()
    }

    pub(crate) fn is_match(&self, text: &str) -> bool {
        self.regex().is_some_and(|regex| regex.is_match(text))
    }

    pub(crate) fn remove_from<'t>(&self, text: &'t str) -> Cow<'t, str> {
        self.regex().map_or(text.into(), |regex| regex.replace_all(text, ""))
    }

    /// The groups of the first match, empty where they took no part, and the text after it.
    pub(crate) fn split<'t, const N: usize>(&self, text: &'t str) -> Option<([&'t str; N], &'t str)> {
        let found = self.regex()?.captures(text)?;
        let groups = std::array::from_fn(|place| found.get(place + 1).map_or("", |group| group.as_str()));
        Some((groups, &text[found.get(0)?.end()..]))
    }
}
