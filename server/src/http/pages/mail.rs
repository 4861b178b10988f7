//! The outbox, and the settings of mail.

use actix_web::HttpResponse;
use ardoise_admin_ui::pages;
use serde::Deserialize;

use super::visit::Visit;
use crate::{
    base::{error::Result, ids::SchoolId},
    http::rendering::language_of,
    schools::mail::{
        self, Message,
        settings::{self, Settings},
    },
};

pub async fn show(visit: Visit) -> Result<HttpResponse> {
    let (database, caller) = (&visit.service.database, visit.caller()?);
    let (own, can_send) = settings::show(database, caller).await?;
    let mut entries = mail::outbox(database, caller, visit.listing()).await?;
    let pager = visit.pager("/mail", &mut entries);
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
        done: visit.done(),
    })
}

pub async fn save_settings(visit: Visit) -> Result<HttpResponse> {
    let mut settings: Settings = visit.form()?;
    for text in [&mut settings.host, &mut settings.security, &mut settings.username, &mut settings.site_url] {
        *text = text.trim().to_owned();
    }
    match settings::save(&visit.service.database, visit.caller()?, settings).await {
        Ok(()) => visit.go_to("/mail?done=saved"),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

#[derive(Deserialize)]
struct TestForm<'a> {
    recipient: &'a str,
}

pub async fn send_test(visit: Visit) -> Result<HttpResponse> {
    let form: TestForm = visit.form()?;
    let [subject, body] = ["mail-test-subject", "mail-test-body"].map(|key| language_of(&visit.request).text(key));
    let message = Message { recipient: form.recipient.trim().to_owned(), subject, body, link: String::new() };
    match mail::send_test(&visit.service.database, visit.caller()?, message).await {
        Ok(()) => visit.go_to("/mail?done=queued"),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

pub async fn resend(visit: Visit) -> Result<HttpResponse> {
    mail::resend(&visit.service.database, visit.caller()?, visit.id()?).await?;
    visit.go_to("/mail?done=queued")
}
