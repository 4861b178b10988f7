//! What holds for any class list. The property tests and the fuzz target both assert it.

use std::collections::HashSet;

use ardoise_messages::Message;

use crate::{
    base::names,
    teaching::roster::{self, Entry},
};

pub fn fields(entries: &[Entry]) -> Vec<[&str; 4]> {
    entries.iter().map(|entry| [&*entry.login, &entry.firstname, &entry.lastname, &entry.email]).collect()
}

/// A list is refused with a cause, or else each student can have an account, and the list survives being written.
pub fn read(file: &[u8]) -> Result<Vec<Entry>, Message> {
    let entries = roster::read(file).inspect_err(|refusal| {
        let refusal = refusal.to_string();
        let starts = ["Row ", "The file ", "This workbook ", "This is an old ", "A list "];
        assert!(starts.iter().any(|start| refusal.starts_with(start)), "no row is named: {refusal}");
    })?;
    let mut logins = HashSet::new();
    for entry in &entries {
        assert!(names::is_login(&entry.login) && logins.insert(&entry.login), "{entry:?}");
        assert!(!entry.lastname.is_empty() && entry.row > 0, "{entry:?}");
        assert!(entry.email.is_empty() || names::is_address(&entry.email), "{entry:?}");
        assert!(!fields(std::slice::from_ref(entry))[0].concat().contains(char::is_control), "{entry:?}");
    }
    let written = roster::write(entries.iter());
    let again = roster::read(written.as_bytes()).unwrap_or_else(|refusal| panic!("{refusal}: {written}"));
    assert_eq!(fields(&again), fields(&entries));
    Ok(entries)
}
