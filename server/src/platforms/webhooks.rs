//! Telling a platform of each new grade, signed as the Standard Webhooks specification says.

use ardoise_messages::to_hundredths;
use base64::{Engine, prelude::BASE64_STANDARD};
use reqwest::Method;
use ring::hmac;
use serde::Serialize;
use serde_json::json;
use utoipa::ToSchema;

use super::{grade::Grade, outgoing};
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
    },
    database::Database,
    schools::audit,
};

const MOST: i64 = 10;

#[derive(Serialize, ToSchema)]
pub struct Webhook {
    pub id: i64,
    pub url: String,
    /// The signing key. It is given only on creation.
    pub secret: Option<String>,
    /// How many grades have yet to arrive, those given up on included.
    pub undelivered: i64,
    /// Why one of them did not.
    pub error: Option<String>,
}

pub async fn create(database: &Database, caller: &Caller, url: &str) -> Result<Webhook> {
    caller.require(Role::Administrator)?;
    let (url, secret) = (outgoing::callable("url", url)?, rand::random::<[u8; 32]>());
    let mut transaction = database.enter(caller.school).await?;
    let id = sqlx::query_scalar!(
        "INSERT INTO webhooks (url, secret) SELECT $1, $2 WHERE (SELECT count(*) FROM webhooks) < $3 RETURNING id",
        url.as_str(),
        &secret,
        MOST
    );
    let id = id.fetch_optional(&mut *transaction).await?.ok_or_else(|| Error::invalid("", "error-webhooks", MOST))?;
    audit::record(&mut transaction, caller, "webhook-created", url.host_str().unwrap_or_default()).await?;
    transaction.commit().await?;
    let secret = Some(format!("whsec_{}", BASE64_STANDARD.encode(secret)));
    Ok(Webhook { id, url: url.into(), secret, undelivered: 0, error: None })
}

pub async fn list(database: &Database, caller: &Caller) -> Result<Vec<Webhook>> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    let query = sqlx::query_as!(
        Webhook,
        r#"SELECT webhooks.id, url, NULL::text AS secret, count(deliveries.id) AS "undelivered!",
           max(nullif(error, '')) AS error
           FROM webhooks LEFT JOIN deliveries ON webhook_id = webhooks.id AND status <> 'sent'
           GROUP BY 1, 2 ORDER BY 1"#
    );
    Ok(query.fetch_all(&mut *transaction).await?)
}

pub async fn delete(database: &Database, caller: &Caller, id: i64) -> Result<()> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    let deleted = sqlx::query!("DELETE FROM webhooks WHERE id = $1 RETURNING id", id);
    deleted.fetch_optional(&mut *transaction).await?.ok_or_else(Error::not_found)?;
    audit::record(&mut transaction, caller, "webhook-deleted", &format!("#{id}")).await?;
    Ok(transaction.commit().await?)
}

/// `message` names this state of the grade, and is the same when it is sent again.
pub(super) async fn send(database: &Database, webhook: i64, message: &str, grade: &Grade) -> anyhow::Result<()> {
    let Grade { school, class, student, work } = grade;
    let row = sqlx::query!(
        "SELECT url, secret, (SELECT external_id FROM accounts WHERE id = $2) AS student,
                (SELECT external_id FROM classes WHERE id = $3) AS class, (SELECT external_id
                FROM sheets WHERE id = $4) AS sheet
         FROM webhooks WHERE id = $1",
        webhook,
        student,
        class.id,
        work.sheet.id
    );
    let row = row.fetch_one(&mut *database.enter(*school).await?).await?;
    let data = json!({
        "user_id": student, "user_external_id": row.student,
        "class_id": class.id, "class_external_id": row.class,
        "sheet_id": work.sheet.id, "sheet_external_id": row.sheet,
        "grade": to_hundredths(work.share() * class.scale), "out_of": class.scale,
    });
    let body = json!({ "type": "grade.changed", "timestamp": grade.timestamp(), "data": data }).to_string();
    let time = class.clock.now as i64;
    let signature =
        hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, &row.secret), format!("{message}.{time}.{body}").as_bytes());
    let request = outgoing::request(Method::POST, &row.url)?
        .header("content-type", "application/json")
        .header("webhook-id", message)
        .header("webhook-timestamp", time)
        .header("webhook-signature", format!("v1,{}", BASE64_STANDARD.encode(signature)));
    outgoing::send(request.body(body)).await.map(drop)
}
