//! Finding the bracket that closes another, and what stands outside brackets.

/// The place of the bracket that closes the one at `open`.
///
/// Each kind of bracket is counted apart, so `[0,1[` and `([)]` are found not to close.
pub(crate) fn closing(text: &str, open: usize) -> Option<usize> {
    let kind = b"([{".iter().position(|opener| text.as_bytes().get(open) == Some(opener))?;
    let mut depths = [0_u32; 3];
    for (at, byte) in text.bytes().enumerate().skip(open + 1) {
        let closed = match byte {
            b'(' | b'[' | b'{' => {
                depths[usize::from(byte != b'(') + usize::from(byte == b'{')] += 1;
                continue;
            }
            b')' => 0,
            b']' => 1,
            b'}' => 2,
            _ => continue,
        };
        match depths[closed].checked_sub(1) {
            Some(depth) => depths[closed] = depth,
            None => return (closed == kind && depths == [0; 3]).then_some(at),
        }
    }
    None
}

/// The inside of the bracket that `text` starts with, and what follows its closing one.
pub(crate) fn split_group(text: &str) -> Option<(&str, &str)> {
    closing(text, 0).map(|end| (&text[1..end], &text[end + 1..]))
}

/// Whether every bracket is closed by its own kind, in order.
pub(crate) fn is_balanced(text: &str) -> bool {
    let mut expected = Vec::new();
    for byte in text.bytes() {
        match byte {
            b'(' => expected.push(b')'),
            b'[' | b'{' => expected.push(byte + 2),
            b')' | b']' | b'}' if expected.pop() != Some(byte) => return false,
            _ => {}
        }
    }
    expected.is_empty()
}

/// Removes the brackets that enclose the whole text, however many.
pub(crate) fn declose(text: &str) -> &str {
    let mut text = text.trim_ascii_end();
    // Nesting past this depth is left, which keeps the cost linear.
    for _ in 0..64 {
        let Some((inside, "")) = split_group(text) else { break };
        text = inside.trim_ascii();
    }
    text
}

/// The outcome of a search that skips bracketed groups.
pub(super) enum Outside {
    At(usize),
    Absent,
    Unclosed,
}

#[inline]
pub(super) fn search_outside(text: &str, part: &[u8]) -> Outside {
    let bytes = text.as_bytes();
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        if byte == part[0] && (part.len() == 1 || bytes[at..].starts_with(part)) {
            return Outside::At(at);
        }
        if matches!(byte, b'(' | b'[' | b'{') {
            let Some(end) = closing(text, at) else { return Outside::Unclosed };
            at = end;
        }
        at += 1;
    }
    Outside::Absent
}

/// The first `part` outside brackets, or the very first one if a bracket on the way never closes.
#[inline]
pub(crate) fn find_outside(text: &str, part: &str) -> Option<usize> {
    match search_outside(text, part.as_bytes()) {
        Outside::At(at) => Some(at),
        Outside::Absent => None,
        Outside::Unclosed => text.find(part),
    }
}
