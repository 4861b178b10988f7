//! The platforms that a school has registered.

use anyhow::Context;
use reqwest::Method;
use serde::Deserialize;
use serde_json::json;

use super::keys;
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        ids::SchoolId,
        input,
        secret::Secret,
    },
    database::{Database, Transaction},
    platforms::outgoing,
    schools::audit,
};

const LONGEST_ID: usize = 255;

pub struct Platform {
    pub id: i64,
    pub issuer: String,
    pub client_id: String,
    pub deployments: Vec<String>,
    pub login_url: String,
    pub token_url: String,
    pub keys_url: String,
}

/// A class that stands for a platform's course.
pub struct Course {
    pub platform: Platform,
    pub deployment: String,
    pub roster_url: Option<String>,
}

/// Registering the same issuer and client again changes the rest, and keeps the users and courses.
pub async fn register(database: &Database, caller: &Caller, platform: &Platform) -> Result<()> {
    caller.require(Role::Administrator)?;
    let required = |field, text| match input::optional_line(field, text, LONGEST_ID)? {
        "" => Err(Error::invalid(field, "error-required", "")),
        text => Ok(text),
    };
    let (issuer, client_id) = (required("issuer", &platform.issuer)?, required("client_id", &platform.client_id)?);
    let deployments = platform.deployments.join(" ");
    required("deployments", &deployments)?;
    let login_url = outgoing::web_address("login_url", &platform.login_url)?;
    outgoing::callable("token_url", &platform.token_url)?;
    let keys_url = outgoing::callable("keys_url", &platform.keys_url)?;
    keys::ensure(database, caller).await?;
    let mut transaction = database.enter(caller.school).await?;
    sqlx::query!(
        "INSERT INTO lti_platforms (issuer, client_id, deployments, login_url, token_url, keys_url)
         VALUES ($1, $2, $3, $4, $5, $6)
         ON CONFLICT (school_id, issuer, client_id) DO UPDATE
         SET deployments = $3, login_url = $4, token_url = $5, keys_url = $6",
        issuer,
        client_id,
        &platform.deployments,
        login_url.as_str(),
        // As it was typed, since it is also the audience of requests for tokens.
        platform.token_url.trim(),
        keys_url.as_str()
    )
    .execute(&mut *transaction)
    .await?;
    audit::record(&mut transaction, caller, "platform-registered", issuer).await?;
    Ok(transaction.commit().await?)
}

pub async fn list(database: &Database, caller: &Caller) -> Result<Vec<Platform>> {
    caller.require(Role::Administrator)?;
    all(&mut database.enter(caller.school).await?).await
}

pub(super) async fn all(transaction: &mut Transaction) -> Result<Vec<Platform>> {
    let query = sqlx::query_as!(
        Platform,
        "SELECT id, issuer, client_id, deployments, login_url, token_url, keys_url FROM lti_platforms ORDER BY id"
    );
    Ok(query.fetch_all(&mut **transaction).await?)
}

pub(super) async fn load(transaction: &mut Transaction, id: i64) -> Result<Platform> {
    all(transaction).await?.into_iter().find(|platform| platform.id == id).ok_or_else(Error::not_found)
}

/// Its classes and accounts stay, and are no longer tied to it.
pub async fn remove(database: &Database, caller: &Caller, id: i64) -> Result<()> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    let issuer = sqlx::query_scalar!("DELETE FROM lti_platforms WHERE id = $1 RETURNING issuer", id);
    let issuer = issuer.fetch_optional(&mut *transaction).await?.ok_or_else(Error::not_found)?;
    audit::record(&mut transaction, caller, "platform-removed", &issuer).await?;
    Ok(transaction.commit().await?)
}

pub async fn course(database: &Database, school: SchoolId, class: i64) -> Result<Option<Course>> {
    let mut transaction = database.enter(school).await?;
    let row = sqlx::query!("SELECT platform_id, deployment, roster_url FROM lti_courses WHERE class_id = $1", class);
    let Some(row) = row.fetch_optional(&mut *transaction).await? else { return Ok(None) };
    Ok(Some(Course {
        platform: load(&mut transaction, row.platform_id).await?,
        deployment: row.deployment,
        roster_url: row.roster_url,
    }))
}

impl Platform {
    /// A bearer token for one of its services.
    pub(super) async fn access_token(
        &self,
        database: &Database,
        school: SchoolId,
        scope: &str,
    ) -> anyhow::Result<String> {
        #[derive(Deserialize)]
        struct Grant {
            access_token: String,
        }
        let claims = json!({
            "iss": self.client_id,
            "sub": self.client_id,
            "aud": self.token_url,
            "jti": Secret::random().reveal(),
        });
        let form = [
            ("grant_type", "client_credentials"),
            ("client_assertion_type", "urn:ietf:params:oauth:client-assertion-type:jwt-bearer"),
            ("client_assertion", &keys::sign(database, school, claims).await?),
            ("scope", scope),
        ];
        let (_, body) = outgoing::send(outgoing::request(Method::POST, &self.token_url)?.form(&form)).await?;
        Ok(serde_json::from_slice::<Grant>(&body).context("the platform's access token cannot be read")?.access_token)
    }
}
