//! Running a module for a teacher, without saving anything.

use std::sync::Arc;

use ardoise_engine::State;

use super::{
    Runner, Token,
    retry::Retry,
    run_options::RunOptions,
    runner::{Invocation, Run},
};
use crate::{
    base::{
        caller::Caller,
        error::{Error, Result},
        input::Parameters,
    },
    content::catalog::{Edition, Pin},
    schools::School,
};

/// Runs a module for a teacher. What it writes is dropped.
pub struct DryRun<'a> {
    runner: &'a Runner,
    school: &'a School,
    pub edition: Arc<Edition>,
}

impl<'a> DryRun<'a> {
    pub async fn new(runner: &'a Runner, school: &'a School, address: &str, pin: Option<Pin>) -> Result<Self> {
        let edition = runner.modules.current(school.id, address).await?;
        let edition = edition.ok_or_else(|| Error::missing("error-no-module", address))?;
        Ok(Self { runner, school, edition: runner.modules.pinned(school.id, edition, pin).await? })
    }

    pub async fn run(
        &mut self,
        player: &Caller,
        token: &Token,
        parameters: &Parameters,
        method: &str,
        state: Option<State>,
        options: RunOptions,
    ) -> Result<Run> {
        let mut retry = Retry::new(self.runner);
        loop {
            let (school, edition, player, state) = (self.school, &self.edition, Some(player), state.clone());
            let invocation = Invocation {
                school,
                edition,
                player,
                token,
                parameters,
                method,
                state,
                has_files: true,
                is_saved: false,
                options,
            };
            if let Some(run) = invocation.run(self.runner).await? {
                return Ok(run);
            }
            retry.wait(self.edition.module_id).await?;
            // Only the written files move on: the version stays the one that the teacher is shown.
            let revision = Self::new(self.runner, self.school, &self.edition.address, None).await?.edition.revision;
            Arc::make_mut(&mut self.edition).revision = revision;
        }
    }
}
