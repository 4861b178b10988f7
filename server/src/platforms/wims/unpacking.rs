//! Finding a class in the archive of its backup.

use std::{collections::BTreeMap, fs, path::Path};

use anyhow::{Context, ensure};
use walkdir::{DirEntry, WalkDir};

use crate::content::import::archive;

const LARGEST: u64 = 512 << 20;
/// Only the names of the other files matter.
const READ: [&str; 8] = [".users/", "sheets/", "exams/", "score/", "src/", "doc/", "supervisor", "."];

type Files = BTreeMap<String, Vec<u8>>;

/// The files of the class in a tgz or a zip, and its number if the archive tells it.
pub fn unpack(path: &Path) -> anyhow::Result<(Files, Option<String>)> {
    let unpacked = archive::unpack(path)?;
    // A link may lead anywhere on the server, so only plain files are read.
    let plain_files =
        |folder: &Path| WalkDir::new(folder).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    let definitions = plain_files(unpacked.path()).filter(|entry| entry.file_name() == ".def");
    let definition =
        definitions.min_by_key(DirEntry::depth).context("it is not a WIMS class backup: it has no file .def")?;
    let root = definition.path().parent().unwrap_or(unpacked.path());
    let name = |entry: &DirEntry| entry.path().strip_prefix(root).unwrap_or(root).to_string_lossy().into_owned();
    let is_read = |entry: &DirEntry| READ.iter().any(|start| name(entry).starts_with(start));
    let size: u64 = plain_files(root).filter(is_read).flat_map(|entry| entry.metadata()).map(|file| file.len()).sum();
    ensure!(size <= LARGEST, "the class is larger than {} MiB", LARGEST >> 20);
    let mut files = Files::new();
    for entry in plain_files(root) {
        files.insert(name(&entry), if is_read(&entry) { fs::read(entry.path())? } else { Vec::new() });
    }
    let serials = [root, unpacked.path()].map(|folder| folder.join("serial"));
    let serials = serials.iter().filter(|path| !path.is_symlink()).map(fs::read_to_string);
    let names = serials.flatten().chain(root.file_name().map(|name| name.to_string_lossy().into_owned()));
    Ok((files, names.filter_map(|name| name.trim().parse::<u32>().ok()).map(|number| number.to_string()).next()))
}
