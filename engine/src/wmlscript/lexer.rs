//! Cuts a source into tokens.

use super::value::{Value, float_length, is_space};

#[rustfmt::skip]
const RESERVED: [&str; 56] = [
    "access", "agent", "break", "case", "catch", "class", "const", "continue", "debugger", "default", "delete", "div",
    "do", "domain", "else", "enum", "equiv", "export", "extends", "extern", "false", "finally", "for", "function",
    "header", "http", "if", "import", "in", "invalid", "isvalid", "lib", "meta", "name", "new", "null", "path",
    "private", "public", "return", "sizeof", "struct", "super", "switch", "this", "throw", "true", "try", "typeof",
    "url", "use", "user", "var", "void", "while", "with",
];
/// Longest first.
const SIGNS: [&str; 44] = [
    ">>>=", ">>>", "<<=", ">>=", "==", "<=", ">=", "!=", "&&", "||", "++", "--", "<<", ">>", "+=", "-=", "*=", "/=",
    "&=", "|=", "^=", "%=", "=", ">", "<", ",", "!", "~", "?", ":", ".", "+", "-", "*", "/", "&", "|", "^", "%", "(",
    ")", "{", "}", ";",
];

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Token<'a> {
    Name(&'a str),
    /// A reserved word or a punctuator.
    Fixed(&'a str),
    /// Not yet checked, since one value only fits after a minus sign.
    Integer(u32),
    Literal(Value),
    End,
}

#[derive(Debug)]
pub(super) struct Lexeme<'a> {
    pub(super) token: Token<'a>,
    pub(super) text: &'a str,
    pub(super) line: u32,
}

/// Every token, then [`Token::End`]; or a fault and its line.
pub(super) fn lex(source: &str) -> Result<Vec<Lexeme<'_>>, (String, u32)> {
    let (mut rest, mut line, mut lexemes) = (source, 1, Vec::new());
    while !rest.is_empty() {
        let (token, length) = next(rest).map_err(|fault| (fault, line))?;
        let (text, after) = rest.split_at(length);
        lexemes.extend(token.map(|token| Lexeme { token, text, line }));
        line += text.matches('\n').count() as u32;
        rest = after;
    }
    lexemes.push(Lexeme { token: Token::End, text: "", line: lexemes.last().map_or(1, |last| last.line) });
    Ok(lexemes)
}

fn is_name_part(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

fn next(text: &str) -> Result<(Option<Token<'_>>, usize), String> {
    let run = |belongs: fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
    let (token, length) = match text.as_bytes() {
        _ if text.starts_with(is_space) => return Ok((None, run(is_space))),
        [b'/', b'/', ..] => return Ok((None, run(|c| c != '\n'))),
        [b'/', b'*', ..] => return Ok((None, text[2..].find("*/").ok_or("this comment is not closed")? + 4)),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => number(text)?,
        [quote @ (b'"' | b'\''), ..] => string(text, char::from(*quote))?,
        [b'#', ..] => (Token::Fixed("#"), 1),
        _ if text.starts_with("div=") => (Token::Fixed("div="), 4),
        _ if text.starts_with(is_name_part) => {
            let word = &text[..run(is_name_part)];
            (if RESERVED.contains(&word) { Token::Fixed(word) } else { Token::Name(word) }, word.len())
        }
        _ => {
            let stray = || text.chars().next().map(crate::text::inert::plain_char).unwrap_or_default();
            let sign = SIGNS.into_iter().find(|sign| text.starts_with(sign));
            let sign = sign.ok_or_else(|| format!("the character {:?} has no meaning here", stray()))?;
            (Token::Fixed(sign), sign.len())
        }
    };
    Ok((Some(token), length))
}

fn number(text: &str) -> Result<(Token<'_>, usize), String> {
    let word_end = |from: usize| from + text[from..].find(|c| !is_name_part(c)).unwrap_or(text.len() - from);
    let is_hexadecimal = text.starts_with("0x") || text.starts_with("0X");
    let written = &text[..word_end(float_length(text).filter(|_| !is_hexadecimal).unwrap_or(0))];
    let token = if !is_hexadecimal && written.contains(['.', 'e', 'E']) {
        written.parse().ok().and_then(Value::float).map(Token::Literal)
    } else {
        let radix = if is_hexadecimal {
            16
        } else if written.starts_with('0') {
            8
        } else {
            10
        };
        u32::from_str_radix(&written[if is_hexadecimal { 2 } else { 0 }..], radix).ok().map(Token::Integer)
    };
    Ok((token.ok_or_else(|| format!("the number `{written}` is malformed or too large"))?, written.len()))
}

fn string(text: &str, quote: char) -> Result<(Token<'_>, usize), String> {
    let (mut rest, mut content) = (&text[1..], String::new());
    loop {
        let at = rest.find([quote, '\\', '\n']).filter(|&at| !rest[at..].starts_with('\n'));
        let at = at.ok_or("this string is not closed on its line")?;
        content.push_str(&rest[..at]);
        let Some(escaped) = rest[at..].strip_prefix('\\') else {
            return Ok((Token::Literal(Value::string(content)), text.len() - rest.len() + at + 1));
        };
        let shown = || escaped.chars().take(1).collect::<String>();
        let (c, length) =
            escape(escaped).ok_or_else(|| format!("the escape `\\{}` is unknown or malformed", shown()))?;
        content.push(c);
        rest = &escaped[length..];
    }
}

/// The character that follows a backslash, and the length of its spelling.
fn escape(text: &str) -> Option<(char, usize)> {
    let code = |from: usize, to: usize, radix| {
        text.get(from..to)?.chars().try_fold(0, |code, digit| Some(code * radix + digit.to_digit(radix)?))
    };
    let (code, length) = match text.chars().next()? {
        c @ ('\'' | '"' | '\\' | '/') => (c.into(), 1),
        'b' => (8, 1),
        't' => (9, 1),
        'n' => (10, 1),
        'f' => (12, 1),
        'r' => (13, 1),
        'x' => (code(1, 3, 16)?, 3),
        'u' => match (code(1, 5, 16)?, code(7, 11, 16).filter(|_| text.get(5..7) == Some("\\u"))) {
            (high @ 0xd800..0xdc00, Some(low @ 0xdc00..0xe000)) => {
                (0x10000 + ((high & 0x3ff) << 10) + (low & 0x3ff), 11)
            }
            (code, _) => (code, 5),
        },
        _ => (1..=3).rev().find_map(|length| Some((code(0, length, 8).filter(|&code| code < 256)?, length)))?,
    };
    Some((char::from_u32(code)?, length))
}
