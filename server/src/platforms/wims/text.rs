//! The text of WIMS's files: its encoding, its definitions and its records.

use std::collections::BTreeMap;

use encoding_rs::{Encoding, WINDOWS_1252};

/// Values by the names that WIMS gives them.
pub type Fields = BTreeMap<String, String>;

/// Windows-1252, unless the bytes are marked or can only be UTF-8, which newer clients send.
pub fn decode(bytes: &[u8]) -> String {
    let text = match (Encoding::for_bom(bytes), str::from_utf8(bytes)) {
        (None, Ok(text)) => text.into(),
        _ => WINDOWS_1252.decode(bytes).0,
    };
    text.replace('\0', "")
}

/// As Windows-1252, with HTML entities for what that lacks.
pub fn encode(text: &str) -> Vec<u8> {
    WINDOWS_1252.encode(text).0.into()
}

/// A file of a class in that language.
pub fn decode_in(language: &str, bytes: &[u8]) -> String {
    ardoise_engine::decode_text(bytes, language).replace('\0', "")
}

/// Chinese and Slovenian classes have encodings of their own, so they get ASCII and entities, which read the same.
pub fn encode_in(language: &str, text: &str) -> Vec<u8> {
    if !matches!(language, "cn" | "si") {
        return encode(text);
    }
    text.chars()
        .map(|c| if c.is_ascii() { c.to_string() } else { format!("&#{};", u32::from(c)) })
        .collect::<String>()
        .into()
}

/// A name or a title as people read it.
pub fn plain(text: &str) -> String {
    html_escape::decode_html_entities(text).replace('\0', "")
}

/// The `!set PREFIXname=value` lines of a file.
pub fn definitions(text: &str, prefix: &str) -> Fields {
    let pairs =
        text.lines().filter_map(|line| line.trim().strip_prefix("!set")?.trim().strip_prefix(prefix)?.split_once('='));
    let value =
        |name: &str, value: &str| if name == "password" { value.trim().to_owned() } else { plain(value.trim()) };
    pairs.map(|(name, text)| (name.trim().to_owned(), value(name.trim(), text))).collect()
}

pub fn write_definitions(fields: &Fields, prefix: &str) -> String {
    fields.iter().map(|(name, value)| format!("!set {prefix}{name}={value}\n")).collect()
}

/// One field a line.
pub struct Record(pub Vec<String>);

impl Record {
    /// Empty if the record stops before it.
    pub fn get(&self, place: usize) -> &str {
        self.0.get(place).map_or("", String::as_str)
    }
}

/// A line that starts with `:` opens a record.
pub fn records(text: &str) -> Vec<Record> {
    let mut records = Vec::new();
    for line in text.lines() {
        match (line.strip_prefix(':'), records.last_mut()) {
            (Some(first), _) => records.push(Record(vec![first.trim().to_owned()])),
            (None, Some(Record(fields))) => fields.push(line.trim().to_owned()),
            (None, None) => {}
        }
    }
    records
}

pub fn write_record(fields: &[&str]) -> String {
    let escaped = fields
        .iter()
        .map(|field| field.strip_prefix(':').map_or_else(|| (*field).to_owned(), |rest| format!("&#58;{rest}")));
    format!(":{}\n\n", Vec::from_iter(escaped).join("\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_s_language_decides_its_encoding() {
        for (language, bytes, text) in [("fr", &b"\xe8"[..], "è"), ("si", b"\xe8", "č"), ("cn", b"\xca\xfd", "数")] {
            assert_eq!(decode_in(language, bytes), text);
            assert_eq!(plain(&decode_in(language, &encode_in(language, text))), text);
        }
    }
}
