//! A host that keeps everything in memory.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Host, HostError, Mail, NoPrograms, Owner, Programs, Record, Records, Site, Source, Storage};
use crate::{Library, Module};

/// Files held in memory. Collect one from `(path, content)` pairs.
#[derive(Debug, Clone, Default)]
pub struct MemorySource(BTreeMap<String, Vec<u8>>);

impl<P: Into<String>, C: Into<Vec<u8>>> FromIterator<(P, C)> for MemorySource {
    fn from_iter<I: IntoIterator<Item = (P, C)>>(files: I) -> Self {
        Self(files.into_iter().map(|(path, content)| (path.into(), content.into())).collect())
    }
}

impl Source for MemorySource {
    fn read(&self, path: &str) -> Result<Option<Vec<u8>>, HostError> {
        Ok(self.0.get(path).cloned())
    }

    fn paths(&self) -> Result<Vec<String>, HostError> {
        Ok(self.0.keys().cloned().collect())
    }
}

/// Written files held in memory, for one module and one attempt.
#[derive(Debug, Clone, Default)]
pub struct MemoryStorage {
    files: BTreeMap<(Owner, String), Vec<u8>>,
    databases: BTreeMap<String, Records>,
}

impl Storage for MemoryStorage {
    fn read(&mut self, owner: Owner, path: &str) -> Result<Option<Vec<u8>>, HostError> {
        Ok(self.files.get(&(owner, path.to_owned())).cloned())
    }

    fn write(&mut self, owner: Owner, path: &str, content: Vec<u8>) -> Result<(), HostError> {
        self.files.insert((owner, path.to_owned()), content);
        Ok(())
    }

    fn list(&mut self, owner: Owner, prefix: &str) -> Result<Vec<String>, HostError> {
        let owned = self.files.keys().filter(|(of, path)| *of == owner && path.starts_with(prefix));
        Ok(owned.map(|(_, path)| path.clone()).collect())
    }

    fn remove(&mut self, owner: Owner, path: &str) -> Result<(), HostError> {
        self.files.remove(&(owner, path.to_owned()));
        Ok(())
    }

    fn record(&mut self, database: &str, key: &str) -> Result<Option<String>, HostError> {
        Ok(self.databases.get(database).and_then(|records| records.get(key)).map(str::to_owned))
    }

    fn records(&mut self, database: &str) -> Result<Vec<Record>, HostError> {
        Ok(self.databases.get(database).map_or(&[][..], Records::all).to_vec())
    }

    fn put_records(&mut self, database: &str, records: Vec<Record>) -> Result<(), HostError> {
        self.databases.entry(database.to_owned()).or_default().extend(records);
        Ok(())
    }

    fn remove_records(&mut self, database: &str) -> Result<(), HostError> {
        self.databases.remove(database);
        Ok(())
    }
}

/// A site held in memory.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct MemorySite {
    /// The script library, if any.
    pub library: Option<Arc<Library>>,
    /// The other modules of the site.
    pub modules: Vec<Arc<Module>>,
    /// The mail that scripts sent.
    pub outbox: Vec<Mail>,
    /// What OPUS's debug flags reported.
    pub reports: Vec<String>,
}

impl Site for MemorySite {
    fn library(&mut self) -> Result<Option<Arc<Library>>, HostError> {
        Ok(self.library.clone())
    }

    fn module(&mut self, address: &str) -> Result<Option<Arc<Module>>, HostError> {
        Ok(self.modules.iter().find(|module| module.address() == address).cloned())
    }

    fn debug(&mut self, report: &str) {
        self.reports.push(report.to_owned());
    }

    fn send_mail(&mut self, mail: Mail) -> Result<(), HostError> {
        self.outbox.push(mail);
        Ok(())
    }
}

/// A whole host in memory. Lend it to each run with [`host`](Self::host).
#[derive(Debug, Clone, Default)]
pub struct MemoryHost {
    /// What scripts wrote.
    pub storage: MemoryStorage,
    /// The site around the module.
    pub site: MemorySite,
    no_programs: NoPrograms,
}

impl MemoryHost {
    /// The host for one run, with no outside program.
    pub fn host(&mut self) -> Host<'_> {
        Host::new(&mut self.storage, &mut self.no_programs, &mut self.site)
    }

    /// The host for one run, with these outside programs.
    pub fn host_with<'a>(&'a mut self, programs: &'a mut dyn Programs) -> Host<'a> {
        Host::new(&mut self.storage, programs, &mut self.site)
    }
}
