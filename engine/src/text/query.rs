//! Text in URLs.

use std::fmt::Write;

use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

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
        let bytes: Vec<u8> = percent_decode_str(run).filter(|&byte| byte != b'\r').collect();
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

/// Escapes all but letters, digits, `-`, `_` and `.`.
pub(crate) fn encode_strictly(value: &str) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
    utf8_percent_encode(value, ESCAPED).to_string()
}

/// Escapes what a header cannot hold, and leaves the URL's structure alone.
pub(crate) fn encode_url(url: &str) -> String {
    const ESCAPED: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>');
    utf8_percent_encode(url, ESCAPED).to_string()
}

/// Undoes `%XX` escapes and keeps every character. Each run of them is UTF-8, or else Latin-1.
pub(crate) fn decode_runs(mut text: &str) -> String {
    let is_escape =
        |bytes: &&[u8]| matches!(bytes, [b'%', high, low] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit());
    let mut out = String::with_capacity(text.len());
    while let Some(at) = text.find('%') {
        let end = at + (3 * text.as_bytes()[at..].chunks(3).take_while(is_escape).count()).max(1);
        let run = String::from_utf8(percent_decode_str(&text[at..end]).collect());
        out.push_str(&text[..at]);
        out.push_str(&run.unwrap_or_else(|other| other.into_bytes().into_iter().map(char::from).collect()));
        text = &text[end..];
    }
    out + text
}
