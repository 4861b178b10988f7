//! The wiring of one process: the parts that use cases take, each made once. All but the database can be lost.

use std::sync::Arc;

use crate::{
    content::catalog::ModuleCache,
    database::Database,
    execution::Executor,
    jobs::Worker,
    schools::{Directory, accounts::Passwords},
    teaching::attempts::Runner,
};

#[derive(Clone)]
pub struct Service {
    pub database: Database,
    pub passwords: Arc<Passwords>,
    pub directory: Arc<Directory>,
    pub executor: Arc<Executor>,
    pub modules: Arc<ModuleCache>,
    pub runner: Arc<Runner>,
    pub worker: Worker,
}

impl Service {
    pub fn new(database: Database) -> Self {
        let (executor, modules) = (Arc::<Executor>::default(), Arc::new(ModuleCache::new(database.clone())));
        let runner = Arc::new(Runner::new(database.clone(), modules.clone(), executor.clone()));
        let caches = (modules.clone(), runner.clone());
        let directory = Directory::new(database.clone(), move |school| {
            caches.0.forget(school);
            caches.1.forget(school);
        });
        let worker = Worker::new(database.clone());
        Self { database, worker, passwords: Arc::default(), directory: Arc::new(directory), executor, modules, runner }
    }
}
