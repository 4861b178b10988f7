//! The DES hash of `crypt(3)`, which commands of WIMS and Meta-HTML are defined by.

/// `None` unless `salt` starts with two characters that DES can use.
pub(crate) fn crypt(password: &[u8], salt: &str) -> Option<String> {
    // pwhash overflows on a control character.
    let salt = salt.get(..2).filter(|salt| !salt.contains(char::is_control))?;
    #[expect(deprecated, reason = "the languages define this hash")]
    pwhash::unix_crypt::hash_with(salt, password).ok()
}
