//! Sending the outbox. Every replica may do it: a message is claimed for a while before it is sent.

use std::time::Duration;

use lettre::{
    AsyncSmtpTransport, AsyncTransport, Tokio1Executor,
    message::{Mailbox, header::ContentType},
    transport::smtp::{self, authentication::Credentials},
};

use super::settings::{self, Settings};
use crate::{
    base::{error::Result, ids::SchoolId},
    database::Database,
};

const PERIOD: Duration = Duration::from_secs(1);
const SMTP_PATIENCE: Duration = Duration::from_secs(30);
/// A message whose server died while sending it is taken up again after this long.
const CLAIM_SECONDS: f64 = 300.0;
/// The delay doubles up to an hour, so this is about a day.
const MOST_TRIES: i32 = 34;

type Smtp = AsyncSmtpTransport<Tokio1Executor>;

struct Claimed {
    id: i64,
    recipient: String,
    subject: String,
    body: String,
    link: String,
    school_name: String,
}

pub async fn run_for_ever(database: Database) {
    loop {
        match send_round(&database).await {
            Ok(true) => continue,
            Ok(false) => {}
            Err(error) => tracing::warn!(%error, "the outbox was not read"),
        }
        tokio::time::sleep(PERIOD).await;
    }
}

/// Sends one message of each school, so that none holds up the others. Tells whether any left.
async fn send_round(database: &Database) -> Result<bool> {
    let mut transaction = database.enter(SchoolId::SITE).await?;
    let site = settings::load(&mut transaction).await?;
    let schools = sqlx::query_scalar!(
        "SELECT DISTINCT school_id FROM outbox WHERE status = 'waiting' AND due_at <= now() AND $1",
        !site.host.is_empty()
    );
    let schools = schools.fetch_all(&mut *transaction).await?;
    transaction.commit().await?;
    let mut has_sent = false;
    for school in schools.into_iter().map(SchoolId) {
        let Some((mail, own)) = claim(database, school).await? else { continue };
        let sending = tokio::time::timeout(4 * SMTP_PATIENCE, send(&site, &own, &mail)).await;
        let failure = sending.unwrap_or_else(|_| Err(anyhow::anyhow!("the SMTP server does not answer"))).err();
        has_sent |= failure.is_none();
        settle(database, school, mail.id, failure).await?;
    }
    Ok(has_sent)
}

async fn claim(database: &Database, school: SchoolId) -> Result<Option<(Claimed, Settings)>> {
    let mut transaction = database.enter(school).await?;
    // Two replicas would otherwise both take the last place of the hour.
    sqlx::query!("SELECT FROM pg_advisory_xact_lock(hashtextextended('outbox', current_school()))")
        .execute(&mut *transaction)
        .await?;
    let query = sqlx::query_as!(
        Claimed,
        "UPDATE outbox SET tries = tries + 1, sent_at = now(), due_at = now() + make_interval(secs => $1)
         FROM schools
         WHERE schools.id = current_school() AND NOT suspended
           AND mails_per_hour > (SELECT count(*) FROM outbox WHERE school_id = current_school() AND sent_at > now() - interval '1 hour')
           AND outbox.id = (SELECT id FROM outbox WHERE school_id = current_school() AND status = 'waiting' AND due_at <= now()
                            ORDER BY link = '', id LIMIT 1 FOR UPDATE SKIP LOCKED)
         RETURNING outbox.id, recipient, subject, body, link, name AS school_name",
        CLAIM_SECONDS
    );
    let claimed = query.fetch_optional(&mut *transaction).await?;
    let own = settings::load(&mut transaction).await?;
    transaction.commit().await?;
    Ok(claimed.map(|claimed| (claimed, own)))
}

async fn send(site: &Settings, own: &Settings, mail: &Claimed) -> anyhow::Result<()> {
    let name = [&own.sender_name, &mail.school_name, &site.sender_name].into_iter().find(|name| !name.is_empty());
    let mut message = lettre::Message::builder()
        .from(Mailbox::new(name.cloned(), site.address.parse()?))
        .to(Mailbox::new(None, mail.recipient.parse()?))
        .subject(&mail.subject)
        .message_id(Some(format!("<{}@{}>", uuid::Uuid::now_v7(), site.address.rsplit('@').next().unwrap_or_default())))
        .header(ContentType::TEXT_PLAIN);
    if !own.address.is_empty() {
        message = message.reply_to(Mailbox::new(None, own.address.parse()?));
    }
    let link = if mail.link.is_empty() { String::new() } else { format!("\n\n{}{}\n", site.site_url, mail.link) };
    transport(site)?.send(message.body(mail.body.clone() + &link)?).await?;
    Ok(())
}

/// Connects and signs in, and sends nothing. Gives the server's address, if one is set.
pub async fn greet_server(database: &Database) -> anyhow::Result<Option<String>> {
    let site = settings::load(&mut database.enter(SchoolId::SITE).await?).await?;
    if site.host.is_empty() {
        return Ok(None);
    }
    let address = format!("{}:{}", site.host, site.port);
    match tokio::time::timeout(SMTP_PATIENCE, transport(&site)?.test_connection()).await {
        Ok(Ok(true)) => Ok(Some(address)),
        Ok(Err(error)) => anyhow::bail!("{address}: {error}"),
        Ok(Ok(false)) | Err(_) => anyhow::bail!("{address} does not answer"),
    }
}

fn transport(site: &Settings) -> anyhow::Result<Smtp> {
    let mut server = match &*site.security {
        "tls" => Smtp::relay(&site.host)?,
        "starttls" => Smtp::starttls_relay(&site.host)?,
        _ => Smtp::builder_dangerous(&site.host),
    };
    if !site.username.is_empty() {
        server = server.credentials(Credentials::new(site.username.clone(), site.password.clone()));
    }
    Ok(server.port(site.port.try_into()?).timeout(Some(SMTP_PATIENCE)).build())
}

async fn settle(database: &Database, school: SchoolId, id: i64, failure: Option<anyhow::Error>) -> Result<()> {
    let mut transaction = database.enter(school).await?;
    if let Some(failure) = failure {
        // A refusal of the site's own password (53x) is the operator's to mend, and the message can wait for it.
        let is_final = |error: &smtp::Error| {
            error.is_permanent() && error.status().is_none_or(|code| !code.to_string().starts_with("53"))
        };
        sqlx::query!(
            "UPDATE outbox SET status = CASE WHEN $2 OR tries >= $3 THEN 'failed' ELSE status END, error = $4, sent_at = NULL,
                               due_at = now() + make_interval(secs => least(3600, 2 ^ tries))
             WHERE id = $1",
            id,
            failure.downcast_ref().is_some_and(is_final),
            MOST_TRIES,
            failure.to_string().replace('\0', "")
        )
        .execute(&mut *transaction)
        .await?;
    } else {
        sqlx::query!("UPDATE outbox SET status = 'sent', error = '', link = '' WHERE id = $1", id)
            .execute(&mut *transaction)
            .await?;
    }
    Ok(transaction.commit().await?)
}
