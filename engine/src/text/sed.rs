//! sed's `s/pattern/replacement/g`.

use super::posix::{Captures, Pattern};
use crate::error::Result;
use crate::limits::Budget;

enum Piece {
    Char(char),
    Group(usize),
    /// `\U`, `\L` or `\E`, which last; `\u` or `\l`, for one character.
    Case(char),
}

/// Replaces every match, line by line. `None` if sed would refuse the command.
pub(crate) fn substitute(text: &str, pattern: &str, replacement: &str, budget: &mut Budget) -> Result<Option<String>> {
    let pattern = without_delimiter(pattern).and_then(|pattern| Pattern::basic(&pattern).ok());
    let Some(pattern) = pattern else { return Ok(None) };
    let Some(pieces) = parse_replacement(replacement, pattern.groups()) else { return Ok(None) };
    let mut out = String::with_capacity(text.len());
    for line in text.split_terminator('\n') {
        let (mut copied, mut from, mut matched) = (0, 0, false);
        while let Some(captures) = pattern.find(line, from, budget)? {
            let found = captures.whole();
            // An empty match that touches the previous match does not count.
            if !(found.is_empty() && matched && found.start == copied) {
                out.push_str(&line[copied..found.start]);
                push_replacement(&mut out, &pieces, line, &captures, budget)?;
                (copied, matched) = (found.end, true);
            }
            from = found.end + usize::from(found.is_empty());
        }
        out.push_str(&line[copied..]);
        out.push('\n');
    }
    Ok(Some(out))
}

/// The pattern with `\/` as `/`; `None` if a bare `/` or a newline would end it early.
fn without_delimiter(pattern: &str) -> Option<String> {
    let mut out = String::with_capacity(pattern.len());
    let (mut escaped, mut in_set) = (false, false);
    for c in pattern.chars() {
        match c {
            '/' if escaped => drop(out.pop()),
            '/' if !in_set => return None,
            '\n' if !escaped => return None,
            '[' if !escaped => in_set = true,
            ']' if !out.ends_with('[') && !out.ends_with("[^") => in_set = false,
            _ => {}
        }
        out.push(c);
        escaped = c == '\\' && !escaped && !in_set;
    }
    Some(out)
}

fn parse_replacement(replacement: &str, groups: usize) -> Option<Vec<Piece>> {
    let mut chars = replacement.chars();
    let mut pieces = Vec::new();
    while let Some(c) = chars.next() {
        pieces.push(match c {
            '/' | '\n' => return None,
            '&' => Piece::Group(0),
            '\\' => match chars.next()? {
                digit @ '0'..='9' => Piece::Group(Some(digit as usize - '0' as usize).filter(|&n| n <= groups)?),
                case @ ('U' | 'L' | 'E' | 'u' | 'l') => Piece::Case(case),
                other => Piece::Char(control_char(other).unwrap_or(other)),
            },
            other => Piece::Char(other),
        });
    }
    Some(pieces)
}

/// The character that C writes as a backslash and `letter`.
pub(super) fn control_char(letter: char) -> Option<char> {
    "ntrafv".find(letter).map(|index| char::from(b"\n\t\r\x07\x0c\x0b"[index]))
}

fn push_replacement(out: &mut String, pieces: &[Piece], line: &str, found: &Captures, budget: &Budget) -> Result<()> {
    let (mut lasting, mut once) = ('E', None);
    let mut buffer = [0; 4];
    for piece in pieces {
        let text = match *piece {
            Piece::Char(c) => &*c.encode_utf8(&mut buffer),
            Piece::Group(number) => found.group(number).map_or("", |range| &line[range]),
            Piece::Case(case) if case.is_ascii_lowercase() => {
                once = Some(case.to_ascii_uppercase());
                ""
            }
            Piece::Case(case) => {
                lasting = case;
                ""
            }
        };
        out.extend(text.chars().map(|c| match once.take().unwrap_or(lasting) {
            'U' => c.to_ascii_uppercase(),
            'L' => c.to_ascii_lowercase(),
            _ => c,
        }));
        budget.check_value(out.len())?;
    }
    Ok(())
}
