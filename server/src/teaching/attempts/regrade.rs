//! Marking past attempts again, by replaying them on the current version of their module, or of a copy. A replay writes nothing.

use std::sync::Arc;

use ardoise_engine::{Command, Content, State};
use serde::{Deserialize, Serialize};
use sqlx::types::Json;
use uuid::Uuid;

use super::{
    Runner, Token, answers,
    dry_run::DryRun,
    from_json,
    reply::{Page, score_of},
    review,
    run_options::{Placement, RunOptions},
};
use crate::{
    base::{
        caller::{Account, Caller},
        clock::Moment,
        error::{Error, Result},
        input::Parameters,
        secret::Secret,
    },
    content::catalog::{Edition, Pin, sharing},
    database::{Database, Transaction},
    jobs::{
        Job, Kind, Next,
        tasks::{self, Task},
    },
    schools::{School, accounts, audit},
    teaching::classes::{
        exercises,
        model::Exercise,
        sheets::{self, Sheet},
    },
};

/// Asks what regrading would do.
#[derive(Serialize, Deserialize)]
pub struct Planning {
    pub exercise: i64,
    /// The address of a mended copy, or empty for the exercise's own module.
    pub module: String,
}

impl Task for Planning {
    const KIND: Kind = Kind::RegradePlan;
    type Output = Plan;
}

#[derive(Serialize, Deserialize)]
pub struct Regrading {
    pub planning: Planning,
    /// That of the plan which the teacher read, if they read one.
    pub version: Option<i64>,
    pub keeps_higher: bool,
    /// Whether to regrade also the attempts whose statement would differ.
    pub includes_differing: bool,
}

impl Task for Regrading {
    const KIND: Kind = Kind::Regrade;
    type Output = Regraded;
}

#[derive(Serialize, Deserialize)]
pub struct Regraded {
    /// How many scores changed.
    pub changed: usize,
}

#[derive(Serialize, Deserialize)]
pub struct Plan {
    pub sheet: String,
    pub exercise: String,
    /// The module and the version that were replayed.
    pub module: String,
    pub version: i64,
    /// The exercise's own module, then the caller's copies of it.
    pub modules: Vec<String>,
    /// Whether the exercise is now drawn from something else, which applying the plan would change.
    pub moves: bool,
    /// One for each score that counts.
    pub outcomes: Vec<Outcome>,
}

#[derive(Serialize, Deserialize)]
pub struct Outcome {
    pub attempt: Uuid,
    pub student: Account,
    pub old_score: f64,
    pub replay: Replay,
}

#[derive(Serialize, Deserialize)]
pub enum Replay {
    Scored {
        score: f64,
        statement_differs: bool,
    },
    /// The same answers no longer finish the exercise.
    Unfinished,
    Faulty(String),
    /// A teacher set the score, which therefore stays.
    SetByHand,
}

/// One request of an attempt, and the page that it gave.
struct Recorded {
    number: i32,
    seed: i64,
    method: String,
    parameters: Json<Parameters>,
    sent_at: Moment,
    page: Option<Vec<u8>>,
}

/// The exercise and its sheet, with its own module and the caller's copies. One of those is to be replayed.
async fn target(
    transaction: &mut Transaction,
    caller: &Caller,
    planning: &Planning,
) -> Result<(Sheet, Exercise, Vec<String>)> {
    let (_, sheet) = sheets::teach_exercise(transaction, caller, planning.exercise).await?;
    let exercise = sheet.exercise(planning.exercise).ok_or_else(Error::not_found)?.clone();
    let mut modules = sharing::copies(transaction, caller, &exercise.module).await?;
    modules.insert(0, exercise.module.clone());
    if !planning.module.is_empty() && !modules.contains(&planning.module) {
        return Err(Error::missing("error-no-module", &planning.module));
    }
    Ok((sheet, exercise, modules))
}

pub async fn start_planning(database: &Database, caller: &Caller, task: &Planning) -> Result<i64> {
    let mut transaction = database.enter(caller.school).await?;
    target(&mut transaction, caller, task).await?;
    tasks::start(transaction, caller, task).await
}

pub async fn start_applying(database: &Database, caller: &Caller, task: &Regrading) -> Result<i64> {
    let mut transaction = database.enter(caller.school).await?;
    target(&mut transaction, caller, &task.planning).await?;
    tasks::start(transaction, caller, task).await
}

pub async fn plan(runner: &Runner, school: &School, caller: &Caller, job: &Job) -> Result<Next> {
    let (plan, _) = replay_all(runner, school, caller, &job.payload()?, job).await?;
    job.finish(runner.database.enter(caller.school).await?, &plan).await
}

async fn replay_all(
    runner: &Runner,
    school: &School,
    caller: &Caller,
    planning: &Planning,
    job: &Job,
) -> Result<(Plan, Arc<Edition>)> {
    let mut transaction = runner.database.enter(caller.school).await?;
    let (sheet, exercise, modules) = target(&mut transaction, caller, planning).await?;
    let (id, module) = (exercise.id, if planning.module.is_empty() { &exercise.module } else { &planning.module });
    let placement = Placement::of(&mut transaction, id).await?;
    let attempts = sqlx::query!(
        r#"SELECT attempts.id, account_id AS "student!", score AS "score!", secret AS "secret!", digest,
                  EXISTS (SELECT FROM score_changes WHERE attempt_id = attempts.id AND by_hand) AS "by_hand!"
           FROM attempts JOIN versions ON versions.id = version_id
           WHERE exercise_id = $1 AND counted_at IS NOT NULL AND secret IS NOT NULL ORDER BY account_id, attempts.id"#,
        id
    );
    let attempts = attempts.fetch_all(&mut *transaction).await?;
    drop(transaction);

    let mut dry_run = DryRun::new(runner, school, module, None).await?;
    let mut outcomes = Vec::new();
    let count = attempts.len();
    for attempt in attempts {
        job.report(outcomes.len(), count);
        let mut transaction = runner.database.enter(caller.school).await?;
        let player = Caller::signed_in(caller.school, accounts::load(&mut transaction, attempt.student).await?);
        let requests = sqlx::query_as!(
            Recorded,
            r#"SELECT 0 AS "number!", seed AS "seed!", 'GET' AS "method!", parameters AS "parameters!: _",
                      epoch(started_at) AS "sent_at!", first_page AS page
               FROM attempts WHERE id = $1
               UNION ALL SELECT number, seed, method, parameters, epoch(sent_at), page FROM attempt_steps WHERE attempt_id = $1
               ORDER BY 1"#,
            attempt.id
        );
        let requests = requests.fetch_all(&mut *transaction).await?;
        let previous = sqlx::query_scalar!("SELECT previous_state FROM attempts WHERE id = $1", attempt.id);
        let previous = previous.fetch_one(&mut *transaction).await?.as_deref().map(from_json).transpose()?;
        drop(transaction);

        let secret = Secret::parse(&attempt.secret).ok_or_else(Error::not_found)?;
        let token = Token { attempt: attempt.id, secret, step: None, language: None };
        let options = RunOptions { placement, is_exam: sheet.exam.is_some(), ..RunOptions::default() };
        let past = Past { player: &player, token, digest: hex::encode(attempt.digest), options, requests };
        let replay = if attempt.by_hand { Ok(Replay::SetByHand) } else { past.replay(&mut dry_run, previous).await };
        let replay = match replay {
            Err(Error::Module(fault)) => Replay::Faulty(fault.to_string()),
            other => other?,
        };
        outcomes.extend(player.account.map(|student| Outcome {
            attempt: attempt.id,
            student,
            old_score: attempt.score,
            replay,
        }));
    }
    let edition = dry_run.edition;
    let is_outdated =
        |pin: Pin| pin.version != edition.version_id || pin.library.is_some_and(|own| Some(own) != edition.library_id);
    let moves = exercise.module != edition.address || exercise.pin.is_some_and(is_outdated);
    let (module, version) = (edition.address.clone(), edition.version_id);
    Ok((Plan { sheet: sheet.title, exercise: exercise.title, module, version, modules, moves, outcomes }, edition))
}

/// An attempt, as it was played.
struct Past<'a> {
    player: &'a Caller,
    token: Token,
    /// Of its version, as its pages' links have it.
    digest: String,
    options: RunOptions,
    requests: Vec<Recorded>,
}

impl Past<'_> {
    async fn replay(&self, dry_run: &mut DryRun<'_>, mut state: Option<State>) -> Result<Replay> {
        let mut statement_differs = false;
        for request in &self.requests {
            let options = RunOptions { seed: Some(request.seed as u32), at: Some(request.sent_at), ..self.options };
            let old = request.page.as_deref().map(from_json::<Page>).transpose()?;
            let language = old.as_ref().and_then(|old| Token::find_in(&old.body, self.token.attempt)?.language);
            let token = self.token.at_step(request.number).speaking(language);
            let run =
                dry_run.run(self.player, &token, &request.parameters, &request.method, state.clone(), options).await?;
            let is_statement = request.number == 0 || run.response.command == Command::Next;
            if let (true, Some(old), Content::Page(new)) = (is_statement, old, &run.response.content) {
                let old = old.body.replace(&self.digest, &hex::encode(&dry_run.edition.digest));
                statement_differs |= answers::substance(&old) != answers::substance(&new.body);
            }
            if let Some(score) = score_of(&run.response).filter(|_| request.number > 0) {
                return Ok(Replay::Scored { score, statement_differs });
            }
            state = run.response.state.or(state);
        }
        Ok(Replay::Unfinished)
    }
}

/// Replays again, moves the exercise to what was replayed, and changes every score or none.
pub async fn apply(runner: &Runner, school: &School, caller: &Caller, job: &Job) -> Result<Next> {
    let choice: Regrading = job.payload()?;
    let (plan, edition) = replay_all(runner, school, caller, &choice.planning, job).await?;
    if choice.version.is_some_and(|version| version != plan.version) {
        return Err(Error::invalid("", "error-regrade-outdated", ""));
    }
    let mut transaction = runner.database.enter(caller.school).await?;
    if plan.moves {
        exercises::move_to(&mut transaction, caller, choice.planning.exercise, &edition).await?;
    }
    let mut changed = 0;
    for outcome in &plan.outcomes {
        let Replay::Scored { score, statement_differs } = outcome.replay else { continue };
        let is_wanted = score > outcome.old_score || score < outcome.old_score && !choice.keeps_higher;
        if is_wanted && (choice.includes_differing || !statement_differs) {
            review::change_score(&mut transaction, caller, outcome.attempt, score, None).await?;
            changed += 1;
        }
    }
    let subject = format!("{} · {} · {changed}", plan.exercise, plan.sheet);
    audit::record(&mut transaction, caller, "regraded", &subject).await?;
    job.finish(transaction, &Regraded { changed }).await
}
