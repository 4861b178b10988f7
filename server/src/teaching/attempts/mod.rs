//! Playing modules. An attempt is one draw and the requests that follow it.
//!
//! A request runs on what it has read, then saves everything in one transaction that checks that
//! nothing it relied on has changed. If something has, it runs again.

mod admission;
mod answers;
pub mod assigned;
pub mod checking;
pub mod drafts;
mod dry_run;
mod group_commit;
pub mod met_faults;
pub mod opening;
pub mod paper;
mod proceed;
pub mod regrade;
mod reply;
mod request;
mod restrictions;
mod retry;
pub mod review;
mod run_options;
mod runner;
mod seeds;
mod site;
mod standing;
mod start;
mod storage;
mod token;

use serde::{Serialize, de::DeserializeOwned};

use self::{
    assigned::Order,
    proceed::Attempt,
    request::{Action, PlayRequest},
    retry::Retry,
};
pub use self::{
    reply::{Context, Delivery, ExamContext, Menu, PageReply, Reply},
    request::Sender,
    runner::Runner,
    token::Token,
};
use crate::{
    base::{
        error::{Error, Result},
        input::{Parameters, parameter},
        secret::Secret,
    },
    database::Transaction,
    schools::{School, accounts::sessions},
};

/// How long an attempt can be played. A visitor's is then deleted.
const LIFETIME_DAYS: i32 = 7;

/// Answers a request to `wims.cgi`.
///
/// The token in its `session` parameter says who plays. The sign-in `cookie` counts only without one.
pub async fn play(
    runner: &Runner,
    school: &School,
    cookie: Option<&Secret>,
    parameters: Parameters,
    sender: Sender<'_>,
) -> Result<Reply> {
    let request = PlayRequest::parse(parameters, sender);
    let Some(token) = request.token.clone() else { return practise_by_cookie(runner, school, cookie, request).await };
    let Some(attempt) = Attempt::load(runner, school, &token, sender, None).await? else {
        return match (request.action, &request.module) {
            (Action::Intro | Action::New, Some(_)) => practise_by_cookie(runner, school, cookie, request).await,
            _ => reviewed_file(runner, school, &token, &request).await,
        };
    };
    let (player, own_module) = (attempt.player.as_ref(), attempt.edition.address.as_str());
    let is_elsewhere = request.module.as_ref().is_some_and(|module| module != own_module);
    match request.action {
        _ if is_elsewhere => start::practise(runner, school, player, request, None).await,
        Action::LastPage => attempt.last_page(),
        Action::Intro => start::practise(runner, school, player, request.within(own_module), None).await,
        Action::New | Action::Renew => draw_again(runner, school, attempt, &token, request).await,
        // After an opening page, any command but help starts the exercise.
        Action::Reply | Action::Hint | Action::Continue if attempt.state.is_none() => {
            draw_again(runner, school, attempt, &token, request).await
        }
        Action::Read | Action::Reply | Action::Hint | Action::Continue => {
            go_on(runner, school, attempt, &token, request).await
        }
    }
}

async fn practise_by_cookie(
    runner: &Runner,
    school: &School,
    cookie: Option<&Secret>,
    request: PlayRequest<'_>,
) -> Result<Reply> {
    let player = match cookie {
        Some(secret) => sessions::identify(&runner.database, school.id, secret).await?,
        None => None,
    };
    start::practise(runner, school, player.as_ref(), request, None).await
}

/// A picture of a page that is being reviewed. Its token gives no other right.
async fn reviewed_file(runner: &Runner, school: &School, token: &Token, request: &PlayRequest<'_>) -> Result<Reply> {
    let name = parameter(&request.parameters, "special_parm").to_owned();
    let content = review::file(&runner.database, school.id, token, &name).await?;
    content.map(|content| Reply::File { name, content }).ok_or_else(|| Error::missing("error-no-attempt", ""))
}

async fn draw_again(
    runner: &Runner,
    school: &School,
    attempt: Attempt,
    token: &Token,
    request: PlayRequest<'_>,
) -> Result<Reply> {
    match (&attempt.player, attempt.exercise) {
        // An exam's item is drawn once.
        (Some(_), Some(_)) if attempt.is_in_exam() => Ok(Reply::Drawn(token.clone())),
        // A sheet's exercise is drawn with the teacher's settings, whatever the link says.
        (Some(player), Some(exercise)) => {
            let Sender { address, language, .. } = request.sender;
            let order = Order { address, key: token.to_string(), sittings_over: None, language };
            assigned::start_exercise(runner, school, player, exercise, &order).await.map(Reply::Drawn)
        }
        (player, _) => {
            let request = request.within(&attempt.edition.address);
            start::practise(runner, school, player.as_ref(), request, attempt.state).await
        }
    }
}

/// Runs a request that continues its attempt, as often as another request saves first.
async fn go_on(
    runner: &Runner,
    school: &School,
    mut attempt: Attempt,
    token: &Token,
    mut request: PlayRequest<'_>,
) -> Result<Reply> {
    attempt.keep_settings(&mut request.parameters);
    let (mut retry, module) = (Retry::new(runner), attempt.edition.module_id);
    let standing = attempt.standing.clone();
    loop {
        if let Some(reply) = attempt.proceed(runner, school, token, &request).await? {
            return Ok(reply);
        }
        retry.wait(module).await?;
        let reloaded = Attempt::load(runner, school, token, request.sender, Some(standing.clone())).await?;
        attempt = reloaded.ok_or_else(|| Error::missing("error-no-attempt", ""))?;
    }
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
