//! The job that sends one grade to a webhook or an LTI platform. The database queues it when a score counts.

use std::time::Duration;

use super::{grade::Grade, lti, webhooks};
use crate::{
    base::{caller::Caller, error::Result, ids::SchoolId},
    database::Database,
    jobs::{self, Next},
    schools::accounts,
    teaching::{classes::model::Disclosure, grades},
};

/// The delay doubles from 2 seconds to an hour, so this is about two days.
const MOST_TRIES: i32 = 60;
/// How often a grade that its student may not see yet is looked at again.
const WITHHELD_PERIOD: Duration = Duration::from_secs(300);

struct Delivery {
    id: i64,
    webhook_id: Option<i64>,
    line_item_id: Option<i64>,
    account_id: i64,
    sheet_id: i64,
    revision: i64,
    tries: i32,
}

pub async fn send(database: &Database, school: SchoolId, id: i64) -> Result<Next> {
    let delivery = sqlx::query_as!(
        Delivery,
        "SELECT id, webhook_id, line_item_id, account_id, sheet_id, revision, tries FROM deliveries
         WHERE id = $1 AND status = 'waiting'",
        id
    );
    let delivery = delivery.fetch_optional(&mut *database.enter(school).await?).await?;
    let Some(delivery) = delivery else { return Ok(Next::Done) };
    let error = match transmit(database, school, &delivery).await {
        Ok(Outcome::Withheld) => return Ok(Next::Later(WITHHELD_PERIOD)),
        outcome => outcome.err().map(|error| format!("{error:#}")),
    };
    let tries = delivery.tries + 1;
    let (status, next) = match error {
        None => ("sent", Next::Done),
        Some(_) if tries < MOST_TRIES => ("waiting", Next::Later(jobs::backoff(tries))),
        Some(_) => ("failed", Next::Done),
    };
    let mut transaction = database.enter(school).await?;
    // A score that came meanwhile has raised the revision and queued the job again.
    sqlx::query!(
        "UPDATE deliveries SET error = $3, tries = tries + 1, status = CASE WHEN revision = $2 THEN $4 ELSE status END
         WHERE id = $1",
        id,
        delivery.revision,
        error.unwrap_or_default(),
        status
    )
    .execute(&mut *transaction)
    .await?;
    transaction.commit().await?;
    Ok(next)
}

enum Outcome {
    Sent,
    /// A platform's gradebook would show the student a score that their exam keeps from them.
    Withheld,
}

async fn transmit(database: &Database, school: SchoolId, delivery: &Delivery) -> anyhow::Result<Outcome> {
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
