//! Reading files written in any of the encodings that modules use.

use encoding_rs::{Encoding, GBK, ISO_8859_2, WINDOWS_1252};

/// Turns a module's text file into UTF-8 with `\n` line ends.
///
/// A byte-order mark decides first, then valid UTF-8. Anything else is Windows-1252, as in
/// WIMS; GBK when `language` is `cn`, and ISO 8859-2 when it is `si`. Decoding the result again
/// changes nothing.
///
/// ```
/// assert_eq!(ardoise_engine::decode_text(b"\xe9t\xe9\r\n", "fr"), "été\n");
/// ```
pub fn decode_text(bytes: &[u8], language: &str) -> String {
    let text = match (Encoding::for_bom(bytes), std::str::from_utf8(bytes)) {
        (Some((encoding, _)), _) => encoding.decode_with_bom_removal(bytes).0,
        (None, Ok(text)) => text.into(),
        (None, Err(_)) if language == "si" => ISO_8859_2.decode_without_bom_handling(bytes).0,
        (None, Err(_)) => {
            // Chinese modules also ship the untranslated files of their European siblings.
            let chinese = (language == "cn").then(|| decode_gbk(bytes));
            let decoded = chinese.flatten().or_else(|| mend_utf8(bytes));
            decoded.map_or_else(|| WINDOWS_1252.decode_without_bom_handling(bytes).0, Into::into)
        }
    };
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into_owned() }
}

/// A backslash that ends a line continues it, as in WIMS, even if it could be the second half of a character.
fn decode_gbk(bytes: &[u8]) -> Option<String> {
    let decode = |piece| GBK.decode_without_bom_handling_and_without_replacement(piece);
    let mut text = String::new();
    for line in bytes.split_inclusive(|byte| *byte == b'\n') {
        let ending = [&b"\\\n"[..], b"\\\r\n"].into_iter().find_map(|ending| line.strip_suffix(ending));
        match ending {
            Some(start) => text.extend([decode(start).or_else(|| decode(start.split_last()?.1))?, "\\\n".into()]),
            None => text += &decode(line)?,
        }
    }
    Some(text)
}

/// Reads UTF-8 into which a few Windows-1252 bytes were pasted; `None` if they are not few.
fn mend_utf8(bytes: &[u8]) -> Option<String> {
    let (mut text, mut sound, mut stray) = (String::new(), 0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
        text.extend([chunk.valid(), &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]);
    }
    (sound > 2 * stray).then_some(text)
}

#[cfg(test)]
mod tests {
    use super::decode_text;

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let saved: [&[u8]; 5] = [
            b"\xe9\x80\n",
            "é€\r\n".as_bytes(),
            "\u{feff}é€\r".as_bytes(),
            b"\xff\xfe\xe9\0\xac\x20\n\0",
            b"\xfe\xff\0\xe9\x20\xac\0\n",
        ];
        for bytes in saved {
            assert_eq!(decode_text(bytes, "fr"), "é€\n");
        }
    }

    #[test]
    fn a_stray_byte_does_not_spoil_a_utf_8_file() {
        assert_eq!(decode_text(&["Dérivée à ".as_bytes(), b"r\xe9viser"].concat(), "fr"), "Dérivée à réviser");
        // The last three bytes happen to be valid UTF-8.
        assert_eq!(decode_text(b"\xab\xa0caf\xe9\xa0\xbb", "fr"), "«\u{a0}café\u{a0}»");
    }

    #[test]
    fn chinese_modules_are_gbk_unless_the_file_is_not() {
        assert_eq!(decode_text(b"\xb7\xd6\xca\xfd", "cn"), "分数");
        assert_eq!(decode_text(b"caf\xe9 ", "cn"), "café ");
    }

    #[test]
    fn half_a_chinese_character_does_not_swallow_the_end_of_a_continued_line() {
        assert_eq!(decode_text(b"\xb7\xd6\xca\\\n\xca\xfd\\\r\n", "cn"), "分\\\n数\\\n");
    }
}
