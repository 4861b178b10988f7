//! `ardoise roster`: how a class list is read, with no database.

use std::path::PathBuf;

use anyhow::{Context, anyhow};

use super::output::print_line;
use crate::teaching::roster;

#[derive(clap::Args)]
pub struct Args {
    /// A CSV or xlsx file
    file: PathBuf,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let name = args.file.display();
    let file = std::fs::read(&args.file).with_context(|| name.to_string())?;
    let entries = roster::read(&file).map_err(|fault| anyhow!("{name}: {fault}"))?;
    print_line(serde_json::to_string_pretty(&entries)?)
}
