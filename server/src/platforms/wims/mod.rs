//! Classes as WIMS sees them: numbered, with their own logins and exercises, and saved as archives.

mod assignments;
mod backup;
pub mod class;
mod documents;
pub mod exercises;
pub mod export;
mod history;
pub mod import;
#[cfg(test)]
mod properties;
mod text;
mod unpacking;
pub mod users;

pub use self::text::{Fields, decode, encode, records};

/// Empty if there is none.
pub fn field<'a>(fields: &'a Fields, name: &str) -> &'a str {
    fields.get(name).map_or("", String::as_str)
}

/// The fields that have one of these names.
pub fn only(fields: &Fields, names: &[&str]) -> Fields {
    fields.clone().into_iter().filter(|(name, _)| names.contains(&name.as_str())).collect()
}

/// The item at a position counted from 1.
pub fn numbered<'a, T>(items: &'a [T], position: &str) -> Option<&'a T> {
    items.get(position.trim().parse::<usize>().ok()?.checked_sub(1)?)
}
