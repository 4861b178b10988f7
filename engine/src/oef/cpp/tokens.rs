//! Cutting a text into the C preprocessor's tokens.

use std::rc::Rc;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Number,
    /// A text in quotes, or the rest of a line after a quote that has no mate.
    Quoted,
    Comment,
    Symbol,
    LineEnd,
}

#[derive(Debug, Clone)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) text: Rc<str>,
    pub(super) line: u32,
    /// How many blanks stand before it.
    pub(super) blanks: usize,
    /// Whether a macro put it next to the token before it.
    pub(super) is_at_seam: bool,
    /// Whether it names a macro that was met inside itself, and so stays as it is.
    pub(super) is_final: bool,
}

const PAIRS: [&str; 20] = [
    "##", "&&", "||", "==", "!=", "<=", ">=", "<<", ">>", "++", "--", "->", "+=", "-=", "*=", "/=", "%=", "&=", "|=",
    "^=",
];

impl Token {
    pub(super) fn new(kind: Kind, text: &str, line: u32) -> Self {
        Self { kind, text: text.into(), line, blanks: 0, is_at_seam: false, is_final: false }
    }

    pub(super) fn is(&self, text: &str) -> bool {
        *self.text == *text
    }

    /// Whether `next` needs a blank before it to stay a token of its own.
    pub(super) fn would_join(&self, next: &Self) -> bool {
        let first = next.text.chars().next().unwrap_or(' ');
        match (self.kind, next.kind) {
            (Kind::Name, Kind::Number) => next.text.bytes().all(is_name_byte),
            (Kind::Name | Kind::Number, Kind::Name | Kind::Number) => true,
            (Kind::Name, Kind::Quoted) => next.text.len() > 1 && next.text.ends_with(first),
            (Kind::Number, Kind::Symbol) => ["+", "-", "."].contains(&&*next.text),
            (Kind::Symbol, Kind::Name) => self.is("\\"),
            (Kind::Symbol, Kind::Number) => self.is("."),
            (Kind::Symbol, Kind::Symbol) => {
                let pair = format!("{}{first}", self.text);
                PAIRS.contains(&&*pair) || ["//", "/*", "..", "::", "<:", "<%", ":>", "%>", "%:"].contains(&&*pair)
            }
            _ => false,
        }
    }
}

pub(super) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_$".contains(&byte)
}

/// The text without the line breaks that follow a backslash, and where each of its lines started.
fn spliced(text: &str) -> (String, Vec<usize>) {
    let (mut joined, mut starts) = (String::with_capacity(text.len() + 1), Vec::new());
    for line in text.lines() {
        starts.push(joined.len());
        match line.trim_ascii_end().strip_suffix('\\') {
            Some(continued) => joined.push_str(continued),
            None => joined.extend([line, "\n"]),
        }
    }
    joined.push('\n');
    (joined, starts)
}

/// The tokens of a text whose first line is `first_line`. The last is always a line's end.
pub(super) fn scan(text: &str, first_line: u32, quotes: &[u8]) -> Vec<Token> {
    let (text, starts) = spliced(text);
    let (mut tokens, mut at) = (Vec::new(), 0);
    while at < text.len() {
        let blanks = text[at..].bytes().take_while(|byte| b" \t\r\x0b\x0c\0".contains(byte)).count();
        at += blanks;
        let (kind, length) = next(&text[at..], quotes);
        let line = first_line + starts.partition_point(|&start| start <= at).saturating_sub(1) as u32;
        tokens.push(Token { blanks, ..Token::new(kind, &text[at..at + length], line) });
        at += length;
    }
    tokens
}

/// The kind and length of the token that opens `text`, which ends with a line break.
fn next(text: &str, quotes: &[u8]) -> (Kind, usize) {
    let bytes = text.as_bytes();
    let line_length = || text.find('\n').unwrap_or(text.len());
    match bytes {
        [b'\n', ..] => (Kind::LineEnd, 1),
        [b'/', b'/', ..] => (Kind::Comment, line_length()),
        [b'/', b'*', ..] => (Kind::Comment, text[2..].find("*/").map_or(text.len() - 1, |end| end + 4)),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            let continues = |pair: &&[u8]| {
                is_name_byte(pair[1]) || pair[1] == b'.' || b"+-".contains(&pair[1]) && b"eEpP".contains(&pair[0])
            };
            (Kind::Number, 1 + bytes.windows(2).take_while(continues).count())
        }
        [first, ..] if is_name_byte(*first) => {
            (Kind::Name, text.bytes().take_while(|byte| is_name_byte(*byte)).count())
        }
        [quote, rest @ ..] if quotes.contains(quote) => {
            let mut is_escaped = false;
            let end = rest.iter().position(|byte| {
                let ends = *byte == b'\n' || byte == quote && !is_escaped;
                is_escaped = !is_escaped && *byte == b'\\';
                ends
            });
            (Kind::Quoted, end.map_or(text.len(), |end| end + 1 + usize::from(rest[end] == *quote)))
        }
        [b'.', b'.', b'.', ..] => (Kind::Symbol, 3),
        _ if PAIRS.iter().any(|pair| text.starts_with(pair)) => (Kind::Symbol, 2),
        _ => (Kind::Symbol, text.ceil_char_boundary(1)),
    }
}

/// The tokens as they were written, with one blank for several.
pub(super) fn spell(tokens: &[Token]) -> String {
    let spaced = tokens.iter().flat_map(|token| [if token.blanks > 0 { " " } else { "" }, &token.text]);
    spaced.collect::<String>().trim_start().to_owned()
}
