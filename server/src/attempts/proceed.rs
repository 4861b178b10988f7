//! The requests that continue an attempt.

use std::sync::Arc;

use ardoise_engine::{Command, State};
use sqlx::types::Json;

use super::{
    LIFETIME_DAYS, Reply, Sender, Token, answers, assigned, from_json,
    runner::Job,
    scene::{Placement, Scene},
    screen::{Context, Output, TimeLeft, score_of},
    start::assignable,
    to_json,
};
use crate::{
    accounts::{Account, Caller},
    catalog::Edition,
    error::{Error, Result},
    grades::{self, Obstacle, OwnWork},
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
    pub sitting: Option<i64>,
    placement: Option<Placement>,
    /// In an exam, the student's work when the request arrived.
    exam: Option<OwnWork>,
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
            r#"SELECT module_id, attempts.version_id, library_id, exercise_id, registered, steps, state, page, request_hash,
                      score, parameters AS "parameters: Json<Parameters>", sitting_id, draft, counted_at IS NOT NULL AS "counted!",
                      modules.address, revision, digest,
                      (SELECT document FROM placements WHERE exercise_id = attempts.exercise_id)
                          AS "placement: Json<Placement>",
                      EXISTS (SELECT FROM attempt_files WHERE attempt_id = $1) AS "has_files!",
                      to_json(player) AS "player: Json<Account>"
               FROM attempts
               JOIN modules ON modules.id = module_id
               JOIN versions ON versions.id = attempts.version_id
               LEFT JOIN (SELECT id, login, first_name, last_name, role, signed_out_at FROM accounts) AS player
                   ON player.id = account_id
               WHERE attempts.id = $1 AND secret_hash = $2
                 AND coalesce(resumed_at, started_at) > now() - make_interval(days => $3)
                 AND coalesce(resumed_at, started_at) >= coalesce(signed_out_at, '-infinity')"#,
            token.attempt,
            token.secret.hash(),
            LIFETIME_DAYS
        );
        let Some(row) = row.fetch_optional(&mut *transaction).await? else { return Ok(None) };
        let player = row.player.map(|account| Caller::signed_in(school.id, account.0));
        school.admit(player.as_ref())?;
        let placement = row.placement.map(|placement| placement.0);
        let sheet = placement.map(|placement| placement.sheet_id);
        let assignable = assignable(player.as_ref(), &row.parameters).filter(|_| sheet.is_none());
        let exam = match (&player, sheet.filter(|_| row.sitting_id.is_some())) {
            (Some(player), Some(sheet)) => Some(grades::own_work(&mut transaction, player, sheet).await?),
            _ => None,
        };
        Ok(Some(Self {
            context: Context {
                module: row.address.clone(),
                assignable,
                sheet,
                registered: row.registered,
                is_pending: sheet.is_some() && row.score.is_none(),
                draft: row.draft,
                exam: exam.as_ref().zip(row.sitting_id).map(|(own, sitting)| time_left(own, sitting)),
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
            sitting: row.sitting_id,
            placement,
            exam,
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
        sender: Sender<'_>,
    ) -> Result<Option<Reply>> {
        let request_hash =
            token.step.map(|step| sha256(format!("{step}?{}", input::encode_query(parameters)).as_bytes()));
        if request_hash.is_some() && request_hash == self.request_hash {
            return self.last_page().map(Some);
        }
        if self.steps >= MOST_STEPS {
            return Err(Error::missing("error-no-attempt", ""));
        }
        let command = Command::parse(input::parameter(parameters, "cmd"));
        if let Some(time) =
            self.context.exam.as_ref().filter(|_| !matches!(command, Some(Command::GetFile | Command::Help)))
        {
            let comes_from_older_page = token.step.is_some_and(|step| step < self.steps);
            if self.scored || comes_from_older_page || command == Some(Command::Hint) {
                return self.last_page().map(Some);
            }
            if time.seconds <= 0.0 {
                return Err(Obstacle::SittingOver.into());
            }
        }
        let (next_token, state) = (token.at_step(self.steps + 1), self.state.take());
        let job = |state, inspect| Job {
            school,
            edition: &self.edition,
            player: self.player.as_ref(),
            token: &next_token,
            parameters,
            method: sender.method,
            state,
            has_files: self.has_files,
            is_saved: true,
            scene: Scene { placement: self.placement, inspect, ..Scene::default() },
        };
        let notes_mistakes = self.context.registered && !self.scored && command == Some(Command::Reply);
        let inspected = if notes_mistakes { Some(job(state.clone(), true).run(service).await) } else { None };
        let run = match inspected {
            // A fault in the report, which only serves the teacher, must not cost the student their answer.
            None | Some(Err(Error::Module(_))) => job(state, false).run(service).await,
            Some(run) => run,
        };
        let Some(run) = run? else { return Ok(None) };
        let mistake = answers::mistake(parameters, &run.response).filter(|_| notes_mistakes);
        let score = score_of(&run.response);
        let first_score = score.filter(|_| !self.scored);
        let output = Output::new(run.response.content, first_score)?;
        self.context.is_pending &= score.is_none();
        if !matches!(run.response.command, Command::Resume | Command::Help | Command::GetFile) {
            self.context.draft = None;
        }
        if run.response.state.is_none() && run.writes.is_empty() {
            return Ok(Some(output.into_reply(self.context, self.counted)));
        }

        let mut transaction = service.database.enter(school.id).await?;
        let mut counts = self.context.registered && first_score.is_some();
        match (&self.player, self.context.sheet, self.exam.zip(self.sitting)) {
            (Some(player), _, Some((seen, sitting))) => {
                assigned::require_seat(&mut transaction, player, seen, sitting, sender.address).await?;
            }
            (Some(player), Some(sheet), None) if counts => {
                counts = assigned::counts(&mut transaction, player, sheet, token.attempt, sender.address).await?;
            }
            _ => counts = false,
        }
        let counted = sqlx::query_scalar!(
            r#"WITH saved AS (
                   UPDATE attempts SET steps = steps + 1, state = coalesce($3, state), page = coalesce($4, page),
                       request_hash = $5, hinted = hinted OR $6, score = coalesce(score, $7),
                       counted_at = coalesce(counted_at, CASE WHEN $11 THEN clock_timestamp() END), draft = $12
                   WHERE id = $1 AND steps = $2
                   RETURNING id, steps, counted_at, exercise_id
               ), logged AS (
                   INSERT INTO attempt_steps (attempt_id, number, seed, parameters, score, method, mistake, page)
                   SELECT id, steps, $8, $9, $10, $13, $14, CASE WHEN exercise_id IS NOT NULL THEN $4 END FROM saved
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
            score,
            counts,
            self.context.draft,
            sender.method,
            mistake
        );
        let Some(counted) = counted.fetch_optional(&mut *transaction).await? else { return Ok(None) };
        if !run.writes.save(&mut transaction, &self.edition, token.attempt).await? {
            return Ok(None);
        }
        transaction.commit().await?;
        Ok(Some(output.into_reply(self.context, counted)))
    }
}

fn time_left(OwnWork { class, work, .. }: &OwnWork, sitting: i64) -> TimeLeft {
    let clock = &class.clock;
    let deadline = work.deadline_if_open(sitting, clock).unwrap_or(clock.now);
    TimeLeft { seconds: deadline - clock.now, ends_at: clock.time_of_day(deadline) }
}
