//! `ardoise import`

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::{
    output::{print_line, progress_bar},
    store::Store,
};
use crate::{
    base::caller::Caller,
    content::{catalog::versions::Change, import::Import},
};

#[derive(clap::Args)]
pub struct Args {
    /// A folder, or a zip, tar or tar.gz archive. A module's address is its path below it
    path: PathBuf,
    /// The school that gets the modules
    #[arg(long, value_name = "SLUG")]
    school: String,
    /// Import a WIMS "scripts" folder as the school's script library
    #[arg(long)]
    library: bool,
    #[command(flatten)]
    store: Store,
}

pub fn run(args: Args) -> Result<()> {
    let import = if args.library { Import::library(&args.path) } else { Import::modules(&args.path) }?;
    for warning in import.warnings() {
        eprintln!("warning: {warning}");
    }
    args.store.open(async |service, _| {
        let caller = Caller::command_line(service.directory.find(&args.school).await?.id);
        let progress = progress_bar(import.items.len())?;
        let mut changes = Vec::new();
        for item in &import.items {
            let name = item.address.as_deref().unwrap_or("the library");
            progress.set_message(name.to_owned());
            if let Some(origin) = &item.origin {
                progress.suspend(|| print_line(format_args!("“{origin}” gets the address {name}")))?;
            }
            match import.store(&service.database, &caller, item).await? {
                Ok(change) => changes.push(change),
                Err(fault) => progress.suspend(|| eprintln!("error: {name}: {fault}")),
            }
            progress.inc(1);
        }
        progress.finish_and_clear();
        let [added, updated, unchanged] = [Change::Added, Change::Updated, Change::Unchanged]
            .map(|kind| changes.iter().filter(|change| **change == kind).count());
        let refused = import.items.len() - changes.len();
        print_line(format_args!("{added} added, {updated} updated, {unchanged} unchanged, {refused} refused"))?;
        ensure!(refused == 0, "{refused} of {} could not be imported", import.items.len());
        Ok(())
    })
}
