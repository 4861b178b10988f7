//! Playing modules. An attempt is one draw and the requests that follow it.
//!
//! A request runs on what it has read, then saves everything in one transaction that checks that
//! nothing it relied on has changed. If something has, it runs again.

mod admission;
mod answers;
pub mod assigned;
pub mod drafts;
mod intake;
pub mod paper;
mod proceed;
mod records;
pub mod regrade;
mod retry;
pub mod review;
mod runner;
mod scene;
mod screen;
mod shares;
mod site;
mod start;
mod storage;
mod token;

use std::net::IpAddr;

use ardoise_engine::{Command, State};
use serde::{Serialize, de::DeserializeOwned};

use self::{assigned::Order, proceed::Attempt, retry::Retry};
pub use self::{
    records::Changes as RecordChanges,
    runner::Runner,
    screen::{Context, Delivery, Menu, Reply, Screen},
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

/// How a request arrived.
#[derive(Clone, Copy)]
pub struct Sender<'a> {
    /// Its HTTP method.
    pub method: &'a str,
    pub address: Option<IpAddr>,
}

/// Answers a request to `wims.cgi`.
///
/// The token in its `session` parameter says who plays. The sign-in `cookie` counts only without one.
pub async fn play(
    service: &Service,
    school: &School,
    cookie: Option<&Secret>,
    mut parameters: Parameters,
    sender: Sender<'_>,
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
            let name = parameter(&parameters, "special_parm").to_owned();
            let content = review::file(&service.database, school.id, token, &name).await?;
            return content
                .map(|content| Reply::File { name, content })
                .ok_or_else(|| Error::missing("error-no-attempt", ""));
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
                // An exam's item is drawn once.
                Some(_) if attempt.sitting.is_some() => Ok(Reply::Drawn(token.clone())),
                Some((player, exercise)) => {
                    let order = Order { address: sender.address, key: token.to_string(), sittings_over: None };
                    assigned::start_exercise(service, school, player, exercise, &order).await.map(Reply::Drawn)
                }
                None => {
                    let address = if stays_in_module { &attempt.edition.address } else { &module };
                    // The engine takes `renew` for `new` unless it is given a state, from which `seedrepeat` counts.
                    let own = attempt.state.clone().filter(|_| stays_in_module && attempt.exercise.is_none());
                    let previous = own
                        .filter(|_| command.is_some_and(Command::starts_attempt))
                        .or_else(|| (command == Some(Command::Renew)).then(State::default));
                    start::practise(service, school, player, address, &parameters, sender.method, previous).await
                }
            };
        }
        let module_id = attempt.edition.module_id;
        match attempt.proceed(service, school, token, &parameters, sender).await? {
            Some(reply) => return Ok(reply),
            None => retry.wait(module_id).await?,
        }
    }
    drop(retry);
    let player: Option<Caller> = match cookie {
        Some(secret) => sessions::identify(&service.database, school.id, secret).await?,
        None => None,
    };
    let previous = (command == Some(Command::Renew)).then(State::default);
    start::practise(service, school, player.as_ref(), &module, &parameters, sender.method, previous).await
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

fn from_json<T: DeserializeOwned>(json: &[u8]) -> Result<T> {
    serde_json::from_slice(json).map_err(Error::internal)
}
