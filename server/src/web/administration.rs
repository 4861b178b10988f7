//! The pages on trust, mail and the audit log, and the routes of administrators and operators.

use actix_web::{
    HttpResponse,
    web::{self, ServiceConfig, get, post},
};
use ardoise_admin_ui::pages;

use super::{
    accounts, schools,
    visit::{Visit, language_of, redirect},
};
use crate::{
    accounts::{Caller, Role},
    audit,
    error::{Error, Result},
    input,
    mail::{
        self, Message,
        settings::{self, Settings},
    },
    schools::SchoolId,
    trust,
};

/// What a school and the site both have.
pub fn own_routes(scope: &mut ServiceConfig) {
    scope
        .service(web::resource("/accounts").get(accounts::list).post(accounts::create))
        .service(web::resource("/accounts/{id}").get(accounts::show).post(accounts::update))
        .route("/accounts/{id}/password", post().to(accounts::reset_password))
        .route("/accounts/{id}/erase", post().to(accounts::erase))
        .service(web::resource("/password").get(accounts::recovery).post(accounts::recover))
        .service(web::resource("/mail").get(show_mail).post(save_mail_settings))
        .route("/mail/test", post().to(send_test))
        .route("/mail/{id}/resend", post().to(resend))
        .route("/audit", get().to(show_audit));
}

/// What an administrator reaches in their school, and an operator in any.
pub fn managing_routes(scope: &mut ServiceConfig) {
    scope
        .service(web::resource("/school").get(schools::show).post(schools::update))
        .route("/school/export", post().to(schools::export))
        .route("/school/erase", post().to(schools::erase))
        .route("/trust", get().to(list_trust))
        .service(web::resource("/trust/review").get(review).post(decide));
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
    let pager = visit.pager(&mut entries);
    let row = |audit::Entry { time, actor, action, subject }| pages::Act { time, actor, action, subject };
    visit.page(&pages::Audit { frame: visit.frame(), pager, acts: entries.into_iter().map(row).collect() })
}

async fn list_trust(visit: Visit) -> Result<HttpResponse> {
    let (caller, root) = visit.managing()?;
    let mut found = trust::candidates(&visit.service.database, &caller, visit.listing()).await?;
    let pager = visit.pager(&mut found);
    let row = |trust::Candidate { address, title, wanted, granted }| pages::Candidate {
        address,
        title,
        lacking: wanted.into_iter().filter(|name| !granted.contains(name)).collect(),
        granted,
    };
    visit.page(&pages::Trust { frame: visit.frame(), root, pager, modules: found.into_iter().map(row).collect() })
}

async fn review(visit: Visit) -> Result<HttpResponse> {
    let ((caller, root), address) = (visit.managing()?, visit.field("module").to_owned());
    let trust::Review { version, uses, privileges, changes } =
        trust::review(&visit.service.database, &caller, &address).await?;
    let uses =
        uses.into_iter().map(|found| (found.privilege, format!("{}:{}", found.path, found.line), found.text)).collect();
    let done = visit.field("done").to_owned();
    visit.page(&pages::Review { frame: visit.frame(), root, address, version, uses, privileges, changes, done })
}

async fn decide(visit: Visit) -> Result<HttpResponse> {
    let ((caller, root), address) = (visit.managing()?, visit.field("module"));
    let version = visit.field("version").parse().map_err(|_| Error::not_found())?;
    match trust::decide(&visit.service.database, &caller, address, version, &visit.values("privilege")).await {
        Ok(()) => Ok(redirect(&format!(
            "{root}/trust/review?{}",
            input::encode_query(&[("module", address), ("done", "saved")])
        ))),
        Err(error) => review(visit.refuse(error)?).await,
    }
}

async fn show_mail(visit: Visit) -> Result<HttpResponse> {
    let (database, caller) = (&visit.service.database, visit.caller()?);
    let (own, can_send) = settings::show(database, caller).await?;
    let mut entries = mail::outbox(database, caller, visit.listing()).await?;
    let pager = visit.pager(&mut entries);
    let row = |mail::Entry { id, time, recipient, subject, status, tries, error }| pages::Letter {
        id,
        time,
        recipient,
        subject,
        status,
        tries,
        error,
    };
    let server = pages::MailServer {
        host: own.host,
        port: own.port.to_string(),
        security: own.security,
        username: own.username,
        site_url: own.site_url,
    };
    visit.page(&pages::Mail {
        frame: visit.frame(),
        pager,
        letters: entries.into_iter().map(row).collect(),
        can_send,
        sender_name: own.sender_name,
        address: own.address,
        server: (caller.school == SchoolId::SITE).then_some(server),
        done: visit.field("done").to_owned(),
    })
}

async fn save_mail_settings(visit: Visit) -> Result<HttpResponse> {
    let [sender_name, address, host, security, username, site_url] =
        ["sender_name", "address", "host", "security", "username", "site_url"]
            .map(|name| visit.field(name).trim().to_owned());
    let (port, password) = (visit.field("port").trim().parse().unwrap_or(0), visit.field("password").to_owned());
    let settings = Settings { sender_name, address, host, port, security, username, password, site_url };
    match settings::save(&visit.service.database, visit.caller()?, settings).await {
        Ok(()) => visit.go_to("/mail?done=saved"),
        Err(error) => show_mail(visit.refuse(error)?).await,
    }
}

async fn send_test(visit: Visit) -> Result<HttpResponse> {
    let [subject, body] = ["mail-test-subject", "mail-test-body"].map(|key| language_of(&visit.request).text(key));
    let message = Message { recipient: visit.field("recipient").trim().to_owned(), subject, body, link: String::new() };
    match mail::send_test(&visit.service.database, visit.caller()?, message).await {
        Ok(()) => visit.go_to("/mail?done=queued"),
        Err(error) => show_mail(visit.refuse(error)?).await,
    }
}

async fn resend(visit: Visit) -> Result<HttpResponse> {
    mail::resend(&visit.service.database, visit.caller()?, visit.id()?).await?;
    visit.go_to("/mail?done=queued")
}
