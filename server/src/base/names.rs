//! How names, logins and mail addresses are written.

use lettre::Address;

pub const LONGEST_NAME: usize = 120;
pub const LONGEST_LOGIN: usize = 100;

/// Text in lower case and without accents, for searching and sorting.
pub fn folded(text: &str) -> String {
    deunicode::deunicode(text).to_lowercase()
}

pub fn is_login(text: &str) -> bool {
    (1..=LONGEST_LOGIN).contains(&text.chars().count())
        && text.chars().all(|c| c.is_alphanumeric() || "._-@".contains(c))
}

/// Phones add a capital and a space.
pub fn normal_login(typed: &str) -> String {
    typed.trim().to_lowercase()
}

pub fn is_address(text: &str) -> bool {
    text.len() <= 254
        && !text.contains(|c: char| c.is_whitespace() || c.is_control())
        && text.parse::<Address>().is_ok()
}
