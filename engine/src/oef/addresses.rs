//! Finding the addresses of pictures and sounds in an author's text.

use percent_encoding::percent_decode_str;

/// The kinds of file whose name is hidden. Others, such as scripts, may name their neighbours.
const MEDIA: [&str; 15] =
    ["avif", "bmp", "gif", "ico", "jpeg", "jpg", "m4a", "mp3", "mp4", "ogg", "png", "svg", "wav", "webm", "webp"];
/// Where data modules and the library keep theirs.
const SHARED_FOLDERS: [&str; 2] = ["modules/data", "scripts/data"];
const LONGEST: usize = 500;

/// Where the first address of a file of the module, a data module or the library starts.
pub(super) fn first(text: &str, files_url: &str) -> Option<usize> {
    memchr::memchr_iter(b'/', text.as_bytes()).map(|slash| &text[..slash]).find_map(|before| {
        let before = std::iter::once(files_url).chain(SHARED_FOLDERS).find_map(|folder| before.strip_suffix(folder))?;
        (!before.ends_with(|c: char| c.is_alphanumeric() || c == '/')).then_some(before.len())
    })
}

/// Each length that the address which starts `text` may have, with its extension. A name may hold spaces and dots.
pub(super) fn endings(text: &str) -> impl Iterator<Item = (usize, &'static str)> {
    let text = &text[..text.floor_char_boundary(LONGEST)];
    let text = text.split(['"', '<', '>', '?']).next().unwrap_or("");
    text.match_indices('.').filter_map(move |(dot, _)| {
        let word = text[dot + 1..].split(|c: char| !c.is_alphanumeric()).next()?;
        let extension = MEDIA.into_iter().find(|known| known.eq_ignore_ascii_case(word))?;
        Some((dot + 1 + word.len(), extension))
    })
}

/// The address that a browser would ask for.
pub(super) fn resolved(address: &str) -> Option<String> {
    let address = address.replace(['\t', '\n', '\r'], "");
    let decoded = percent_decode_str(&address).decode_utf8().ok()?;
    let mut parts = Vec::new();
    for part in decoded.split('/') {
        match part {
            ".." => parts.truncate(parts.len().saturating_sub(1)),
            _ => parts.push(part),
        }
    }
    Some(parts.join("/")).filter(|path| !path.contains("..") && !path.contains('\0'))
}
