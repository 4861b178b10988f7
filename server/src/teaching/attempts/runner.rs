//! Runs one request in the engine. It holds no database connection meanwhile, and saves nothing.

use std::{
    sync::Arc,
    time::{Instant, UNIX_EPOCH},
};

use ardoise_engine::{Content, Grants, Request, Response, State, host::Host};
use quick_cache::{Weighter, sync::Cache};

use super::{
    Token,
    group_commit::GroupCommit,
    retry::Queues,
    run_options::RunOptions,
    seeds,
    site::SchoolSite,
    storage::{self, Files, RunStorage, Writes},
};
use crate::{
    base::{
        caller::{Caller, Role},
        clock::Clock,
        error::{Error, Result},
        ids::SchoolId,
        input::{self, Parameters},
    },
    content::{
        catalog::{Edition, ModuleCache},
        trust,
    },
    database::Database,
    execution::{Executor, throttle},
    schools::School,
};

const WRITTEN_BYTES_KEPT: u64 = 64 << 20;

/// What playing a module needs. All of it but the database can be lost.
pub struct Runner {
    pub database: Database,
    pub(super) modules: Arc<ModuleCache>,
    pub(super) executor: Arc<Executor>,
    pub(super) group_commit: GroupCommit,
    /// By version and revision, which a change of trust raises.
    grants: Cache<(SchoolId, i64, i64), Grants>,
    /// By module: a revision of its written files.
    written: Cache<(SchoolId, i64), (i64, Arc<Files>), BySize>,
    pub(super) queues: Queues,
}

#[derive(Clone)]
struct BySize;

impl Weighter<(SchoolId, i64), (i64, Arc<Files>)> for BySize {
    fn weight(&self, _: &(SchoolId, i64), (_, files): &(i64, Arc<Files>)) -> u64 {
        files.iter().map(|(path, content)| path.len() + content.len()).sum::<usize>() as u64 + 1
    }
}

impl Runner {
    pub fn new(database: Database, modules: Arc<ModuleCache>, executor: Arc<Executor>) -> Self {
        Self {
            database,
            modules,
            executor,
            group_commit: GroupCommit::default(),
            grants: Cache::new(1024),
            written: Cache::with_weighter(256, WRITTEN_BYTES_KEPT, BySize),
            queues: Queues::default(),
        }
    }

    pub fn forget(&self, school: SchoolId) {
        self.grants.retain(|key, _| key.0 != school);
        self.written.retain(|key, _| key.0 != school);
    }
}

pub struct Invocation<'a> {
    pub school: &'a School,
    pub edition: &'a Arc<Edition>,
    pub player: Option<&'a Caller>,
    /// The one that the new page will hold.
    pub token: &'a Token,
    pub parameters: &'a Parameters,
    /// The request's HTTP method.
    pub method: &'a str,
    pub state: Option<State>,
    pub has_files: bool,
    /// False in a dry run.
    pub is_saved: bool,
    pub options: RunOptions,
}

pub struct Run {
    pub seed: u32,
    pub response: Response,
    pub writes: Writes,
}

impl Invocation<'_> {
    /// Gives nothing if the module's written files or records have moved past the edition's revision.
    pub async fn run(self, runner: &Runner) -> Result<Option<Run>> {
        let Some(written) = self.written_files(runner).await? else { return Ok(None) };
        let (school, edition) = (self.school.id, self.edition.clone());
        let attempt = self.has_files.then_some(self.token.attempt);
        let mut storage = RunStorage::new(runner.database.clone(), school, &edition, written, attempt, self.is_saved);
        let now = self.options.at.unwrap_or_else(|| UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64());
        let mut site = SchoolSite {
            modules: runner.modules.clone(),
            school,
            library: edition.library_id,
            clock: Clock::new(&self.school.time_zone, now),
            learner: self
                .options
                .placement
                .zip(self.player)
                .map(|(place, player)| (runner.database.clone(), player.clone(), place.class)),
            standings: Vec::new(),
            mail: Vec::new(),
        };
        let mut programs = runner.executor.programs_of_request(school);
        let grants = self.grants(runner).await?;
        let mut request = self.into_request();
        request.grants = grants;
        let run = move || {
            let module = site.modules.module(school, &edition)?;
            let started = Instant::now();
            let response = module.run(&request, Host::new(&mut storage, &mut programs, &mut site));
            if programs.was_busy || (started.elapsed() > request.limits.time && throttle::was_held_back()) {
                return Err(Error::Busy);
            }
            if storage.records.is_outdated {
                return Ok(None);
            }
            let mut response = response?;
            response.obstacle.take().map_or(Ok(()), Err)?;
            if let Content::Restart(query) = &response.content {
                let query = input::encode_query(&input::parse_query(query.as_bytes())?);
                response.content =
                    Content::Redirect(format!("{}?session={}&{query}", request.endpoint, request.session));
            }
            storage.writes.mail = site.mail;
            Ok(Some(Run { seed: request.seed, response, writes: storage.writes }))
        };
        runner.executor.run(school, run).await?
    }

    async fn grants(&self, runner: &Runner) -> Result<Grants> {
        if self.edition.revision == 0 {
            return Ok(Grants::default());
        }
        let key = (self.school.id, self.edition.version_id, self.edition.revision);
        runner.grants.get_or_insert_async(&key, trust::grants(&runner.database, self.school.id, self.edition)).await
    }

    async fn written_files(&self, runner: &Runner) -> Result<Option<Arc<Files>>> {
        let Edition { module_id, revision, .. } = **self.edition;
        if revision == 0 {
            return Ok(Some(Arc::default()));
        }
        let (key, cache) = ((self.school.id, module_id), &runner.written);
        if let Some((_, files)) = cache.get(&key).filter(|(kept, _)| *kept == revision) {
            return Ok(Some(files));
        }
        let (current, files) = storage::of_module(&runner.database, self.school.id, module_id).await?;
        let files = Arc::new(files);
        cache.insert(key, (current, files.clone()));
        Ok((current == revision).then_some(files))
    }

    fn into_request(self) -> Request {
        let session = self.token.to_string();
        let mut request = Request::new(self.options.seed.unwrap_or_else(seeds::fresh), self.parameters.iter().cloned());
        let base = self.school.base();
        request.state = self.state;
        request.session = session;
        request.learner_language = self.token.language.map(|language| language.to_string());
        request.heartbeat = Some(throttle::heartbeat);
        request.debug = self.player.is_some_and(|player| player.role >= Role::Teacher);
        request.endpoint = format!("{base}/wims.cgi");
        request.files_url = Some(format!("{base}/files/{}", hex::encode(&self.edition.digest)));
        if let Some(account) = self.player.and_then(|player| player.account.as_ref()) {
            let known = [
                ("wims_user", &account.login),
                ("wims_firstname", &account.first_name),
                ("wims_lastname", &account.last_name),
            ];
            request.variables = known.map(|(name, value)| (name.to_owned(), value.clone())).into();
        }
        request.inspect = self.options.inspect;
        request.is_exam = self.options.is_exam;
        request.variables.extend(self.options.placement.into_iter().flat_map(|placement| placement.variables()));
        request.variables.push(("httpd_REQUEST_METHOD".to_owned(), self.method.to_owned()));
        request
    }
}
