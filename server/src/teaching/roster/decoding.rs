//! The text of a file that may not name its encoding.

use encoding_rs::{Encoding, MACINTOSH, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The letters that start the upper half of code page 850, which Excel calls "CSV (MS-DOS)".
const DOS_LETTERS: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑ";
const OTHER_DOS_LETTERS: [(u8, char); 13] = [
    (0xb5, 'Á'),
    (0xb6, 'Â'),
    (0xb7, 'À'),
    (0xc6, 'ã'),
    (0xd2, 'Ê'),
    (0xd3, 'Ë'),
    (0xd4, 'È'),
    (0xd7, 'Î'),
    (0xd8, 'Ï'),
    (0xe0, 'Ó'),
    (0xe1, 'ß'),
    (0xe2, 'Ô'),
    (0xe4, 'õ'),
];
const USUAL_LETTERS: &str = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿœß";
const RARE_LETTERS: &str = "šžðþ";
/// The bytes of ð and þ are also Turkish ğ and ş. Icelandic and Faroese names come with these, and Turkish ones do not.
const NORDIC_SIGNS: [&str; 7] = ["á", "í", "ó", "ú", "æ", "ø", "son"];
const PUNCTUATION: &str = "\u{a0}‘’´“”«»–—…·°ºª";

/// With `\n` line ends, and U+FFFD for what cannot be read.
pub fn decode(file: &[u8]) -> String {
    let zeros = |start| file.iter().skip(start).step_by(2).filter(|byte| **byte == 0).count();
    let unmarked = [(UTF_16LE, zeros(1)), (UTF_16BE, zeros(0))].into_iter().find(|(_, zeros)| *zeros > file.len() / 4);
    let text = match (Encoding::for_bom(file).or(unmarked), std::str::from_utf8(file)) {
        (Some((encoding, _)), _) => encoding.decode_with_bom_removal(file).0.into_owned(),
        (None, Ok(text)) => text.to_owned(),
        (None, Err(_)) => legacy(file),
    };
    text.trim_end_matches(['\u{1a}', '\0']).replace("\r\n", "\n").replace('\r', "\n")
}

/// The reading that looks most like names. One may be UTF-8 with a few spoilt bytes.
fn legacy(file: &[u8]) -> String {
    let [windows, mac] =
        [WINDOWS_1252, MACINTOSH].map(|encoding| encoding.decode_without_bom_handling(file).0.into_owned());
    let readings = [windows, mac, file.iter().map(|byte| dos(*byte)).collect()];
    let western = readings.into_iter().min_by_key(|text| oddities(text)).unwrap_or_default();
    let spoilt = String::from_utf8_lossy(file);
    if oddities(&spoilt) < oddities(&western) { spoilt.into_owned() } else { without_foreign_words(&western) }
}

/// A few names are too little to tell the other code pages apart, so their words are made unreadable, not guessed at.
fn without_foreign_words(text: &str) -> String {
    // From `@` on, an ASCII character may be the second byte of a Japanese or Chinese one.
    let ends_word = |c: char| c < '@' || c == '|';
    let is_nordic = NORDIC_SIGNS.iter().any(|sign| text.to_lowercase().contains(sign));
    let is_unreadable = |word: &str| is_foreign(word) || !is_nordic && word.contains(['ð', 'Ð', 'þ', 'Þ']);
    let words = text.split_inclusive(ends_word).map(|word| match is_unreadable(word.trim_end_matches(ends_word)) {
        true => word.replace(|c: char| !c.is_ascii(), "\u{fffd}"),
        false => word.to_owned(),
    });
    words.collect()
}

/// Whether a word has the look of another code page's bytes.
fn is_foreign(word: &str) -> bool {
    let is_plain = |c: char| c.is_ascii() || PUNCTUATION.contains(c);
    if word.chars().all(is_plain) {
        return false;
    }
    let is_accented = |c: &char| c.to_lowercase().all(|c| USUAL_LETTERS.contains(c) || RARE_LETTERS.contains(c));
    let characters = Vec::from_iter(word.chars());
    let has_symbol = characters.iter().any(|c| !is_plain(*c) && !is_accented(c));
    // Küçük has three accented letters in a row.
    let longest_run = if characters.iter().filter(|c| c.is_ascii_alphabetic()).count() < 2 { 2 } else { 3 };
    let has_run = characters.windows(longest_run + 1).any(|run| run.iter().all(is_accented));
    // Characters of two bytes. A short name such as Éléa has that shape too.
    let is_in_pairs = characters.chunks(2).all(|pair| matches!(pair, [first, _] if !first.is_ascii()));
    let is_short_name = characters.len() <= 4
        && characters.iter().all(|c| c.is_alphabetic())
        && characters.iter().any(char::is_ascii)
        && oddities(word) == 0;
    has_symbol || has_run || is_in_pairs && !is_short_name
}

fn dos(byte: u8) -> char {
    let Some(place) = byte.checked_sub(0x80) else { return byte.into() };
    let other = || OTHER_DOS_LETTERS.iter().find(|(code, _)| *code == byte).map(|(_, letter)| *letter);
    DOS_LETTERS.chars().nth(place.into()).or_else(other).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// How many characters would be surprising in a name.
fn oddities(text: &str) -> usize {
    let characters: Vec<char> = format!("  {text} ").chars().collect();
    let is_odd = |around: &&[char]| {
        let &[earlier, before, own, after] = *around else { return false };
        match own {
            _ if own.is_ascii() => false,
            'ð' | 'þ' => before.is_uppercase() && after.is_uppercase(),
            'Š' | 'Þ' => before.is_alphabetic(),
            '€' => before.is_alphabetic() || after.is_alphabetic(),
            '’' => !(before.is_alphabetic() && after.is_alphabetic()),
            '\u{a0}' | '°' | '–' | '«' | '»' => before.is_alphabetic() && after.is_lowercase(),
            _ if !own.to_lowercase().all(|letter| USUAL_LETTERS.contains(letter)) => true,
            _ if own.is_uppercase() => before.is_lowercase() || before.is_uppercase() && after.is_lowercase(),
            _ => before.is_uppercase() && (earlier.is_uppercase() || after.is_uppercase()),
        }
    };
    characters.windows(4).filter(is_odd).count()
}
