//! The differences between two texts that a type may ignore, in any alphabet.

use caseless::default_case_fold_str;
use unicode_normalization::UnicodeNormalization;
use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

/// Text without the differences that only a keyboard makes: ligatures, and the shapes of quotes.
pub(super) fn without_typography(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.replace("« ", "«").replace(" »", "»").chars() {
        match c {
            '“' | '”' | '„' | '«' | '»' | '″' => out.push('"'),
            'œ' => out.push_str("oe"),
            'æ' => out.push_str("ae"),
            'Œ' | 'Æ' => {
                let is_capitals = !text.contains(char::is_lowercase);
                out.extend([if c == 'Œ' { 'O' } else { 'A' }, if is_capitals { 'E' } else { 'e' }]);
            }
            '…' | 'ĳ' | 'Ĳ' | 'µ' => out.extend(c.nfkc()),
            _ => out.push(c),
        }
    }
    out
}

pub(super) fn without_case(text: &str) -> String {
    // Folding leaves the dot of the Turkish `İ` as a mark of its own.
    default_case_fold_str(text).replace("i\u{307}", "i").nfc().collect()
}

/// Other combining marks make another letter, as in Japanese and Hindi, or negate a sign, as in `≠`.
fn is_accent(c: char) -> bool {
    let is_hebrew_point = matches!(c, '\u{591}'..='\u{5bd}' | '\u{5bf}' | '\u{5c1}' | '\u{5c2}' | '\u{5c7}');
    matches!(c, '\u{300}'..='\u{337}' | '\u{339}'..='\u{36f}' | '\u{64b}'..='\u{652}') || is_hebrew_point
}

pub(super) fn without_accents(text: &str) -> String {
    let without_stroke = |c| match c {
        'ı' => 'i',
        'ø' => 'o',
        'Ø' => 'O',
        'ł' => 'l',
        'Ł' => 'L',
        'đ' => 'd',
        'Đ' => 'D',
        'ħ' => 'h',
        'Ħ' => 'H',
        _ => c,
    };
    text.nfd().filter(|c| !is_accent(*c)).map(without_stroke).nfc().collect()
}

pub(super) fn is_punctuation(c: char) -> bool {
    c.is_ascii_punctuation() || c.general_category_group() == GeneralCategoryGroup::Punctuation
}
