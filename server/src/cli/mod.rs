//! The command line: one file for each command, holding its `Args` and its `run`.

mod run;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// A multi-school exercise server that runs WIMS modules.
#[derive(Parser)]
#[command(name = "ardoise", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run one script and print its output, with no database
    Run(run::Args),
}

impl Command {
    fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Run(args) => run::run(args),
        }
    }
}

/// Runs the command line. A fault in the user's input exits 1; a wrong call exits 2.
pub fn main() -> ExitCode {
    match Cli::try_parse().map(|cli| cli.command.run()) {
        Ok(Ok(())) => ExitCode::SUCCESS,
        Ok(Err(error)) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
        Err(usage) => usage.exit(),
    }
}
