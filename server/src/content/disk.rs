//! Modules and libraries that are run straight from disk.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::Arc,
};

use anyhow::{Context, ensure};
use ardoise_engine::{
    Library, Module,
    host::{HostError, MemorySource, Source},
};
use walkdir::{DirEntry, WalkDir};

use crate::content::catalog::versions;

const MOST_FILES: usize = 100_000;

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Files that are read as they are needed. The path must be canonical: links that leave it are left out.
pub struct Folder(pub PathBuf);

impl Folder {
    fn holds(&self, entry: &DirEntry) -> bool {
        let is_inside = |target: PathBuf| target.starts_with(&self.0) && target.is_file();
        entry.file_type().is_file() || entry.path_is_symlink() && entry.path().canonicalize().is_ok_and(is_inside)
    }
}

impl Source for Folder {
    fn read(&self, path: &str) -> Result<Option<Vec<u8>>, HostError> {
        std::fs::read(self.0.join(path)).map(Some).map_err(|error| HostError::new(format!("{path}: {error}")))
    }

    fn paths(&self) -> Result<Vec<String>, HostError> {
        // A folder's own files come first, so that a script in a huge tree still runs.
        let walk = WalkDir::new(&self.0).sort_by_key(|entry| entry.file_type().is_dir());
        let files = walk.into_iter().flatten().filter(|entry| self.holds(entry)).take(MOST_FILES);
        Ok(files.filter_map(|entry| Some(entry.path().strip_prefix(&self.0).ok()?.to_str()?.to_owned())).collect())
    }
}

pub fn library(folder: Option<&Path>) -> anyhow::Result<Option<Arc<Library>>> {
    let Some(folder) = folder else { return Ok(None) };
    let real = folder.canonicalize().with_context(|| folder.display().to_string())?;
    ensure!(real.is_dir(), "{} is not a folder; name WIMS's scripts folder", folder.display());
    Ok(Some(Arc::new(Library::new(Folder(real))?)))
}

/// An `.oef` file, and what makes its module: the folder above `src/`, or else the file alone.
pub struct ExerciseFile {
    pub name: String,
    pub module_path: PathBuf,
    /// Whether the file is missing, so that `src/cpp/` must yield it.
    is_generated: bool,
}

impl ExerciseFile {
    pub fn locate(file: &Path) -> anyhow::Result<Self> {
        let is_generated = !file.exists() && file.with_file_name("cpp").is_dir();
        let real = match is_generated {
            true => file.with_file_name(".").canonicalize().map(|folder| folder.join(file_name(file))),
            false => file.canonicalize(),
        };
        let real = real.with_context(|| file.display().to_string())?;
        let name = file_name(&real);
        let name = exercise_name(&name).with_context(|| format!("{} is not an .oef file", file.display()))?;
        let folder = real
            .parent()
            .filter(|parent| parent.ends_with("src") && real.extension() == Some("oef".as_ref()))
            .and_then(Path::parent);
        Ok(Self { name: name.to_owned(), module_path: folder.unwrap_or(&real).to_owned(), is_generated })
    }

    /// A module that is asked for an exercise it lacks draws another, so this is checked first.
    pub fn require_in(&self, module: &Module) -> anyhow::Result<()> {
        let name = &self.name;
        ensure!(
            !self.is_generated || module.exercises(None).iter().any(|entry| entry.name == *name),
            "src/{name}.oef: there is no such file, and no file of src/cpp has the target `{name}`"
        );
        Ok(())
    }

    pub fn module(&self) -> anyhow::Result<Module> {
        let path = &self.module_path;
        if path.is_dir() {
            return Ok(Module::new(&address(path), Folder(path.clone()))?);
        }
        let source = std::fs::read(path).with_context(|| path.display().to_string())?;
        let mut files = BTreeMap::from([(format!("src/{}.oef", self.name), source)]);
        versions::index_exercises(&self.name, &mut files);
        Ok(Module::new(&self.name, MemorySource::from_iter(files))?)
    }
}

/// The missing `src/NAME.oef` files that `source` yields, if it is a `.cpp` file of a module's `src/cpp/`.
pub fn generated_by(source: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let real = source.canonicalize().with_context(|| source.display().to_string())?;
    let folder = real.parent().filter(|folder| folder.ends_with("src/cpp") && real.extension() == Some("cpp".as_ref()));
    let Some(src) = folder.and_then(Path::parent) else { return Ok(Vec::new()) };
    // The engine names the targets. It needs only the names of the files beside `cpp/` for that.
    let mut files = BTreeMap::from([(format!("src/cpp/{}", file_name(&real)), std::fs::read(&real)?)]);
    for entry in std::fs::read_dir(src)? {
        files.insert(format!("src/{}", file_name(&entry?.path())), Vec::new());
    }
    let as_given = source.ancestors().nth(2).filter(|given| given.ends_with("src")).unwrap_or(src);
    let entries = Module::new("", MemorySource::from_iter(files))?.exercises(None);
    Ok(entries.iter().map(|entry| as_given.join(format!("{}.oef", entry.name))).filter(|file| !file.exists()).collect())
}

/// The name of a lone exercise, if `file` is one. Windows often writes the extension in capitals.
pub fn exercise_name(file: &str) -> Option<&str> {
    file.rsplit_once('.').filter(|(_, extension)| extension.eq_ignore_ascii_case("oef")).map(|(name, _)| name)
}

/// A WIMS address starts at a level such as `H4`. Outside such a tree, it is the folder's name.
fn address(folder: &Path) -> String {
    let path = folder.to_string_lossy();
    let parts = Vec::from_iter(path.split(['/', '~']));
    let is_level = |part: &str| matches!(part.as_bytes(), [b'A'..=b'Z', b'0'..=b'9']);
    let start = parts.iter().rposition(|part| is_level(part)).unwrap_or(parts.len().saturating_sub(1));
    parts[start..].join("/")
}
