//! Unpacks a zip or tar archive into a temporary folder, within bounds.

use std::{
    fs::{self, File},
    io::{self, BufReader, Read, Seek},
    os::unix::fs::symlink,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use flate2::read::MultiGzDecoder;
use tar::EntryType;
use tempfile::TempDir;

use super::limits::{LARGEST_ARCHIVE, LARGEST_FILE, MOST_ENTRIES};

const LONGEST_PATH: usize = 1024;
/// What an archive may unpack to, as a multiple of its size, beyond what one file may weigh twice.
const HIGHEST_RATIO: u64 = 100;
const TAR_MAGIC: (usize, &[u8]) = (257, b"ustar");

/// The kind of archive comes from its first bytes, not from its name.
pub fn unpack(archive: &Path) -> Result<TempDir> {
    let mut file = File::open(archive)?;
    let mut start = Vec::new();
    file.by_ref().take(512).read_to_end(&mut start)?;
    file.rewind()?;
    let limit =
        file.metadata()?.len().saturating_mul(HIGHEST_RATIO).saturating_add(2 * LARGEST_FILE).min(LARGEST_ARCHIVE);
    let folder = tempfile::tempdir()?;
    let mut unpacker = Unpacker { root: folder.path().canonicalize()?, limit, size: 0, entries: 0, links: Vec::new() };
    let file = BufReader::new(file);
    if start.starts_with(b"PK") {
        unpacker.zip(file)?;
    } else if start.starts_with(b"\x1f\x8b") {
        unpacker.tar(MultiGzDecoder::new(file))?;
    } else if start.get(TAR_MAGIC.0..).is_some_and(|rest| rest.starts_with(TAR_MAGIC.1)) {
        unpacker.tar(file)?;
    } else {
        bail!("this is not a folder, an .oef file, or a zip, tar or tar.gz archive");
    }
    unpacker.make_links()?;
    Ok(folder)
}

pub fn stem(name: &str) -> &str {
    [".zip", ".tar.gz", ".tgz", ".tar"].iter().find_map(|extension| name.strip_suffix(extension)).unwrap_or(name)
}

struct Unpacker {
    root: PathBuf,
    limit: u64,
    size: u64,
    entries: usize,
    /// Each link and its target. They are made last, so that nothing is written through one.
    links: Vec<(PathBuf, PathBuf)>,
}

impl Unpacker {
    fn zip(&mut self, file: impl Read + Seek) -> Result<()> {
        let mut archive = zip::ZipArchive::new(file)?;
        for index in 0..archive.len() {
            let mut entry = archive.by_index(index)?;
            let name = entry.name()?.into_owned();
            let path = self.admit(&name)?;
            if entry.is_symlink() {
                let target = io::read_to_string(entry.by_ref().take(LONGEST_PATH as u64))?;
                self.links.push((path, target.into()));
            } else if !name.ends_with(['/', '\\']) {
                self.write(&path, entry).context(name)?;
            }
        }
        Ok(())
    }

    fn tar(&mut self, file: impl Read) -> Result<()> {
        // The bound is on the stream too, as headers and skipped entries are read without being written.
        let mut archive = tar::Archive::new(file.take(self.limit));
        let outcome = archive.entries()?.try_for_each(|entry| self.tar_entry(entry?));
        ensure!(archive.into_inner().limit() > 0, self.too_large());
        outcome
    }

    fn tar_entry(&mut self, entry: tar::Entry<'_, impl Read>) -> Result<()> {
        let name = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        let path = self.admit(&name)?;
        let target = String::from_utf8_lossy(&entry.link_name_bytes().unwrap_or_default()).into_owned();
        ensure!(target.len() <= LONGEST_PATH, "{name}: the link's target is too long");
        match entry.header().entry_type() {
            EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => {
                self.write(&path, entry).context(name)?
            }
            EntryType::Symlink => self.links.push((path, target.into())),
            EntryType::Link => self.links.push((path, self.inside(&target)?)),
            _ => {}
        }
        Ok(())
    }

    fn admit(&mut self, name: &str) -> Result<PathBuf> {
        self.entries += 1;
        ensure!(self.entries <= MOST_ENTRIES, "it holds more than {MOST_ENTRIES} files and folders");
        ensure!(name.len() <= LONGEST_PATH, "it holds a path of more than {LONGEST_PATH} bytes");
        self.inside(name)
    }

    fn inside(&self, name: &str) -> Result<PathBuf> {
        // Some Windows tools write backslashes.
        let relative = name.replace('\\', "/");
        let escapes = relative.starts_with('/') || relative.split('/').any(|part| part == "..");
        ensure!(!escapes, "{name}: this path leads outside the archive");
        Ok(self.root.join(relative))
    }

    fn write(&mut self, path: &Path, content: impl Read) -> Result<()> {
        fs::create_dir_all(path.parent().unwrap_or(&self.root))?;
        // One byte too many is enough for the file's module to be refused, and the others to go in.
        self.size += io::copy(&mut content.take(LARGEST_FILE + 1), &mut File::create(path)?)?;
        ensure!(self.size <= self.limit, self.too_large());
        Ok(())
    }

    fn too_large(&self) -> String {
        format!(
            "the archive unpacks to more than {} MiB; if that is right, unpack it and import the folder",
            self.limit >> 20
        )
    }

    fn make_links(self) -> Result<()> {
        // All their folders come first: a link inside another link then finds its place taken.
        for (link, _) in &self.links {
            fs::create_dir_all(link.parent().filter(|parent| parent.starts_with(&self.root)).unwrap_or(&self.root))?;
        }
        for (link, target) in &self.links {
            let name = link.strip_prefix(&self.root).unwrap_or(link).display();
            symlink(target, link).with_context(|| format!("{name}: this link takes the place of another entry"))?;
        }
        Ok(())
    }
}
