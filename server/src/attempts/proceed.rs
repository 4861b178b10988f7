//! The requests that continue an attempt.

use std::sync::Arc;

use ardoise_engine::{Command, State};
use serde::de::DeserializeOwned;
use sqlx::types::Json;

use super::{
    LIFETIME_DAYS, Reply, Token,
    runner::Job,
    screen::{Context, Output, score_of},
    start::assignable,
    to_json,
};
use crate::{
    accounts::{self, Caller},
    catalog::Edition,
    error::{Error, Result},
    input::{self, Parameters},
    schools::School,
    secret::sha256,
    service::Service,
};

const MOST_STEPS: i32 = 2000;

pub struct Attempt {
    pub edition: Arc<Edition>,
    pub player: Option<Caller>,
    pub exercise: Option<i64>,
    /// `None` after an opening page.
    pub state: Option<State>,
    context: Context,
    steps: i32,
    page: Option<Vec<u8>>,
    request_hash: Option<Vec<u8>>,
    has_files: bool,
    scored: bool,
    counted: bool,
}

impl Attempt {
    pub async fn load(service: &Service, school: &School, token: &Token) -> Result<Option<Self>> {
        let mut transaction = service.database.enter(school.id).await?;
        let row = sqlx::query!(
            r#"SELECT attempts.module_id, attempts.version_id, library_id, account_id, exercise_id, registered, steps,
                      attempts.parameters AS "parameters: Json<Parameters>", state, page, request_hash, score,
                      counted_at IS NOT NULL AS "counted!", modules.address, revision, digest, sheet_id AS "sheet_id?",
                      EXISTS (SELECT FROM attempt_files WHERE attempt_id = $1) AS "has_files!"
               FROM attempts
               JOIN modules ON modules.id = attempts.module_id
               JOIN versions ON versions.id = attempts.version_id
               LEFT JOIN exercises ON exercises.id = exercise_id
               WHERE attempts.id = $1 AND secret_hash = $2 AND started_at > now() - make_interval(days => $3)
                 AND NOT EXISTS (SELECT FROM accounts WHERE accounts.id = account_id AND signed_out_at > started_at)"#,
            token.attempt,
            token.secret.hash(),
            LIFETIME_DAYS
        );
        let Some(row) = row.fetch_optional(&mut *transaction).await? else { return Ok(None) };
        let player = match row.account_id {
            Some(id) => Some(Caller::signed_in(school.id, accounts::load(&mut transaction, id).await?)),
            None => None,
        };
        school.admit(player.as_ref())?;
        let assignable = assignable(player.as_ref(), &row.parameters).filter(|_| row.sheet_id.is_none());
        Ok(Some(Self {
            context: Context {
                module: row.address.clone(),
                assignable,
                sheet: row.sheet_id,
                registered: row.registered,
            },
            edition: Arc::new(Edition {
                module_id: row.module_id,
                address: row.address,
                playable: true,
                version_id: row.version_id,
                digest: row.digest,
                library_id: row.library_id,
                revision: row.revision,
            }),
            player,
            exercise: row.exercise_id,
            state: row.state.as_deref().map(from_json).transpose()?,
            steps: row.steps,
            page: row.page,
            request_hash: row.request_hash,
            has_files: row.has_files,
            scored: row.score.is_some(),
            counted: row.counted,
        }))
    }

    pub fn last_page(self) -> Result<Reply> {
        let page = self.page.ok_or_else(|| Error::missing("error-no-attempt", ""))?;
        Ok(Output::Page(from_json(&page)?).into_reply(self.context, self.counted))
    }

    /// Runs a request and saves it. Gives nothing, having saved nothing, if another request came first.
    pub async fn proceed(
        mut self,
        service: &Service,
        school: &School,
        token: &Token,
        parameters: &Parameters,
        method: &str,
    ) -> Result<Option<Reply>> {
        let request_hash =
            token.step.map(|step| sha256(format!("{step}?{}", input::encode_query(parameters)).as_bytes()));
        if request_hash.is_some() && request_hash == self.request_hash {
            return self.last_page().map(Some);
        }
        if self.steps >= MOST_STEPS {
            return Err(Error::missing("error-no-attempt", ""));
        }
        let job = Job {
            school,
            edition: &self.edition,
            player: self.player.as_ref(),
            token: &token.at_step(self.steps + 1),
            parameters,
            method,
            state: self.state.take(),
            has_files: self.has_files,
        };
        let Some(run) = job.run(service).await? else { return Ok(None) };
        let score = score_of(&run.response);
        let first_score = score.filter(|_| !self.scored);
        let output = Output::new(run.response.content, first_score)?;
        if run.response.state.is_none() && run.writes.is_empty() {
            return Ok(Some(output.into_reply(self.context, self.counted)));
        }

        let mut transaction = service.database.enter(school.id).await?;
        let counted = sqlx::query_scalar!(
            r#"WITH saved AS (
                   UPDATE attempts SET steps = steps + 1, state = coalesce($3, state), page = coalesce($4, page),
                       request_hash = $5, hinted = hinted OR $6, score = coalesce(score, $7),
                       counted_at = CASE WHEN $7 IS NOT NULL AND registered AND EXISTS (
                           SELECT FROM exercises JOIN sheets ON sheets.id = sheet_id JOIN members USING (class_id)
                           WHERE exercises.id = exercise_id AND status = 'active'
                             AND members.account_id = attempts.account_id AND latest_attempt = attempts.id
                       ) THEN now() ELSE counted_at END
                   WHERE id = $1 AND steps = $2
                   RETURNING id, steps, counted_at
               ), logged AS (
                   INSERT INTO attempt_steps (attempt_id, number, seed, parameters, score)
                   SELECT id, steps, $8, $9, $10 FROM saved
               )
               SELECT counted_at IS NOT NULL AS "counted!" FROM saved"#,
            token.attempt,
            self.steps,
            to_json(run.response.state.as_ref())?,
            to_json(output.page())?,
            request_hash.filter(|_| output.page().is_some()),
            run.response.command == Command::Hint,
            first_score,
            i64::from(run.seed),
            Json(parameters) as _,
            score
        );
        let Some(counted) = counted.fetch_optional(&mut *transaction).await? else { return Ok(None) };
        if !run.writes.save(&mut transaction, &self.edition, token.attempt).await? {
            return Ok(None);
        }
        transaction.commit().await?;
        Ok(Some(output.into_reply(self.context, counted)))
    }
}

fn from_json<T: DeserializeOwned>(json: &[u8]) -> Result<T> {
    serde_json::from_slice(json).map_err(Error::internal)
}
