//! Marking past attempts again, by replaying them on the current version of their module, or of a copy. A replay writes nothing.

use std::sync::Arc;

use ardoise_engine::{Command, Content, State};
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
    schools::{School, accounts, audit},
    teaching::classes::{
        exercises,
        model::Exercise,
        sheets::{self, Sheet},
    },
};

pub struct Plan {
    pub sheet: Sheet,
    pub exercise: Exercise,
    /// What was replayed. Applying the plan also has the exercise drawn from it.
    pub edition: Arc<Edition>,
    /// The addresses of the caller's copies of the exercise's module.
    pub copies: Vec<String>,
    /// One for each score that counts.
    pub outcomes: Vec<Outcome>,
}

impl Plan {
    /// Whether the exercise is now drawn from something else than what was replayed.
    pub fn moves(&self) -> bool {
        let Edition { address, version_id, library_id, .. } = &*self.edition;
        let is_outdated =
            |pin: Pin| pin.version != *version_id || pin.library.is_some_and(|own| Some(own) != *library_id);
        self.exercise.module != *address || self.exercise.pin.is_some_and(is_outdated)
    }
}

pub struct Outcome {
    pub attempt: Uuid,
    pub student: Account,
    pub old_score: f64,
    pub replay: Replay,
}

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

pub struct Choice {
    /// That of the plan which the teacher read, if they read one.
    pub version: Option<i64>,
    pub keeps_higher: bool,
    /// Whether to regrade also the attempts whose statement would differ.
    pub includes_differing: bool,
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

/// `module` is the address of a mended copy, or empty for the exercise's own module.
pub async fn plan(runner: &Runner, school: &School, caller: &Caller, id: i64, module: &str) -> Result<Plan> {
    let mut transaction = runner.database.enter(caller.school).await?;
    let (_, sheet) = sheets::teach_exercise(&mut transaction, caller, id).await?;
    let exercise = sheet.exercise(id).ok_or_else(Error::not_found)?.clone();
    let placement = Placement::of(&mut transaction, id).await?;
    let copies = sharing::copies(&mut transaction, caller, &exercise.module).await?;
    let module = if module.is_empty() { &exercise.module } else { module };
    if module != exercise.module && !copies.iter().any(|copy| copy == module) {
        return Err(Error::missing("error-no-module", module));
    }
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
    for attempt in attempts {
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
        let token = Token { attempt: attempt.id, secret, step: None };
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
    Ok(Plan { sheet, exercise, edition: dry_run.edition, copies, outcomes })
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
            let token = self.token.at_step(request.number);
            let run =
                dry_run.run(self.player, &token, &request.parameters, &request.method, state.clone(), options).await?;
            let is_statement = request.number == 0 || run.response.command == Command::Next;
            if let (true, Some(old), Content::Page(new)) = (is_statement, &request.page, &run.response.content) {
                let old = from_json::<Page>(old)?.body.replace(&self.digest, &hex::encode(&dry_run.edition.digest));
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

/// Replays again, moves the exercise to what was replayed, and changes every score or none. Returns how many changed.
pub async fn apply(
    runner: &Runner,
    school: &School,
    caller: &Caller,
    exercise: i64,
    module: &str,
    choice: Choice,
) -> Result<(Plan, usize)> {
    let plan = plan(runner, school, caller, exercise, module).await?;
    if choice.version.is_some_and(|version| version != plan.edition.version_id) {
        return Err(Error::invalid("", "error-regrade-outdated", ""));
    }
    let mut transaction = runner.database.enter(caller.school).await?;
    if plan.moves() {
        exercises::move_to(&mut transaction, caller, exercise, &plan.edition).await?;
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
    let subject = format!("{} · {} · {changed}", plan.exercise.title, plan.sheet.title);
    audit::record(&mut transaction, caller, "regraded", &subject).await?;
    transaction.commit().await?;
    Ok((plan, changed))
}
