//! `ardoise account`

use anyhow::{Context, Result};
use clap::error::ErrorKind;

use super::{output::print_line, store::Store};
use crate::{
    base::{
        caller::{Caller, Role},
        ids::SchoolId,
    },
    operations::service::Service,
    schools::accounts::{self, NewAccount, random_password},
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
    /// Create an account, and print its password
    Create {
        #[command(flatten)]
        target: Target,
        /// What the account may do
        #[arg(long)]
        role: Role,
        /// The holder's first name
        #[arg(long, value_name = "NAME")]
        first_name: Option<String>,
        /// The holder's last name [default: LOGIN]
        #[arg(long, value_name = "NAME")]
        last_name: Option<String>,
    },
    /// Give an account a new password, print it, and sign the account out everywhere
    Password(Target),
}

#[derive(clap::Args)]
struct Target {
    /// What the holder signs in with
    login: String,
    /// The account's school; an operator has none
    #[arg(long, value_name = "SLUG")]
    school: Option<String>,
    /// Read the password from standard input instead of making one up
    #[arg(long)]
    password_stdin: bool,
}

impl Target {
    async fn caller(&self, service: &Service) -> Result<Caller> {
        Ok(Caller::command_line(match &self.school {
            Some(slug) => service.directory.find(slug).await?.id,
            None => SchoolId::SITE,
        }))
    }

    fn password(&self) -> Result<String> {
        if !self.password_stdin {
            return Ok(random_password());
        }
        Ok(std::io::stdin().lines().next().context("there is no password on standard input")??)
    }
}

pub fn run(args: Args) -> Result<()> {
    let (Action::Create { target, .. } | Action::Password(target)) = &args.action;
    if matches!(args.action, Action::Create { role, .. } if (role == Role::Operator) == target.school.is_some()) {
        clap::Error::raw(ErrorKind::ArgumentConflict, "every role needs --school, except operator, which takes none\n")
            .exit();
    }
    let password = target.password()?;
    args.store.open(async |service, _| {
        let (caller, login) = (target.caller(service).await?, &target.login);
        match &args.action {
            Action::Create { role, first_name, last_name, .. } => {
                let (first_name, last_name) =
                    (first_name.as_deref().unwrap_or(""), last_name.as_ref().unwrap_or(login));
                let account = NewAccount { login, first_name, last_name, role: *role, password: &password };
                accounts::create(&service.database, &service.passwords, &caller, account).await?;
            }
            Action::Password(_) => {
                accounts::set_password(&service.database, &service.passwords, &caller, login, &password).await?
            }
        }
        if !target.password_stdin {
            print_line(&password)?;
        }
        Ok(())
    })
}
