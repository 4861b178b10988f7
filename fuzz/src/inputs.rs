//! Archives made from text, since a mutated archive seldom gets past its checksums.

use crate::content::import::invariants::{Entry, Format, Scratch};

/// An input that starts with `z`, `t` or `g` and a NUL lists the entries of a zip, tar or tar.gz. Any other is taken as it is.
///
/// NULs separate the entries: `name=content`, `name>symlink`, `name|hard link`, or the name of a folder.
pub fn archive(scratch: &Scratch, input: &[u8]) -> Vec<u8> {
    let (format, list) = match input {
        [b'z', 0, list @ ..] => (Format::Zip, list),
        [b't', 0, list @ ..] => (Format::Tar, list),
        [b'g', 0, list @ ..] => (Format::TarGz, list),
        _ => return input.to_vec(),
    };
    scratch.pack(format, &Vec::from_iter(list.split(|byte| *byte == 0).map(entry)))
}

fn entry(listed: &[u8]) -> (String, Entry) {
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    let (name, rest) = listed.split_at(listed.iter().position(|byte| b"=>|".contains(byte)).unwrap_or(listed.len()));
    let entry = match rest {
        [b'=', content @ ..] => Entry::File(content.to_vec()),
        [b'>', target @ ..] => Entry::Symlink(text(target)),
        [_, target @ ..] => Entry::HardLink(text(target)),
        [] => Entry::Folder,
    };
    (text(name), entry)
}
