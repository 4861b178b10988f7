//! Drawing the exercises of a sheet or an exam, and deciding what counts.
//!
//! A request is judged by the student's work as it stood on arrival. When it saves, it takes the
//! student's turn, and is judged again if another of their tabs or clicks has taken one meanwhile.

use std::net::IpAddr;

use uuid::Uuid;

use super::{
    Runner, Sender, Token,
    admission::{Admission, Assignment, Claim},
    met_faults::{Circumstances, Stage},
    retry::Retry,
    run_options::{Placement, RunOptions},
    seeds,
    start::Start,
};
use crate::{
    base::{
        caller::Caller,
        error::{Error, Result},
        input::{self, Parameters},
        language::LanguageCode,
        secret::Secret,
    },
    database::{Database, Transaction},
    schools::School,
    teaching::{
        classes::{Class, model::Exercise},
        grades::{self, OwnWork, Work},
    },
};

/// How a draw was asked for.
pub struct Order {
    pub address: Option<IpAddr>,
    /// Equal in a request that is sent twice, and only then. May be empty.
    pub key: String,
    /// How many of the exam's sittings were over when the page that asks was made. An older page starts no other.
    pub sittings_over: Option<usize>,
    pub language: Option<LanguageCode>,
}

/// Draws an exercise of a sheet, or opens an item of an exam, which starts a sitting if none is open.
pub async fn start_exercise(
    runner: &Runner,
    school: &School,
    player: &Caller,
    id: i64,
    order: &Order,
) -> Result<Token> {
    let mut retry = Retry::new(runner);
    loop {
        if let Some(token) = try_start(runner, school, player, id, order, &mut retry).await? {
            return Ok(token);
        }
    }
}

/// Gives nothing if what it read was out of date when it came to save.
async fn try_start(
    runner: &Runner,
    school: &School,
    player: &Caller,
    id: i64,
    order: &Order,
    retry: &mut Retry<'_>,
) -> Result<Option<Token>> {
    // Made first, so that of two draws the one asked for last is the latest.
    let token = Token::new().speaking(order.language);
    let mut transaction = runner.database.enter(player.school).await?;
    let placement = Placement::of(&mut transaction, id).await?.ok_or_else(Error::not_found)?;
    let own = grades::own_work(&mut transaction, player, placement.sheet_id).await?;
    let sheet = &own.work.sheet;
    let claim = Claim { player, sheet: sheet.id, item: id, order };
    let ticket = match claim.decide(&mut transaction, &own).await? {
        Admission::New(ticket) => ticket,
        Admission::Existing(token) => {
            transaction.commit().await?;
            return Ok(Some(token.speaking(order.language)));
        }
    };
    let is_exam = sheet.exam.is_some() && !own.class.taught;
    let pool = if is_exam { sheet.pool(id) } else { Vec::new() };
    let variant = pool.get(rand::random_range(0..pool.len().max(1))).copied();
    let exercise = variant.or(sheet.exercise(id)).ok_or_else(Error::not_found)?;
    let mut parameters = first_request(exercise)?;
    let repeats_seed = sheet.exam.is_none() && seeds::are_repeated(&parameters);
    let previous = match repeats_seed {
        true => seeds::to_repeat(&mut transaction, player, exercise.id, ticket.registered).await?,
        false => None,
    };
    if sheet.exam.is_none() && !own.class.taught && !ticket.registered {
        // A seed that the teacher has fixed is that of the draws that count.
        parameters.retain(|(name, _)| name != "seed");
    }
    drop(transaction);
    let seed = seeds::fresh();
    let start = Start {
        school,
        player: Some(player),
        address: &exercise.module,
        pin: exercise.pin,
        parameters: &parameters,
        method: "GET",
        token,
        previous,
        options: RunOptions { placement: Some(placement), is_exam, seed: Some(seed), ..RunOptions::default() },
        assignment: Some(Assignment { claim, exercise: exercise.id, ticket, stamp: own.stamp, repeats_seed }),
    };
    match start.draw(runner, retry).await {
        Ok(drawn) => Ok(drawn.map(|(token, _)| token.speaking(order.language))),
        Err(error) => {
            let (exercise, stage, is_student) = (exercise.id, Stage::Drawing, !own.class.taught);
            let circumstances =
                Circumstances { player, is_student, placement, exercise, seed, stage, withholds_answers: false };
            Err(circumstances.report(&runner.database, error).await?)
        }
    }
}

pub(super) fn first_request(exercise: &Exercise) -> Result<Parameters> {
    let mut parameters = vec![("module".to_owned(), exercise.module.clone()), ("cmd".to_owned(), "new".to_owned())];
    parameters.extend(input::parse_query(exercise.parameters.as_bytes())?);
    Ok(parameters)
}

/// Whether a score that a registered draw of a sheet gives now enters the student's figures.
pub(super) async fn counts(
    transaction: &mut Transaction,
    player: &Caller,
    sheet: i64,
    attempt: Uuid,
    sender: Sender<'_>,
) -> Result<bool> {
    match grades::lock_work(transaction, player, sheet).await {
        Ok(OwnWork { mut class, work, latest_attempt, .. }) => {
            class.clock.rewind_to(sender.arrived);
            Ok(latest_attempt == Some(attempt) && work.obstacle(&class, sender.address).is_none())
        }
        Err(Error::NotFound(_)) => Ok(false),
        Err(error) => Err(error),
    }
}

/// Ends the caller's sitting of an exam. With `sittings_over`, only if it is the one that follows that many.
pub async fn hand_in(database: &Database, caller: &Caller, sheet: i64, sittings_over: Option<usize>) -> Result<()> {
    let mut transaction = database.enter(caller.school).await?;
    let OwnWork { work, .. } = grades::lock_work(&mut transaction, caller, sheet).await?;
    if let Some(sitting) = sittings_over.map_or(work.sittings.last(), |over| work.sittings.get(over)) {
        sqlx::query!("UPDATE sittings SET handed_in = true WHERE id = $1", sitting.id)
            .execute(&mut *transaction)
            .await?;
    }
    Ok(transaction.commit().await?)
}

/// The caller's work on a sheet, and the draw that they can still finish, as its exercise and attempt.
pub async fn own_sheet(database: &Database, caller: &Caller, sheet: i64) -> Result<(Class, Work, Option<(i64, Uuid)>)> {
    let mut transaction = database.enter(caller.school).await?;
    let OwnWork { class, work, latest_attempt, .. } = grades::own_work(&mut transaction, caller, sheet).await?;
    let unfinished =
        sqlx::query!("SELECT exercise_id, id FROM attempts WHERE id = $1 AND score IS NULL", latest_attempt);
    let unfinished = unfinished.fetch_optional(&mut *transaction).await?;
    Ok((class, work, unfinished.and_then(|row| Some((row.exercise_id?, row.id)))))
}

/// Gives the caller one of their attempts back, from any browser.
pub async fn resume(database: &Database, caller: &Caller, attempt: Uuid) -> Result<Token> {
    let mut transaction = database.enter(caller.school).await?;
    let token = reopen(&mut transaction, caller, attempt).await?;
    transaction.commit().await?;
    Ok(token)
}

pub(super) async fn reopen(transaction: &mut Transaction, player: &Caller, attempt: Uuid) -> Result<Token> {
    let secret = sqlx::query_scalar!(
        "UPDATE attempts SET resumed_at = now() WHERE id = $1 AND account_id = $2 RETURNING secret",
        attempt,
        player.account_id()
    );
    let secret = secret.fetch_optional(&mut **transaction).await?.flatten();
    Ok(Token {
        attempt,
        secret: secret.as_deref().and_then(Secret::parse).ok_or_else(Error::not_found)?,
        step: None,
        language: None,
    })
}
