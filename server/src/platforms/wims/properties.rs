//! Properties of the reader of class backups.

use proptest::{
    collection::{btree_map, vec},
    prelude::*,
};

use super::{backup::Backup, text, unpacking::unpack};
use crate::{
    base::proptest_config::cases,
    content::import::{
        invariants::{Entry, Format, OUTSIDE, Scratch},
        properties::{entries, formats, hostile_entries},
    },
};

fn definition() -> (String, Entry) {
    (".def".to_owned(), Entry::File(Vec::new()))
}

#[test]
fn a_link_does_not_give_the_class_its_number() {
    let scratch = Scratch::default();
    let number = |serial| {
        let archive = scratch.pack(Format::Tar, &[definition(), ("serial".to_owned(), serial)]);
        scratch.guard(&archive, unpack).unwrap().1
    };
    assert_eq!(number(Entry::File(b"12".into())), Some("12".to_owned()));
    assert_eq!(number(Entry::Symlink(format!("{OUTSIDE}/serial"))), None);
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn a_class_is_found_at_any_depth(
        mut files in btree_map(r"(\.users|sheets|score)/\.?[a-c]{1,3}", vec(any::<u8>(), 0..40), 0..6),
        folder in "([a-c]/){0,2}",
        number: u32,
        format in formats(),
    ) {
        files.insert(".def".to_owned(), b"!set class_lang=fr".into());
        let moved = entries(&files).into_iter().map(|(path, entry)| (format!("{folder}{number}/{path}"), entry));
        let scratch = Scratch::default();
        let unpacked = scratch.guard(&scratch.pack(format, &Vec::from_iter(moved)), unpack).unwrap();
        prop_assert_eq!(unpacked, (files, Some(number.to_string())));
    }

    #[test]
    fn no_entry_reaches_outside(mut entries in hostile_entries(), format in formats()) {
        entries.push(definition());
        let scratch = Scratch::default();
        let _ = scratch.guard(&scratch.pack(format, &entries), unpack);
    }

    #[test]
    fn records_read_back_in_any_language(records in vec(vec(":?[a-zéč数]{1,5}", 1..4), 0..4), language in "fr|si|cn") {
        let write = |fields: &Vec<String>| text::write_record(&Vec::from_iter(fields.iter().map(String::as_str)));
        let file = text::encode_in(&language, &String::from_iter(records.iter().map(write)));
        let definition = format!("!set class_lang={language}").into_bytes();
        let backup = Backup::new([(".def".to_owned(), definition), ("list".to_owned(), file)].into());
        let fields = |record: text::Record| record.0.iter().filter(|field| !field.is_empty()).map(|field| text::plain(field)).collect();
        prop_assert_eq!(backup.records("list").into_iter().map(fields).collect::<Vec<Vec<_>>>(), records);
    }

    #[test]
    fn a_number_is_kept_within_its_range_or_noted(written in "-?[0-9]{0,3}([.,][0-9])?|inf|NaN|1e999|x") {
        let mut backup = Backup::new([].into());
        let kept = backup.number("place", &written, 1.0, 0.0..=100.0);
        prop_assert!((0.0..=100.0).contains(&kept));
        prop_assert_eq!(backup.notes.is_empty(), written.is_empty() || written.replace(',', ".").parse() == Ok(kept));
    }
}
