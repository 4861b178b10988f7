//! Drawing the exercises of a sheet or an exam, and deciding what counts.
//!
//! A request is judged by the student's work as it stood on arrival. When it saves, it takes the
//! student's turn, and is judged again if another of their tabs or clicks has taken one meanwhile.

use std::net::IpAddr;

use ardoise_admin_ui::Message;
use ardoise_engine::State;
use sqlx::types::Json;
use uuid::Uuid;

use super::{
    Token, from_json,
    intake::NewAttempt,
    scene::{Placement, Scene},
    screen::Output,
    start::Start,
    storage::Writes,
    to_json,
};
use crate::{
    accounts::Caller,
    classes::{Class, model::Exercise},
    database::{Database, Transaction},
    error::{Error, Result},
    grades::{self, Obstacle, OwnWork, Stamp, Work},
    input::{self, Parameters},
    schools::School,
    secret::{Secret, sha256},
    service::Service,
};

/// The same request within this time gets the same draw.
const REPEAT_SECONDS: f64 = 10.0;
const MOST_ABANDONED_IN_A_MINUTE: i64 = 20;

/// How a draw was asked for.
pub struct Order {
    pub address: Option<IpAddr>,
    /// Equal in a request that is sent twice, and only then. May be empty.
    pub key: String,
    /// How many of the exam's sittings were over when the page that asks was made. An older page starts no other.
    pub sittings_over: Option<usize>,
}

/// A student's request for an item of a sheet.
struct Claim<'a> {
    player: &'a Caller,
    sheet: i64,
    item: i64,
    order: &'a Order,
}

/// A claim that was admitted, as long as the student's work keeps its stamp.
pub(super) struct Assignment<'a> {
    claim: Claim<'a>,
    /// The item, or the variant drawn for it.
    exercise: i64,
    ticket: Ticket,
    stamp: Stamp,
}

enum Admission {
    /// The student gets an attempt that they already have.
    Existing(Token),
    New(Ticket),
}

#[derive(Clone, Copy)]
struct Ticket {
    registered: bool,
    class: i64,
    seat: Seat,
}

#[derive(Clone, Copy)]
enum Seat {
    NoExam,
    Open(i64),
    ToOpen { simulation: bool },
}

/// Draws an exercise of a sheet, or opens an item of an exam, which starts a sitting if none is open.
pub async fn start_exercise(
    service: &Service,
    school: &School,
    player: &Caller,
    id: i64,
    order: &Order,
) -> Result<Token> {
    // Made first, so that of two draws the one asked for last is the latest.
    let token = Token::new();
    let mut transaction = service.database.enter(player.school).await?;
    let placement = Placement::of(&mut transaction, id).await?.ok_or_else(Error::not_found)?;
    let OwnWork { class, work, stamp, .. } = grades::own_work(&mut transaction, player, placement.sheet_id).await?;
    let claim = Claim { player, sheet: work.sheet.id, item: id, order };
    let ticket = match claim.decide(&mut transaction, &class, &work).await? {
        Admission::New(ticket) => ticket,
        Admission::Existing(token) => return Ok(transaction.commit().await.map(|()| token)?),
    };
    let pool = if work.sheet.exam.is_some() && !class.taught { work.sheet.pool(id) } else { Vec::new() };
    let variant = pool.get(rand::random_range(0..pool.len().max(1))).copied();
    let exercise = variant.or(work.sheet.exercise(id)).ok_or_else(Error::not_found)?;
    let parameters = first_request(exercise)?;
    let previous = match input::parameter(&parameters, "seedrepeat") {
        repeats if repeats.is_empty() || work.sheet.exam.is_some() => None,
        _ => last_state(&mut transaction, player, exercise.id).await?,
    };
    drop(transaction);
    let start = Start {
        school,
        player: Some(player),
        address: &exercise.module,
        parameters: &parameters,
        method: "GET",
        token,
        previous,
        scene: Scene { placement: Some(placement), ..Scene::default() },
        assignment: Some(Assignment { claim, exercise: exercise.id, ticket, stamp }),
    };
    Ok(start.draw(service).await?.0)
}

pub(super) fn first_request(exercise: &Exercise) -> Result<Parameters> {
    let mut parameters = vec![("module".to_owned(), exercise.module.clone()), ("cmd".to_owned(), "new".to_owned())];
    parameters.extend(input::parse_query(exercise.parameters.as_bytes())?);
    Ok(parameters)
}

async fn last_state(transaction: &mut Transaction, player: &Caller, exercise: i64) -> Result<Option<State>> {
    let state = sqlx::query_scalar!(
        "SELECT state FROM attempts WHERE exercise_id = $1 AND account_id = $2 ORDER BY id DESC LIMIT 1",
        exercise,
        player.account_id()
    );
    state.fetch_optional(&mut **transaction).await?.flatten().as_deref().map(from_json).transpose()
}

/// The player's work, which stays so until the transaction ends. It is not read again if it is as `seen`.
async fn lock(transaction: &mut Transaction, player: &Caller, sheet: i64, seen: Option<OwnWork>) -> Result<OwnWork> {
    let stamp = grades::take_turn(transaction, player, sheet).await?;
    match seen.filter(|seen| Some(seen.stamp) == stamp) {
        Some(seen) => Ok(seen),
        None => grades::own_work(transaction, player, sheet).await,
    }
}

impl Claim<'_> {
    async fn decide(&self, transaction: &mut Transaction, class: &Class, work: &Work) -> Result<Admission> {
        let ticket = |registered, seat| Ok(Admission::New(Ticket { registered, class: class.id, seat }));
        if class.taught {
            return ticket(false, Seat::NoExam);
        }
        let item = work.sheet.items().find(|item| item.id == self.item).ok_or_else(Error::not_found)?;
        if work.sheet.exam.is_none() {
            let earlier = sqlx::query!(
                r#"SELECT count(*) AS "draws!",
                          count(*) FILTER (WHERE score IS NULL AND started_at > now() - interval '1 minute') AS "abandoned!",
                          max(id::text) FILTER (WHERE draw_hash = $3 AND started_at > now() - make_interval(secs => $4))::uuid AS same
                   FROM attempts WHERE exercise_id = $1 AND account_id = $2"#,
                item.id,
                self.player.account_id(),
                self.hash(),
                REPEAT_SECONDS
            );
            let earlier = earlier.fetch_one(&mut **transaction).await?;
            if let Some(same) = earlier.same {
                return reopen(transaction, self.player, same).await.map(Admission::Existing);
            }
            if earlier.abandoned >= MOST_ABANDONED_IN_A_MINUTE {
                return Err(Error::Throttled(Message::new("error-rapid-draws")));
            }
            let most: i64 = input::parameter(&first_request(item)?, "exotrymax").trim().parse().unwrap_or(0);
            let has_tries = most <= 0 || earlier.draws < most;
            return ticket(has_tries && work.obstacle_to(item, class, self.order.address).is_none(), Seat::NoExam);
        }

        let sitting = work.seat(class, self.order.address)?;
        if self.order.sittings_over.is_some_and(|seen| seen + usize::from(sitting.is_some()) != work.sittings.len()) {
            return Err(Obstacle::SittingOver.into());
        }
        if let Some(answer) = sitting.and_then(|sitting| sitting.answer(item.id)) {
            return reopen(transaction, self.player, answer.attempt).await.map(Admission::Existing);
        }
        if !work.unmet(item, sitting).is_empty() {
            return Err(Obstacle::Prerequisite.into());
        }
        let simulation = work.sheet.schedule.window.simulation;
        ticket(!simulation, sitting.map_or(Seat::ToOpen { simulation }, |sitting| Seat::Open(sitting.id)))
    }

    fn hash(&self) -> Option<Vec<u8>> {
        (!self.order.key.is_empty()).then(|| sha256(self.order.key.as_bytes()))
    }
}

impl Assignment<'_> {
    /// Gives nothing, having saved nothing, if the draw is out of date.
    pub async fn save(
        &self,
        service: &Service,
        start: &Start<'_>,
        draw: &NewAttempt,
        output: &Output,
        writes: &Writes,
    ) -> Result<Option<Token>> {
        let Claim { player, sheet, item, order } = self.claim;
        let mut transaction = service.database.enter(player.school).await?;
        let mut ticket = self.ticket;
        if grades::take_turn(&mut transaction, player, sheet).await? != Some(self.stamp) {
            let OwnWork { class, work, .. } = grades::own_work(&mut transaction, player, sheet).await?;
            match self.claim.decide(&mut transaction, &class, &work).await? {
                Admission::New(new) => ticket = new,
                Admission::Existing(token) => return Ok(transaction.commit().await.map(|()| Some(token))?),
            }
        }
        let (sitting, opens_simulation) = match ticket.seat {
            Seat::NoExam => (None, None),
            Seat::Open(id) => (Some(id), None),
            Seat::ToOpen { simulation } => (None, Some(simulation)),
        };
        let is_current = sqlx::query_scalar!(
            r#"WITH opened AS (
                   INSERT INTO sittings (sheet_id, account_id, address, simulation)
                   SELECT $18, $6, $19, $20::boolean WHERE $20 IS NOT NULL RETURNING id
               ), latest AS (
                   UPDATE members SET latest_attempt = greatest(latest_attempt, $1)
                   WHERE class_id = $21 AND account_id = $6 AND $8
               )
               INSERT INTO attempts (id, secret_hash, module_id, version_id, library_id, account_id, exercise_id, registered,
                                     seed, parameters, state, page, first_page, secret, draw_hash, previous_state,
                                     item_id, sitting_id)
               VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $12, $13, $14, $15,
                       $16, coalesce($17, (SELECT id FROM opened)))
               RETURNING is_current_edition($3, $4, $5, $22) AS "is_current!""#,
            draw.id,
            draw.secret_hash,
            draw.edition.module_id,
            draw.edition.version_id,
            draw.edition.library_id,
            draw.account,
            self.exercise,
            ticket.registered,
            i64::from(draw.seed),
            Json(&draw.parameters) as _,
            draw.state,
            to_json(output.page())?,
            start.token.secret.reveal(),
            self.claim.hash(),
            to_json(start.previous.as_ref())?,
            (!matches!(ticket.seat, Seat::NoExam)).then_some(item),
            sitting,
            sheet,
            order.address.map(|address| address.to_string()).unwrap_or_default(),
            opens_simulation,
            ticket.class,
            draw.remembered_revision
        );
        if !(is_current.fetch_one(&mut *transaction).await?
            && writes.save(&mut transaction, &draw.edition, draw.id).await?)
        {
            return Ok(None);
        }
        transaction.commit().await?;
        Ok(Some(start.token.clone()))
    }
}

/// Whether a score that a registered draw of a sheet gives now enters the student's figures.
pub(super) async fn counts(
    transaction: &mut Transaction,
    player: &Caller,
    sheet: i64,
    attempt: Uuid,
    address: Option<IpAddr>,
) -> Result<bool> {
    match lock(transaction, player, sheet, None).await {
        Ok(OwnWork { class, work, latest_attempt, .. }) => {
            Ok(latest_attempt == Some(attempt) && work.obstacle(&class, address).is_none())
        }
        Err(Error::NotFound(_)) => Ok(false),
        Err(error) => Err(error),
    }
}

/// Refuses a request unless its sitting is open, by the database's clock. `seen` was read when it arrived.
pub(super) async fn require_seat(
    transaction: &mut Transaction,
    player: &Caller,
    seen: OwnWork,
    sitting: i64,
    address: Option<IpAddr>,
) -> Result<()> {
    let OwnWork { class, work, .. } = lock(transaction, player, seen.work.sheet.id, Some(seen)).await?;
    if work.open_sitting(&class.clock).is_none_or(|open| open.id != sitting) {
        return Err(Obstacle::SittingOver.into());
    }
    work.seat(&class, address)?;
    Ok(())
}

/// Ends the caller's sitting of an exam. With `sittings_over`, only if it is the one that follows that many.
pub async fn hand_in(database: &Database, caller: &Caller, sheet: i64, sittings_over: Option<usize>) -> Result<()> {
    let mut transaction = database.enter(caller.school).await?;
    let OwnWork { work, .. } = lock(&mut transaction, caller, sheet, None).await?;
    if let Some(sitting) = sittings_over.map_or(work.sittings.last(), |over| work.sittings.get(over)) {
        sqlx::query!("UPDATE sittings SET handed_in = true WHERE id = $1", sitting.id)
            .execute(&mut *transaction)
            .await?;
    }
    Ok(transaction.commit().await?)
}

/// The caller's work on a sheet, and the draw that they can still finish, as its exercise and attempt.
pub async fn desk(database: &Database, caller: &Caller, sheet: i64) -> Result<(Class, Work, Option<(i64, Uuid)>)> {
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

async fn reopen(transaction: &mut Transaction, player: &Caller, attempt: Uuid) -> Result<Token> {
    let secret = sqlx::query_scalar!(
        "UPDATE attempts SET resumed_at = now() WHERE id = $1 AND account_id = $2 RETURNING secret",
        attempt,
        player.account_id()
    );
    let secret = secret.fetch_optional(&mut **transaction).await?.flatten();
    Ok(Token { attempt, secret: secret.as_deref().and_then(Secret::parse).ok_or_else(Error::not_found)?, step: None })
}
