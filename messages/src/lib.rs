//! Ardoise's sentences, for its pages, errors, mail and exports. Each language has its Fluent files in `locales/`.
//!
//! This crate serves the `ardoise` binary, and its API may change in any release.

use std::{fmt, sync::LazyLock};

use fluent_bundle::{FluentArgs, FluentResource, FluentValue, concurrent::FluentBundle};

/// A language of Ardoise's own pages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Language {
    #[default]
    English,
    French,
}

impl Language {
    pub const ALL: [Self; 2] = [Self::English, Self::French];

    pub fn code(self) -> &'static str {
        match self {
            Self::English => "en",
            Self::French => "fr",
        }
    }

    fn source(self) -> &'static str {
        match self {
            Self::English => concat!(
                include_str!("../locales/en.ftl"),
                include_str!("../locales/lms.en.ftl"),
                include_str!("../locales/staff.en.ftl"),
                include_str!("../locales/teaching.en.ftl")
            ),
            Self::French => concat!(
                include_str!("../locales/fr.ftl"),
                include_str!("../locales/lms.fr.ftl"),
                include_str!("../locales/staff.fr.ftl"),
                include_str!("../locales/teaching.fr.ftl")
            ),
        }
    }

    /// Reads a tag such as `fr` or `fr-CA`.
    pub fn from_tag(tag: &str) -> Option<Self> {
        let primary = tag.trim().split(['-', '_', ';']).next()?;
        Self::ALL.into_iter().find(|language| language.code().eq_ignore_ascii_case(primary))
    }

    /// The translation of `key`.
    pub fn text(self, key: &str) -> String {
        self.format(key, None)
    }

    /// The translation of one of a family of keys, such as `role-teacher`.
    pub fn variant(self, family: &str, name: &str) -> String {
        self.text(&format!("{family}-{name}"))
    }

    /// The translation of `key`, which depends on `$count`.
    pub fn count(self, key: &str, count: &i64) -> String {
        self.format(key, Some(&FluentArgs::from_iter([("count", *count)])))
    }

    /// The translation of `key`, which quotes `$value`.
    pub fn quote(self, key: &str, value: &str) -> String {
        self.format(key, Some(&FluentArgs::from_iter([("value", FluentValue::from(value))])))
    }

    /// A number with at most two decimals.
    pub fn number(self, number: &f64) -> String {
        to_hundredths(*number).to_string().replace('.', &self.text("decimal-mark"))
    }

    fn format(self, key: &str, arguments: Option<&FluentArgs>) -> String {
        static BUNDLES: LazyLock<[FluentBundle<FluentResource>; Language::ALL.len()]> =
            LazyLock::new(|| Language::ALL.map(Language::bundle));
        let bundle = &BUNDLES[self as usize];
        match bundle.get_message(key).and_then(|message| message.value()) {
            Some(pattern) => bundle.format_pattern(pattern, arguments, &mut Vec::new()).into(),
            None => key.to_owned(),
        }
    }

    fn bundle(self) -> FluentBundle<FluentResource> {
        let mut bundle = FluentBundle::new_concurrent(vec![
            self.code().parse::<unic_langid::LanguageIdentifier>().unwrap_or_default(),
        ]);
        bundle.set_use_isolating(false);
        bundle.add_resource_overriding(
            FluentResource::try_new(self.source().to_owned()).unwrap_or_else(|(valid, _)| valid),
        );
        bundle
    }
}

/// Rounds as on paper: 12.495 goes up, though its binary form is a hair under it.
pub fn to_hundredths(number: f64) -> f64 {
    // Adding zero turns the -0 of an empty sum into 0.
    (number * 100.0 * (1.0 + 1e-14)).round() / 100.0 + 0.0
}

/// A sentence whose language is chosen later, by whoever shows it. It displays in English.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    key: &'static str,
    value: String,
    row: Option<usize>,
}

impl Message {
    pub fn new(key: &'static str) -> Self {
        Self::quoting(key, "")
    }

    pub fn quoting(key: &'static str, value: impl ToString) -> Self {
        Self { key, value: value.to_string(), row: None }
    }

    /// Says which row of a file it is about.
    pub fn in_row(self, row: usize) -> Self {
        Self { row: Some(row), ..self }
    }

    pub fn translate(&self, language: Language) -> String {
        let place = self.row.map(|row| language.quote("in-row", &row.to_string()) + " ");
        place.unwrap_or_default() + &language.quote(self.key, &self.value)
    }
}

impl fmt::Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.translate(Language::English))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn keys(language: Language) -> BTreeSet<&'static str> {
        let definitions = language.source().lines().filter(|line| !line.starts_with([' ', '#']));
        definitions.filter_map(|line| Some(line.split_once(" =")?.0)).collect()
    }

    #[test]
    fn every_language_parses_and_has_every_key() {
        for language in Language::ALL {
            assert!(FluentResource::try_new(language.source().to_owned()).is_ok());
            assert_eq!(keys(language), keys(Language::English), "{language:?}");
        }
    }

    #[test]
    fn numbers_and_plurals_follow_the_language() {
        assert_eq!(Language::French.number(&6.834), "6,83");
        assert_eq!(Language::English.number(&-0.0), "0");
        assert_eq!(Language::French.count("student-count", &0), "0 élève");
        assert_eq!(Language::English.count("student-count", &0), "0 students");
    }
}
