//! The administrator's page: tokens, connections, LTI platforms, and importing a WIMS class.

use std::io::Write;

use actix_web::HttpResponse;
use ardoise_admin_ui::pages::{self, Registered};
use serde::Deserialize;

use crate::{
    base::{
        caller::Role,
        error::{Error, Result},
    },
    http::{
        pages::visit::Visit,
        rendering::{language_of, origin},
    },
    platforms::{
        connections,
        lti::{
            keys,
            platforms::{self, Platform},
        },
        tokens::{self, Scope},
        webhooks,
        wims::import::{self, Report},
    },
};

pub async fn show(visit: Visit) -> Result<HttpResponse> {
    page(visit, None).await
}

/// `secret` is a token or a password that was just made, and is shown this once.
async fn page(visit: Visit, secret: Option<String>) -> Result<HttpResponse> {
    let (database, caller) = (&visit.service.database, visit.caller()?);
    let tokens = tokens::list(database, caller).await?.into_iter().map(|token| {
        let details = token.scopes.iter().map(|scope| scope.name()).chain(token.last_used.as_deref());
        Registered { id: token.id, detail: Vec::from_iter(details).join(" · "), name: token.name }
    });
    let connections = connections::list(database, caller).await?.into_iter();
    let webhooks = webhooks::list(database, caller).await?.into_iter();
    let platforms = platforms::list(database, caller).await?.into_iter();
    visit.page(&pages::Platforms {
        frame: visit.frame(),
        origin: origin(&visit.request),
        secret,
        done: visit.done(),
        tokens: tokens.collect(),
        connections: connections
            .map(|each| Registered { id: each.id, name: each.ident, detail: String::new() })
            .collect(),
        webhooks: webhooks
            .map(|each| Registered { id: each.id, name: each.url, detail: each.error.unwrap_or_default() })
            .collect(),
        platforms: (platforms.map(|each| Registered {
            id: each.id,
            name: each.issuer,
            detail: format!("{} · {}", each.client_id, each.deployments.join(" ")),
        }))
        .collect(),
    })
}

pub async fn change(visit: Visit) -> Result<HttpResponse> {
    match act(&visit).await {
        Ok(None) => visit.go_to("/platforms?done=saved"),
        Ok(secret) => page(visit, secret).await,
        Err(error) => show(visit.refuse(error)?).await,
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Act {
    CreateToken,
    CreateConnection,
    Register,
    RotateKey,
    RemoveToken,
    RemoveConnection,
    RemoveWebhook,
    RemovePlatform,
}

#[derive(Deserialize)]
struct ActForm<'a> {
    act: Act,
    /// Of what is removed.
    id: i64,
    name: &'a str,
    scope: Vec<&'a str>,
    rate: f64,
    ident: &'a str,
    platform: PlatformForm<'a>,
}

#[derive(Deserialize)]
struct PlatformForm<'a> {
    issuer: String,
    client_id: String,
    deployments: &'a str,
    login_url: String,
    token_url: String,
    keys_url: String,
}

/// Gives the secret, if the act made one.
async fn act(visit: &Visit) -> Result<Option<String>> {
    let (database, caller) = (&visit.service.database, visit.caller()?);
    caller.require(Role::Administrator)?;
    let ActForm { act, id, name, scope, rate, ident, platform } = visit.form()?;
    match act {
        Act::CreateToken => {
            let scopes = Vec::from_iter(Scope::ALL.into_iter().filter(|each| scope.contains(&each.name())));
            return tokens::create(database, caller, name, &scopes, rate).await.map(Some);
        }
        Act::CreateConnection => return connections::create(database, caller, ident).await.map(Some),
        Act::Register => {
            let PlatformForm { issuer, client_id, deployments, login_url, token_url, keys_url } = platform;
            let deployments = deployments.split_whitespace().map(String::from).collect();
            let platform = Platform { id: 0, issuer, client_id, deployments, login_url, token_url, keys_url };
            platforms::register(database, caller, &platform).await?;
        }
        Act::RotateKey => keys::rotate(database, caller).await?,
        Act::RemoveToken => tokens::revoke(database, caller, id).await?,
        Act::RemoveConnection => connections::revoke(database, caller, id).await?,
        Act::RemoveWebhook => webhooks::delete(database, caller, id).await?,
        Act::RemovePlatform => platforms::remove(database, caller, id).await?,
    }
    Ok(None)
}

pub async fn import(visit: Visit) -> Result<HttpResponse> {
    let caller = visit.caller()?;
    let mut archive = tempfile::NamedTempFile::new().map_err(Error::internal)?;
    archive.write_all(&visit.upload).map_err(Error::internal)?;
    match import::import(&visit.service.database, &visit.service.passwords, caller, archive.path().to_owned()).await {
        Ok(Report { class, name, students, sheets, exams, scores, notes, .. }) => {
            let notes = notes.iter().map(|note| note.translate(language_of(&visit.request))).collect();
            visit.page(&pages::ImportedClass {
                frame: visit.frame(),
                class,
                name,
                students,
                sheets,
                exams,
                scores,
                notes,
            })
        }
        Err(error) => show(visit.refuse(error)?).await,
    }
}
