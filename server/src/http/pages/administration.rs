//! The routes of administrators and operators, and the audit log.

use actix_web::{
    HttpResponse,
    web::{self, ServiceConfig, get, post},
};
use ardoise_admin_ui::pages;

use super::{accounts, mail, schools, trust, visit::Visit};
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        ids::SchoolId,
    },
    schools::audit,
};

/// What a school and the site both have.
pub fn own_routes(scope: &mut ServiceConfig) {
    scope
        .service(web::resource("/accounts").get(accounts::list).post(accounts::create))
        .service(web::resource("/accounts/{id}").get(accounts::show).post(accounts::update))
        .route("/accounts/{id}/password", post().to(accounts::reset_password))
        .route("/accounts/{id}/erase", post().to(accounts::erase))
        .service(web::resource("/password").get(accounts::recovery).post(accounts::recover))
        .service(web::resource("/mail").get(mail::show).post(mail::save_settings))
        .route("/mail/test", post().to(mail::send_test))
        .route("/mail/{id}/resend", post().to(mail::resend))
        .route("/audit", get().to(show_audit));
}

/// What an administrator reaches in their school, and an operator in any.
pub fn managing_routes(scope: &mut ServiceConfig) {
    scope
        .service(web::resource("/school").get(schools::show).post(schools::update))
        .route("/school/passwords", post().to(schools::set_renewal))
        .route("/school/export", post().to(schools::export))
        .route("/school/erase", post().to(schools::erase))
        .route("/trust", get().to(trust::list))
        .service(web::resource("/trust/review").get(trust::review).post(trust::decide));
}

impl Visit {
    /// The caller within the school that they manage, and what the addresses of its pages start with.
    pub fn managing(&self) -> Result<(Caller, String)> {
        let caller = self.caller()?.clone();
        let Some(id) = self.request.match_info().get("school") else { return Ok((caller, self.school.base())) };
        caller.require(Role::Operator)?;
        let id = id.parse().map_err(|_| Error::not_found())?;
        Ok((Caller { school: SchoolId(id), ..caller }, format!("{}/schools/{id}", self.school.base())))
    }
}

async fn show_audit(visit: Visit) -> Result<HttpResponse> {
    let mut entries = audit::list(&visit.service.database, visit.caller()?, visit.listing()).await?;
    let pager = visit.pager("/audit", &mut entries);
    let row = |audit::Entry { time, actor, action, subject }| pages::Act { time, actor, action, subject };
    visit.page(&pages::Audit { frame: visit.frame(), pager, acts: entries.into_iter().map(row).collect() })
}
