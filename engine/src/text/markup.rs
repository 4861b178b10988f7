//! Cuts HTML into the pieces that a browser reads differently.

/// What a piece of a page is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role<'h> {
    /// Text, and the parts of tags that are not values.
    Plain,
    Comment,
    /// The value of an attribute, without the quotes that it may have.
    Value {
        attribute: &'h str,
        quote: Option<char>,
    },
    Script,
    Style,
}

/// The elements whose content is not markup.
const RAW: [(&str, Role<'_>); 4] =
    [("script", Role::Script), ("style", Role::Style), ("textarea", Role::Plain), ("xmp", Role::Plain)];

/// The pieces of `html`, which joined give it back.
pub(crate) fn pieces(html: &str) -> Vec<(Role<'_>, &str)> {
    let mut cutter = Cutter { html, pieces: Vec::new(), taken: 0 };
    let mut at = 0;
    while let Some(start) = cutter.find(at, |c| c == '<') {
        at = start + 1;
        if html[start..].starts_with("<!--") {
            let Some(length) = html[start + 2..].find("-->") else { break };
            at = cutter.cut(Role::Comment, start, start + length + 5);
        } else if html[at..].starts_with(|c: char| c.is_ascii_alphabetic()) {
            at = cutter.element(at).unwrap_or(html.len());
        }
    }
    cutter.pieces.push((Role::Plain, &html[cutter.taken..]));
    cutter.pieces
}

struct Cutter<'h> {
    html: &'h str,
    pieces: Vec<(Role<'h>, &'h str)>,
    /// Where the pieces end.
    taken: usize,
}

impl<'h> Cutter<'h> {
    fn find(&self, from: usize, is_wanted: impl Fn(char) -> bool) -> Option<usize> {
        self.html.get(from..)?.find(is_wanted).map(|length| from + length)
    }

    fn cut(&mut self, role: Role<'h>, start: usize, end: usize) -> usize {
        self.pieces.extend([(Role::Plain, &self.html[self.taken..start]), (role, &self.html[start..end])]);
        self.taken = end;
        end
    }

    /// Reads a tag from its name on, with its content if that is not markup. Gives where it ends.
    fn element(&mut self, start: usize) -> Option<usize> {
        let html = self.html;
        let ends_word = |c: char| c.is_ascii_whitespace() || c == '>';
        let mut at = self.find(start, |c| ends_word(c) || c == '/')?;
        let name = &html[start..at];
        loop {
            let sign = self.find(at, |c| c == '=' || c == '>')?;
            if html[sign..].starts_with('>') {
                at = sign + 1;
                break;
            }
            let attribute = html[at..sign].split_ascii_whitespace().next_back().unwrap_or("");
            let first = self.find(sign + 1, |c| !c.is_ascii_whitespace())?;
            let quote = html[first..].chars().next().filter(|c| matches!(c, '"' | '\''));
            let marks = usize::from(quote.is_some());
            let end = self.find(first + marks, |c| quote.map_or_else(|| ends_word(c), |quote| c == quote))?;
            at = self.cut(Role::Value { attribute, quote }, first + marks, end) + marks;
        }
        let Some(&(_, role)) = RAW.iter().find(|(raw, _)| raw.eq_ignore_ascii_case(name)) else { return Some(at) };
        let closes =
            |end: &usize| html.get(end + 2..end + 2 + name.len()).is_some_and(|tag| tag.eq_ignore_ascii_case(name));
        let end = html[at..].match_indices("</").map(|(length, _)| at + length).find(closes)?;
        Some(self.cut(role, at, end))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_comment_is_one_only_between_tags() {
        let html = r#"a<!-- b --><i title='<!--' x = y>--><SCRIPT><!-- c --></script><textarea><!-- d --></textarea>"#;
        let found = Vec::from_iter(pieces(html).into_iter().filter(|(role, _)| *role != Role::Plain));
        let value = |attribute, quote| Role::Value { attribute, quote };
        let wanted = [
            (Role::Comment, "<!-- b -->"),
            (value("title", Some('\'')), "<!--"),
            (value("x", None), "y"),
            (Role::Script, "<!-- c -->"),
        ];
        assert_eq!(found, wanted);
    }

    proptest! {
        #[test]
        fn the_pieces_make_up_the_page(html in r#"(<|>|<!--|-->|<a|<style|</style|=|"|'| |/|é){0,24}"#) {
            prop_assert_eq!(pieces(&html).iter().map(|(_, text)| *text).collect::<String>(), html.clone());
        }
    }
}
