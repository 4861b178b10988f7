//! `ardoise backup`

use std::{
    fs::{self, File},
    path::{self, PathBuf},
};

use anyhow::{Context, Result, ensure};

use super::{output::print_line, store::Store};
use crate::{
    base::{caller::Caller, ids::SchoolId},
    database::{Database, schema},
    operations::backup,
};

#[derive(clap::Args)]
pub struct Args {
    /// The zip to write. It holds the site's secrets, so only its owner may read it
    file: PathBuf,
    /// Save this school alone
    #[arg(long, value_name = "SLUG")]
    school: Option<String>,
    #[command(flatten)]
    store: Store,
}

pub fn run(args: Args) -> Result<()> {
    let place = || format!("cannot write {}", args.file.display());
    let is_replaceable = fs::symlink_metadata(&args.file).map_or(true, |found| found.is_file());
    ensure!(is_replaceable, "{}: it is not an ordinary file", place());
    let path = path::absolute(&args.file).with_context(place)?;
    let folder = path.parent().with_context(place)?;
    // Written aside, with mode 0600, so that a failure leaves any earlier backup whole.
    let draft = tempfile::Builder::new().prefix(".ardoise-backup").tempfile_in(folder).with_context(place)?;
    let rows = args.store.locate(async |options, _| {
        let (database, mut connection) = Database::connect(options).await?;
        let is_used = !schema::applied(&mut connection).await?.is_empty();
        ensure!(is_used, "Ardoise has never used this database; check DATABASE_URL or --data");
        drop(connection);
        let caller = Caller::command_line(SchoolId::SITE);
        backup::save(&database, &caller, args.school.as_deref(), draft.as_file().try_clone()?).await
    })?;
    draft.persist(&path).map_err(|failure| failure.error).with_context(place)?;
    File::open(folder).and_then(|folder| folder.sync_all()).with_context(place)?;
    print_line(format_args!("Saved {rows} rows in {}", args.file.display()))
}
