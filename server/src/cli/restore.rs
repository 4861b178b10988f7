//! `ardoise restore`

use std::{fs::File, path::PathBuf};

use anyhow::{Context, Result};

use super::{output::print_line, store::Store};
use crate::{
    base::{caller::Caller, ids::SchoolId},
    operations::backup::{self, Backup},
};

#[derive(clap::Args)]
pub struct Args {
    /// What `ardoise backup` wrote, in this release or an earlier one
    file: PathBuf,
    /// Restore this school alone
    #[arg(long, value_name = "SLUG")]
    school: Option<String>,
    /// First erase what is there: the school of the same short name, or for a whole site everything
    #[arg(long)]
    replace: bool,
    #[command(flatten)]
    store: Store,
}

pub fn run(args: Args) -> Result<()> {
    let place = || args.file.display().to_string();
    let mut backup = Backup::open(File::open(&args.file).with_context(place)?).with_context(place)?;
    if let Some(slug) = &args.school {
        backup.narrow_to(slug).with_context(place)?;
    }
    let schools = args.store.open(async |service, _| {
        let caller = Caller::command_line(SchoolId::SITE);
        backup::restore(&service.database, &caller, backup, args.replace).await.with_context(place)
    })?;
    for school in &schools {
        print_line(format_args!("Restored the school at /s/{}/", school.slug))?;
        let (old, new) = school.ids;
        if old != new {
            print_line(format_args!("Its API tokens now start with ardoise_{new}_ instead of ardoise_{old}_"))?;
        }
    }
    if schools.is_empty() {
        print_line("Restored the site, which has no school")?;
    }
    Ok(())
}
