//! Cutting a document's source: the arguments of a command, a formula, and the variables of a text.

use hashbrown::HashSet;

use crate::math::symbols::symbol;
use crate::text::brackets::{Brackets, find_outside};
use crate::text::lists::split_name;

/// The inside of the bracket that opens `text`, and what follows. Prose is free to leave other kinds unmatched.
fn group(text: &str, open: u8, close: u8) -> Option<(&str, &str)> {
    let (bytes, mut depth) = (text.as_bytes(), 0_usize);
    for at in memchr::memchr2_iter(open, close, bytes) {
        depth = if bytes[at] == open { depth + 1 } else { depth.checked_sub(1)? };
        let ends_formula = bytes[at] == b')' && text[..at].ends_with('\\');
        if depth == 0 || ends_formula {
            return Some((text.get(1..at - usize::from(ends_formula))?, &text[at + 1..]));
        }
    }
    None
}

/// The formula that `text` opens with a parenthesis, and what follows. It ends at the matching one, or at `\)`.
pub(super) fn formula(text: &str) -> Option<(&str, &str)> {
    group(text, b'(', b')')
}

/// Up to `most` arguments, written `{a}{b}` or `{a,b}`, and what follows. Nothing if a brace is left open.
pub(super) fn arguments(mut text: &str, most: usize) -> Option<(Vec<&str>, &str)> {
    let mut found = Vec::new();
    while found.len() < most && text.trim_ascii_start().starts_with('{') {
        let (inside, after) = group(text.trim_ascii_start(), b'{', b'}')?;
        found.push(inside);
        text = after;
    }
    if let [mut rest] = found[..] {
        found.clear();
        while let Some(comma) = find_outside(rest, ",").filter(|_| found.len() + 1 < most) {
            found.push(&rest[..comma]);
            rest = &rest[comma + 1..];
        }
        found.push(rest);
    }
    Some((found, text))
}

/// The variables that a block is known to have. It may inherit others from the block that shows it.
#[derive(Default)]
pub(super) struct Scope(pub(super) HashSet<String>);

impl Scope {
    /// Whether `\name[…]` picks items, as `\RR[X]` does not.
    pub(super) fn takes_index(&self, name: &str) -> bool {
        self.0.contains(name) || symbol(name).is_none()
    }

    /// Turns an author's text into a script's: `\name` becomes a reference, and `$` and `!` become inert.
    pub(super) fn resolve(&self, text: &str) -> String {
        let has_formula = text.contains("\\(");
        // For each open `\name[`, the length of the text that follows its `]`.
        let mut index_ends = Vec::new();
        let (mut out, mut rest, mut brackets) = (String::new(), text, Brackets::new(text));
        while let Some(at) = rest.find(['$', '!', '\\', ']']) {
            let (mark, after_mark) = rest[at..].split_at(1);
            out += &rest[..at];
            rest = after_mark;
            let (name, after) = split_name(rest);
            let is_tex = !self.0.contains(name) && (has_formula || after.starts_with('{'));
            match mark {
                "$" => out += "&#36;",
                "!" if !name.is_empty() => out += "&#33;",
                "]" if index_ends.pop_if(|left| *left == rest.len()).is_some() => out += "])",
                "\\" if rest.starts_with('\\') => (out, rest) = (out + "\\\\", &rest[1..]),
                "\\" if !name.is_empty() && !is_tex => {
                    let is_indexed = after.starts_with('[') && self.takes_index(name);
                    let index = is_indexed.then(|| brackets.split_group(after)).flatten();
                    out.extend(["$(m_", name, if index.is_some() { "" } else { ")" }]);
                    index_ends.extend(index.map(|(_, left)| left.len()));
                    rest = after;
                }
                _ => out += mark,
            }
        }
        out + rest
    }
}

/// The length of the `[…]` that opens `text`, or 0. It is sought only nearby.
pub(super) fn index_length(text: &str) -> usize {
    let near = Some(&text[..text.floor_char_boundary(200)]).filter(|near| near.starts_with('['));
    near.and_then(|near| group(near, b'[', b']')).map_or(0, |(inside, _)| inside.len() + 2)
}
