//! Trying a file that is being edited, without saving it.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use ardoise_engine::{
    Content, Module, Page, Request,
    host::{Owner, Storage},
    oef::Report,
};

use super::catalog::{Edition, ModuleCache, editing, files};
use crate::{
    base::{
        caller::Caller,
        error::{Error, Result},
    },
    content::check::{Checker, Findings},
    execution::Executor,
    schools::School,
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
        modules: &Arc<ModuleCache>,
        executor: &Executor,
        caller: &Caller,
        work: impl FnOnce(&Checker, &Module, &Edition) -> T + Send + 'static,
    ) -> Result<T> {
        editing::open(&modules.database, caller, self.address).await?;
        let edition = modules.current(caller.school, self.address).await?.ok_or_else(Error::not_found)?;
        let file = (editing::check_path(self.path)?.to_owned(), self.content.as_bytes().to_vec());
        let (modules, school) = (modules.clone(), caller.school);
        let run = move |programs| {
            let library = edition.library_id.map(|version| modules.library(school, version)).transpose()?;
            Ok(work(&Checker { programs, library }, &modules.draft(school, &edition, file)?, &edition))
        };
        executor.run_with_programs(school, run).await
    }

    pub async fn preview(
        &self,
        modules: &Arc<ModuleCache>,
        executor: &Executor,
        school: &School,
        caller: &Caller,
        seed: u32,
    ) -> Result<Result<Preview, ardoise_engine::Error>> {
        let mut request = Request::new(seed, [("cmd", "new"), ("exo", exercise_at(self.path).unwrap_or(""))]);
        let base = school.base();
        request.endpoint = format!("{base}/wims.cgi");
        let preview = move |checker: &Checker, module: &Module, edition: &Edition| {
            request.files_url = Some(format!("{base}/files/{}", hex::encode(&edition.digest)));
            let mut host = checker.host();
            let response = checker.run(module, request, &mut host)?;
            let mut page = if let Content::Page(page) = response.content { page } else { Page::default() };
            page.body = files::embed(&page.body, |path| host.storage.read(Owner::Attempt, path).ok()?);
            Ok((page, response.exercise))
        };
        self.run(modules, executor, caller, preview).await
    }

    pub async fn check(&self, modules: &Arc<ModuleCache>, executor: &Executor, caller: &Caller) -> Result<Findings> {
        let name = exercise_at(self.path).ok_or_else(Error::not_found)?.to_owned();
        let deadline = Instant::now() + CHECK_PATIENCE;
        let seeds = (1..=SEEDS_CHECKED).take_while(move |_| Instant::now() < deadline);
        self.run(modules, executor, caller, move |checker, module, _| checker.check(module, &name, seeds)).await
    }
}
