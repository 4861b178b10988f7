//! The language that a learner reads, which may be one that Ardoise's pages lack.

use std::fmt;

/// A two-letter code, such as `nl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LanguageCode([char; 2]);

impl LanguageCode {
    /// Reads a tag such as `fr` or `fr-CA;q=0.9`.
    pub fn parse(tag: &str) -> Option<Self> {
        match tag.trim().split(['-', ';']).next()?.as_bytes() {
            &[first, second] if first.is_ascii_alphabetic() && second.is_ascii_alphabetic() => {
                Some(Self([first, second].map(|letter| letter.to_ascii_lowercase().into())))
            }
            _ => None,
        }
    }
}

impl fmt::Display for LanguageCode {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.0[0], self.0[1])
    }
}
