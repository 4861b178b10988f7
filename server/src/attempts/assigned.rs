//! Drawing the exercises of a sheet or an exam, and deciding what counts.
//!
//! Each decision is taken while the student's row of `members` is locked. Their tabs and double
//! clicks thus take turns, on one server or several.

use std::net::IpAddr;

use ardoise_admin_ui::Message;
use ardoise_engine::State;
use uuid::Uuid;

use super::{
    Token, from_json,
    intake::NewAttempt,
    scene::{Placement, Scene},
    start::Start,
    to_json,
};
use crate::{
    accounts::Caller,
    classes::{Class, model::Exercise, sheets},
    database::{Database, Transaction},
    error::{Error, Result},
    grades::{self, Obstacle, Work},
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

pub(super) struct Assignment<'a> {
    player: &'a Caller,
    sheet: i64,
    item: i64,
    pub exercise: i64,
    order: &'a Order,
}

pub(super) enum Admission {
    /// The student gets an attempt that they already have.
    Existing(Token),
    New(Ticket),
}

pub(super) struct Ticket {
    pub registered: bool,
    class: i64,
    seat: Seat,
}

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
    let sheet = sheets::holding(&mut transaction, id).await?;
    let (class, work, _) = lock(&mut transaction, player, sheet).await?;
    let mut assignment = Assignment { player, sheet, item: id, exercise: id, order };
    if let Admission::Existing(token) = assignment.decide(&mut transaction, &class, &work).await? {
        transaction.commit().await?;
        return Ok(token);
    }
    if work.sheet.exam.is_some() && !class.taught {
        let pool = work.sheet.pool(id);
        assignment.exercise = pool.get(rand::random_range(0..pool.len().max(1))).map_or(id, |drawn| drawn.id);
    }
    let exercise = work.sheet.exercise(assignment.exercise).ok_or_else(Error::not_found)?;
    let parameters = first_request(exercise)?;
    let previous = match input::parameter(&parameters, "seedrepeat") {
        repeats if repeats.is_empty() || work.sheet.exam.is_some() => None,
        _ => last_state(&mut transaction, player, exercise.id).await?,
    };
    let placement = Placement::of(&mut transaction, exercise.id).await?;
    drop(transaction);
    let start = Start {
        school,
        player: Some(player),
        address: &exercise.module,
        parameters: &parameters,
        method: "GET",
        token,
        previous,
        scene: Scene { placement, ..Scene::default() },
        assignment: Some(assignment),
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

/// The player's work, which stays as read until the transaction ends, and their latest registered draw.
async fn lock(transaction: &mut Transaction, player: &Caller, sheet: i64) -> Result<(Class, Work, Option<Uuid>)> {
    let latest = sqlx::query_scalar!(
        "SELECT latest_attempt FROM members
         WHERE account_id = $1 AND class_id = (SELECT class_id FROM sheets WHERE id = $2) FOR NO KEY UPDATE",
        player.account_id(),
        sheet
    );
    let latest = latest.fetch_optional(&mut **transaction).await?.flatten();
    let (class, work) = grades::own_work(transaction, player, sheet).await?;
    Ok((class, work, latest))
}

impl Assignment<'_> {
    /// Decides again, as things may have changed while the module ran.
    pub async fn admit(&self, transaction: &mut Transaction) -> Result<Admission> {
        let (class, work, _) = lock(transaction, self.player, self.sheet).await?;
        self.decide(transaction, &class, &work).await
    }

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

    /// Completes the attempt that `start` has just inserted.
    pub async fn record(
        &self,
        transaction: &mut Transaction,
        ticket: &Ticket,
        start: &Start<'_>,
        draw: &NewAttempt,
    ) -> Result<()> {
        let sitting = match ticket.seat {
            Seat::NoExam => None,
            Seat::Open(id) => Some(id),
            Seat::ToOpen { simulation } => {
                let insert = sqlx::query_scalar!(
                    "INSERT INTO sittings (sheet_id, account_id, address, simulation) VALUES ($1, $2, $3, $4) RETURNING id",
                    self.sheet,
                    self.player.account_id(),
                    self.order.address.map(|address| address.to_string()).unwrap_or_default(),
                    simulation
                );
                Some(insert.fetch_one(&mut **transaction).await?)
            }
        };
        sqlx::query!(
            "WITH completed AS (
                 UPDATE attempts SET sitting_id = $2, item_id = $3, secret = $4, draw_hash = $5, first_page = $6,
                                     previous_state = $7
                 WHERE id = $1 RETURNING account_id, registered
             )
             UPDATE members SET latest_attempt = greatest(latest_attempt, $1) FROM completed
             WHERE class_id = $8 AND members.account_id = completed.account_id AND registered",
            start.token.attempt,
            sitting,
            sitting.map(|_| self.item),
            start.token.secret.reveal(),
            self.hash(),
            draw.page,
            to_json(start.previous.as_ref())?,
            ticket.class
        )
        .execute(&mut **transaction)
        .await?;
        Ok(())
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
    match lock(transaction, player, sheet).await {
        Ok((class, work, latest)) => Ok(latest == Some(attempt) && work.obstacle(&class, address).is_none()),
        Err(Error::NotFound(_)) => Ok(false),
        Err(error) => Err(error),
    }
}

/// Refuses a request unless its sitting is still open, by the database's clock.
pub(super) async fn require_seat(
    transaction: &mut Transaction,
    player: &Caller,
    sheet: i64,
    sitting: i64,
    address: Option<IpAddr>,
) -> Result<()> {
    let (class, work, _) = lock(transaction, player, sheet).await?;
    if work.open_sitting(&class.clock).is_none_or(|open| open.id != sitting) {
        return Err(Obstacle::SittingOver.into());
    }
    work.seat(&class, address)?;
    Ok(())
}

/// Ends the caller's sitting of an exam. With `sittings_over`, only if it is the one that follows that many.
pub async fn hand_in(database: &Database, caller: &Caller, sheet: i64, sittings_over: Option<usize>) -> Result<()> {
    let mut transaction = database.enter(caller.school).await?;
    let (_, work, _) = lock(&mut transaction, caller, sheet).await?;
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
    let (class, work) = grades::own_work(&mut transaction, caller, sheet).await?;
    let unfinished = sqlx::query!(
        "SELECT exercise_id, id FROM members JOIN attempts ON id = latest_attempt
         WHERE class_id = $1 AND members.account_id = $2 AND score IS NULL",
        class.id,
        caller.account_id()
    );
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
