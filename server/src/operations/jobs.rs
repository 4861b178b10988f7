//! What each kind of job does.

use super::service::Service;
use crate::{
    base::{caller::Caller, error::Result},
    jobs::{Handler, Job, Kind, Next},
    platforms::{self, deliveries},
    schools::{accounts, mail},
    teaching::{
        attempts::{checking, paper, regrade},
        classes::{enrolment, slips},
    },
};

impl Handler for Service {
    async fn run(&self, job: &Job) -> Result<Next> {
        let Self { database, passwords, runner, .. } = self;
        let (caller, school) = (|| self.caller_of(job), || self.directory.find(&job.slug));
        match job.kind {
            Kind::Mail => mail::delivery::send(database, job.school, job.payload()?).await,
            Kind::Grade => deliveries::send(database, job.school, job.payload()?).await,
            Kind::Printing => paper::print(runner, &*school().await?, &caller().await?, job).await,
            Kind::RegradePlan => regrade::plan(runner, &*school().await?, &caller().await?, job).await,
            Kind::Regrade => regrade::apply(runner, &*school().await?, &caller().await?, job).await,
            Kind::ClassList => enrolment::import(database, passwords, &caller().await?, job).await,
            Kind::Check => checking::check_next(runner, &*school().await?).await,
            Kind::Slips => slips::renew(database, passwords, &caller().await?, job).await,
        }
    }
}

impl Service {
    /// Whoever asked for a task, with the rights that they have now.
    async fn caller_of(&self, job: &Job) -> Result<Caller> {
        let Some(account) = job.account else { return Ok(platforms::platform(job.school, job.actor.clone())) };
        Ok(Caller::signed_in(job.school, accounts::load(&mut self.database.enter(job.school).await?, account).await?))
    }
}
