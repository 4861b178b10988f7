//! The command line: one file for each command, holding its `Args` and its `run`.

mod account;
mod backup;
mod check;
mod class;
mod completions;
mod connection;
mod doctor;
mod exercise;
mod import;
mod output;
mod restore;
mod roster;
mod run;
mod school;
mod serve;
mod store;
mod token;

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
    /// Draw and mark OEF exercises in bulk, with no database
    Exercise(exercise::Args),
    /// Test OEF exercises over many draws, with no database
    Check(check::Args),
    /// Print how a class list is read, with no database
    Roster(roster::Args),
    /// Migrate the database and serve every school
    Serve(serve::Args),
    /// Manage schools
    School(school::Args),
    /// Manage accounts
    Account(account::Args),
    /// Import modules, or a script library, into a school
    Import(import::Args),
    /// Move classes over from WIMS
    Class(class::Args),
    /// Manage the tokens of the REST API
    Token(token::Args),
    /// Manage the clients of adm/raw
    Connection(connection::Args),
    /// Save the site, or one school, in a file
    Backup(backup::Args),
    /// Bring the site, or one school, back from a backup
    Restore(restore::Args),
    /// Check the database, the programs, their confinement and mail
    Doctor(doctor::Args),
    /// Print a shell's completion script
    Completions(completions::Args),
}

impl Command {
    fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Run(args) => run::run(args),
            Self::Exercise(args) => exercise::run(args),
            Self::Check(args) => check::run(args),
            Self::Roster(args) => roster::run(args),
            Self::Serve(args) => serve::run(args),
            Self::School(args) => school::run(args),
            Self::Account(args) => account::run(args),
            Self::Import(args) => import::run(args),
            Self::Class(args) => class::run(args),
            Self::Token(args) => token::run(args),
            Self::Connection(args) => connection::run(args),
            Self::Backup(args) => backup::run(args),
            Self::Restore(args) => restore::run(args),
            Self::Doctor(args) => doctor::run(args),
            Self::Completions(args) => completions::run(args),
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
