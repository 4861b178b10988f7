//! The OpenID Connect login, and the launch that follows it. Neither relies on a cookie.

use anyhow::{Context, ensure};
use jsonwebtoken::{Algorithm, DecodingKey, Validation};
use reqwest::Method;
use serde::Deserialize;
use serde_json::Value;
use url::Url;

use super::{
    members::{self, Names},
    passback,
    platforms::{self, Platform},
    refusal,
};
use crate::{
    base::{
        error::{Error, Result},
        ids::SchoolId,
        input::{LONGEST_NAME, Parameters, parameter},
        secret::Secret,
    },
    database::{Database, Transaction},
    platforms::{
        outgoing,
        passes::{Pass, Selection},
        people,
    },
};

const LOGIN_MINUTES: i32 = 10;
const LONGEST_ID: usize = 255;

#[derive(Deserialize)]
struct Claims {
    sub: String,
    nonce: String,
    aud: Value,
    azp: Option<String>,
    #[serde(flatten)]
    names: Names,
    #[serde(rename = "https://purl.imsglobal.org/spec/lti/claim/version")]
    version: String,
    #[serde(rename = "https://purl.imsglobal.org/spec/lti/claim/message_type")]
    message_type: MessageType,
    #[serde(rename = "https://purl.imsglobal.org/spec/lti/claim/deployment_id")]
    deployment: String,
    #[serde(rename = "https://purl.imsglobal.org/spec/lti/claim/roles")]
    roles: Vec<String>,
    #[serde(rename = "https://purl.imsglobal.org/spec/lti/claim/context")]
    context: Course,
    /// Some platforms send an empty array for an empty object.
    #[serde(rename = "https://purl.imsglobal.org/spec/lti/claim/custom", default)]
    custom: Value,
    #[serde(rename = "https://purl.imsglobal.org/spec/lti-dl/claim/deep_linking_settings")]
    selection: Option<Selection>,
    #[serde(rename = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint")]
    grades: Option<GradeService>,
    #[serde(rename = "https://purl.imsglobal.org/spec/lti-nrps/claim/namesroleservice")]
    roster: Option<RosterService>,
}

#[derive(Deserialize, PartialEq, Eq)]
enum MessageType {
    LtiResourceLinkRequest,
    LtiDeepLinkingRequest,
}

#[derive(Deserialize)]
struct Course {
    id: String,
    title: Option<String>,
}

#[derive(Deserialize)]
struct GradeService {
    lineitem: Option<String>,
    #[serde(default)]
    scope: Vec<String>,
}

#[derive(Deserialize)]
struct RosterService {
    context_memberships_url: String,
}

/// Where to send the browser, for the platform to say who is there.
pub async fn login(database: &Database, school: SchoolId, request: &Parameters, launch_url: &str) -> Result<Url> {
    let (issuer, client) = (parameter(request, "iss"), parameter(request, "client_id"));
    let mut transaction = database.enter(school).await?;
    let mut platforms = platforms::all(&mut transaction).await?.into_iter();
    let platform =
        platforms.find(|platform| platform.issuer == issuer && (client.is_empty() || platform.client_id == client));
    let platform = platform
        .ok_or_else(|| refusal(format!("the issuer {issuer:?} with the client {client:?} is not registered")))?;
    let (state, nonce) = (Secret::random(), Secret::random().reveal());
    sqlx::query!(
        "INSERT INTO lti_logins (secret_hash, platform_id, nonce, expires_at)
         VALUES ($1, $2, $3, now() + make_interval(mins => $4))",
        state.hash(),
        platform.id,
        nonce,
        LOGIN_MINUTES
    )
    .execute(&mut *transaction)
    .await?;
    transaction.commit().await?;
    let mut url = outgoing::web_address("", &platform.login_url)?;
    url.query_pairs_mut()
        .extend_pairs([
            ("scope", "openid"),
            ("response_type", "id_token"),
            ("response_mode", "form_post"),
            ("prompt", "none"),
        ])
        .extend_pairs([
            ("client_id", &*platform.client_id),
            ("redirect_uri", launch_url),
            ("state", &state.reveal()),
            ("nonce", &nonce),
        ])
        .extend_pairs(request.iter().filter(|(name, _)| name == "login_hint" || name == "lti_message_hint"));
    Ok(url)
}

/// Checks a launch, brings its course and user up to date, and gives what the user may now do.
pub async fn launch(database: &Database, school: SchoolId, state: &str, token: &str) -> Result<Pass> {
    let mut transaction = database.enter(school).await?;
    let login = sqlx::query!(
        "DELETE FROM lti_logins WHERE secret_hash = $1 AND expires_at > now() RETURNING platform_id, nonce",
        Secret::parse(state).map(|state| state.hash())
    );
    let login =
        login.fetch_optional(&mut *transaction).await?.ok_or_else(|| Error::invalid("", "error-link-used", ""))?;
    let platform = platforms::load(&mut transaction, login.platform_id).await?;
    transaction.commit().await?;
    let claims = verify(&platform, token, &login.nonce).await.map_err(refusal)?;

    let teaches = members::teaches(&claims.roles);
    let selection = match claims.message_type {
        MessageType::LtiResourceLinkRequest => None,
        MessageType::LtiDeepLinkingRequest if !teaches => return Err(Error::Forbidden),
        MessageType::LtiDeepLinkingRequest => {
            Some(claims.selection.clone().ok_or_else(|| refusal("deep_linking_settings is missing"))?)
        }
    };
    let mut transaction = database.enter(school).await?;
    members::take_turn(&mut transaction, platform.id).await?;
    let class = class_of(&mut transaction, platform.id, &claims).await?;
    let account = members::admit(&mut transaction, platform.id, class, &claims.sub, &claims.names, teaches).await?;
    // A link copied from another course names what this class does not have, and then leads to the class.
    let named = |name: &str| claims.custom[name].as_str().and_then(|id| id.parse::<i64>().ok());
    let target = sqlx::query!(
        r#"SELECT sheets.id AS sheet, exercises.id AS "exercise?" FROM sheets
           LEFT JOIN exercises ON sheet_id = sheets.id AND exercises.id = $3
           WHERE class_id = $1 AND sheets.id = $2 AND ($3 IS NULL) = (exercises.id IS NULL)"#,
        class,
        named("sheet"),
        named("exercise")
    );
    let target = target.fetch_optional(&mut *transaction).await?.filter(|_| selection.is_none());
    let service = claims.grades.filter(|service| service.scope.iter().any(|scope| scope == passback::SCOPE));
    if let Some((target, url)) = target.as_ref().zip(service.and_then(|service| service.lineitem)) {
        passback::bind(&mut transaction, class, &url, target.sheet, target.exercise).await?;
    }
    transaction.commit().await?;
    let (sheet, exercise) = target.map(|target| (target.sheet, target.exercise)).unzip();
    Ok(Pass { account, class, sheet, exercise: exercise.flatten(), selection })
}

async fn verify(platform: &Platform, token: &str, nonce: &str) -> anyhow::Result<Claims> {
    let wanted = jsonwebtoken::decode_header(token).context("the token cannot be read")?.kid;
    // Fetched each time, so that a platform's new key works at once.
    let (_, keys) = outgoing::send(outgoing::request(Method::GET, &platform.keys_url)?)
        .await
        .context("its keys cannot be fetched")?;
    let keys: Value = serde_json::from_slice(&keys).context("its keys cannot be read")?;
    let key = keys["keys"].as_array().into_iter().flatten().find(|key| key["kid"].as_str() == wanted.as_deref());
    let (n, e) = key
        .and_then(|key| key["n"].as_str().zip(key["e"].as_str()))
        .context("the token's key is not among the platform's")?;
    let mut validation = Validation::new(Algorithm::RS256);
    validation.set_required_spec_claims(&["exp", "iss", "aud"]);
    validation.set_issuer(&[&platform.issuer]);
    validation.set_audience(&[&platform.client_id]);
    validation.validate_nbf = true;
    let key = DecodingKey::from_rsa_components(n.trim_end_matches('='), e.trim_end_matches('='))?;
    let claims: Claims = super::jwt::decode(token, &key, &validation).context("the token is not valid")?;

    let has_one_audience = claims.aud.as_array().is_none_or(|audiences| audiences.len() == 1);
    ensure!(
        claims.azp.as_ref().map_or(has_one_audience, |party| *party == platform.client_id),
        "the token is for another tool"
    );
    ensure!(claims.nonce == nonce, "the token's nonce is that of another login");
    ensure!(claims.version == "1.3.0", "version {} of LTI is not supported", claims.version);
    ensure!(
        platform.deployments.contains(&claims.deployment),
        "the deployment {:?} is not registered",
        claims.deployment
    );
    let is_id = |id: &String| (1..=LONGEST_ID).contains(&id.len()) && !id.contains('\0');
    ensure!(
        is_id(&claims.sub) && is_id(&claims.context.id),
        "the ids of the user and the course have 1 to {LONGEST_ID} characters"
    );
    Ok(claims)
}

async fn class_of(transaction: &mut Transaction, platform: i64, claims: &Claims) -> Result<i64> {
    let title = claims.context.title.as_ref().filter(|title| !title.trim().is_empty()).unwrap_or(&claims.context.id);
    let roster = claims
        .roster
        .as_ref()
        .map(|service| outgoing::web_address("", &service.context_memberships_url))
        .transpose()?;
    let (deployment, context, roster) = (&claims.deployment, &claims.context.id, roster.as_ref().map(Url::as_str));
    let known = sqlx::query_scalar!(
        "UPDATE lti_courses SET roster_url = coalesce($4, roster_url)
         WHERE platform_id = $1 AND deployment = $2 AND context = $3 RETURNING class_id",
        platform,
        deployment,
        context,
        roster
    );
    if let Some(class) = known.fetch_optional(&mut **transaction).await? {
        return Ok(class);
    }
    let class = crate::teaching::classes::insert(transaction, &people::tidy(title, LONGEST_NAME), None).await?;
    sqlx::query!(
        "INSERT INTO lti_courses (class_id, platform_id, deployment, context, roster_url) VALUES ($1, $2, $3, $4, $5)",
        class,
        platform,
        deployment,
        context,
        roster
    )
    .execute(&mut **transaction)
    .await?;
    Ok(class)
}
