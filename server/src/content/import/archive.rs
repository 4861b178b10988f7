//! Unpacks a zip or tar archive into a temporary folder, within bounds.

use std::{
    cell::Cell,
    collections::HashSet,
    fs::{self, File},
    io::{self, BufReader, Read, Seek},
    os::unix::fs::symlink,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use flate2::read::MultiGzDecoder;
use tar::EntryType;
use tempfile::TempDir;
use yore::code_pages::CP850;

use super::limits::{LARGEST_ARCHIVE, LARGEST_FILE, check_entries};

const LONGEST_PATH: usize = 1024;
/// An archive may unpack to this multiple of its size, plus twice the largest file.
const HIGHEST_RATIO: u64 = 100;
/// The headers of one tar entry are held in memory.
const LARGEST_HEADERS: u64 = 1 << 20;
/// What a folder takes on disk.
const FOLDER_SIZE: u64 = 4096;
const ZIP_ENTRY_MAGIC: &[u8] = b"PK\x01\x02";
const TAR_MAGIC: (usize, &[u8]) = (257, b"ustar");

/// The kind of archive comes from its first bytes, not from its name.
pub fn unpack(archive: &Path) -> Result<TempDir> {
    let mut file = File::open(archive)?;
    let mut start = Vec::new();
    file.by_ref().take(512).read_to_end(&mut start)?;
    file.rewind()?;
    let limit = limit(&file.metadata()?);
    let folder = tempfile::tempdir()?;
    let root = folder.path().canonicalize()?;
    let mut unpacker = Unpacker { folders: [root.clone()].into(), root, limit, size: 0, entries: 0, links: Vec::new() };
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

/// How many bytes an archive may unpack to.
pub fn limit(archive: &fs::Metadata) -> u64 {
    archive.len().saturating_mul(HIGHEST_RATIO).saturating_add(2 * LARGEST_FILE).min(LARGEST_ARCHIVE)
}

pub fn too_large(limit: u64) -> String {
    format!("the archive unpacks to more than {} MiB; if that is right, unpack it and import the folder", limit >> 20)
}

pub fn stem(name: &str) -> &str {
    let without = |extension: &&str| {
        let (stem, end) = name.split_at_checked(name.len().checked_sub(extension.len())?)?;
        end.eq_ignore_ascii_case(extension).then_some(stem)
    };
    [".zip", ".tar.gz", ".tgz", ".tar"].iter().find_map(without).unwrap_or(name)
}

/// Older Unix systems, as WIMS servers often are, name files in Latin-1.
fn tar_name(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| encoding_rs::mem::decode_latin1(bytes), Into::into).into_owned()
}

/// Opening a zip takes memory for each entry, so they are first counted by their signatures.
fn count_zip_entries(mut file: impl Read) -> io::Result<usize> {
    let (mut window, mut count) = (Vec::new(), 0);
    while file.by_ref().take(1 << 20).read_to_end(&mut window)? > 0 {
        count += memchr::memmem::find_iter(&window, ZIP_ENTRY_MAGIC).count();
        window.drain(..window.len().saturating_sub(ZIP_ENTRY_MAGIC.len() - 1));
    }
    Ok(count)
}

/// A reader that ends once its allowance is spent. The allowance can change while the reader is lent.
struct Rationed<'a, R>(R, &'a Cell<u64>);

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.by_ref().take(self.1.get()).read(buffer)?;
        self.1.update(|left| left - count as u64);
        Ok(count)
    }
}

struct Unpacker {
    root: PathBuf,
    limit: u64,
    size: u64,
    entries: usize,
    folders: HashSet<PathBuf>,
    /// Each link and its target. They are made last, so that nothing is written through one.
    links: Vec<(PathBuf, PathBuf)>,
}

impl Unpacker {
    fn zip(&mut self, mut file: impl Read + Seek) -> Result<()> {
        check_entries(count_zip_entries(&mut file)?)?;
        let mut archive = zip::ZipArchive::new(file)?;
        for index in 0..archive.len() {
            let mut entry = archive.by_index(index)?;
            // macOS writes UTF-8 without saying so, and Windows the code page of its console.
            let name = str::from_utf8(entry.name_raw()).map_or_else(|_| CP850.decode(entry.name_raw()), Into::into);
            let name = name.into_owned();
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
        let allowance = Cell::new(LARGEST_HEADERS);
        let mut archive = tar::Archive::new(Rationed(file.take(self.limit), &allowance));
        let outcome = archive.entries()?.try_for_each(|entry| {
            let mut entry = entry?;
            allowance.set(u64::MAX);
            self.tar_entry(&mut entry)?;
            self.grow(io::copy(&mut entry.take(self.limit), &mut io::sink())?)?;
            allowance.set(LARGEST_HEADERS);
            Ok(())
        });
        ensure!(allowance.get() > 0, "an entry has more than {} MiB of headers", LARGEST_HEADERS >> 20);
        ensure!(archive.into_inner().0.limit() > 0, too_large(self.limit));
        outcome
    }

    fn tar_entry(&mut self, entry: &mut tar::Entry<'_, impl Read>) -> Result<()> {
        let name = tar_name(&entry.path_bytes());
        let path = self.admit(&name)?;
        let target = tar_name(&entry.link_name_bytes().unwrap_or_default());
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
        check_entries(self.entries)?;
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
        self.make_folders(path)?;
        // One byte too many is enough for the file's module to be refused, and the others to go in.
        self.grow(io::copy(&mut content.take(LARGEST_FILE + 1), &mut File::create(path)?)?)
    }

    fn grow(&mut self, bytes: u64) -> Result<()> {
        self.size += bytes;
        ensure!(self.size <= self.limit, too_large(self.limit));
        Ok(())
    }

    /// Makes the folders above `path`. They count even if the archive does not list them, as one name can imply hundreds.
    fn make_folders(&mut self, path: &Path) -> Result<()> {
        let above = path.ancestors().skip(1).take_while(|folder| folder.starts_with(&self.root));
        let missing = Vec::from_iter(above.take_while(|folder| !self.folders.contains(*folder)));
        for folder in missing.into_iter().rev() {
            self.grow(FOLDER_SIZE)?;
            fs::create_dir(folder)?;
            self.folders.insert(folder.to_owned());
        }
        Ok(())
    }

    fn make_links(mut self) -> Result<()> {
        let (links, root) = (std::mem::take(&mut self.links), self.root.clone());
        let name = |link: &Path| link.strip_prefix(&root).unwrap_or(link).display().to_string();
        // All their folders come first: a link inside another link then finds its place taken.
        for (link, _) in &links {
            self.make_folders(link).with_context(|| name(link))?;
        }
        for (link, target) in &links {
            symlink(target, link)
                .with_context(|| format!("{}: this link takes the place of another entry", name(link)))?;
        }
        Ok(())
    }
}
