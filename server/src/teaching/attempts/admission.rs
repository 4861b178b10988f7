//! Whether a student gets a new draw of a sheet or an exam, whether it counts, and storing it.

use ardoise_messages::Message;
use sqlx::types::Json;
use uuid::Uuid;

use super::{
    Runner, Token,
    assigned::{Order, first_request, reopen},
    group_commit::NewAttempt,
    reply::Output,
    restrictions,
    start::Start,
    storage::Writes,
    to_json,
};
use crate::{
    base::{
        caller::Caller,
        error::{Error, Result},
        input,
        secret::sha256,
    },
    database::Transaction,
    teaching::grades::{self, Obstacle, OwnWork, Stamp},
};

/// The same request within this time gets the same draw.
const REPEAT_SECONDS: f64 = 10.0;
const MOST_ABANDONED_IN_A_MINUTE: i64 = 20;

/// A student's request for an item of a sheet.
pub struct Claim<'a> {
    pub player: &'a Caller,
    pub sheet: i64,
    pub item: i64,
    pub order: &'a Order,
}

/// A claim that was admitted, as long as the student's work keeps its stamp.
pub struct Assignment<'a> {
    pub claim: Claim<'a>,
    /// The item, or the variant drawn for it.
    pub exercise: i64,
    pub ticket: Ticket,
    pub stamp: Stamp,
    /// Whether its seed comes from the student's last draw, and so is out of date if the stamp is.
    pub repeats_seed: bool,
}

pub enum Admission {
    /// The student gets an attempt that they already have.
    Existing(Token),
    New(Ticket),
}

#[derive(Clone, Copy)]
pub struct Ticket {
    pub registered: bool,
    class: i64,
    seat: Seat,
}

#[derive(Clone, Copy)]
enum Seat {
    NoExam,
    Open(i64),
    ToOpen { simulation: bool },
}

impl Claim<'_> {
    pub async fn decide(&self, transaction: &mut Transaction, own: &OwnWork) -> Result<Admission> {
        let OwnWork { class, work, running_exams, .. } = own;
        let ticket = |registered, seat| Ok(Admission::New(Ticket { registered, class: class.id, seat }));
        if class.taught {
            return ticket(false, Seat::NoExam);
        }
        if let Some(restriction) = restrictions::of_sittings(transaction, self.player, running_exams, Some(own)).await?
        {
            return Err(restriction.into());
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
        if self.order.sittings_over.is_some_and(|seen| seen != work.sittings_over(&class.clock).len()) {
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
        runner: &Runner,
        start: &Start<'_>,
        draw: &NewAttempt,
        output: &Output,
        writes: &Writes,
    ) -> Result<Option<Token>> {
        let Claim { player, sheet, item, .. } = self.claim;
        let mut transaction = runner.database.enter(player.school).await?;
        let mut ticket = self.ticket;
        let changed = grades::lock_seen_work(&mut transaction, player, sheet, self.stamp).await?;
        if let Some(own) = changed {
            match self.claim.decide(&mut transaction, &own).await? {
                Admission::New(new) if self.repeats_seed || new.registered != ticket.registered => return Ok(None),
                Admission::New(new) => ticket = new,
                Admission::Existing(token) => return Ok(transaction.commit().await.map(|()| Some(token))?),
            }
        }
        let sitting = self.take_seat(&mut transaction, ticket, draw.id).await?;
        let is_current = sqlx::query_scalar!(
            r#"INSERT INTO attempts (id, secret_hash, secret, account_id,
                                     module_id, version_id, library_id,
                                     exercise_id, item_id, sitting_id, registered, draw_hash,
                                     seed, parameters, previous_state, state, page, first_page)
               VALUES ($1, $2, $3, $4,
                       $5, $6, $7,
                       $8, $9, $10, $11, $12,
                       $13, $14, $15, $16, $17, $17)
               RETURNING CASE WHEN $19 THEN EXISTS (SELECT FROM modules WHERE id = $5 AND revision = coalesce($18, revision))
                              ELSE is_current_edition($5, $6, $7, $18) END AS "is_current!""#,
            // Whose it is.
            draw.id,
            draw.secret_hash,
            start.token.secret.reveal(),
            draw.account,
            // What it plays.
            draw.edition.module_id,
            draw.edition.version_id,
            draw.edition.library_id,
            // What it counts for.
            self.exercise,
            sitting.map(|_| item),
            sitting,
            ticket.registered,
            self.claim.hash(),
            // The draw.
            i64::from(draw.seed),
            Json(&draw.parameters) as _,
            to_json(start.previous.as_ref())?,
            draw.state,
            to_json(output.page())?,
            // What would make it out of date.
            draw.remembered_revision,
            start.pin.is_some()
        );
        if !(is_current.fetch_one(&mut *transaction).await?
            && writes.save(&mut transaction, &draw.edition, draw.id).await?)
        {
            return Ok(None);
        }
        transaction.commit().await?;
        Ok(Some(start.token.clone()))
    }

    /// Notes the attempt as the student's latest. In an exam, gives its sitting, which it opens if there is none.
    async fn take_seat(&self, transaction: &mut Transaction, ticket: Ticket, attempt: Uuid) -> Result<Option<i64>> {
        let (open, opens_simulation) = match ticket.seat {
            Seat::NoExam => (None, None),
            Seat::Open(id) => (Some(id), None),
            Seat::ToOpen { simulation } => (None, Some(simulation)),
        };
        let opened = sqlx::query_scalar!(
            "WITH latest AS (
                 UPDATE members SET latest_attempt = greatest(latest_attempt, $3) WHERE class_id = $2 AND account_id = $1 AND $4
             )
             INSERT INTO sittings (account_id, sheet_id, address, simulation)
             SELECT $1, $5, $6, $7::boolean WHERE $7 IS NOT NULL RETURNING id",
            self.claim.player.account_id(),
            ticket.class,
            attempt,
            ticket.registered,
            self.claim.sheet,
            self.claim.order.address.map(|address| address.to_string()).unwrap_or_default(),
            opens_simulation
        );
        Ok(opened.fetch_optional(&mut **transaction).await?.or(open))
    }
}
