//! The queue of grades owed to webhooks and LTI platforms. The database fills it when a score counts.

use std::{collections::HashMap, time::Duration};

use tokio::task::JoinHandle;

use super::{grade::Grade, webhooks};
use crate::{
    base::{caller::Caller, error::Result, ids::SchoolId},
    database::Database,
    platforms::lti,
    schools::accounts,
    teaching::{classes::model::Disclosure, grades},
};

const PERIOD: Duration = Duration::from_secs(1);
/// The delay doubles from 2 seconds to an hour, so this is about two days.
const MOST_TRIES: i32 = 60;
/// How often a grade that its student may not see yet is looked at again.
const WITHHELD_MINUTES: i32 = 5;

struct Delivery {
    id: i64,
    webhook_id: Option<i64>,
    line_item_id: Option<i64>,
    account_id: i64,
    sheet_id: i64,
    revision: i64,
}

/// Each school has its own sender, so that one's slow platform delays no other.
pub async fn run_for_ever(database: Database) {
    let mut senders = HashMap::<i64, JoinHandle<()>>::new();
    loop {
        tokio::time::sleep(PERIOD).await;
        senders.retain(|_, sender| !sender.is_finished());
        let schools = schools_in_debt(&database).await.inspect_err(|error| tracing::warn!(%error, "no grade was sent"));
        for school in schools.unwrap_or_default() {
            senders.entry(school).or_insert_with(|| tokio::spawn(send_all(database.clone(), SchoolId(school))));
        }
    }
}

async fn schools_in_debt(database: &Database) -> Result<Vec<i64>> {
    let query = sqlx::query_scalar!(
        "SELECT DISTINCT school_id FROM deliveries JOIN schools ON schools.id = school_id
         WHERE status = 'waiting' AND due_at <= now() AND claimed_until < now() AND NOT suspended"
    );
    Ok(query.fetch_all(&mut *database.enter(SchoolId::SITE).await?).await?)
}

async fn send_all(database: Database, school: SchoolId) {
    while send_next(&database, school)
        .await
        .inspect_err(|error| tracing::warn!(%error, "a grade was not sent"))
        .unwrap_or(false)
    {}
}

/// Returns false if nothing is due.
async fn send_next(database: &Database, school: SchoolId) -> Result<bool> {
    let mut transaction = database.enter(school).await?;
    let claim = sqlx::query_as!(
        Delivery,
        "UPDATE deliveries SET claimed_until = now() + interval '1 minute'
         WHERE id = (SELECT id FROM deliveries WHERE status = 'waiting' AND due_at <= now() AND claimed_until < now()
                     ORDER BY tries, due_at LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED)
         RETURNING id, webhook_id, line_item_id, account_id, sheet_id, revision"
    );
    let Some(delivery) = claim.fetch_optional(&mut *transaction).await? else { return Ok(false) };
    transaction.commit().await?;

    let outcome = send(database, school, &delivery).await;
    let mut transaction = database.enter(school).await?;
    if matches!(outcome, Ok(Outcome::Withheld)) {
        sqlx::query!(
            "UPDATE deliveries SET claimed_until = '-infinity', due_at = now() + make_interval(mins => $2) WHERE id = $1",
            delivery.id,
            WITHHELD_MINUTES
        )
        .execute(&mut *transaction)
        .await?;
        transaction.commit().await?;
        return Ok(true);
    }
    let error = outcome.err().map(|error| format!("{error:#}"));
    // A score that came meanwhile has raised the revision, and is still to send.
    sqlx::query!(
        "UPDATE deliveries SET claimed_until = '-infinity', error = coalesce($3, ''), tries = tries + 1,
             status = CASE WHEN revision <> $2 THEN 'waiting' WHEN $3::text IS NULL THEN 'sent'
                           WHEN tries + 1 < $4 THEN 'waiting' ELSE 'failed' END,
             due_at = CASE WHEN revision <> $2 THEN now()
             ELSE now() + make_interval(secs => least(2 ^ (tries + 1), 3600)) END
         WHERE id = $1",
        delivery.id,
        delivery.revision,
        error,
        MOST_TRIES
    )
    .execute(&mut *transaction)
    .await?;
    transaction.commit().await?;
    Ok(true)
}

enum Outcome {
    Sent,
    /// A platform's gradebook would show the student a score that their exam keeps from them.
    Withheld,
}

async fn send(database: &Database, school: SchoolId, delivery: &Delivery) -> anyhow::Result<Outcome> {
    let mut transaction = database.enter(school).await?;
    let student = accounts::load(&mut transaction, delivery.account_id).await?;
    // With the platform's rights, since a hidden sheet keeps its grades.
    let reader = Caller { account: Some(student), ..super::platform(school, None) };
    let grades::OwnWork { class, work, .. } = grades::own_work(&mut transaction, &reader, delivery.sheet_id).await?;
    drop(transaction);
    if delivery.line_item_id.is_some() && work.sheet.disclosure(&class.clock) == Disclosure::Nothing {
        return Ok(Outcome::Withheld);
    }
    let grade = Grade { school, class, student: delivery.account_id, work };
    if let Some(webhook) = delivery.webhook_id {
        webhooks::send(database, webhook, &format!("grade_{}_{}", delivery.id, delivery.revision), &grade).await?;
    }
    if let Some(line_item) = delivery.line_item_id {
        lti::passback::send(database, line_item, &grade).await?;
    }
    Ok(Outcome::Sent)
}
