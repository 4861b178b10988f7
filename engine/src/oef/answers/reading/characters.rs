//! The plain forms of the characters that keyboards, phones and word processors put in.

use unicode_normalization::UnicodeNormalization;

const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁽⁾ⁿⁱˣʸᵗᵏᵃᵇᵐᵖ";

pub(super) fn is_raised(c: char) -> bool {
    RAISED.contains(c)
}

fn is_lowered(c: char) -> bool {
    matches!(c, '₀'..='₉' | 'ₙ' | 'ᵢ' | 'ₖ')
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// Text with its accents composed, and with ASCII for its spaces, dashes, apostrophes and full-width characters.
pub(in crate::oef::answers) fn plain(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.nfc().filter(|c| !is_invisible(*c)) {
        match c {
            '−' | '–' | '—' | '‐' | '‑' | '‒' | '―' | '﹣' => out.push('-'),
            '’' | '‘' | '‛' | '′' | 'ʼ' | '´' => out.push('\''),
            // An ASCII dollar would start a substitution.
            '＄' => out.push(c),
            '\u{ff01}'..='\u{ff9f}' | 'ﬀ'..='ﬆ' => out.extend(c.nfkc()),
            _ if !c.is_ascii() && c.is_whitespace() => out.push(' '),
            _ => out.push(c),
        }
    }
    out.nfc().collect()
}

/// Spells the mathematical signs of a [`plain`] text in ASCII. Braces group a fraction such as `½`.
pub(in crate::oef::answers) fn ascii_signs(text: &str) -> String {
    let (mut out, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(c) = rest.chars().next() {
        if is_raised(c) || is_lowered(c) {
            let after = rest.trim_start_matches(if is_raised(c) { is_raised } else { is_lowered });
            let script = rest[..rest.len() - after.len()].nfkc().collect::<String>().replace('−', "-");
            let is_simple = script.len() == 1 || script.bytes().all(|byte| byte.is_ascii_digit());
            out.push(if is_raised(c) { '^' } else { '_' });
            out.extend(if is_simple || is_lowered(c) { ["", &script, ""] } else { ["(", &script, ")"] });
            out.extend(after.starts_with(|c: char| c.is_ascii_digit() || c == '.').then_some(' '));
            rest = after;
            continue;
        }
        rest = &rest[c.len_utf8()..];
        match c {
            '×' | '·' | '⋅' | '∗' | '∙' | '•' | '✕' | '⨯' => out.push('*'),
            '÷' | '⁄' | '∕' => out.push('/'),
            '≤' | '⩽' => out.push_str("<="),
            '≥' | '⩾' => out.push_str(">="),
            '∣' => out.push('|'),
            '¼'..='¾' | '⅐'..='⅞' => out.extend(["{", &c.nfkc().collect::<String>().replace('⁄', "/"), "}"]),
            'ℯ' | 'ℎ' | 'ⅇ' | 'ⅈ' | '𝐀'..='𝟿' if c != '𝜋' => out.extend(c.nfkc()),
            'π' | '𝜋' | '√' | '∛' => {
                out.extend(out.ends_with(|c: char| c.is_ascii_alphabetic()).then_some(' '));
                let (operand, after) = rest.split_at(operand_length(rest));
                if matches!(c, '√' | '∛') {
                    out.push_str(if c == '√' { "sqrt" } else { "cbrt" });
                    out.extend(if operand.is_empty() { [""; 3] } else { ["(", operand, ")"] });
                    rest = after;
                } else {
                    out.push_str(if rest.starts_with(|c: char| c.is_ascii_alphanumeric()) { "pi " } else { "pi" });
                }
            }
            _ => out.push(c),
        }
    }
    out
}

/// The length of the number or the lone letter that `text` starts with.
fn operand_length(text: &str) -> usize {
    let length = |is_part: fn(char) -> bool| text.len() - text.trim_start_matches(is_part).len();
    let is_lone_letter = length(|c| c.is_ascii_alphabetic() || c == '_') == 1;
    length(|c| c.is_ascii_digit() || c == '.').max(is_lone_letter.into())
}
