//! Starting an attempt.

use std::sync::Arc;

use ardoise_engine::State;

use super::{
    Reply, Token,
    admission::Assignment,
    intake::NewAttempt,
    retry::Retry,
    runner::Job,
    scene::Scene,
    screen::{Context, Output},
    storage::{Files, Links, Writes},
    to_json,
};
use crate::{
    accounts::{Caller, Role},
    catalog::Edition,
    classes::sheets,
    error::{Error, Result},
    input::Parameters,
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
    previous: Option<State>,
) -> Result<Reply> {
    school.admit(player)?;
    let (token, scene) = (Token::new(), Scene::default());
    let start = Start { school, player, address, parameters, method, token, previous, scene, assignment: None };
    let (_, output) = start.draw(service).await?;
    let context =
        Context { module: address.to_owned(), assignable: assignable(player, parameters), ..Context::default() };
    Ok(output.into_reply(context, false))
}

/// The settings that a teacher would put on a sheet.
pub fn assignable(player: Option<&Caller>, parameters: &Parameters) -> Option<String> {
    player.filter(|player| player.role >= Role::Teacher).map(|_| sheets::settings(parameters))
}

pub(super) struct Start<'a> {
    pub school: &'a School,
    pub player: Option<&'a Caller>,
    pub address: &'a str,
    pub parameters: &'a Parameters,
    pub method: &'a str,
    pub token: Token,
    /// The state of the attempt that this one follows.
    pub previous: Option<State>,
    pub scene: Scene,
    /// `None` in free practice.
    pub assignment: Option<Assignment<'a>>,
}

impl Start<'_> {
    /// The token is that of an earlier attempt if the same draw was asked for twice at once.
    pub async fn draw(&self, service: &Service) -> Result<(Token, Output)> {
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
                state: self.previous.clone(),
                scene: self.scene,
                has_files: false,
                is_saved: true,
            };
            match job.run(service).await {
                Ok(Some(run)) => {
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
                        files: Files::new(),
                        links: Links::new(),
                    };
                    let saved = match &self.assignment {
                        Some(assignment) => assignment.save(service, self, &draw, &output, &run.writes).await?,
                        None => self.save_practice(service, draw, run.writes).await?,
                    };
                    if let Some(token) = saved {
                        return Ok((token, output));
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

    /// Gives nothing, having saved nothing, if the draw is out of date.
    async fn save_practice(
        &self,
        service: &Service,
        mut draw: NewAttempt,
        mut writes: Writes,
    ) -> Result<Option<Token>> {
        (draw.files, draw.links) = writes.take_attempt_files();
        if writes.is_empty() {
            let is_stored = service.runner.intake.store(&service.database, self.school.id, draw).await?;
            return Ok(is_stored.then(|| self.token.clone()));
        }
        let mut transaction = service.database.enter(self.school.id).await?;
        if !(draw.insert(&mut *transaction, self.school.id).await?
            && writes.save(&mut transaction, &draw.edition, self.token.attempt).await?)
        {
            return Ok(None);
        }
        transaction.commit().await?;
        Ok(Some(self.token.clone()))
    }
}
