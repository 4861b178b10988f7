//! Reading answers as people type them.

use super::{Kind, Question};
use crate::math::scan::names;
use crate::wims::machine::Machine;

const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";
const LOWERED: &[u8] = b"0123456789-+";

fn is_odd_space(c: char) -> bool {
    !c.is_ascii() && (c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}'))
}

/// Text with the ASCII forms of the spaces, dashes and quotes that keyboards put in unasked.
pub(super) fn plain(text: &str) -> String {
    let ascii = |c| match c {
        '−' | '–' | '—' | '‐' | '‑' | '‒' => '-',
        '’' | '‘' | '′' | 'ʼ' => '\'',
        '\u{ff01}'..='\u{ff5e}' if c != '＄' => char::from_u32(c as u32 - 0xfee0).unwrap_or(c),
        _ if is_odd_space(c) => ' ',
        _ => c,
    };
    text.chars().map(ascii).collect()
}

/// A formula in ASCII.
pub(super) fn formula(text: &str) -> String {
    let text = plain(&without_group_spaces(text, is_odd_space));
    let (mut out, mut rest) = (String::with_capacity(text.len()), &text[..]);
    while let Some(c) = rest.chars().next() {
        let raised = rest.len() - rest.trim_start_matches(|c| RAISED.contains(c)).len();
        if raised > 0 {
            let lower = |c| RAISED.chars().position(|known| known == c).map(|place| char::from(LOWERED[place]));
            let power: String = rest[..raised].chars().filter_map(lower).collect();
            out.extend(if power.starts_with(['-', '+']) { ["^(", &power, ")"] } else { ["^", &power, ""] });
            rest = &rest[raised..];
            continue;
        }
        rest = &rest[c.len_utf8()..];
        match c {
            '×' | '·' | '⋅' | '∗' => out.push('*'),
            '÷' | '⁄' | '∕' => out.push('/'),
            '≤' | '⩽' => out.push_str("<="),
            '≥' | '⩾' => out.push_str(">="),
            'π' | '√' => {
                out.extend(out.ends_with(|c: char| c.is_ascii_alphabetic()).then_some('*'));
                out.push_str(if c == 'π' { "pi" } else { "sqrt" });
                let (operand, after) = rest.split_at(operand_length(rest));
                if c == '√' && !operand.is_empty() {
                    out.extend(["(", operand, ")"]);
                    rest = after;
                } else if c == 'π' && !operand.is_empty() {
                    out.push('*');
                }
            }
            _ => out.push(c),
        }
    }
    out
}

/// The length of the number or letter that `text` starts with.
fn operand_length(text: &str) -> usize {
    let digits = text.len() - text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.').len();
    digits.max(text.starts_with(|c: char| c.is_ascii_alphabetic()).into())
}

/// `1 234 567` as `1234567`.
fn without_group_spaces(text: &str, is_separator: fn(char) -> bool) -> String {
    let mut pieces = text.split_inclusive(is_separator).peekable();
    let mut out = String::with_capacity(text.len());
    while let Some(piece) = pieces.next() {
        let bare = piece.strip_suffix(is_separator).unwrap_or(piece);
        let next_digits = pieces.peek().map_or(0, |next| next.bytes().take_while(u8::is_ascii_digit).count());
        out.push_str(if next_digits == 3 && bare.ends_with(|c: char| c.is_ascii_digit()) { bare } else { piece });
    }
    out
}

/// Makes a point of each comma that is the only mark inside a number, outside the brackets of a function.
fn decimal_points(text: &str) -> String {
    let (mut out, mut calls) = (String::with_capacity(text.len()), Vec::new());
    for piece in text.split_inclusive(|c: char| !c.is_ascii_digit() && c != ',' && c != '.') {
        let number = piece.trim_end_matches(|c: char| !c.is_ascii_digit());
        let is_decimal = number.split_once(',').is_some_and(|(whole, part)| {
            [whole, part].iter().all(|digits| !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit()))
        });
        let takes_two = ["max", "min", "pow", "gcd", "lcm", "binomial"].iter().any(|name| out.ends_with(name));
        out.push_str(&if is_decimal && !calls.contains(&true) {
            piece.replacen(',', ".", 1)
        } else {
            piece.to_owned()
        });
        match piece.chars().last() {
            Some('(') => calls.push(takes_two),
            Some(')') => _ = calls.pop(),
            _ => {}
        }
    }
    out
}

/// The ASCII answer that the learner meant.
pub(in crate::oef) fn understand(machine: &Machine<'_>, question: &Question, typed: &str) -> String {
    let kind = question.kind.unwrap_or(Kind::Raw);
    if kind.is_words() {
        return plain(typed);
    }
    let mut text = formula(typed);
    let is_number =
        matches!(kind, Kind::Numeric | Kind::Numexp | Kind::Range | Kind::Complex | Kind::Units | Kind::Sigunits);
    let is_formula = matches!(kind, Kind::Function | Kind::Formal | Kind::Algexp | Kind::Litexp);
    let expects_constant = || !question.is_analysed() && names(&question.good, false).is_empty();
    if is_number || is_formula && expects_constant() {
        text = decimal_points(&text);
    }
    // Where calculations are allowed, a space is a product.
    if is_number && !machine.value("computeanswer").eq_ignore_ascii_case("yes") {
        text = without_group_spaces(&text, |c| c == ' ');
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typographic_signs_become_ascii() {
        assert_eq!(formula("−2×x²÷10⁻¹²"), "-2*x^2/10^(-12)");
        assert_eq!(formula("2πr+√2+√(x)+1\u{202f}000"), "2pi*r+sqrt(2)+sqrt(x)+1000");
    }

    #[test]
    fn a_comma_is_decimal_only_inside_one_number() {
        assert_eq!(decimal_points("-1,5/(2,25)"), "-1.5/(2.25)");
        for text in ["1,000,000", "1, 5", "1.5,2", "max(1,5)", ",5"] {
            assert_eq!(decimal_points(text), text);
        }
    }
}
