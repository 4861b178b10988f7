//! `ardoise connection`

use anyhow::Result;

use super::{output::print_line, store::Store};
use crate::{base::caller::Caller, platforms::connections};

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    store: Store,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Print the password of a new adm/raw connection
    Create {
        /// The name that the client sends, such as moodlejsonhttps
        ident: String,
        #[arg(long, value_name = "SLUG")]
        school: String,
    },
}

pub fn run(args: Args) -> Result<()> {
    let Action::Create { ident, school } = args.action;
    args.store.open(async |service, _| {
        let caller = Caller::command_line(service.directory.find(&school).await?.id);
        print_line(connections::create(&service.database, &caller, &ident).await?)
    })
}
