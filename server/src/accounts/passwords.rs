//! Argon2id hashes, at the crate's recommended strength.

use std::{sync::LazyLock, time::Duration};

use argon2::{Argon2, PasswordHasher, PasswordVerifier, password_hash::phc::PasswordHash};

use crate::{
    error::{Error, Result},
    workers::Workers,
};

const SHORTEST: usize = 8;
const LONGEST: usize = 200;

/// Hashes have their own workers, so that a class signing in does not stall those at work.
pub struct Passwords(Workers);

impl Default for Passwords {
    fn default() -> Self {
        Self(Workers::new(1, Duration::from_secs(20)))
    }
}

impl Passwords {
    pub async fn hash(&self, password: &str) -> Result<String> {
        match password.chars().count() {
            ..SHORTEST => Err(Error::invalid("password", "error-password-short", SHORTEST)),
            SHORTEST..=LONGEST => self.hash_foreign(password).await,
            _ => Err(Error::invalid("password", "error-too-long", LONGEST)),
        }
    }

    /// For a password that another system accepted, whatever its length.
    pub async fn hash_foreign(&self, password: &str) -> Result<String> {
        let password = password.to_owned();
        self.0.run(move || hash(&password)).await?
    }

    /// Takes as long without a hash, so that the delay does not tell which logins exist.
    pub async fn verify(&self, password: &str, stored: Option<String>) -> Result<bool> {
        static DECOY: LazyLock<String> = LazyLock::new(|| hash(&random_password()).unwrap_or_default());
        let (password, stored) = super::legacy::unwrap(password, stored.filter(|hash| !hash.is_empty()));
        let verify = move || {
            let matches = PasswordHash::new(stored.as_ref().unwrap_or_else(|| &DECOY))
                .is_ok_and(|hash| Argon2::default().verify_password(password.as_bytes(), &hash).is_ok());
            matches && stored.is_some()
        };
        self.0.run(verify).await
    }
}

fn hash(password: &str) -> Result<String> {
    let hash = Argon2::default().hash_password(password.as_bytes());
    hash.map(|hash| hash.to_string()).map_err(|error| anyhow::anyhow!("cannot hash a password: {error}").into())
}

/// Easy to read aloud and to type: no capitals, and no characters that look alike.
pub fn random_password() -> String {
    const ALPHABET: &[u8] = b"abcdefghjkmnpqrstuvwxyz23456789";
    let group = || (0..4).map(|_| char::from(ALPHABET[rand::random_range(0..ALPHABET.len())])).collect::<String>();
    [group(), group(), group()].join("-")
}
