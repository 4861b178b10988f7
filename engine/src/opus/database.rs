//! Name-value databases.
//!
//! A database is an ordinary file until its first `FLUSH`, which moves it to the host's records.
//! From then on a request reads and writes only the records that it names.

use std::sync::Arc;

use super::encoding;
use super::value::Value;
use crate::error::{Error, Result};
use crate::host::package::Form;
use crate::host::{Owner, Record, Records};
use crate::limits::check_size;
use crate::runtime::Runtime;
use crate::runtime::databases::Database;
use crate::runtime::tree::{self, Note};

impl Runtime<'_> {
    fn database(&mut self, path: &str) -> Result<&mut Database> {
        let mut whole = None;
        if !self.databases.open.contains_key(path) && !self.has_note(Note::Database, path)? {
            let mut own_size = 0;
            let parsed = match self.current_file(path)? {
                Some(file) => {
                    own_size = file.written_size();
                    file.parsed(Form::Records, |text| encoding::parse(&text))?
                }
                None => None,
            };
            self.count_cached(256 + own_size)?;
            whole = Some(parsed.unwrap_or_default());
        }
        Ok(self.databases.open.entry(path.to_owned()).or_insert(Database { whole, changes: Records::default() }))
    }

    pub(super) fn get_record(&mut self, path: &str, key: &str) -> Result<Option<Value>> {
        let (root, database) = (encoding::root(key), self.database(path)?);
        let lines = match (database.changes.get(root), &database.whole) {
            (Some(lines), _) => Some(lines.to_owned()),
            (None, Some(whole)) => whole.get(root).map(str::to_owned),
            (None, None) => {
                self.budget.check_time()?;
                self.host.storage.record(path, root)?
            }
        };
        self.budget.work(lines.as_ref().map_or(0, String::len))?;
        Ok(lines.and_then(|lines| encoding::decode(&lines, key)))
    }

    pub(super) fn put_record(&mut self, path: &str, key: &str, value: &Value) -> Result<()> {
        check_size("a record", encoding::encoded_size(key.len(), value), self.budget.limits.memory)?;
        let lines = encoding::encode(key, value);
        let size = lines.len();
        let old = std::mem::replace(self.database(path)?.changes.lines_mut(key), lines);
        self.databases.size -= old.len();
        self.count_cached(size + if old.is_empty() { 128 } else { 0 })
    }

    /// Every record, as the request sees them.
    pub(super) fn all_records(&mut self, path: &str) -> Result<Vec<Record>> {
        let database = self.database(path)?;
        let (whole, changes) = (database.whole.clone(), database.changes.all().to_vec());
        let stored = whole.map_or_else(|| self.host.storage.records(path), |whole| Ok(whole.all().to_vec()))?;
        self.budget.check_time()?;
        Ok(Records::from_iter(stored.into_iter().chain(changes)).into())
    }

    pub(super) fn flush(&mut self, path: &str) -> Result<()> {
        if tree::place(path).0 == Owner::Attempt {
            return Err(Error::script(format!("`{path}` belongs to one attempt, and a database to the whole module")));
        }
        if self.database(path)?.whole.is_some() {
            let records = self.all_records(path)?;
            self.check_writable(path)?;
            self.forget(path)?;
            self.set_note(Note::Database, path, true)?;
            self.host.storage.put_records(path, records)?;
        }
        let database = self.database(path)?;
        let (was_whole, changes) = (database.whole.take().is_some(), Vec::from(std::mem::take(&mut database.changes)));
        let size = changes.iter().map(|record| record.lines.len()).sum();
        self.databases.size -= size + 128 * changes.len();
        self.count_written(size)?;
        if !was_whole && !changes.is_empty() {
            self.host.storage.put_records(path, changes)?;
        }
        Ok(())
    }

    /// Before a file is replaced or deleted: if it is an open database, the request keeps what it held.
    pub(super) fn detach_database(&mut self, path: &str) -> Result<()> {
        if self.databases.open.get(path).is_some_and(|database| database.whole.is_none()) {
            let stored = self.host.storage.records(path)?;
            self.count_cached(stored.iter().map(|record| record.lines.len()).sum())?;
            self.database(path)?.whole = Some(Arc::new(stored.into_iter().collect()));
        }
        Ok(())
    }
}
