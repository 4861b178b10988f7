//! What is known to be wrong with a school's modules. A job fills this in after each change.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use sqlx::types::Json;

use super::{Edition, LIBRARY, search::backlog};
use crate::{
    base::{
        caller::{Caller, Role},
        error::Result,
        input,
    },
    database::{Database, Transaction},
    jobs::{self, Kind},
};

/// So that an import, or an author who saves again and again, is checked once.
const USUAL_DELAY_SECONDS: u32 = 20;
const LONGEST_CAUSE: usize = 500;

/// Why an exercise, or a script module, failed when it was drawn.
#[derive(Clone, Debug, Serialize, Deserialize, utoipa::ToSchema)]
pub struct Fault {
    /// The name of an OEF exercise. Null for a script module.
    pub exercise: Option<String>,
    pub title: String,
    pub cause: String,
    /// The seed of the draw that failed. Null if the source shows that every draw would.
    pub seed: Option<u32>,
}

impl Fault {
    /// Whether a sheet's exercise with these settings may meet it.
    pub fn concerns(&self, settings: &str) -> bool {
        let settings = input::parse_query(settings.as_bytes()).unwrap_or_default();
        let lists = settings.iter().filter(|(name, _)| name == "exo");
        let mut chosen = lists.flat_map(|(_, list)| list.split(',')).map(str::trim).peekable();
        self.exercise.as_ref().is_none_or(|name| chosen.peek().is_none() || chosen.any(|chosen| chosen == name))
    }
}

/// A fault's text, as PostgreSQL can store it.
pub fn cause_of(fault: &ardoise_engine::Error) -> String {
    fault.to_string().chars().filter(|c| *c != '\0').take(LONGEST_CAUSE).collect()
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct FaultyModule {
    pub address: String,
    pub title: String,
    pub faults: Vec<Fault>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct FaultReport {
    /// How many modules are yet to be checked.
    pub waiting: i64,
    pub modules: Vec<FaultyModule>,
}

fn delay() -> Duration {
    let chosen = std::env::var("ARDOISE_CHECK_DELAY").ok().and_then(|seconds| seconds.parse().ok());
    Duration::from_secs(chosen.unwrap_or(USUAL_DELAY_SECONDS).into())
}

/// Has a module checked again. For [`LIBRARY`], that is every module.
pub async fn outdate(transaction: &mut Transaction, address: &str) -> Result<()> {
    sqlx::query!("UPDATE modules SET is_checked = false, faults = '[]' WHERE $1 IN (address, $2)", address, LIBRARY)
        .execute(&mut **transaction)
        .await?;
    jobs::enqueue_chore(transaction, Kind::Check, delay()).await
}

/// Queues the job, if a module waits for it and nothing has.
pub async fn schedule(transaction: &mut Transaction) -> Result<()> {
    let has_work = next_unchecked(transaction).await?.is_some() || backlog::next(transaction).await?.is_some();
    if has_work && !jobs::is_waiting(transaction, Kind::Check).await? {
        jobs::enqueue_chore(transaction, Kind::Check, delay()).await?;
    }
    Ok(())
}

/// For after a program was installed, which changes no module.
pub async fn check_again(database: &Database, caller: &Caller) -> Result<()> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    sqlx::query!("UPDATE modules SET is_checked = false WHERE faults <> '[]'").execute(&mut *transaction).await?;
    jobs::enqueue_chore(&mut transaction, Kind::Check, Duration::ZERO).await?;
    Ok(transaction.commit().await?)
}

pub async fn next_unchecked(transaction: &mut Transaction) -> Result<Option<String>> {
    let query =
        sqlx::query_scalar!("SELECT address FROM modules WHERE playable AND NOT is_checked ORDER BY id LIMIT 1");
    Ok(query.fetch_optional(&mut **transaction).await?)
}

/// Stores nothing if the module or the library has changed since `edition` was read.
pub async fn record(transaction: &mut Transaction, edition: &Edition, faults: &[Fault]) -> Result<()> {
    sqlx::query!(
        "UPDATE modules SET is_checked = true, faults = $4
         WHERE id = $1 AND version_id = $2 AND $3 IS NOT DISTINCT FROM (SELECT version_id FROM modules WHERE address = $5)",
        edition.module_id,
        edition.version_id,
        edition.library_id,
        Json(faults) as _,
        LIBRARY
    )
    .execute(&mut **transaction)
    .await?;
    Ok(())
}

/// Of the modules that the caller may see.
pub async fn report(database: &Database, caller: &Caller) -> Result<FaultReport> {
    caller.require(Role::Teacher)?;
    let mut transaction = database.enter(caller.school).await?;
    let rows = sqlx::query!(
        r#"SELECT address, title, is_checked, faults AS "faults: Json<Vec<Fault>>" FROM modules
           WHERE playable AND may_see(modules, $1, $2) AND (NOT is_checked OR faults <> '[]') ORDER BY address"#,
        caller.account_id(),
        caller.role as Role
    );
    let rows = rows.fetch_all(&mut *transaction).await?;
    let waiting = rows.iter().filter(|row| !row.is_checked).count() as i64;
    let modules =
        rows.into_iter().map(|row| FaultyModule { address: row.address, title: row.title, faults: row.faults.0 });
    Ok(FaultReport { waiting, modules: modules.filter(|module| !module.faults.is_empty()).collect() })
}

/// What the job found in a module, or nothing while it has yet to look.
pub async fn recorded(transaction: &mut Transaction, address: &str) -> Result<Option<Vec<Fault>>> {
    let query = sqlx::query_scalar!(
        r#"SELECT faults AS "faults: Json<Vec<Fault>>" FROM modules WHERE address = $1 AND (is_checked OR faults <> '[]')"#,
        address
    );
    Ok(query.fetch_optional(&mut **transaction).await?.map(|faults| faults.0))
}

/// The fault of an exercise whose source names something that is missing.
pub fn foreseen(entry: &ardoise_engine::oef::Entry) -> Option<Fault> {
    let cause = cause_of(entry.obstacle.as_ref()?);
    Some(Fault { exercise: Some(entry.name.clone()), title: entry.title.replace('\0', ""), cause, seed: None })
}
