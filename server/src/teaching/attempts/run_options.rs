//! The circumstances of a run, and runs that are never saved.

use std::sync::Arc;

use ardoise_engine::State;
use serde::Deserialize;
use sqlx::types::Json;

use super::{
    Token,
    retry::Retry,
    runner::{Job, Run},
};
use crate::{
    base::{
        clock::Moment,
        error::{Error, Result},
        input::Parameters,
    },
    content::catalog::{Edition, Pin},
    database::Transaction,
    operations::service::Service,
    schools::{School, accounts::Caller},
};

/// The default is that of free practice, now, with a fresh seed.
#[derive(Clone, Copy, Default)]
pub struct Scene {
    pub placement: Option<Placement>,
    pub seed: Option<u32>,
    pub at: Option<Moment>,
    /// Whether to ask for the report of an OEF exercise.
    pub inspect: bool,
    /// Whether the draw belongs to a student's sitting.
    pub is_exam: bool,
}

/// Where an exercise stands in its class. Sheets and exams are each numbered from 1.
/// The view `placements` has the same shape.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Placement {
    pub class: i64,
    pub sheet_id: i64,
    sheet: i64,
    exercise: i64,
    in_exam: bool,
}

impl Placement {
    pub async fn of(transaction: &mut Transaction, exercise: i64) -> Result<Option<Self>> {
        let query = sqlx::query_scalar!(
            r#"SELECT document AS "placement!: Json<Placement>" FROM placements WHERE exercise_id = $1"#,
            exercise
        );
        Ok(query.fetch_optional(&mut **transaction).await?.map(|placement| placement.0))
    }

    pub fn variables(self) -> [(String, String); 4] {
        [
            ("wims_class", self.class),
            ("wims_sheet", self.sheet),
            ("wims_exo", self.exercise),
            ("wims_isexam", self.in_exam.into()),
        ]
        .map(|(name, value)| (name.to_owned(), value.to_string()))
    }
}

/// Runs a module for a teacher. What it writes is dropped.
pub struct Rehearsal<'a> {
    service: &'a Service,
    school: &'a School,
    pub edition: Arc<Edition>,
}

impl<'a> Rehearsal<'a> {
    pub async fn new(service: &'a Service, school: &'a School, address: &str, pin: Option<Pin>) -> Result<Self> {
        let edition = service.shelf.current(school.id, address).await?;
        let edition = edition.ok_or_else(|| Error::missing("error-no-module", address))?;
        Ok(Self { service, school, edition: service.shelf.pinned(school.id, edition, pin).await? })
    }

    pub async fn run(
        &mut self,
        player: &Caller,
        token: &Token,
        parameters: &Parameters,
        method: &str,
        state: Option<State>,
        scene: Scene,
    ) -> Result<Run> {
        let mut retry = Retry::new(&self.service.runner);
        loop {
            let (school, edition, player, state) = (self.school, &self.edition, Some(player), state.clone());
            let job = Job {
                school,
                edition,
                player,
                token,
                parameters,
                method,
                state,
                has_files: true,
                is_saved: false,
                scene,
            };
            if let Some(run) = job.run(self.service).await? {
                return Ok(run);
            }
            retry.wait(self.edition.module_id).await?;
            // Only the written files move on: the version stays the one that the teacher is shown.
            let revision = Self::new(self.service, self.school, &self.edition.address, None).await?.edition.revision;
            Arc::make_mut(&mut self.edition).revision = revision;
        }
    }
}
