//! Properties of the archive reader.

use std::collections::BTreeMap;

use proptest::{
    collection::{btree_map, vec},
    prelude::*,
    sample::{Index, select},
};

use super::invariants::{Entry, Format, Scratch};
use crate::base::proptest_config::cases;

pub fn formats() -> impl Strategy<Value = Format> {
    select(&[Format::Zip, Format::Tar, Format::TarGz])
}

pub fn entries(files: &BTreeMap<String, Vec<u8>>) -> Vec<(String, Entry)> {
    files.iter().map(|(path, content)| (path.clone(), Entry::File(content.clone()))).collect()
}

/// No file has the name of a folder.
fn trees() -> impl Strategy<Value = BTreeMap<String, Vec<u8>>> {
    btree_map("([a-cé ]{1,2}/){0,3}[a-c]\\.txt", vec(any::<u8>(), 0..40), 1..8)
}

/// Names and links that try to lead outside, alone or through each other.
pub fn hostile_entries() -> impl Strategy<Value = Vec<(String, Entry)>> {
    let name = prop_oneof![12 => r"([ab.][/\\]){0,2}(a|b|serial|\.def)", 1 => r"(OUTSIDE|\.\./\.\.OUTSIDE|a/\.\.)/new"];
    let target = r"OUTSIDE(/serial)?|(\.\./){1,6}OUTSIDE/serial|\.\.?|[ab](/serial)?";
    let entry = prop_oneof![
        2 => Just(Entry::File(b"text".into())),
        1 => Just(Entry::Folder),
        4 => target.prop_map(Entry::Symlink),
        1 => target.prop_map(Entry::HardLink),
    ];
    vec((name, entry), 1..5)
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn an_archive_gives_back_its_files(files in trees(), format in formats()) {
        let scratch = Scratch::default();
        prop_assert_eq!(scratch.files(&scratch.pack(format, &entries(&files))), Ok(files));
    }

    #[test]
    fn no_entry_reaches_outside(entries in hostile_entries(), format in formats()) {
        let scratch = Scratch::default();
        let _ = scratch.files(&scratch.pack(format, &entries));
    }

    #[test]
    fn a_damaged_archive_is_read_or_refused(files in trees(), format in formats(), place: Index, byte: u8) {
        let scratch = Scratch::default();
        let mut archive = scratch.pack(format, &entries(&files));
        let _ = scratch.files(&archive[..place.index(archive.len())]);
        *place.get_mut(&mut archive) = byte;
        let _ = scratch.files(&archive);
    }
}
