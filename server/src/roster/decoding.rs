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

/// With `\n` line ends.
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

/// The reading that looks most like names. One may be UTF-8 with a few spoilt bytes, whose rows are then refused.
fn legacy(file: &[u8]) -> String {
    let [windows, mac] =
        [WINDOWS_1252, MACINTOSH].map(|encoding| encoding.decode_without_bom_handling(file).0.into_owned());
    let readings =
        [windows, mac, file.iter().map(|byte| dos(*byte)).collect(), String::from_utf8_lossy(file).into_owned()];
    readings.into_iter().min_by_key(|text| oddities(text)).unwrap_or_default()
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
            '’' => !(before.is_alphabetic() && after.is_alphabetic()),
            '\u{a0}' | '°' | '–' | '«' | '»' => before.is_alphabetic() && after.is_lowercase(),
            _ if !own.to_lowercase().all(|letter| USUAL_LETTERS.contains(letter)) => true,
            _ if own.is_uppercase() => before.is_lowercase() || before.is_uppercase() && after.is_lowercase(),
            _ => before.is_uppercase() && (earlier.is_uppercase() || after.is_uppercase()),
        }
    };
    characters.windows(4).filter(is_odd).count()
}
