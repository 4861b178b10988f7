//! Passwords that another system chose. Each is kept under Argon2, and replaced when it is first used.

use super::Passwords;
use crate::base::error::Result;

/// Starts the stored form of a DES hash: its salt, then the Argon2 hash of that hash.
const DES: &str = "des:";
const DES_LENGTH: usize = 13;

impl Passwords {
    /// Takes what WIMS stores: clear text, or `*` and a `crypt(3)` hash.
    pub async fn hash_legacy(&self, stored: &str) -> Result<String> {
        match stored
            .strip_prefix('*')
            .filter(|hash| hash.len() == DES_LENGTH && hash.bytes().all(|byte| byte.is_ascii_graphic()))
        {
            Some(hash) => Ok(format!("{DES}{}{}", &hash[..2], self.hash_foreign(hash).await?)),
            None => self.hash_foreign(stored).await,
        }
    }
}

pub fn is_legacy(stored: &str) -> bool {
    stored.starts_with(DES)
}

/// The text that Argon2 is to check, and the hash to check it against.
pub(super) fn unwrap(password: &str, stored: Option<String>) -> (String, Option<String>) {
    let Some((salt, hash)) = stored.as_deref().and_then(|stored| stored.strip_prefix(DES)?.split_at_checked(2)) else {
        return (password.to_owned(), stored);
    };
    #[expect(deprecated, reason = "WIMS made these hashes")]
    let digest = crypt3_rs::crypt::unix::hash_with(salt, encoding_rs::WINDOWS_1252.encode(password).0);
    (digest.map(|digest| digest.to_string()).unwrap_or_default(), Some(hash.to_owned()))
}
