//! Importing modules, or a script library, from a folder or an archive.

mod address;
pub mod archive;
#[cfg(test)]
pub mod invariants;
mod limits;
#[cfg(test)]
pub mod properties;
mod spelling;
mod tree;

use std::{collections::BTreeSet, path::Path};

use anyhow::{Context, ensure};

use self::tree::{Folder, Tree};
use crate::{
    base::{caller::Caller, error::Result},
    content::{
        catalog::versions::{self, Change, ENTRY_POINTS, Version},
        disk::exercise_name,
    },
    database::Database,
};

/// What was found under a path.
pub struct Import {
    tree: Tree,
    pub items: Vec<Item>,
}

/// One module, or the library.
pub struct Item {
    /// `None` for the library.
    pub address: Option<String>,
    /// The path that the address was derived from, if they differ.
    pub origin: Option<String>,
    place: Place,
}

enum Place {
    Folder(Folder),
    /// An `.oef` file outside any module, which becomes a module by itself.
    Exercise(String),
}

impl Import {
    pub fn modules(path: &Path) -> anyhow::Result<Self> {
        let tree = Tree::open(path)?;
        let folders = tree.outermost_folders(|name| name == "INDEX" || ENTRY_POINTS.contains(&name));
        let lone = tree.files_outside(&folders).filter_map(|file| {
            let path = exercise_name(file)?;
            Some((path.to_owned(), address::of_file(path), Place::Exercise(file.to_owned())))
        });
        let mut found = Vec::from_iter(lone);
        found.extend(folders.into_iter().map(|folder| {
            let path = if folder.is_root() { tree.name() } else { folder.path() };
            (path.to_owned(), address::of_folder(path), Place::Folder(folder))
        }));
        let unchanged = found.iter().filter(|(path, address, _)| path == address);
        let mut taken = BTreeSet::from_iter(unchanged.map(|(path, ..)| path.clone()));
        let items = Vec::from_iter(found.into_iter().map(|(path, address, place)| match path == address {
            true => Item { address: Some(address), origin: None, place },
            false => Item { address: Some(address::claim(&address, &mut taken)), origin: Some(path), place },
        }));
        ensure!(
            !items.is_empty(),
            "{}: there is no .oef file here, and no folder has an INDEX or a main.phtml",
            path.display()
        );
        Ok(Self { items, tree })
    }

    pub fn library(path: &Path) -> anyhow::Result<Self> {
        let tree = Tree::open(path)?;
        // An archive usually wraps the library in its `scripts` folder.
        let folder = [Folder::root(), Folder::named("scripts")]
            .into_iter()
            .find(|folder| ["slib", "anstype", "oef", "js"].iter().any(|part| tree.has_folder(folder, part)))
            .with_context(|| format!("{}: a WIMS scripts folder holds slib, anstype, oef or js", path.display()))?;
        Ok(Self { items: vec![Item { address: None, origin: None, place: Place::Folder(folder) }], tree })
    }

    /// What was passed over, and why.
    pub fn warnings(&self) -> &[String] {
        &self.tree.warnings
    }

    /// The outer error stops the import. The inner one is the item's own, and the others can go in.
    pub async fn store(&self, database: &Database, caller: &Caller, item: &Item) -> Result<Result<Change, String>> {
        let files = match &item.place {
            Place::Folder(folder) => self.tree.read(folder),
            Place::Exercise(path) => {
                let name = address::plain_name(path.rsplit('/').next().and_then(exercise_name).unwrap_or(path));
                self.tree.read_one(path).map(|source| [(format!("src/{name}.oef"), source)].into())
            }
        };
        let version = files.and_then(|mut files| match &item.address {
            Some(address) => {
                spelling::reconcile(&mut files);
                Version::of_module(address, files)
            }
            None => Ok(Version::of_library(files)),
        });
        match version {
            Ok(version) => Ok(Ok(versions::publish(database, caller, &version).await?)),
            Err(fault) => Ok(Err(fault)),
        }
    }
}
