//! Keeps what a learner typed from becoming markup.
//!
//! Scripts must receive `x<3` as it was typed, and they freely mix it with their own HTML. So
//! values are left alone, the ones made from a risky text are marked, and a marked value is
//! defused when it is printed.

use std::cell::LazyCell;

use super::language;
use crate::cas::guard;
use crate::text::lists::split_name;

const RISKY: [char; 4] = ['<', '>', '"', '\''];
/// Older texts are forgotten past this many: the values they marked stay marked.
const MOST_TEXTS: usize = 64;

/// The typed texts of an attempt that hold a character with a meaning in HTML.
#[derive(Debug, Clone, Default)]
pub(crate) struct Typed {
    pub(crate) texts: Vec<String>,
    /// The pieces of OEF answers that an algebra system would run.
    code: Vec<String>,
    /// The OEF answers that Octave would run. Any word is one, so they mark no value and are sought whole.
    octave_commands: Vec<String>,
}

impl Typed {
    /// Notes a typed text, and tells whether values made from it must be marked.
    pub(crate) fn note(&mut self, text: &str) -> bool {
        let text = text.trim_ascii();
        let risky = text.contains(RISKY) || language::holds_code(text);
        if risky && !self.texts.iter().any(|known| known == text) {
            self.texts.push(text.to_owned());
            self.texts.drain(..self.texts.len().saturating_sub(MOST_TEXTS));
        }
        risky
    }

    /// Like [`note`](Self::note), for an answer, which must not run as code either.
    pub(crate) fn note_answer(&mut self, text: &str) -> bool {
        let code = guard::code_in(text);
        let is_risky = self.note(text) || !code.is_empty();
        self.code.extend(code);
        if guard::is_octave_command(text) {
            self.octave_commands.push(text.trim().to_owned());
        }
        is_risky
    }

    /// Whether a script made from a marked value still holds code from an answer.
    pub(crate) fn has_code_in(&self, script: &str) -> bool {
        !self.code.is_empty() && {
            let script = guard::squeezed(script);
            self.code.iter().any(|piece| script.contains(piece))
        }
    }

    /// Whether a script for Octave holds an answer that is more than a formula.
    pub(crate) fn has_octave_command_in(&self, script: &str) -> bool {
        self.octave_commands.iter().any(|command| guard::holds(script, command))
    }

    /// Defuses `page[start..]`, which a marked value just printed.
    pub(crate) fn defuse(&self, page: &mut String, start: usize) {
        let mut printed = page.split_off(start);
        if is_in_attribute(page) {
            return page.push_str(&escape_risky(&printed));
        }
        // A very short text, such as a lone `<`, also occurs in the author's own tags.
        for text in self.texts.iter().filter(|text| text.len() > 3) {
            printed = printed.replace(text, &escape_risky(text));
        }
        if !self.texts.iter().any(|text| text.contains('<')) {
            return page.push_str(&printed);
        }
        let has_typed_end = self.texts.iter().any(|text| text.contains('>'));
        let typed = LazyCell::new(|| self.texts.join("\n").to_ascii_lowercase());
        let squeezed = LazyCell::new(|| typed.replace(' ', ""));
        // The word "premier" in a learner's program is no sign of a `<pre>`.
        let is_typed = |name: &str| {
            let starts_word = |(at, _): (usize, &str)| !squeezed[..at].ends_with(|c: char| c.is_ascii_alphabetic());
            let is_word = |word: &str| word == name;
            name.is_empty() || squeezed.match_indices(name).any(starts_word) || typed.split(' ').any(is_word)
        };
        let unclosed = printed.len() - printed.rfind('>').map_or(0, |at| at + 1);
        let mut rest = &printed[..];
        while let Some((before, tag)) = rest.split_once('<') {
            // The script may have reworked the text, so a `<` is the learner's if it could be.
            let (name, after) = split_name(tag.strip_prefix('/').unwrap_or(tag));
            let may_be_typed = tag.len() < unclosed
                || ((has_typed_end || !after.starts_with('>')) && is_typed(&name.to_ascii_lowercase()));
            page.extend([before, if may_be_typed { "&lt;" } else { "<" }]);
            rest = tag;
        }
        page.push_str(rest);
    }
}

/// A sent value that no script can take for a substitution.
pub(crate) fn without_substitutions(value: &str) -> String {
    value.replace("\r\n", "\n").replace('\r', "\n").replace('$', "&#36;").replace('\0', "")
}

/// Leaves `&` alone: it may open an entity that the script made, and an entity is only text.
fn escape_risky(text: &str) -> String {
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}

/// Whether `page` ends inside a quoted attribute value.
fn is_in_attribute(page: &str) -> bool {
    let tag = memchr::memrchr2(b'<', b'>', page.as_bytes()).map(|at| &page[at..]).filter(|tag| tag.starts_with('<'));
    let open_quote = tag.unwrap_or("").chars().fold(None, |open, c| match (open, c) {
        (None, '"' | '\'') => Some(c),
        (Some(quote), _) if quote == c => None,
        _ => open,
    });
    open_quote.is_some()
}

#[cfg(test)]
mod tests {
    use super::Typed;

    #[test]
    fn a_tag_is_the_learner_s_only_if_they_typed_its_name() {
        let defused = |text: &str| {
            let (mut typed, mut page) = (Typed::default(), r#"<pre id="a">"#.to_owned());
            typed.note(text);
            typed.defuse(&mut page, 0);
            page.starts_with("&lt;")
        };
        assert!(["< P re", "x<1 pre y", "<(pre)", "<prefix"].map(defused).iter().all(|is_defused| *is_defused));
        assert!(!defused("x<=1 # les premiers termes"));
    }
}
