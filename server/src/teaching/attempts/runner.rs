//! Runs one request in the engine. It holds no database connection meanwhile, and saves nothing.

use std::{
    sync::Arc,
    time::{Duration, Instant, UNIX_EPOCH},
};

use ardoise_engine::{Content, Grants, Request, Response, State, host::Host};
use quick_cache::{Weighter, sync::Cache};
use tokio::runtime::Handle;

use super::{
    Token,
    group_commit::Intake,
    retry::Queues,
    run_options::Scene,
    seeds,
    site::SchoolSite,
    storage::{self, Files, RunStorage, Writes},
};
use crate::{
    base::{
        clock::Clock,
        error::{Error, Result},
        input::{self, Parameters},
        workers::{self, Workers},
    },
    content::{catalog::Edition, trust},
    execution::{
        programs::{Pools, Settings},
        shares::{SharedPrograms, Shares},
        throttle::{self, Ledger},
    },
    operations::service::Service,
    schools::{
        School, SchoolId,
        accounts::{Caller, Role},
    },
};

/// More than one, since a run may be waiting for Maxima.
const RUNS_PER_CORE: usize = 8;
/// A school may take this many of them.
const SCHOOL_RUNS_PER_CORE: usize = 4;
/// So that a class does not wait for programs to start once one call has been made.
const SPARE_WORKERS: usize = 2;
const LONGEST_QUEUE: usize = 4096;
const PATIENCE: Duration = Duration::from_secs(5);
const WRITTEN_BYTES_KEPT: u64 = 64 << 20;

pub struct Runner {
    pub programs: Pools,
    workers: Workers,
    worker_shares: Shares,
    program_shares: Arc<Shares>,
    ledger: Arc<Ledger>,
    pub(super) intake: Intake,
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

impl Default for Runner {
    fn default() -> Self {
        let programs = Settings { spares: SPARE_WORKERS, ..Settings::default() };
        let all_but_one = programs.workers.get() - 1;
        Self {
            worker_shares: Shares::new(SCHOOL_RUNS_PER_CORE * workers::cores(), LONGEST_QUEUE, PATIENCE),
            program_shares: Arc::new(Shares::new(all_but_one, LONGEST_QUEUE, programs.wait_limit)),
            programs: Pools::new(programs),
            ledger: Arc::new(Ledger::new(workers::cores())),
            intake: Intake::default(),
            workers: Workers::new(RUNS_PER_CORE, PATIENCE),
            grants: Cache::new(1024),
            written: Cache::with_weighter(256, WRITTEN_BYTES_KEPT, BySize),
            queues: Queues::default(),
        }
    }
}

impl Runner {
    pub fn forget(&self, school: SchoolId) {
        self.grants.retain(|key, _| key.0 != school);
        self.written.retain(|key, _| key.0 != school);
    }

    /// Does a school's blocking work on a worker, within the school's share.
    pub async fn run<T: Send + 'static>(
        &self,
        school: SchoolId,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T> {
        let place = self.worker_shares.take(school).await.ok_or(Error::Busy)?;
        let ledger = self.ledger.clone();
        let work = move || {
            let _place = place;
            ledger.pace(school, work)
        };
        self.workers.run(work).await
    }

    /// The same for work that calls outside programs, one at a time.
    pub async fn run_with_programs<T: Send + 'static>(
        &self,
        school: SchoolId,
        work: impl FnOnce(Pools) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (programs, shares) = (self.programs.clone(), self.program_shares.clone());
        let work = move || {
            let _place = Handle::current().block_on(shares.take(school)).ok_or(Error::Busy)?;
            work(programs)
        };
        self.run(school, work).await?
    }
}

pub struct Job<'a> {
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
    /// False in a rehearsal.
    pub is_saved: bool,
    pub scene: Scene,
}

pub struct Run {
    pub seed: u32,
    pub response: Response,
    pub writes: Writes,
}

impl Job<'_> {
    /// Gives nothing if the module's written files or records have moved past the edition's revision.
    pub async fn run(self, service: &Service) -> Result<Option<Run>> {
        let Some(written) = self.written_files(service).await? else { return Ok(None) };
        let (school, edition) = (self.school.id, self.edition.clone());
        let attempt = self.has_files.then_some(self.token.attempt);
        let mut storage = RunStorage::new(service.database.clone(), school, &edition, written, attempt, self.is_saved);
        let now = self.scene.at.unwrap_or_else(|| UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64());
        let mut site = SchoolSite {
            shelf: service.shelf.clone(),
            school,
            library: edition.library_id,
            clock: Clock::new(&self.school.time_zone, now),
            learner: self
                .scene
                .placement
                .zip(self.player)
                .map(|(place, player)| (service.database.clone(), player.clone(), place.class)),
            standings: Vec::new(),
            mail: Vec::new(),
        };
        let mut programs =
            SharedPrograms::new(service.runner.programs.for_request(), service.runner.program_shares.clone(), school);
        let grants = self.grants(service).await?;
        let mut request = self.into_request();
        request.grants = grants;
        let run = move || {
            let module = site.shelf.module(school, &edition)?;
            let started = Instant::now();
            let response = module.run(&request, Host::new(&mut storage, &mut programs, &mut site));
            if programs.was_busy || (started.elapsed() > request.limits.time && throttle::was_held_back()) {
                return Err(Error::Busy);
            }
            if storage.records.is_outdated {
                return Ok(None);
            }
            let mut response = response?;
            if let Content::Restart(query) = &response.content {
                let query = input::encode_query(&input::parse_query(query.as_bytes())?);
                response.content =
                    Content::Redirect(format!("{}?session={}&{query}", request.endpoint, request.session));
            }
            storage.writes.mail = site.mail;
            Ok(Some(Run { seed: request.seed, response, writes: storage.writes }))
        };
        service.runner.run(school, run).await?
    }

    async fn grants(&self, service: &Service) -> Result<Grants> {
        if self.edition.revision == 0 {
            return Ok(Grants::default());
        }
        let key = (self.school.id, self.edition.version_id, self.edition.revision);
        service
            .runner
            .grants
            .get_or_insert_async(&key, trust::grants(&service.database, self.school.id, self.edition))
            .await
    }

    async fn written_files(&self, service: &Service) -> Result<Option<Arc<Files>>> {
        let Edition { module_id, revision, .. } = **self.edition;
        if revision == 0 {
            return Ok(Some(Arc::default()));
        }
        let (key, cache) = ((self.school.id, module_id), &service.runner.written);
        if let Some((_, files)) = cache.get(&key).filter(|(kept, _)| *kept == revision) {
            return Ok(Some(files));
        }
        let (current, files) = storage::of_module(&service.database, self.school.id, module_id).await?;
        let files = Arc::new(files);
        cache.insert(key, (current, files.clone()));
        Ok((current == revision).then_some(files))
    }

    fn into_request(self) -> Request {
        let session = self.token.to_string();
        let mut request = Request::new(self.scene.seed.unwrap_or_else(seeds::fresh), self.parameters.iter().cloned());
        let base = self.school.base();
        request.state = self.state;
        request.session = session;
        request.heartbeat = Some(throttle::keep);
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
        request.inspect = self.scene.inspect;
        request.is_exam = self.scene.is_exam;
        request.variables.extend(self.scene.placement.into_iter().flat_map(|placement| placement.variables()));
        request.variables.push(("httpd_REQUEST_METHOD".to_owned(), self.method.to_owned()));
        request
    }
}
