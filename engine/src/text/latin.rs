//! Accents, and the Windows-1252 codes by which WIMS orders and prints characters.

use std::cmp::Ordering;

use encoding_rs::WINDOWS_1252;

/// The marks of `!reaccent`, in the order of the second column of [`ACCENTED`].
const MARKS: &str = "'`\"^~";

/// Each letter with its accented forms; a space where there is none.
const ACCENTED: [(char, &str); 16] = [
    ('a', "áàäâã"),
    ('e', "éèëê "),
    ('i', "íìïî "),
    ('o', "óòöôõ"),
    ('u', "úùüû "),
    ('y', "ý ÿ  "),
    ('c', "    ç"),
    ('n', "    ñ"),
    ('A', "ÁÀÄÂÃ"),
    ('E', "ÉÈËÊ "),
    ('I', "ÍÌÏÎ "),
    ('O', "ÓÒÖÔÕ"),
    ('U', "ÚÙÜÛ "),
    ('Y', "Ý    "),
    ('C', "    Ç"),
    ('N', "    Ñ"),
];

fn bare(c: char) -> char {
    if c.is_ascii() {
        return c;
    }
    ACCENTED.iter().find(|(_, forms)| forms.contains(c)).map_or(c, |(letter, _)| *letter)
}

pub(crate) fn deaccent(text: &str) -> String {
    text.chars().map(bare).collect()
}

/// Joins a letter and the mark after it: `e'` gives `é`.
pub(crate) fn reaccent(text: &str) -> String {
    let compose = |letter: char, mark: char| {
        let (_, forms) = ACCENTED.iter().find(|(bare, _)| *bare == letter)?;
        forms.chars().nth(MARKS.find(mark)?).filter(|&form| form != ' ')
    };
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        let composed = out.chars().next_back().and_then(|letter| compose(letter, c));
        if composed.is_some() {
            out.pop();
        }
        out.push(composed.unwrap_or(c));
    }
    out
}

/// The Windows-1252 code of a character. Those that have none follow, in Unicode order.
pub(crate) fn code(c: char) -> u32 {
    if u32::from(c) < 0x100 {
        return c.into();
    }
    let mut buffer = [0; 4];
    match WINDOWS_1252.encode(c.encode_utf8(&mut buffer)) {
        (bytes, _, false) => bytes[0].into(),
        _ => c.into(),
    }
}

pub(crate) fn compare(left: &str, right: &str) -> Ordering {
    left.chars().map(code).cmp(right.chars().map(code))
}

/// Orders as a dictionary does: case and accents only break ties.
pub(crate) fn compare_folded(left: &str, right: &str) -> Ordering {
    let fold = |c: char| code(bare(c).to_ascii_lowercase());
    left.chars().map(fold).cmp(right.chars().map(fold)).then_with(|| compare(left, right))
}

/// Whether two texts are equal but for case, accents and white space.
pub(crate) fn same_text(left: &str, right: &str) -> bool {
    let fold = |text| visible(text).map(|c| bare(c).to_ascii_lowercase());
    fold(left).eq(fold(right))
}

/// Whether two texts are equal but for white space.
pub(crate) fn same_case(left: &str, right: &str) -> bool {
    visible(left).eq(visible(right))
}

fn visible(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|&c| !c.is_ascii_whitespace() && c != '\u{a0}')
}
