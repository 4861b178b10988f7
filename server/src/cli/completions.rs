//! `ardoise completions`

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;

use super::output::print;

#[derive(clap::Args)]
pub struct Args {
    shell: Shell,
}

pub fn run(args: Args) -> Result<()> {
    // Given standard output, the generator would panic on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut super::Cli::command(), "ardoise", &mut script);
    print(String::from_utf8(script)?)
}
