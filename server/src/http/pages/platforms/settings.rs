//! The administrator's page: tokens, connections, LTI platforms, and importing a WIMS class.

use std::io::Write;

use actix_web::HttpResponse;
use ardoise_admin_ui::pages::{self, Registered};

use crate::{
    base::{
        error::{Error, Result},
        input,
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
        done: visit.field("done").to_owned(),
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

/// Gives the secret, if the act made one.
async fn act(visit: &Visit) -> Result<Option<String>> {
    let (database, caller) = (&visit.service.database, visit.caller()?);
    let id = || visit.id_in("id");
    let text = |name| visit.field(name).to_owned();
    match visit.field("act") {
        "create-token" => {
            let scopes =
                Vec::from_iter(Scope::ALL.into_iter().filter(|scope| visit.values("scope").contains(&scope.name())));
            let rate = input::parse_number(visit.field("rate"));
            return tokens::create(database, caller, visit.field("name"), &scopes, rate).await.map(Some);
        }
        "create-connection" => return connections::create(database, caller, visit.field("ident")).await.map(Some),
        "register" => {
            let platform = Platform {
                id: 0,
                issuer: text("issuer"),
                client_id: text("client_id"),
                deployments: visit.field("deployments").split_whitespace().map(String::from).collect(),
                login_url: text("login_url"),
                token_url: text("token_url"),
                keys_url: text("keys_url"),
            };
            platforms::register(database, caller, &platform).await?;
        }
        "rotate-key" => keys::rotate(database, caller).await?,
        "remove-token" => tokens::revoke(database, caller, id()?).await?,
        "remove-connection" => connections::revoke(database, caller, id()?).await?,
        "remove-webhook" => webhooks::delete(database, caller, id()?).await?,
        "remove-platform" => platforms::remove(database, caller, id()?).await?,
        _ => return Err(Error::not_found()),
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
