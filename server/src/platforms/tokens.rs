//! The bearer tokens of the REST API.

use std::sync::Arc;

use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        ids::SchoolId,
        input,
        secret::Secret,
    },
    database::Database,
    schools::{Directory, School, audit},
};

const PREFIX: &str = "ardoise_";
pub const USUAL_RATE: f64 = 6000.0;
const HIGHEST_RATE: f64 = 1_000_000.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, sqlx::Type, clap::ValueEnum)]
#[sqlx(type_name = "token_scope", rename_all = "lowercase")]
pub enum Scope {
    /// Read anything
    Read,
    /// Change users, classes, sheets, modules and webhooks
    Write,
    /// Act as a user: attempts and launch links
    Play,
}

impl Scope {
    pub const ALL: [Self; 3] = [Self::Read, Self::Write, Self::Play];

    pub fn name(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Write => "write",
            Self::Play => "play",
        }
    }
}

pub struct Token {
    pub id: i64,
    pub name: String,
    pub scopes: Vec<Scope>,
    pub last_used: Option<String>,
}

/// A valid token, at the moment of one request.
pub struct Bearer {
    pub token: i64,
    pub name: String,
    pub school: Arc<School>,
    pub scopes: Vec<Scope>,
    /// The seconds to wait, if the token has made too many requests this minute.
    pub must_wait: Option<i32>,
}

/// Returns the token, which cannot be read again.
pub async fn create(database: &Database, caller: &Caller, name: &str, scopes: &[Scope], rate: f64) -> Result<String> {
    caller.require(Role::Administrator)?;
    let (name, secret) = (input::name("name", name)?, Secret::random());
    if scopes.is_empty() {
        return Err(Error::invalid("", "error-no-scope", ""));
    }
    let mut transaction = database.enter(caller.school).await?;
    sqlx::query!(
        "INSERT INTO api_tokens (name, secret_hash, scopes, requests_per_minute) VALUES ($1, $2, $3, $4)",
        name,
        secret.hash(),
        scopes as &[Scope],
        input::from_one("rate", rate, HIGHEST_RATE)? as i32
    )
    .execute(&mut *transaction)
    .await?;
    audit::record(&mut transaction, caller, "token-created", name).await?;
    transaction.commit().await?;
    Ok(format!("{PREFIX}{}_{}", caller.school.0, secret.reveal()))
}

pub async fn list(database: &Database, caller: &Caller) -> Result<Vec<Token>> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    let query = sqlx::query_as!(
        Token,
        r#"SELECT id, name, scopes AS "scopes: _", school_time(counted_since) AS last_used FROM api_tokens ORDER BY id"#
    );
    Ok(query.fetch_all(&mut *transaction).await?)
}

pub async fn revoke(database: &Database, caller: &Caller, id: i64) -> Result<()> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    let name = sqlx::query_scalar!("DELETE FROM api_tokens WHERE id = $1 RETURNING name", id);
    let name = name.fetch_optional(&mut *transaction).await?.ok_or_else(Error::not_found)?;
    audit::record(&mut transaction, caller, "token-revoked", &name).await?;
    Ok(transaction.commit().await?)
}

/// Also counts the request, in the database so that replicas share the limit.
pub async fn authenticate(database: &Database, directory: &Directory, token: &str) -> Result<Option<Bearer>> {
    let parts = token.strip_prefix(PREFIX).and_then(|rest| rest.split_once('_'));
    let parts = parts.and_then(|(school, secret)| Some((school.parse::<u32>().ok()?, Secret::parse(secret)?)));
    let Some((school, secret)) = parts else { return Ok(None) };
    let mut transaction = database.enter(SchoolId(school.into())).await?;
    // A count lost in a crash does no harm, and a token's requests would otherwise queue for the disk.
    sqlx::raw_sql("SET LOCAL synchronous_commit = off").execute(&mut *transaction).await?;
    let row = sqlx::query!(
        r#"UPDATE api_tokens
           SET requests = CASE WHEN counted_since > now() - interval '1 minute' THEN requests + 1 ELSE 1 END,
               counted_since = CASE WHEN counted_since > now() - interval '1 minute' THEN counted_since ELSE now() END
           FROM schools WHERE schools.id = school_id AND secret_hash = $1
           RETURNING api_tokens.id, api_tokens.name, slug, scopes AS "scopes: Vec<Scope>",
               CASE WHEN requests > requests_per_minute
               THEN ceil(epoch(counted_since) + 60 - epoch(now()))::integer END AS must_wait"#,
        secret.hash()
    );
    let Some(row) = row.fetch_optional(&mut *transaction).await? else { return Ok(None) };
    transaction.commit().await?;
    let school = directory.find(&row.slug).await?;
    Ok(Some(Bearer { token: row.id, name: row.name, school, scopes: row.scopes, must_wait: row.must_wait }))
}
