//! The requests that continue an attempt.

use std::sync::Arc;

use ardoise_engine::{Command, State};
use sqlx::types::Json;

use super::{
    LIFETIME_DAYS, Reply, Runner, Sender, Token, answers, assigned, from_json,
    met_faults::{Circumstances, Stage},
    reply::{Context, Output, Page, score_of},
    request::{Action, PlayRequest},
    restrictions::{self, Practice},
    run_options::{Placement, RunOptions},
    runner::{Invocation, Run},
    seeds,
    standing::Standing,
    start::assignable,
    to_json,
};
use crate::{
    base::{
        caller::{Account, Caller, Role},
        error::{Error, Result},
        input::{self, Parameters},
        secret::sha256,
    },
    content::catalog::Edition,
    database::Transaction,
    schools::School,
};

const MOST_STEPS: i32 = 2000;

pub(super) struct Attempt {
    pub edition: Arc<Edition>,
    pub player: Option<Caller>,
    pub exercise: Option<i64>,
    placement: Option<Placement>,
    pub standing: Standing,
    /// `None` after an opening page.
    pub state: Option<State>,
    /// The request that drew it.
    settings: Parameters,
    context: Context,
    seed: u32,
    steps: i32,
    page: Option<Vec<u8>>,
    request_hash: Option<Vec<u8>>,
    has_files: bool,
    scored: bool,
    counted: bool,
}

/// What running a request gave, to be saved.
struct Step {
    run: Run,
    request_hash: Option<Vec<u8>>,
    mistake: Option<String>,
}

impl Attempt {
    /// `judged` is the standing that the same request was given before.
    pub async fn load(
        runner: &Runner,
        school: &School,
        token: &Token,
        sender: Sender<'_>,
        judged: Option<Standing>,
    ) -> Result<Option<Self>> {
        let mut transaction = runner.database.enter(school.id).await?;
        let row = sqlx::query!(
            r#"SELECT module_id, attempts.version_id, library_id, exercise_id, registered, seed, steps, state, page, request_hash,
                      score, parameters AS "parameters: Json<Parameters>", sitting_id, draft, counted_at IS NOT NULL AS "counted!",
                      modules.address, revision, digest, exercise_id IS NULL AND is_guarded(modules) AS "is_guarded!",
                      (SELECT document FROM placements WHERE exercise_id = attempts.exercise_id)
                          AS "placement: Json<Placement>",
                      EXISTS (SELECT FROM attempt_files WHERE attempt_id = $1) AS "has_files!",
                      ARRAY(SELECT sheet_id FROM running_sittings WHERE account_id = player.id AND sitting_id IS NULL
                            ORDER BY id) AS "running_exams!",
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
        let mut attempt = Self {
            context: Context {
                module: row.address.clone(),
                assignable: assignable(player.as_ref(), &row.parameters).filter(|_| sheet.is_none()),
                sheet,
                registered: row.registered,
                is_pending: sheet.is_some() && row.score.is_none(),
                draft: row.draft,
                exam: None,
            },
            edition: Arc::new(Edition {
                module_id: row.module_id,
                address: row.address,
                playable: true,
                version_id: row.version_id,
                digest: row.digest,
                library_id: row.library_id,
                revision: row.revision,
                is_guarded: row.is_guarded,
            }),
            player,
            exercise: row.exercise_id,
            placement,
            standing: Standing::default(),
            state: row.state.as_deref().map(from_json).transpose()?,
            settings: row.parameters.0,
            seed: row.seed as u32,
            steps: row.steps,
            page: row.page,
            request_hash: row.request_hash,
            has_files: row.has_files,
            scored: row.score.is_some(),
            counted: row.counted,
        };
        attempt.standing = match (judged, &attempt.player, sheet.zip(row.sitting_id)) {
            (Some(standing), ..) => standing,
            (None, Some(player), Some((exam, sitting))) => {
                Standing::in_exam(&mut transaction, player, exam, sitting, sender).await?
            }
            (None, ..) => attempt.judge_outside_exam(&mut transaction, school, &row.running_exams).await?,
        };
        attempt.context.exam.clone_from(&attempt.standing.exam);
        Ok(Some(attempt))
    }

    async fn judge_outside_exam(
        &self,
        transaction: &mut Transaction,
        school: &School,
        exams: &[i64],
    ) -> Result<Standing> {
        let practice = Practice::of(transaction, school, self.player.as_ref(), &self.edition).await?;
        let sitting = match &self.player {
            Some(player) => restrictions::of_sittings(transaction, player, exams, None).await?,
            None => None,
        };
        Ok(Standing { restriction: sitting.or(practice.restriction(self.state.as_ref())), ..Standing::default() })
    }

    pub fn is_in_exam(&self) -> bool {
        self.standing.exam.is_some()
    }

    /// Takes out of a request what would change a setting that the teacher chose.
    pub fn keep_settings(&self, parameters: &mut Parameters) {
        // The engine reads a dot in a name as an underscore.
        let variable = |name: &str| name.trim_ascii().replace('.', "_");
        let is_setting = |name: &str| self.settings.iter().any(|(setting, _)| variable(setting) == variable(name));
        if self.context.registered {
            parameters.retain(|(name, _)| answers::STEERING.contains(&name.as_str()) || !is_setting(name));
        }
    }

    fn require_no_restriction(&self) -> Result<()> {
        self.standing.restriction.clone().map_or(Ok(()), |restriction| Err(restriction.into()))
    }

    fn stored_page(&self) -> Result<Option<Page>> {
        self.page.as_deref().map(from_json).transpose()
    }

    pub fn last_page(self) -> Result<Reply> {
        self.require_no_restriction()?;
        let page = self.stored_page()?.ok_or_else(|| Error::missing("error-no-attempt", ""))?;
        Ok(Output::Page(page).into_reply(self.context, self.counted))
    }

    /// Runs a request and saves it. Gives nothing, having saved nothing, if another request came first.
    pub async fn proceed(
        mut self,
        runner: &Runner,
        school: &School,
        token: &Token,
        request: &PlayRequest<'_>,
    ) -> Result<Option<Reply>> {
        self.require_no_restriction()?;
        let request_hash =
            token.step.map(|step| sha256(format!("{step}?{}", input::encode_query(&request.parameters)).as_bytes()));
        let is_repeated = request_hash.is_some() && request_hash == self.request_hash;
        if is_repeated || self.ignores(token, request.action)? {
            return self.last_page().map(Some);
        }
        if self.steps >= MOST_STEPS {
            return Err(Error::missing("error-no-attempt", ""));
        }
        if let Some(obstacle) = self.standing.obstacle.filter(|_| request.action != Action::Read) {
            return Err(obstacle.into());
        }
        let notes_mistakes = self.context.registered && !self.scored && request.action == Action::Reply;
        let Some(run) = self.run(runner, school, token, request, notes_mistakes).await? else { return Ok(None) };
        let mistake = answers::mistake(&request.parameters, &run.response).filter(|_| notes_mistakes);
        self.save(runner, school, token, request, Step { run, request_hash, mistake }).await
    }

    /// Whether an action gets the last page again instead of running.
    fn ignores(&self, token: &Token, action: Action) -> Result<bool> {
        Ok(match action {
            // A module's help and files may follow from a marking that is still withheld.
            Action::Read if self.context.withholds_answers() => {
                self.scored || self.stored_page()?.is_some_and(|page| page.is_marked())
            }
            Action::Read => false,
            Action::Hint if self.is_in_exam() => true,
            _ if self.is_in_exam() => self.scored || token.step.is_some_and(|step| step < self.steps),
            // A script may go on marking answers, which would be free tries at the next draw.
            _ => self.scored && self.repeats_seed(),
        })
    }

    fn repeats_seed(&self) -> bool {
        self.context.registered && !self.is_in_exam() && seeds::are_repeated(&self.settings)
    }

    async fn run(
        &mut self,
        runner: &Runner,
        school: &School,
        token: &Token,
        request: &PlayRequest<'_>,
        inspects: bool,
    ) -> Result<Option<Run>> {
        let (next_token, state) = (token.at_step(self.steps + 1), self.state.take());
        let invocation = |state, inspect| Invocation {
            school,
            edition: &self.edition,
            player: self.player.as_ref(),
            token: &next_token,
            parameters: &request.parameters,
            method: request.sender.method,
            state,
            has_files: self.has_files,
            is_saved: true,
            options: RunOptions {
                placement: self.placement,
                inspect,
                is_exam: self.is_in_exam(),
                ..RunOptions::default()
            },
        };
        let inspected = if inspects { Some(invocation(state.clone(), true).run(runner).await) } else { None };
        let run = match inspected {
            // A fault in the report, which only serves the teacher, must not cost the student their answer.
            None | Some(Err(Error::Module(_))) => invocation(state, false).run(runner).await,
            Some(run) => run,
        };
        match (run, &self.player, self.placement.zip(self.exercise)) {
            (Err(error), Some(player), Some((placement, exercise))) => {
                let has_answer = answers::typed(&request.parameters).next().is_some();
                let stage = Stage::Playing { attempt: token.attempt, has_answer, has_verdicts: self.steps > 0 };
                let (seed, withholds_answers) = (self.seed, self.context.withholds_answers());
                let is_student = self.context.registered || player.role == Role::Student;
                let circumstances =
                    Circumstances { player, is_student, placement, exercise, seed, stage, withholds_answers };
                Err(circumstances.report(&runner.database, error).await?)
            }
            (run, ..) => run,
        }
    }

    async fn save(
        mut self,
        runner: &Runner,
        school: &School,
        token: &Token,
        request: &PlayRequest<'_>,
        Step { run, request_hash, mistake }: Step,
    ) -> Result<Option<Reply>> {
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

        let mut transaction = runner.database.enter(school.id).await?;
        let counts = match (&self.player, self.context.sheet) {
            _ if !self.context.registered || first_score.is_none() => false,
            _ if self.is_in_exam() => true,
            (Some(player), Some(sheet)) => {
                assigned::counts(&mut transaction, player, sheet, token.attempt, request.sender).await?
            }
            _ => false,
        };
        if self.repeats_seed() && seeds::is_passed_on(&mut transaction, token.attempt).await? {
            return Err(Error::invalid("", "error-draw-replaced", ""));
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
            Json(&request.parameters) as _,
            score,
            counts,
            self.context.draft,
            request.sender.method,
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
