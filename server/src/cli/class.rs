//! `ardoise class`

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::{output::print_line, store::Store};
use crate::{
    base::caller::Caller,
    platforms::wims::import::{self, Report},
};

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    store: Store,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Import a WIMS class backup, and print what was not brought over
    Import {
        /// A tgz or a zip
        archive: PathBuf,
        #[arg(long, value_name = "SLUG")]
        school: String,
    },
}

pub fn run(args: Args) -> Result<()> {
    let Action::Import { archive, school } = args.action;
    args.store.open(async |service, _| {
        let school = service.directory.find(&school).await?;
        let report =
            import::import(&service.database, &service.passwords, &Caller::command_line(school.id), archive.clone())
                .await;
        let Report { class, name, students, sheets, exams, scores, notes, .. } =
            report.with_context(|| archive.display().to_string())?;
        print_line(format_args!("Imported {name} at {}/classes/{class}", school.base()))?;
        print_line(format_args!("students: {students}, sheets: {sheets}, exams: {exams}, scores: {scores}"))?;
        for note in notes {
            print_line(format_args!("- {note}"))?;
        }
        Ok(())
    })
}
