//! `ardoise token`

use anyhow::Result;

use super::{output::print_line, store::Store};
use crate::{
    base::caller::Caller,
    platforms::tokens::{self, Scope, USUAL_RATE},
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
    /// Print a new token for the REST API
    Create {
        #[arg(long, value_name = "SLUG")]
        school: String,
        /// What the administrator's page calls it
        #[arg(long, default_value = "Command line")]
        name: String,
        /// What it may do
        #[arg(long, value_delimiter = ',', default_value = "read,write,play")]
        scope: Vec<Scope>,
        /// The most requests that it may make in a minute
        #[arg(long, value_name = "N", default_value_t = USUAL_RATE)]
        rate: f64,
    },
}

pub fn run(args: Args) -> Result<()> {
    let Action::Create { school, name, scope, rate } = args.action;
    args.store.open(async |service, _| {
        let caller = Caller::command_line(service.directory.find(&school).await?.id);
        print_line(tokens::create(&service.database, &caller, &name, &scope, rate).await?)
    })
}
