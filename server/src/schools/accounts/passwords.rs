//! Argon2id hashes, at the crate's recommended strength.

use std::{
    sync::{LazyLock, Mutex, PoisonError},
    thread,
    time::Duration,
};

use argon2::{
    Algorithm, Argon2, Block, Params, PasswordHasher, Version,
    password_hash::phc::{Output, PasswordHash},
};

use crate::base::{
    error::{Error, Result},
    workers::Workers,
};

const SHORTEST: usize = 8;
const LONGEST: usize = 200;
/// Beside another thread, a hash gets about a tenth of the processor.
const NICENESS: i32 = 10;

/// Having the kernel map and clear 19 MiB takes a quarter of a hash's time.
static SPARE_MEMORY: Mutex<Vec<Block>> = Mutex::new(Vec::new());

/// Hashes have their own workers and a low priority, so that a class signing in does not stall those at work.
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
        self.run(move || hash(&password)).await?
    }

    /// Takes as long without a hash, so that the delay does not tell which logins exist.
    pub async fn verify(&self, password: &str, stored: Option<String>) -> Result<bool> {
        static DECOY: LazyLock<String> = LazyLock::new(|| hash(&random_password()).unwrap_or_default());
        let (password, stored) = super::legacy::unwrap(password, stored.filter(|hash| !hash.is_empty()));
        self.run(move || {
            matches(&password, stored.as_ref().unwrap_or_else(|| &DECOY)) == Some(true) && stored.is_some()
        })
        .await
    }

    /// A thread cannot raise its priority again, so each hash gets a new one.
    async fn run<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
        let humbly = move || {
            rustix::process::nice(NICENESS).ok();
            work()
        };
        let outcome = self.0.run(move || thread::Builder::new().spawn(humbly).map(thread::JoinHandle::join)).await?;
        outcome.map_err(Error::internal)?.map_err(|_| anyhow::anyhow!("a password's hash failed").into())
    }
}

/// Gives nothing if `stored` is not an Argon2 hash.
fn matches(password: &str, stored: &str) -> Option<bool> {
    let stored = PasswordHash::new(stored).ok()?;
    let (algorithm, version) =
        (Algorithm::try_from(stored.algorithm.as_str()).ok()?, Version::try_from(stored.version?).ok()?);
    let (params, expected) = (Params::try_from(&stored).ok()?, stored.hash?);
    let spare = || SPARE_MEMORY.lock().unwrap_or_else(PoisonError::into_inner);
    let (mut memory, mut found) = (std::mem::take(&mut *spare()), vec![0; expected.len()]);
    memory.resize(params.block_count(), Block::default());
    let argon2 = Argon2::new(algorithm, version, params);
    argon2.hash_password_into_with_memory(password.as_bytes(), &stored.salt?, &mut found, &mut memory).ok()?;
    *spare() = memory;
    // Outputs are compared in constant time.
    Some(Output::new(&found).ok()? == expected)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_that_served_another_password_changes_no_verdict() {
        let (first, second) = (hash("first password").unwrap(), hash("second password").unwrap());
        assert_eq!(matches("first password", &first), Some(true));
        assert_eq!(matches("first password", &second), Some(false));
        assert_eq!(matches("second password", &second), Some(true));
        assert_eq!(matches("first password", "first password"), None);
    }
}
