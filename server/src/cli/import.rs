//! `ardoise import`

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::{
    output::{print_line, progress_bar},
    store::Store,
};
use crate::{
    base::caller::Caller,
    content::{
        catalog::{faults, versions::Change},
        import::Import,
    },
    jobs::Next,
    operations::service::Service,
    schools::School,
    teaching::attempts::checking,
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
    /// Draw the exercises now and list those that fail, rather than leave that to the server
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    store: Store,
}

pub fn run(args: Args) -> Result<()> {
    let import = if args.library { Import::library(&args.path) } else { Import::modules(&args.path) }?;
    for warning in import.warnings() {
        eprintln!("warning: {warning}");
    }
    args.store.open(async |service, _| {
        let school = service.directory.find(&args.school).await?;
        let caller = Caller::command_line(school.id);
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
        if args.check {
            check(service, &school, &caller).await?;
        } else if added + updated > 0 {
            eprintln!(
                "The server will draw the exercises, and list those that fail at {}/catalog/faults",
                school.base()
            );
        }
        ensure!(refused == 0, "{refused} of {} could not be imported", import.items.len());
        Ok(())
    })
}

/// Does the job's work, and prints the report on the whole school.
async fn check(service: &Service, school: &School, caller: &Caller) -> Result<()> {
    let progress = progress_bar(faults::report(&service.database, caller).await?.waiting as usize)?;
    while !matches!(checking::check_next(&service.runner, school).await?, Next::Done) {
        progress.inc(1);
    }
    progress.finish_and_clear();
    let mut count = 0;
    for module in faults::report(&service.database, caller).await?.modules {
        for fault in module.faults {
            let exercise = fault.exercise.map(|name| format!("/{name}")).unwrap_or_default();
            let seed = fault.seed.map(|seed| format!(" (seed {seed})")).unwrap_or_default();
            print_line(format_args!("{}{exercise}{seed}: {}", module.address, fault.cause))?;
            count += 1;
        }
    }
    print_line(format_args!("{count} faulty"))
}
