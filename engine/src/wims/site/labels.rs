//! The engine's own words, which scripts read as `$wims_name_…`.

use std::collections::HashMap;
use std::sync::LazyLock;

/// The first line names the languages; each other holds a key and its texts. English stands in
/// for a text that is missing.
const TABLE: &str = concat!(include_str!("labels.txt"), include_str!("oef_labels.txt"));

static LABELS: LazyLock<HashMap<&str, Vec<&str>>> = LazyLock::new(|| {
    let rows = TABLE.lines().filter_map(|line| line.split_once('|'));
    rows.map(|(key, texts)| (key, texts.split('|').collect())).collect()
});

pub(super) fn is_spoken(language: &str) -> bool {
    LABELS.get("languages").is_some_and(|languages| languages.contains(&language))
}

pub(crate) fn label(key: &str, language: &str) -> Option<&'static str> {
    let column = LABELS.get("languages")?.iter().position(|known| *known == language);
    let texts = LABELS.get(key)?;
    texts.get(column.unwrap_or(0)).or(texts.first()).copied()
}
