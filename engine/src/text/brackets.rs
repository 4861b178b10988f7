//! Finding the bracket that closes another, and what stands outside brackets.

use hashbrown::HashMap;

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

/// The first `part` outside brackets, or the very first one if a bracket on the way never closes.
#[inline]
pub(crate) fn find_outside(text: &str, part: &str) -> Option<usize> {
    Brackets::new(text).find_outside(0, part)
}

/// Where a search met a bracket that never closes.
pub(crate) struct Unclosed;

/// Answers many questions about the brackets of one text, at a cost that stays linear in all.
#[derive(Clone)]
pub(crate) struct Brackets<'t> {
    text: &'t str,
    /// Bytes read by [`closing`]. A table repays itself only once the text was read several times over.
    scanned: usize,
    mates: Option<HashMap<usize, usize>>,
}

impl<'t> Brackets<'t> {
    #[inline]
    pub(crate) fn new(text: &'t str) -> Self {
        Self { text, scanned: 0, mates: None }
    }

    /// What [`closing`] gives.
    pub(crate) fn closing(&mut self, open: usize) -> Option<usize> {
        if self.scanned > 3 * self.text.len() {
            return self.mates.get_or_insert_with(|| mates(self.text)).get(&open).copied();
        }
        let end = closing(self.text, open);
        self.scanned += end.unwrap_or(self.text.len()) - open;
        end
    }

    /// What [`split_group`] gives for `part`, which is a slice of the text.
    pub(crate) fn split_group<'p>(&mut self, part: &'p str) -> Option<(&'p str, &'p str)> {
        let start = part.starts_with(['(', '[', '{']).then(|| part.as_ptr().addr() - self.text.as_ptr().addr())?;
        let end = self.closing(start)? - start;
        Some((part.get(1..end)?, part.get(end + 1..)?))
    }

    /// The first `part` from `from` on that is outside brackets. Each search must start after what the last one found.
    #[inline]
    pub(crate) fn search_outside(&mut self, from: usize, part: &str) -> Result<Option<usize>, Unclosed> {
        let (bytes, part) = (self.text.as_bytes(), part.as_bytes());
        let mut at = from;
        while let Some(&byte) = bytes.get(at) {
            if byte == part[0] && (part.len() == 1 || bytes[at..].starts_with(part)) {
                return Ok(Some(at));
            }
            if matches!(byte, b'(' | b'[' | b'{') {
                at = self.pass(at).ok_or(Unclosed)?;
            }
            at += 1;
        }
        Ok(None)
    }

    /// Only a search that fails is followed by one that meets the same bracket, and that one would fail too.
    fn pass(&mut self, open: usize) -> Option<usize> {
        let end = self.closing(open);
        self.mates.iter_mut().for_each(|mates| _ = mates.remove(&open));
        end
    }

    /// Like [`search_outside`](Self::search_outside), but a bracket that never closes hides nothing.
    #[inline]
    pub(crate) fn find_outside(&mut self, from: usize, part: &str) -> Option<usize> {
        self.search_outside(from, part).unwrap_or_else(|Unclosed| Some(from + self.text[from..].find(part)?))
    }
}

/// The place of each bracket that closes, by the place of the one that it closes.
fn mates(text: &str) -> HashMap<usize, usize> {
    let (mut mates, mut open) = (HashMap::new(), [const { Vec::new() }; 3]);
    // For each kind, the innermost open bracket, or else the last stray one. A group leaves these as it found them.
    let mut innermost = [usize::MAX; 3];
    for (at, byte) in text.bytes().enumerate() {
        if let Some(kind) = b"([{".iter().position(|opener| *opener == byte) {
            open[kind].push((at, innermost));
            innermost[kind] = at;
        } else if let Some(kind) = b")]}".iter().position(|closer| *closer == byte) {
            let opened = open[kind].pop();
            innermost[kind] = opened.map_or(at, |(_, outer)| outer[kind]);
            mates.extend(opened.filter(|(_, outer)| *outer == innermost).map(|(start, _)| (start, at)));
        }
    }
    mates
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_answers_as_a_search_does_for_every_short_text() {
        for number in 0..5_usize.pow(7) {
            let text =
                String::from_iter((0..7).map(|place| ['(', ')', '[', ']', ','][number / 5_usize.pow(place) % 5]));
            let mut table = Brackets { scanned: usize::MAX, ..Brackets::new(&text) };
            assert!((0..7).all(|open| table.closing(open) == closing(&text, open)), "{text}");
            let mut from = 0;
            while let Some(at) = find_outside(&text[from..], ",") {
                assert_eq!(table.find_outside(from, ","), Some(from + at), "{text}");
                from += at + 1;
            }
        }
    }
}
