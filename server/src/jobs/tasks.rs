//! Tasks, as those who ask for them see them. A task belongs to its account, or else to the school's platforms.

use std::collections::BTreeMap;

use ardoise_messages::{Language, Message};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::Kind;
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        secret::sha256,
    },
    database::{Database, Transaction},
};

/// Of one account. A new task takes the place of the oldest that has ended.
const MOST_KEPT: i64 = 10;
const HOURS_KEPT: i32 = 24;

/// What someone asks to be done.
pub trait Task: Serialize + DeserializeOwned {
    const KIND: Kind;
    type Output: Serialize + DeserializeOwned;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, utoipa::ToSchema, sqlx::Type)]
#[serde(rename_all = "lowercase")]
#[sqlx(type_name = "job_status", rename_all = "lowercase")]
#[schema(as = JobStatus)]
pub enum Status {
    /// Or running.
    Waiting,
    Done,
    Failed,
}

pub struct Summary {
    pub id: i64,
    pub kind: Kind,
    pub status: Status,
    pub done: i32,
    /// 0 until the task has begun.
    pub total: i32,
    payload: serde_json::Value,
}

impl Summary {
    pub fn task<T: Task>(&self) -> Result<T> {
        T::deserialize(&self.payload).map_err(Error::internal)
    }
}

/// Why a task failed, by language.
#[derive(Serialize, Deserialize)]
pub struct Failure(BTreeMap<String, String>);

impl Failure {
    fn new(message: &Message) -> Self {
        Self(Language::ALL.map(|language| (language.code().to_owned(), message.translate(language))).into())
    }

    pub(super) fn internal() -> Self {
        Self::new(&Message::new("error-internal"))
    }

    /// Gives nothing for a fault, which may pass.
    pub(super) fn of_refusal(error: &Error) -> Option<Self> {
        match error {
            Error::Invalid { message, .. } | Error::NotFound(message) => Some(Self::new(message)),
            Error::Forbidden => Some(Self::new(&Message::new("error-forbidden"))),
            _ => None,
        }
    }

    pub fn text(&self, language: Language) -> String {
        self.0.get(language.code()).cloned().unwrap_or_default()
    }
}

/// Queues a task and commits. The same task asked for again, as by a double click, keeps its id until it ends.
pub async fn start<T: Task>(mut transaction: Transaction, caller: &Caller, task: &T) -> Result<i64> {
    let payload = serde_json::to_value(task).map_err(Error::internal)?;
    let lane = format!("tasks of {}", caller.account_id().unwrap_or_default());
    let own = sqlx::query_scalar!(
        r#"WITH own AS (SELECT id, status FROM jobs WHERE actor IS NOT NULL AND account_id IS NOT DISTINCT FROM $1),
                dropped AS (DELETE FROM jobs WHERE id IN (
                    SELECT id FROM own WHERE status <> 'waiting' AND $1 IS NOT NULL ORDER BY id DESC OFFSET $2::bigint - 1))
           SELECT count(*) AS "waiting!" FROM own WHERE status = 'waiting'"#,
        caller.account_id(),
        MOST_KEPT
    );
    if own.fetch_one(&mut *transaction).await? >= MOST_KEPT {
        return Err(Error::Throttled(Message::quoting("error-many-jobs", MOST_KEPT)));
    }
    let id = sqlx::query_scalar!(
        "INSERT INTO jobs (kind, payload, key, lane, actor, account_id) VALUES ($1, $2, $3, $4, $5, $6)
         ON CONFLICT (school_id, kind, key) WHERE status = 'waiting' DO UPDATE SET key = excluded.key RETURNING id",
        T::KIND as Kind,
        payload,
        hex::encode(sha256(format!("{lane} {payload}").as_bytes())),
        lane,
        caller.actor(),
        caller.account_id()
    );
    let id = id.fetch_one(&mut *transaction).await?;
    transaction.commit().await?;
    Ok(id)
}

/// The task with this id, or without one those whose end the caller has yet to see.
async fn select(database: &Database, caller: &Caller, id: Option<i64>) -> Result<Vec<Summary>> {
    caller.require(Role::Teacher)?;
    let query = sqlx::query_as!(
        Summary,
        r#"SELECT id, kind AS "kind: Kind", status AS "status: Status", done, total, payload FROM jobs
           WHERE school_id = current_school() AND actor IS NOT NULL AND account_id IS NOT DISTINCT FROM $1
             AND coalesce(id = $2, NOT is_seen) ORDER BY id"#,
        caller.account_id(),
        id
    );
    Ok(query.fetch_all(&mut *database.enter(caller.school).await?).await?)
}

pub async fn find(database: &Database, caller: &Caller, id: i64) -> Result<Summary> {
    select(database, caller, Some(id)).await?.pop().ok_or_else(Error::not_found)
}

pub async fn unseen(database: &Database, caller: &Caller) -> Result<Vec<Summary>> {
    select(database, caller, None).await
}

/// What an ended task made, or its [`Failure`]. With `is_secret` it is given once, and erased.
pub async fn output<T: DeserializeOwned>(
    database: &Database,
    caller: &Caller,
    task: &Summary,
    is_secret: bool,
) -> Result<T> {
    let mut transaction = database.enter(caller.school).await?;
    let output = sqlx::query_scalar!("SELECT output FROM jobs WHERE id = $1 FOR NO KEY UPDATE", task.id);
    let output = output.fetch_optional(&mut *transaction).await?.ok_or_else(Error::not_found)?;
    sqlx::query!(
        "UPDATE jobs SET is_seen = true, output = CASE WHEN NOT $2 THEN output END WHERE id = $1 AND NOT is_seen",
        task.id,
        is_secret
    )
    .execute(&mut *transaction)
    .await?;
    transaction.commit().await?;
    serde_json::from_slice(&output.ok_or_else(|| Error::missing("error-shown-once", ""))?).map_err(Error::internal)
}

/// Returns false if the task had ended. Otherwise it changes nothing, however far it was.
pub async fn cancel(database: &Database, caller: &Caller, task: &Summary) -> Result<bool> {
    let mut transaction = database.enter(caller.school).await?;
    let deleted = sqlx::query!("DELETE FROM jobs WHERE id = $1 AND status = 'waiting'", task.id);
    let is_cancelled = deleted.execute(&mut *transaction).await?.rows_affected() == 1;
    transaction.commit().await?;
    Ok(is_cancelled)
}

pub async fn delete_expired(transaction: &mut Transaction) -> Result<()> {
    sqlx::query!(
        "DELETE FROM jobs WHERE status <> 'waiting' AND created_at < now() - make_interval(hours => $1)",
        HOURS_KEPT
    )
    .execute(&mut **transaction)
    .await?;
    Ok(())
}
