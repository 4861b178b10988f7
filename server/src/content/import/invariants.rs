//! What holds for any archive. The property tests and the fuzz targets both assert it.

use std::{
    collections::BTreeMap,
    fs,
    hash::{BuildHasher, RandomState},
    io::{Cursor, Write},
    path::{Path, PathBuf},
};

use flate2::{Compression, write::GzEncoder};
use tar::EntryType;
use tempfile::TempDir;
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use super::tree::{Folder, Tree};

/// In a name or a link, it stands for the path of a folder outside the archive.
pub const OUTSIDE: &str = "OUTSIDE";
/// That folder's one file, named like the one that gives a class its number.
const CANARY: &str = "serial";

#[derive(Clone, Copy, Debug)]
pub enum Format {
    Zip,
    Tar,
    TarGz,
}

#[derive(Clone, Debug)]
pub enum Entry {
    File(Vec<u8>),
    Folder,
    Symlink(String),
    HardLink(String),
}

/// A place for an archive, beside a folder that it must leave alone.
pub struct Scratch {
    folder: TempDir,
    /// A new number each time, or a fuzzer would learn it and put it in an archive.
    secret: String,
}

impl Default for Scratch {
    fn default() -> Self {
        let secret = RandomState::new().hash_one(CANARY) as u32 | (1 << 31);
        let scratch = Self { folder: tempfile::tempdir().unwrap(), secret: secret.to_string() };
        fs::create_dir(scratch.outside()).unwrap();
        fs::write(scratch.outside().join(CANARY), &scratch.secret).unwrap();
        scratch
    }
}

impl Scratch {
    fn outside(&self) -> PathBuf {
        self.folder.path().join("outside")
    }

    /// Writes names as they are given, however wrong. What the format cannot hold is left out.
    pub fn pack(&self, format: Format, entries: &[(String, Entry)]) -> Vec<u8> {
        let real = |text: &str| text.replace(OUTSIDE, &self.outside().to_string_lossy());
        let entries = entries.iter().map(|(name, entry)| match entry {
            Entry::Symlink(target) => (real(name), Entry::Symlink(real(target))),
            Entry::HardLink(target) => (real(name), Entry::HardLink(real(target))),
            other => (real(name), other.clone()),
        });
        match format {
            Format::Zip => zip(entries),
            Format::Tar => tar(entries),
            Format::TarGz => {
                let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
                encoder.write_all(&tar(entries)).unwrap();
                encoder.finish().unwrap()
            }
        }
    }

    /// Lets `read` at the archive, and checks that nothing outside was written or has come back.
    pub fn guard<T: std::fmt::Debug>(&self, archive: &[u8], read: impl FnOnce(&Path) -> T) -> T {
        let path = self.folder.path().join("archive");
        fs::write(&path, archive).unwrap();
        let outcome = read(&path);
        assert_eq!(fs::read_dir(self.outside()).unwrap().count(), 1, "a file was written outside");
        assert_eq!(fs::read_to_string(self.outside().join(CANARY)).unwrap(), self.secret);
        let (shown, bytes) = (format!("{outcome:?}"), format!("{:?}", self.secret.as_bytes()));
        assert!(!shown.contains(&self.secret) && !shown.contains(&bytes), "a file was read outside: {shown}");
        outcome
    }

    /// The files of an archive, all under plain relative paths, or a refusal that names the archive.
    pub fn files(&self, archive: &[u8]) -> Result<BTreeMap<String, Vec<u8>>, String> {
        let files = self.guard(archive, |path| {
            let tree = Tree::open(path).map_err(|error| format!("{error:#}"));
            let tree = tree.inspect_err(|error| assert!(error.starts_with(&format!("{}: ", path.display()))))?;
            tree.read(&Folder::root())
        })?;
        for path in files.keys() {
            assert!(path.split('/').all(|part| !matches!(part, "" | "." | "..")), "{path}");
        }
        Ok(files)
    }
}

fn zip(entries: impl Iterator<Item = (String, Entry)>) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for (name, entry) in entries {
        let _ = match entry {
            Entry::File(content) => writer.start_file(name, options).map(|()| writer.write_all(&content).unwrap()),
            Entry::Folder => writer.add_directory(name, options),
            Entry::Symlink(target) | Entry::HardLink(target) => writer.add_symlink(name, target, options),
        };
    }
    writer.finish().unwrap().into_inner()
}

fn tar(entries: impl Iterator<Item = (String, Entry)>) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    let mut append = |kind, content: &[u8]| {
        let mut header = tar::Header::new_gnu();
        header.set_entry_type(kind);
        header.set_size(content.len() as u64);
        header.set_cksum();
        builder.append(&header, content).unwrap();
    };
    for (name, entry) in entries {
        append(EntryType::GNULongName, name.as_bytes());
        if let Entry::Symlink(target) | Entry::HardLink(target) = &entry {
            append(EntryType::GNULongLink, target.as_bytes());
        }
        match entry {
            Entry::File(content) => append(EntryType::Regular, &content),
            Entry::Folder => append(EntryType::Directory, &[]),
            Entry::Symlink(_) => append(EntryType::Symlink, &[]),
            Entry::HardLink(_) => append(EntryType::Link, &[]),
        }
    }
    builder.into_inner().unwrap()
}
