//! Starting an attempt.

use std::sync::Arc;

use ardoise_engine::State;
use sqlx::{PgExecutor, types::Json};

use super::{
    Reply, Token,
    runner::{Job, Retry},
    screen::{Context, Output},
    storage::Writes,
    to_json,
};
use crate::{
    accounts::{Caller, Role},
    catalog::Edition,
    classes::sheets::{self, Status},
    error::{Error, Result},
    input::{self, Parameters},
    schools::School,
    service::Service,
};

/// Starts a module outside any sheet.
pub async fn practise(
    service: &Service,
    school: &School,
    player: Option<&Caller>,
    address: &str,
    parameters: &Parameters,
    method: &str,
) -> Result<Reply> {
    school.admit(player)?;
    let start =
        Start { school, player, address, parameters, method, token: Token::new(), exercise: None, registered_in: None };
    let output = start.draw(service).await?;
    let context = Context {
        module: address.to_owned(),
        assignable: assignable(player, parameters),
        sheet: None,
        registered: false,
    };
    Ok(output.into_reply(context, false))
}

/// The settings that a teacher would put on a sheet.
pub fn assignable(player: Option<&Caller>, parameters: &Parameters) -> Option<String> {
    player.filter(|player| player.role >= Role::Teacher).map(|_| sheets::settings(parameters))
}

/// Draws an exercise of a sheet. It counts for a student while the sheet is active.
pub async fn start_exercise(service: &Service, school: &School, player: &Caller, id: i64) -> Result<Token> {
    // Made first, so that of two draws the one asked for last is the latest.
    let token = Token::new();
    let (class, sheet) = {
        let mut transaction = service.database.enter(player.school).await?;
        let sheet = sheets::holding(&mut transaction, id).await?;
        sheets::open(&mut transaction, player, sheet).await?
    };
    let exercise = sheet.exercises.iter().find(|exercise| exercise.id == id).ok_or_else(Error::not_found)?;
    let mut parameters = vec![("module".to_owned(), exercise.module.clone()), ("cmd".to_owned(), "new".to_owned())];
    parameters.extend(input::parse_query(exercise.parameters.as_bytes())?);
    let start = Start {
        school,
        player: Some(player),
        address: &exercise.module,
        parameters: &parameters,
        method: "GET",
        token,
        exercise: Some(id),
        registered_in: (!class.taught && sheet.status == Status::Active).then_some(class.id),
    };
    start.draw(service).await?;
    Ok(start.token)
}

struct Start<'a> {
    school: &'a School,
    player: Option<&'a Caller>,
    address: &'a str,
    parameters: &'a Parameters,
    method: &'a str,
    token: Token,
    exercise: Option<i64>,
    /// The class in whose figures the draw counts.
    registered_in: Option<i64>,
}

/// The first request of an attempt, once run.
struct Draw<'a> {
    edition: &'a Edition,
    /// Whether the edition comes from memory, and so may be older than the request.
    remembered: bool,
    seed: u32,
    state: Option<Vec<u8>>,
    page: Option<Vec<u8>>,
}

impl Start<'_> {
    async fn draw(&self, service: &Service) -> Result<Output> {
        let mut remembered = service.shelf.remembered(self.school.id, self.address).filter(|edition| edition.playable);
        let mut retry = Retry::new(&service.runner);
        loop {
            let is_remembered = remembered.is_some();
            let edition = match remembered.take() {
                Some(edition) => edition,
                None => self.current_edition(service).await?,
            };
            let job = Job {
                school: self.school,
                edition: &edition,
                player: self.player,
                token: &self.token,
                parameters: self.parameters,
                method: self.method,
                // The engine takes `renew` for `new` unless it is given a state.
                state: (input::parameter(self.parameters, "cmd") == "renew").then(State::default),
                has_files: false,
            };
            match job.run(service).await {
                Ok(Some(run)) => {
                    let output = Output::new(run.response.content, None)?;
                    let draw = Draw {
                        edition: &edition,
                        remembered: is_remembered,
                        seed: run.seed,
                        state: to_json(run.response.state.as_ref())?,
                        page: to_json(output.page().filter(|_| self.exercise.is_some()))?,
                    };
                    if self.save(service, &draw, &run.writes).await? {
                        return Ok(output);
                    }
                }
                Ok(None) => {}
                // The fault may have been mended since.
                Err(Error::Module(_)) if is_remembered && self.current_edition(service).await? != edition => {}
                Err(error) => return Err(error),
            }
            retry.wait(edition.module_id).await?;
        }
    }

    async fn current_edition(&self, service: &Service) -> Result<Arc<Edition>> {
        let edition = service.shelf.current(self.school.id, self.address).await?;
        edition.filter(|edition| edition.playable).ok_or_else(|| Error::missing("error-no-module", self.address))
    }

    /// Returns false, having saved nothing, if the draw is out of date.
    async fn save(&self, service: &Service, draw: &Draw<'_>, writes: &Writes) -> Result<bool> {
        if writes.is_empty() && self.registered_in.is_none() {
            return self.insert(service.database.self_scoped(), draw).await;
        }
        let mut transaction = service.database.enter(self.school.id).await?;
        if !(self.insert(&mut *transaction, draw).await?
            && writes.save(&mut transaction, draw.edition, self.token.attempt).await?)
        {
            return Ok(false);
        }
        if let Some(class) = self.registered_in {
            sqlx::query!(
                "UPDATE members SET latest_attempt = greatest(latest_attempt, $3) WHERE class_id = $1 AND account_id = $2",
                class,
                self.player.and_then(Caller::account_id),
                self.token.attempt
            )
            .execute(&mut *transaction)
            .await?;
        }
        transaction.commit().await?;
        Ok(true)
    }

    async fn insert(&self, executor: impl PgExecutor<'_>, draw: &Draw<'_>) -> Result<bool> {
        let query = sqlx::query_scalar!(
            r#"SELECT start_attempt($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14) AS "started!""#,
            self.school.id.0,
            self.token.attempt,
            self.token.secret.hash(),
            draw.edition.module_id,
            draw.edition.version_id,
            draw.edition.library_id,
            draw.remembered.then_some(draw.edition.revision),
            self.player.and_then(Caller::account_id),
            self.exercise,
            self.registered_in.is_some(),
            i64::from(draw.seed),
            Json(self.parameters) as _,
            draw.state,
            draw.page
        );
        Ok(query.fetch_one(executor).await?)
    }
}
