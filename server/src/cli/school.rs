//! `ardoise school`

use anyhow::Result;

use super::{output::print_line, store::Store};
use crate::{
    base::{caller::Caller, ids::SchoolId},
    schools::{self, NewSchool},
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
    /// Create a school
    Create {
        /// Its short name, as in /s/SLUG/
        slug: String,
        /// Its full name [default: SLUG]
        #[arg(long)]
        name: Option<String>,
        /// Let visitors practise without an account
        #[arg(long)]
        public: bool,
    },
}

pub fn run(args: Args) -> Result<()> {
    let Action::Create { slug, name, public } = args.action;
    args.store.open(async |service, _| {
        let school = NewSchool { slug: &slug, name: name.as_deref().unwrap_or(&slug), public, administrator: None };
        schools::create(&service.database, &service.passwords, &Caller::command_line(SchoolId::SITE), school).await?;
        print_line(format_args!("Created the school at /s/{slug}/"))
    })
}
