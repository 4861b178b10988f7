//! Text in URLs.

use std::fmt::Write;

use super::decode::decode_text;

/// Escapes one value of a query.
pub(crate) fn encode_value(value: &str) -> String {
    let mut out = String::with_capacity(value.len());
    for byte in value.bytes() {
        if byte.is_ascii_alphanumeric() || b"_-.,/".contains(&byte) {
            out.push(char::from(byte));
        } else {
            let _ = write!(out, "%{byte:02X}");
        }
    }
    out
}

/// Escapes a whole query as an author wrote it: `&`, `=` and `%` keep their meaning,
/// and a backslash shields the next character.
pub(crate) fn encode_query(query: &str) -> String {
    let mut out = String::with_capacity(query.len());
    for c in query.chars() {
        if c == ' ' {
            out.push('+');
        } else if !"\t()[]{}+-*^|/\"'!:;,<>\n".contains(c) || (c == '+' && out.ends_with('&')) {
            out.push(c);
        } else if out.ends_with('\\') {
            out.pop();
            out.push(c);
        } else if c == '\n' {
            out.push_str("%0D%0A");
        } else {
            let _ = write!(out, "%{:02X}", u32::from(c));
        }
    }
    out
}

/// Undoes `%XX` escapes, whether they spell UTF-8 or Windows-1252.
pub(crate) fn decode_escapes(text: &str) -> String {
    let decode = |run: &str| {
        let bytes: Vec<u8> = percent_encoding::percent_decode_str(run).filter(|&byte| byte != b'\r').collect();
        decode_text(&bytes, "")
    };
    // Characters that were never escaped are UTF-8 already, so each ASCII run is decoded apart.
    let runs = text.split_inclusive(|c: char| !c.is_ascii());
    runs.map(|run| {
        let ascii = run.trim_end_matches(|c: char| !c.is_ascii());
        decode(ascii) + &run[ascii.len()..]
    })
    .collect()
}
