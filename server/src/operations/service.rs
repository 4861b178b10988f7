//! What the use cases share within one process. All of it but the database can be lost.

use std::sync::Arc;

use crate::{
    content::catalog::Shelf,
    database::Database,
    schools::{Directory, accounts::Passwords},
    teaching::attempts::Runner,
};

#[derive(Clone)]
pub struct Service {
    pub database: Database,
    pub passwords: Arc<Passwords>,
    pub directory: Arc<Directory>,
    pub shelf: Arc<Shelf>,
    pub runner: Arc<Runner>,
}

impl Service {
    pub fn new(database: Database) -> Self {
        Self {
            passwords: Arc::default(),
            directory: Arc::default(),
            shelf: Arc::new(Shelf::new(database.clone())),
            runner: Arc::default(),
            database,
        }
    }
}
