//! Random secrets that a browser holds, and of which the database keeps only a hash.

use sha2::{Digest, Sha256};

/// The length of one as text, in hexadecimal.
pub const DIGITS: usize = 32;

#[derive(Clone)]
pub struct Secret([u8; DIGITS / 2]);

impl Secret {
    pub fn random() -> Self {
        Self(rand::random())
    }

    pub fn parse(text: &str) -> Option<Self> {
        let mut bytes = [0; DIGITS / 2];
        hex::decode_to_slice(text, &mut bytes).ok().map(|()| Self(bytes))
    }

    pub fn reveal(&self) -> String {
        hex::encode(self.0)
    }

    pub fn hash(&self) -> Vec<u8> {
        sha256(&self.0)
    }

    /// Another secret, for a lesser right. It does not give this one away.
    pub fn for_viewing(&self) -> Self {
        let digest = Sha256::digest([b"viewing".as_slice(), &self.0].concat());
        Self(std::array::from_fn(|index| digest[index]))
    }

    /// A value for forms to carry. It proves knowledge of the secret without giving it away.
    pub fn csrf_token(&self) -> String {
        hex::encode(sha256(&[b"csrf".as_slice(), &self.0].concat()))
    }

    /// Compares hashes, so that the time taken tells nothing of the token.
    pub fn accepts_csrf_token(&self, sent: &str) -> bool {
        sha256(sent.as_bytes()) == sha256(self.csrf_token().as_bytes())
    }
}

pub fn sha256(bytes: &[u8]) -> Vec<u8> {
    Sha256::digest(bytes).to_vec()
}
