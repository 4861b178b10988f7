//! The DES hash of `crypt(3)`, which commands of WIMS and Meta-HTML are defined by.

/// `None` unless `salt` starts with two characters that DES can use.
pub(crate) fn crypt(password: &[u8], salt: &str) -> Option<String> {
    // crypt3_rs panics on a control character.
    let salt = salt.get(..2).filter(|salt| !salt.contains(char::is_control))?;
    #[expect(deprecated, reason = "the languages define this hash")]
    crypt3_rs::crypt::unix::hash_with(salt, password).ok().map(|hash| hash.to_string())
}
