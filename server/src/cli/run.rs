//! `ardoise run`: one script, with no database.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use ardoise_engine::host::{HostError, MemoryHost, Source};
use ardoise_engine::{Module, Request};
use walkdir::WalkDir;

use crate::programs::Pools;

const MOST_FILES: usize = 100_000;

#[derive(clap::Args)]
pub struct Args {
    /// The script. Its folder is its module, which is not trusted
    entry: PathBuf,
    /// Seed the random stream, to repeat a draw
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// Set a variable, as a request would
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = parse_assignment)]
    variables: Vec<(String, String)>,
}

fn parse_assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE")?;
    Ok((name.to_owned(), value.to_owned()))
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let entry = args.entry.canonicalize().with_context(|| args.entry.display().to_string())?;
    ensure!(entry.is_file(), "{} is not a file; name a script such as main.phtml", args.entry.display());
    let folder = entry.parent().unwrap_or(&entry);
    let module = Module::new(&file_name(folder), Folder(folder.to_owned()))?;
    let request = Request::new(args.seed.unwrap_or_else(|| rand::random::<u32>() >> 1), args.variables);
    let (mut host, mut programs) = (MemoryHost::default(), Pools::default().for_request());
    let output = module.run_file(&file_name(&entry), &request, host.host_with(&mut programs))?;
    match std::io::stdout().write_all(output.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error).context("writing the output"),
        _ => Ok(()),
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// A module read from disk as its files are needed. Links are left out, as they could lead anywhere.
struct Folder(PathBuf);

impl Source for Folder {
    fn read(&self, path: &str) -> Result<Option<Vec<u8>>, HostError> {
        std::fs::read(self.0.join(path)).map(Some).map_err(|error| HostError::new(format!("{path}: {error}")))
    }

    fn paths(&self) -> Result<Vec<String>, HostError> {
        // A folder's own files come first, so that a script in a huge tree still runs.
        let walk = WalkDir::new(&self.0).sort_by_key(|entry| entry.file_type().is_dir());
        let files = walk.into_iter().flatten().filter(|entry| entry.file_type().is_file()).take(MOST_FILES);
        Ok(files.filter_map(|entry| Some(entry.path().strip_prefix(&self.0).ok()?.to_str()?.to_owned())).collect())
    }
}
