//! Playing modules. An attempt is one draw and the requests that follow it.
//!
//! A request runs on what it has read, then saves everything in one transaction that checks that
//! nothing it relied on has changed. If something has, it runs again.

mod proceed;
mod records;
mod runner;
mod screen;
mod start;
mod storage;
mod token;

use ardoise_engine::Command;
use serde::Serialize;

use self::{proceed::Attempt, runner::Retry};
pub use self::{
    runner::Runner,
    screen::{Delivery, Menu, Reply, Screen},
    start::start_exercise,
    token::Token,
};
use crate::{
    accounts::{Caller, sessions},
    database::Transaction,
    error::{Error, Result},
    input::{Parameters, parameter},
    schools::School,
    secret::Secret,
    service::Service,
};

/// How long an attempt can be played. A visitor's is then deleted.
const LIFETIME_DAYS: i32 = 7;

/// Answers a request to `wims.cgi`.
///
/// The token in its `session` parameter says who plays. The sign-in `cookie` counts only without one.
pub async fn play(
    service: &Service,
    school: &School,
    cookie: Option<&Secret>,
    mut parameters: Parameters,
    method: &str,
) -> Result<Reply> {
    let token = Token::parse(parameter(&parameters, "session"));
    parameters.retain(|(name, _)| name != "session");
    let module = parameter(&parameters, "module").trim_matches('/').to_owned();
    let command = parameter(&parameters, "cmd");
    let wants_last_page = command.is_empty() && module.is_empty();
    let command = if command.is_empty() { Some(Command::Intro) } else { Command::parse(command) };
    let leaves_attempt = command.is_some_and(|command| command == Command::Intro || command.starts_attempt());

    let mut retry = Retry::new(&service.runner);
    while let Some(token) = &token {
        let Some(attempt) = Attempt::load(service, school, token).await? else {
            if leaves_attempt && !module.is_empty() && command != Some(Command::Renew) {
                break;
            }
            return Err(Error::missing("error-no-attempt", ""));
        };
        if wants_last_page {
            return attempt.last_page();
        }
        let stays_in_module = module.is_empty() || module == attempt.edition.address;
        let only_reads = matches!(command, Some(Command::Help | Command::GetFile));
        if !stays_in_module || leaves_attempt || (attempt.state.is_none() && !only_reads) {
            drop(retry);
            let player = attempt.player.as_ref();
            // A sheet's exercise is drawn again with the teacher's settings, whatever the link says.
            return match player.zip(attempt.exercise).filter(|_| stays_in_module && command != Some(Command::Intro)) {
                Some((player, exercise)) => start_exercise(service, school, player, exercise).await.map(Reply::Drawn),
                None => {
                    let address = if stays_in_module { &attempt.edition.address } else { &module };
                    start::practise(service, school, player, address, &parameters, method).await
                }
            };
        }
        let module_id = attempt.edition.module_id;
        match attempt.proceed(service, school, token, &parameters, method).await? {
            Some(reply) => return Ok(reply),
            None => retry.wait(module_id).await?,
        }
    }
    drop(retry);
    let player: Option<Caller> = match cookie {
        Some(secret) => sessions::identify(&service.database, school.id, secret).await?,
        None => None,
    };
    start::practise(service, school, player.as_ref(), &module, &parameters, method).await
}

pub async fn delete_expired(transaction: &mut Transaction) -> Result<()> {
    sqlx::query!(
        "DELETE FROM attempts WHERE account_id IS NULL AND started_at < now() - make_interval(days => $1)",
        LIFETIME_DAYS
    )
    .execute(&mut **transaction)
    .await?;
    Ok(())
}

fn to_json(value: Option<&impl Serialize>) -> Result<Option<Vec<u8>>> {
    value.map(serde_json::to_vec).transpose().map_err(Error::internal)
}
