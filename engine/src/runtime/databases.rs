//! A request's cache of name-value databases. It outlives each program that the request runs.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Runtime;
use crate::error::Result;
use crate::host::Records;
use crate::limits::check_size;

#[derive(Default)]
pub(crate) struct Databases {
    pub(crate) open: BTreeMap<String, Database>,
    /// Bytes that the caches hold for this request alone.
    pub(crate) size: usize,
}

pub(crate) struct Database {
    /// What the file held when it was opened, or `None` if the host's records are to be asked.
    pub(crate) whole: Option<Arc<Records>>,
    pub(crate) changes: Records,
}

impl Databases {
    pub(crate) fn paths(&self) -> Vec<String> {
        self.open.keys().cloned().collect()
    }
}

impl Runtime<'_> {
    pub(crate) fn count_cached(&mut self, bytes: usize) -> Result<()> {
        self.databases.size += bytes;
        self.budget.work(bytes)?;
        check_size("the cache of the databases", self.databases.size, self.budget.limits.memory)
    }
}
