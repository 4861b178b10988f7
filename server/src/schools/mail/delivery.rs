//! The job that sends one message of the outbox.

use std::time::Duration;

use lettre::{
    AsyncSmtpTransport, AsyncTransport, Tokio1Executor,
    message::{Mailbox, header::ContentType},
    transport::smtp::{self, authentication::Credentials},
};

use super::settings::{self, Settings};
use crate::{
    base::{error::Result, ids::SchoolId},
    database::{Database, Transaction},
    jobs::{self, Next},
};

const SMTP_PATIENCE: Duration = Duration::from_secs(30);
/// How long a school's mail waits for an SMTP server to be set, or for room in its quota.
const PAUSE: Duration = Duration::from_secs(60);
/// The delay doubles up to an hour, so this is about a day.
const MOST_TRIES: i32 = 34;

type Smtp = AsyncSmtpTransport<Tokio1Executor>;

struct Outgoing {
    tries: i32,
    recipient: String,
    subject: String,
    body: String,
    link: String,
    school_name: String,
}

pub async fn send(database: &Database, school: SchoolId, id: i64) -> Result<Next> {
    let site = settings::load(&mut database.enter(SchoolId::SITE).await?).await?;
    let mut transaction = database.enter(school).await?;
    let has_room = sqlx::query_scalar!(
        r#"SELECT mails_per_hour > (SELECT count(*) FROM outbox WHERE school_id = current_school() AND id <> $1
                                    AND sent_at > now() - interval '1 hour') AS "has_room!"
           FROM schools WHERE id = current_school()"#,
        id
    );
    if site.host.is_empty() || !has_room.fetch_one(&mut *transaction).await? {
        return Ok(Next::LaneLater(PAUSE));
    }
    let mail = sqlx::query_as!(
        Outgoing,
        r#"UPDATE outbox SET tries = tries + 1, sent_at = now() WHERE id = $1 AND status = 'waiting'
           RETURNING tries, recipient, subject, body, link, (SELECT name FROM schools WHERE id = current_school()) AS "school_name!""#,
        id
    );
    let Some(mail) = mail.fetch_optional(&mut *transaction).await? else { return Ok(Next::Done) };
    let own = settings::load(&mut transaction).await?;
    transaction.commit().await?;

    let sending = tokio::time::timeout(4 * SMTP_PATIENCE, transmit(&site, &own, &mail)).await;
    let failure = sending.unwrap_or_else(|_| Err(anyhow::anyhow!("the SMTP server does not answer"))).err();
    settle(database.enter(school).await?, id, mail.tries, failure).await
}

async fn transmit(site: &Settings, own: &Settings, mail: &Outgoing) -> anyhow::Result<()> {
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

async fn settle(mut transaction: Transaction, id: i64, tries: i32, failure: Option<anyhow::Error>) -> Result<Next> {
    let Some(failure) = failure else {
        sqlx::query!("UPDATE outbox SET status = 'sent', error = '', link = '' WHERE id = $1", id)
            .execute(&mut *transaction)
            .await?;
        transaction.commit().await?;
        return Ok(Next::Done);
    };
    // A refusal of the site's own password (53x) is the operator's to mend, and the message can wait for it.
    let is_refusal = |error: &smtp::Error| {
        error.is_permanent() && error.status().is_none_or(|code| !code.to_string().starts_with("53"))
    };
    let is_final = tries >= MOST_TRIES || failure.downcast_ref().is_some_and(is_refusal);
    sqlx::query!(
        "UPDATE outbox SET status = CASE WHEN $2 THEN 'failed' ELSE status END, error = $3, sent_at = NULL WHERE id = $1",
        id,
        is_final,
        failure.to_string().replace('\0', "")
    )
    .execute(&mut *transaction)
    .await?;
    transaction.commit().await?;
    Ok(if is_final { Next::Done } else { Next::Later(jobs::backoff(tries)) })
}
