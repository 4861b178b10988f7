//! What a module is made of. The crate's own `module.rs` runs it.

use super::Source;
use super::index::Index;
use super::package::Package;
use crate::error::Result;

/// One version of a module: its files, and their parsed form once they have run.
///
/// It never changes, so keep it in an [`Arc`](std::sync::Arc) and share it between threads.
#[derive(Debug)]
pub struct Module {
    address: String,
    index: Index,
    pub(crate) files: Package,
}

impl Module {
    /// The module at `address`, such as `H4/algebra/fractions.en`. Only its `INDEX` is read now.
    pub fn new(address: &str, source: impl Source + 'static) -> Result<Self> {
        let suffix = address.rsplit_once('.').map_or("", |(_, suffix)| suffix);
        let files = Package::new(Box::new(source), suffix)?;
        let index = files.text("INDEX")?.map(|text| Index::parse(&text)).unwrap_or_default();
        Ok(Self { address: address.to_owned(), index, files })
    }

    /// The address given to [`new`](Self::new).
    pub fn address(&self) -> &str {
        &self.address
    }

    /// The module's description.
    pub fn index(&self) -> &Index {
        &self.index
    }

    /// The two-letter code from the `INDEX`, or else from the address.
    pub(crate) fn language(&self) -> &str {
        let codes = [self.index.get("language"), self.address.rsplit('.').next().unwrap_or("")];
        codes
            .into_iter()
            .find(|code| code.len() == 2 && code.bytes().all(|letter| letter.is_ascii_lowercase()))
            .unwrap_or("en")
    }
}
