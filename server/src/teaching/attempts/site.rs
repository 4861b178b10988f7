//! What a script can ask of its school: the time, the library, other modules, scores and mail.

use std::{
    sync::Arc,
    time::{Duration, SystemTime, UNIX_EPOCH},
};

use ardoise_engine::{
    Library, Module,
    host::{HostError, Mail, Site, Standing},
};
use tokio::runtime::Handle;

use crate::{
    base::{caller::Caller, clock::Clock, error::Error, ids::SchoolId},
    content::catalog::ModuleCache,
    database::Database,
    schools::mail,
    teaching::grades,
};

pub struct SchoolSite {
    pub modules: Arc<ModuleCache>,
    pub school: SchoolId,
    pub library: Option<i64>,
    pub mail: Vec<mail::Message>,
    pub clock: Clock,
    /// Who plays, and in which class, until their standings are fetched. Most runs never ask.
    pub learner: Option<(Database, Caller, i64)>,
    pub standings: Vec<Vec<Standing>>,
}

impl Site for SchoolSite {
    fn debug(&mut self, report: &str) {
        tracing::info!(school = self.school.0, report, "OPUS debug flag");
    }

    fn send_mail(&mut self, sent: Mail) -> Result<(), HostError> {
        if !mail::is_address(&sent.to) {
            return Err(HostError::new(format!("`{}` is not one email address", sent.to)));
        }
        self.mail.push(mail::Message {
            recipient: sent.to,
            subject: sent.subject,
            body: sent.body,
            link: String::new(),
        });
        Ok(())
    }

    fn now(&self) -> SystemTime {
        UNIX_EPOCH + Duration::try_from_secs_f64(self.clock.now).unwrap_or_default()
    }

    fn utc_offset(&self) -> i32 {
        self.clock.offset()
    }

    fn standings(&mut self) -> Result<Vec<Vec<Standing>>, HostError> {
        if let Some((database, player, class)) = self.learner.take() {
            self.standings = match Handle::current().block_on(grades::standings(&database, &player, class)) {
                // They have left the class since the draw.
                Err(Error::NotFound(_)) => Vec::new(),
                standings => standings?,
            };
        }
        Ok(self.standings.clone())
    }

    fn library(&mut self) -> Result<Option<Arc<Library>>, HostError> {
        Ok(self.library.map(|version| self.modules.library(self.school, version)).transpose()?)
    }

    fn module(&mut self, address: &str) -> Result<Option<Arc<Module>>, HostError> {
        if address.contains('\0') {
            return Ok(None);
        }
        let edition = Handle::current().block_on(self.modules.current(self.school, address))?;
        Ok(edition.map(|edition| self.modules.module(self.school, &edition)).transpose()?)
    }
}
