//! `ardoise run`: one script, with no database.

use std::path::PathBuf;

use anyhow::{Context, ensure};
use ardoise_engine::{Module, Request, host::MemoryHost};

use super::output::print;
use crate::{
    content::disk::{Folder, file_name},
    execution::programs::Pools,
};

#[derive(clap::Args)]
pub struct Args {
    /// The script: a .phtml, .opus, .mhtml or .wmls file. Its folder is its module, which is not trusted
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
    let mut request = Request::new(args.seed.unwrap_or_else(|| rand::random::<u32>() >> 1), args.variables);
    request.debug = true;
    let (mut host, mut programs) = (MemoryHost::default(), Pools::default().for_request());
    let output = module.run_file(&file_name(&entry), &request, host.host_with(&mut programs));
    host.site.reports.iter().for_each(|report| eprintln!("{report}"));
    print(output?)
}
