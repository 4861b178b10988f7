//! The files under a folder. Links are followed only while they stay inside it.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs::{self, File},
    io::Read,
    path::{Path, PathBuf},
};

use anyhow::{Context, ensure};
use tempfile::TempDir;
use walkdir::WalkDir;

use super::{
    archive,
    limits::{LARGEST_FILE, LARGEST_MODULE, check_entries},
};

/// What tools and systems leave behind.
const LITTER: [&str; 7] = [".git", ".svn", "CVS", "__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini"];

/// A folder of a [`Tree`]: the prefix of its files' paths.
pub struct Folder(String);

impl Folder {
    pub fn root() -> Self {
        Self(String::new())
    }

    pub fn named(path: &str) -> Self {
        Self(format!("{path}/"))
    }

    pub fn is_root(&self) -> bool {
        self.0.is_empty()
    }

    pub fn path(&self) -> &str {
        self.0.trim_end_matches('/')
    }
}

pub struct Tree {
    name: String,
    /// By relative path: where the file is, or why it cannot be read.
    files: BTreeMap<String, Result<PathBuf, String>>,
    pub warnings: Vec<String>,
    _unpacked: Option<TempDir>,
}

impl Tree {
    pub fn open(path: &Path) -> anyhow::Result<Self> {
        let place = || path.display().to_string();
        let real = path.canonicalize().with_context(place)?;
        if real.is_file() && real.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("oef")) {
            let name = real.file_name().unwrap_or_default().to_string_lossy().into_owned();
            return Ok(Self { files: [(name.clone(), Ok(real))].into(), name, warnings: Vec::new(), _unpacked: None });
        }
        let unpacked = real.is_file().then(|| archive::unpack(&real)).transpose().with_context(place)?;
        let name = real.file_name().unwrap_or_default().to_string_lossy();
        let (root, name) = match &unpacked {
            Some(folder) => (folder.path().canonicalize()?, archive::stem(&name)),
            None => (real.clone(), &*name),
        };
        let limit = unpacked.is_some().then(|| real.metadata().map(|file| archive::limit(&file))).transpose()?;
        let mut tree =
            Self { name: name.to_owned(), files: BTreeMap::new(), warnings: Vec::new(), _unpacked: unpacked };
        tree.walk(&root, limit).with_context(place)?;
        Ok(tree)
    }

    /// An archive's `limit` binds again here, since links can show one file many times.
    fn walk(&mut self, root: &Path, limit: Option<u64>) -> anyhow::Result<()> {
        let relative = |path: &Path| path.strip_prefix(root).unwrap_or(path).to_string_lossy().into_owned();
        let mut entries = WalkDir::new(root).min_depth(1).follow_links(true).into_iter();
        let (mut seen, mut size) = (0, 0);
        while let Some(entry) = entries.next() {
            seen += 1;
            check_entries(seen)?;
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    let path = error.path().unwrap_or(root);
                    if path.is_symlink() {
                        self.warnings.push(format!("{}: skipped a link that leads nowhere", relative(path)));
                    } else {
                        let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
                        self.warnings.push(format!("{}: {cause}", relative(path)));
                        self.files.insert(relative(path), Err(cause));
                    }
                    continue;
                }
            };
            let name = entry.file_name().to_string_lossy();
            let escapes =
                entry.path_is_symlink() && !fs::canonicalize(entry.path()).is_ok_and(|to| to.starts_with(root));
            if escapes {
                self.warnings.push(format!("{}: skipped a link that leads outside", relative(entry.path())));
            }
            if escapes || LITTER.contains(&&*name) || name.starts_with("._") {
                if entry.file_type().is_dir() {
                    entries.skip_current_dir();
                }
            } else if entry.file_type().is_file() {
                if let Some(limit) = limit {
                    size += entry.metadata()?.len();
                    ensure!(size <= limit, archive::too_large(limit));
                }
                self.files.insert(relative(entry.path()), Ok(entry.into_path()));
            }
        }
        Ok(())
    }

    /// The folder's own name, or the archive's without its extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The folders that hold a marked file and are not inside another such folder.
    pub fn outermost_folders(&self, is_mark: impl Fn(&str) -> bool) -> Vec<Folder> {
        let split = self.files.keys().map(|path| path.split_at(path.rfind('/').map_or(0, |slash| slash + 1)));
        let marked: BTreeSet<&str> = split.filter(|(_, name)| is_mark(name)).map(|(folder, _)| folder).collect();
        let mut folders: Vec<Folder> = Vec::new();
        for folder in marked {
            if !folders.last().is_some_and(|outer| folder.starts_with(&outer.0)) {
                folders.push(Folder(folder.to_owned()));
            }
        }
        folders
    }

    /// `folders` are in order, and none holds another.
    pub fn files_outside<'a>(&'a self, folders: &'a [Folder]) -> impl Iterator<Item = &'a str> {
        let nearest = |path: &str| folders[..folders.partition_point(|folder| *folder.0 <= *path)].last();
        self.files
            .keys()
            .map(String::as_str)
            .filter(move |path| !nearest(path).is_some_and(|folder| path.starts_with(&folder.0)))
    }

    pub fn read_one(&self, path: &str) -> Result<Vec<u8>, String> {
        read_file(&self.files.get(path).cloned().ok_or("it is gone")??)
    }

    pub fn has_folder(&self, parent: &Folder, name: &str) -> bool {
        self.under(&format!("{}{name}/", parent.0)).next().is_some()
    }

    fn under<'a>(&'a self, prefix: &'a str) -> impl Iterator<Item = (&'a str, &'a Result<PathBuf, String>)> {
        self.files.range(prefix.to_owned()..).map_while(move |(path, file)| Some((path.strip_prefix(prefix)?, file)))
    }

    /// The contents of a folder by path, or what is wrong with it.
    pub fn read(&self, folder: &Folder) -> Result<BTreeMap<String, Vec<u8>>, String> {
        let sizes = self.under(&folder.0).filter_map(|(_, file)| Some(file.as_ref().ok()?.metadata().ok()?.len()));
        // A file that is too large by itself is named below.
        if sizes.filter(|size| *size <= LARGEST_FILE).sum::<u64>() > LARGEST_MODULE {
            return Err(format!("it is larger than {} MiB", LARGEST_MODULE >> 20));
        }
        let mut files = BTreeMap::new();
        for (path, file) in self.under(&folder.0) {
            let content = file.clone().and_then(|file| read_file(&file)).map_err(|cause| format!("{path}: {cause}"))?;
            files.insert(path.to_owned(), content);
        }
        Ok(files)
    }
}

fn read_file(path: &Path) -> Result<Vec<u8>, String> {
    let mut content = Vec::new();
    let size = File::open(path).and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut content));
    if size.map_err(|error| error.to_string())? as u64 > LARGEST_FILE {
        return Err(format!("the file is larger than {} MiB", LARGEST_FILE >> 20));
    }
    Ok(content)
}
