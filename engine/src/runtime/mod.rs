//! What a run has whatever its language: the request, the host, limits, files and chance.

pub(crate) mod data_urls;
pub(crate) mod databases;
pub(crate) mod declarations;
pub(crate) mod files;
pub(crate) mod language;
pub(crate) mod lifecycle;
pub(crate) mod links;
pub(crate) mod names;
pub(crate) mod pictures;
pub(crate) mod privileges;
pub(crate) mod report;
pub(crate) mod request;
pub(crate) mod response;
pub(crate) mod series;
pub(crate) mod tree;
pub(crate) mod typed;
pub(crate) mod usage;

use std::borrow::Cow;
use std::sync::Arc;

use self::databases::Databases;
use self::typed::Typed;
use crate::error::{Error, Result};
use crate::host::Host;
use crate::limits::Budget;
use crate::math::random::Random;
use crate::text::inert;
use crate::{Grants, Library, Module, Request};

pub(crate) struct Runtime<'a> {
    pub(crate) module: &'a Module,
    pub(crate) request: &'a Request,
    pub(crate) host: Host<'a>,
    pub(crate) budget: Budget,
    pub(crate) random: Random,
    /// The seed picked for this request, which outside programs receive too.
    pub(crate) seed: u32,
    /// The request's grants, less what the script gave up.
    pub(crate) grants: Grants,
    pub(crate) typed: Typed,
    pub(crate) databases: Databases,
    /// Bytes of debug reports.
    reported: usize,
    /// Files being run, one inside the other.
    depth: usize,
    written: usize,
    /// The site's library, once it has been asked for.
    library: Option<Option<Arc<Library>>>,
    /// Generated pictures. Only those that the page or the saved state names are stored.
    pictures: Vec<(String, pictures::Picture)>,
}

impl<'a> Runtime<'a> {
    pub(crate) fn new<'h: 'a>(module: &'a Module, request: &'a Request, host: Host<'h>) -> Self {
        Self {
            module,
            request,
            host: Host::new(host.storage, host.programs, host.site),
            budget: Budget::new(request.limits, request.heartbeat),
            random: Random::new(request.seed),
            seed: request.seed,
            grants: request.grants,
            typed: Typed::default(),
            databases: Databases::default(),
            reported: 0,
            depth: 0,
            written: 0,
            library: None,
            pictures: Vec::new(),
        }
    }

    /// Counts one more file being run. Pair it with [`leave`](Self::leave).
    pub(crate) fn enter(&mut self) -> Result<()> {
        let limit = self.budget.limits.depth;
        if self.depth >= limit {
            return Err(Error::limit(format!("files are read more than {limit} deep; does one read itself?")));
        }
        self.depth += 1;
        Ok(())
    }

    pub(crate) fn leave(&mut self) {
        self.depth -= 1;
    }

    /// Forgets the files that an error left unfinished, when the request goes on despite it.
    pub(crate) fn unwind(&mut self) {
        self.depth = self.depth.min(2);
    }

    /// Passes a report to the site. Those beyond the size of a page are dropped.
    pub(crate) fn debug(&mut self, report: &str) -> Result<()> {
        self.reported += report.len();
        if self.reported <= self.budget.limits.output {
            self.host.site.debug(inert::plain(report).trim_ascii_end());
        }
        self.budget.work(report.len())
    }

    /// `$module_dir`.
    pub(crate) fn files_url(&self) -> Cow<'a, str> {
        let given = self.request.files_url.as_deref().map(Cow::from);
        given.unwrap_or_else(|| format!("modules/{}", self.module.address()).into())
    }

    /// The URL that returns to this attempt with `query`, which is already escaped.
    pub(crate) fn url(&self, query: &str) -> String {
        format!("{}?session={}&{query}", self.request.endpoint, self.request.session)
    }
}
