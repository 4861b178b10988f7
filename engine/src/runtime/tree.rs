//! The module as a tree of folders that scripts can change: its own files, under what they wrote.
//!
//! The store only holds files, so empty notes in a hidden folder record the rest.

use std::collections::BTreeSet;

use super::Runtime;
use super::files::{File, written_place};
use crate::error::{Error, Result};
use crate::host::Owner;
use crate::text::inert;

const NOTES: &str = ".ardoise";

#[derive(Clone, Copy)]
pub(crate) enum Note {
    /// A file or folder of the module's version was deleted.
    Deleted,
    Folder,
    /// The file's content is the records of a name-value database.
    Database,
}

impl Note {
    fn about(self, path: &str) -> String {
        format!("{NOTES}/{}/{path}", ["deleted", "folder", "database"][self as usize])
    }
}

/// The path that `name` means in the file at `from`. The root is the empty path.
pub(crate) fn resolve(from: &str, name: &str) -> Result<String> {
    let name = inert::plain(name);
    let refusal = |why| Error::script(format!("the path `{}` {why}", name.escape_debug()));
    let folder = if name.starts_with(['/', '\\']) { "" } else { parent(from) };
    let mut parts = Vec::new();
    for part in folder.split('/').chain(name.split(['/', '\\'])) {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop().ok_or_else(|| refusal("leaves the module"))?),
            _ if part == NOTES || part.contains(char::is_control) => return Err(refusal("is not allowed")),
            _ => parts.push(part),
        }
    }
    Ok(parts.join("/"))
}

pub(crate) fn parent(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

pub(crate) fn place(path: &str) -> (Owner, &str) {
    let is_temporary = path.starts_with("TEMP_") && !path.contains('/');
    written_place(path).unwrap_or((if is_temporary { Owner::Attempt } else { Owner::Module }, path))
}

pub(crate) fn missing(what: &str, path: &str) -> Error {
    Error::script(format!("there is no {what} `{path}`"))
}

/// What a folder holds, by name.
#[derive(Default)]
pub(crate) struct Listing {
    pub(crate) files: BTreeSet<String>,
    pub(crate) folders: BTreeSet<String>,
}

impl<'a> Runtime<'a> {
    pub(crate) fn has_note(&mut self, note: Note, path: &str) -> Result<bool> {
        Ok(self.host.storage.read(Owner::Module, &note.about(path))?.is_some())
    }

    pub(crate) fn set_note(&mut self, note: Note, path: &str, wanted: bool) -> Result<()> {
        match (self.has_note(note, path)?, wanted) {
            (false, true) => self.write(Owner::Module, &note.about(path), Vec::new(), 0),
            (true, false) => Ok(self.host.storage.remove(Owner::Module, &note.about(path))?),
            _ => Ok(()),
        }
    }

    /// The file as it stands. A database shows as its text.
    pub(crate) fn current_file(&mut self, path: &str) -> Result<Option<File<'a>>> {
        let (owner, name) = place(path);
        let written = if self.has_note(Note::Database, path)? {
            Some(self.host.storage.records(path)?.into_iter().flat_map(|record| record.lines.into_bytes()).collect())
        } else {
            self.host.storage.read(owner, name)?
        };
        if let Some(content) = written {
            self.budget.work(content.len())?;
            return Ok(Some(File::Written(content)));
        }
        let is_shipped = self.module.files.contains(path) && !self.has_note(Note::Deleted, path)?;
        Ok(is_shipped.then(|| File::Fixed(&self.module.files, path.to_owned())))
    }

    pub(crate) fn is_file(&mut self, path: &str) -> Result<bool> {
        Ok(self.has_note(Note::Database, path)? || self.current_file(path)?.is_some())
    }

    pub(crate) fn is_folder(&mut self, path: &str) -> Result<bool> {
        if path.is_empty() {
            return Ok(true);
        }
        let name = path.rsplit('/').next().unwrap_or(path);
        Ok(self.listing(parent(path))?.folders.contains(name))
    }

    pub(crate) fn listing(&mut self, folder: &str) -> Result<Listing> {
        let prefix = if folder.is_empty() { String::new() } else { format!("{folder}/") };
        let mut noted = |note: Note| -> Result<Vec<String>> {
            let (paths, start) = (self.host.storage.list(Owner::Module, &note.about(&prefix))?, note.about("").len());
            Ok(paths.into_iter().map(|path| path[start..].to_owned()).collect())
        };
        let deleted = BTreeSet::from_iter(noted(Note::Deleted)?);
        let mut written = noted(Note::Database)?;
        written.extend(noted(Note::Folder)?.into_iter().map(|path| path + "/"));
        written.extend(self.host.storage.list(Owner::Module, &prefix)?);
        if folder == "getfile" {
            written.extend(self.host.storage.list(Owner::Attempt, &prefix)?);
        }
        let shipped = self.module.files.paths().map(|path| (path, true));
        let mut listing = Listing::default();
        for (path, is_shipped) in shipped.chain(written.iter().map(|path| (path.as_str(), false))) {
            self.budget.work(path.len())?;
            let Some(inside) = path.strip_prefix(&prefix) else { continue };
            let name = inside.split('/').next().unwrap_or(inside);
            let is_deleted = is_shipped && deleted.contains(&path[..prefix.len() + name.len()]);
            if !(is_deleted || name.is_empty() || name == NOTES) {
                let names = if name == inside { &mut listing.files } else { &mut listing.folders };
                names.insert(name.to_owned());
            }
        }
        Ok(listing)
    }

    /// Fails unless a file can stand at `path`.
    pub(crate) fn check_writable(&mut self, path: &str) -> Result<()> {
        if self.is_folder(path)? {
            return Err(Error::script(format!("`/{path}` is a folder, not a file")));
        }
        let folder = parent(path);
        // WIMS's own two folders need no making.
        let exists = matches!(folder, "writable" | "getfile") || self.is_folder(folder)?;
        if exists { Ok(()) } else { Err(missing("folder", folder)) }
    }

    /// Drops whatever scripts wrote at `path`.
    pub(crate) fn forget(&mut self, path: &str) -> Result<()> {
        if self.has_note(Note::Database, path)? {
            self.host.storage.remove_records(path)?;
            self.set_note(Note::Database, path, false)?;
        }
        let (owner, name) = place(path);
        Ok(self.host.storage.remove(owner, name)?)
    }

    pub(crate) fn replace_file(&mut self, path: &str, content: Vec<u8>, added: usize) -> Result<()> {
        self.check_writable(path)?;
        self.forget(path)?;
        let (owner, name) = place(path);
        self.write(owner, name, content, added)
    }

    pub(crate) fn delete_file(&mut self, path: &str) -> Result<()> {
        if !self.is_file(path)? {
            return Err(missing("file", path));
        }
        self.forget(path)?;
        if self.module.files.contains(path) { self.set_note(Note::Deleted, path, true) } else { Ok(()) }
    }

    pub(crate) fn make_folder(&mut self, path: &str) -> Result<()> {
        if self.is_folder(path)? {
            return Ok(());
        }
        if self.is_file(path)? {
            return Err(Error::script(format!("`{path}` is a file, not a folder")));
        }
        self.check_writable(path)?;
        self.set_note(Note::Folder, path, true)
    }

    pub(crate) fn delete_folder(&mut self, path: &str) -> Result<()> {
        if !self.is_folder(path)? {
            return Err(missing("folder", path));
        }
        let Listing { files, folders } = self.listing(path)?;
        if path.is_empty() || !files.is_empty() || !folders.is_empty() {
            return Err(Error::script(format!("the folder `/{path}` is not empty")));
        }
        self.set_note(Note::Folder, path, false)?;
        if self.is_folder(path)? { self.set_note(Note::Deleted, path, true) } else { Ok(()) }
    }
}
