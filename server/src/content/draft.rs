//! Trying a file that is being edited, without saving it.

use std::time::{Duration, Instant};

use ardoise_engine::{
    Content, Module, Page, Request,
    host::{Owner, Storage},
    oef::Report,
};

use super::catalog::{Edition, editing, files};
use crate::{
    base::error::{Error, Result},
    content::check::{Bench, Findings},
    operations::service::Service,
    schools::{School, accounts::Caller},
};

pub const SEEDS_CHECKED: u32 = 100;
const CHECK_PATIENCE: Duration = Duration::from_secs(20);

/// A module with one file replaced.
pub struct Draft<'a> {
    pub address: &'a str,
    pub path: &'a str,
    pub content: &'a str,
}

/// A page that needs no attempt behind it, and the exercise that it shows, if it is one.
pub type Preview = (Page, Option<Report>);

pub fn exercise_at(path: &str) -> Option<&str> {
    path.strip_prefix("src/")?.strip_suffix(".oef")
}

impl Draft<'_> {
    async fn run<T: Send + 'static>(
        &self,
        service: &Service,
        caller: &Caller,
        work: impl FnOnce(&Bench, &Module, &Edition) -> T + Send + 'static,
    ) -> Result<T> {
        editing::open(&service.database, caller, self.address).await?;
        let edition = service.shelf.current(caller.school, self.address).await?.ok_or_else(Error::not_found)?;
        let file = (editing::check_path(self.path)?.to_owned(), self.content.as_bytes().to_vec());
        let (shelf, school) = (service.shelf.clone(), caller.school);
        let run = move |programs| {
            let library = edition.library_id.map(|version| shelf.library(school, version)).transpose()?;
            Ok(work(&Bench { programs, library }, &shelf.draft(school, &edition, file)?, &edition))
        };
        service.runner.run_with_programs(school, run).await
    }

    pub async fn preview(
        &self,
        service: &Service,
        school: &School,
        caller: &Caller,
        seed: u32,
    ) -> Result<Result<Preview, ardoise_engine::Error>> {
        let mut request = Request::new(seed, [("cmd", "new"), ("exo", exercise_at(self.path).unwrap_or(""))]);
        let base = school.base();
        request.endpoint = format!("{base}/wims.cgi");
        let preview = move |bench: &Bench, module: &Module, edition: &Edition| {
            request.files_url = Some(format!("{base}/files/{}", hex::encode(&edition.digest)));
            let mut host = bench.host();
            let response = bench.run(module, request, &mut host)?;
            let mut page = if let Content::Page(page) = response.content { page } else { Page::default() };
            page.body = files::embed(&page.body, |path| host.storage.read(Owner::Attempt, path).ok()?);
            Ok((page, response.exercise))
        };
        self.run(service, caller, preview).await
    }

    pub async fn check(&self, service: &Service, caller: &Caller) -> Result<Findings> {
        let name = exercise_at(self.path).ok_or_else(Error::not_found)?.to_owned();
        let deadline = Instant::now() + CHECK_PATIENCE;
        let seeds = (1..=SEEDS_CHECKED).take_while(move |_| Instant::now() < deadline);
        self.run(service, caller, move |bench, module, _| bench.check(module, &name, seeds)).await
    }
}
