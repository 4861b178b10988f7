//! Starting an attempt.

use std::sync::Arc;

use ardoise_engine::State;

use super::{
    Reply, Runner, Token,
    admission::Assignment,
    group_commit::NewAttempt,
    reply::{Context, Output},
    request::{Action, PlayRequest},
    restrictions::{self, Practice},
    retry::Retry,
    run_options::RunOptions,
    runner::Invocation,
    seeds,
    storage::Writes,
    to_json,
};
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        input::Parameters,
    },
    content::catalog::{Edition, Pin},
    schools::School,
    teaching::classes::sheets,
};

/// Starts a module outside any sheet. `previous` is the state of the practice that the request comes from.
pub(super) async fn practise(
    runner: &Runner,
    school: &School,
    player: Option<&Caller>,
    request: PlayRequest<'_>,
    previous: Option<State>,
) -> Result<Reply> {
    school.admit(player)?;
    let PlayRequest { module, action, mut parameters, sender, .. } = request;
    seeds::drop_secret(&mut parameters, player);
    let module = module.unwrap_or_default();
    let start = Start {
        school,
        player,
        address: &module,
        pin: None,
        parameters: &parameters,
        method: sender.method,
        token: Token::new().speaking(sender.language),
        // The engine takes `renew` for `new` unless it is given a state, from which `seedrepeat` counts.
        previous: previous.or_else(|| (action == Action::Renew).then(State::default)),
        options: RunOptions { seed: seeds::asked_by_teacher(&parameters, player), ..RunOptions::default() },
        assignment: None,
    };
    let mut retry = Retry::new(runner);
    loop {
        if let Some((_, output)) = start.draw(runner, &mut retry).await? {
            let context = Context { assignable: assignable(player, &parameters), module, ..Context::default() };
            return Ok(output.into_reply(context, false));
        }
    }
}

/// The settings that a teacher would put on a sheet.
pub fn assignable(player: Option<&Caller>, parameters: &Parameters) -> Option<String> {
    player.filter(|player| player.role >= Role::Teacher).map(|_| sheets::settings(parameters))
}

pub(super) struct Start<'a> {
    pub school: &'a School,
    pub player: Option<&'a Caller>,
    pub address: &'a str,
    pub pin: Option<Pin>,
    pub parameters: &'a Parameters,
    pub method: &'a str,
    pub token: Token,
    /// The state of the attempt that this one follows.
    pub previous: Option<State>,
    pub options: RunOptions,
    /// `None` in free practice.
    pub assignment: Option<Assignment<'a>>,
}

impl Start<'_> {
    /// Gives nothing, having saved nothing and waited its turn, if the draw must be made again.
    ///
    /// The token is that of an earlier attempt if the same draw was asked for twice at once.
    pub async fn draw(&self, runner: &Runner, retry: &mut Retry<'_>) -> Result<Option<(Token, Output)>> {
        let remembered = runner.modules.remembered(self.school.id, self.address);
        let (edition, is_remembered) = match remembered.filter(|edition| edition.playable && !retry.has_waited()) {
            Some(edition) => (runner.modules.pinned(self.school.id, edition, self.pin).await?, true),
            None => (self.current_edition(runner).await?, false),
        };
        let drawn = match self.draw_from(runner, &edition, is_remembered).await {
            // The fault may have been mended since.
            Err(Error::Module(_)) if is_remembered && self.current_edition(runner).await? != edition => None,
            drawn => drawn?,
        };
        if drawn.is_none() {
            retry.wait(edition.module_id).await?;
        }
        Ok(drawn)
    }

    async fn draw_from(
        &self,
        runner: &Runner,
        edition: &Arc<Edition>,
        is_remembered: bool,
    ) -> Result<Option<(Token, Output)>> {
        let practice = self.admit_practice(runner, edition).await?;
        let invocation = Invocation {
            school: self.school,
            edition,
            player: self.player,
            token: &self.token,
            parameters: self.parameters,
            method: self.method,
            state: self.previous.clone(),
            options: self.options,
            has_files: false,
            is_saved: true,
        };
        let Some(run) = invocation.run(runner).await? else { return Ok(None) };
        practice.require(run.response.state.as_ref())?;
        let output = Output::new(run.response.content, None)?;
        let draw = NewAttempt {
            id: self.token.attempt,
            secret_hash: self.token.secret.hash(),
            edition: edition.clone(),
            remembered_revision: is_remembered.then_some(edition.revision),
            account: self.player.and_then(Caller::account_id),
            seed: run.seed,
            parameters: self.parameters.clone(),
            state: to_json(run.response.state.as_ref())?,
            files: Vec::new(),
        };
        let saved = match &self.assignment {
            Some(assignment) => assignment.save(runner, self, &draw, &output, &run.writes).await?,
            None => self.save_practice(runner, draw, run.writes).await?,
        };
        Ok(saved.map(|token| (token, output)))
    }

    /// A visitor's draw of a module that is open to all asks nothing of the database.
    async fn admit_practice(&self, runner: &Runner, edition: &Edition) -> Result<Practice> {
        if self.assignment.is_some() || self.player.is_none() && !edition.is_guarded {
            return Ok(Practice::default());
        }
        let mut transaction = runner.database.enter(self.school.id).await?;
        if let Some(player) = self.player {
            restrictions::require_no_sitting(&mut transaction, player).await?;
        }
        let practice = Practice::of(&mut transaction, self.school, self.player, edition).await?;
        practice.require(None).map(|()| practice)
    }

    async fn current_edition(&self, runner: &Runner) -> Result<Arc<Edition>> {
        let edition = runner.modules.current(self.school.id, self.address).await?;
        let edition = edition.filter(|edition| edition.playable || self.pin.is_some());
        let edition = edition.ok_or_else(|| Error::missing("error-no-module", self.address))?;
        runner.modules.pinned(self.school.id, edition, self.pin).await
    }

    /// Gives nothing, having saved nothing, if the draw is out of date.
    async fn save_practice(&self, runner: &Runner, mut draw: NewAttempt, mut writes: Writes) -> Result<Option<Token>> {
        draw.files = writes.take_attempt_files();
        if writes.is_empty() {
            let is_stored = runner.group_commit.store(&runner.database, self.school.id, draw).await?;
            return Ok(is_stored.then(|| self.token.clone()));
        }
        let mut transaction = runner.database.enter(self.school.id).await?;
        if !(draw.insert(&mut *transaction, self.school.id).await?
            && writes.save(&mut transaction, &draw.edition, self.token.attempt).await?)
        {
            return Ok(None);
        }
        transaction.commit().await?;
        Ok(Some(self.token.clone()))
    }
}
