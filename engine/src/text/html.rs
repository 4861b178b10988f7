//! Keeping text apart from markup.

use std::borrow::Cow;

/// Appends `text` so that it stays text, between tags or in a quoted attribute.
pub(crate) fn push_escaped(out: &mut String, text: &str) {
    let mut rest = text;
    while let Some(at) = rest.find(['&', '<', '>', '"', '\'']) {
        out.push_str(&rest[..at]);
        out.push_str(match rest.as_bytes()[at] {
            b'&' => "&amp;",
            b'<' => "&lt;",
            b'>' => "&gt;",
            b'"' => "&quot;",
            _ => "&#39;",
        });
        rest = &rest[at + 1..];
    }
    out.push_str(rest);
}

pub(crate) fn escape(text: &str) -> String {
    let mut out = String::with_capacity(text.len() + 8);
    push_escaped(&mut out, text);
    out
}

/// A form's hidden inputs. Empty values are left out.
pub(crate) fn hidden_fields(fields: &[(&str, &str)]) -> String {
    let filled = fields.iter().filter(|(_, value)| !value.is_empty());
    filled.map(|(name, value)| format!(r#"<input type="hidden" name="{name}" value="{}">"#, escape(value))).collect()
}

/// Replaces named and numeric entities by their characters.
pub(crate) fn unescape(html: &str) -> Cow<'_, str> {
    html_escape::decode_html_entities(html)
}

/// Removes everything from each `<` to the next `>`.
pub(crate) fn strip_tags(html: &str) -> String {
    let mut out = String::with_capacity(html.len());
    let mut rest = html;
    while let Some((text, tag)) = rest.split_once('<') {
        out.push_str(text);
        rest = tag.split_once('>').map_or("", |(_, after)| after);
    }
    out + rest
}

/// What a reader sees of `html`.
pub(crate) fn plain_text(html: &str) -> String {
    unescape(&strip_tags(html)).trim().to_owned()
}
