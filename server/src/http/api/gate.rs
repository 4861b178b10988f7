//! What every request passes first: its token, its rate and its scope.

use std::{
    future::{Ready, ready},
    sync::Arc,
};

use actix_web::{
    FromRequest, HttpMessage, HttpRequest,
    body::BoxBody,
    dev::{Payload, ServiceRequest, ServiceResponse},
    http::{Method, StatusCode, header},
    middleware::Next,
    web::Data,
};

use super::{
    description, idempotency,
    problem::{self, Problem},
};
use crate::{
    base::{
        caller::Caller,
        error::{Error, Result},
    },
    database::{Database, Transaction},
    operations::service::Service,
    platforms::{self, tokens},
    schools::School,
};

/// What a handler starts from.
#[derive(Clone)]
pub struct Api {
    pub service: Data<Service>,
    pub database: Database,
    pub school: Arc<School>,
    pub caller: Caller,
    pub token: i64,
    /// The scheme and host by which the client reached this server.
    pub origin: String,
}

impl Api {
    pub async fn begin(&self) -> Result<Transaction> {
        Ok(self.database.enter(self.school.id).await?)
    }
}

impl FromRequest for Api {
    type Error = Error;
    type Future = Ready<Result<Self>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(request.extensions().get().cloned().ok_or(Error::SignInRequired))
    }
}

pub async fn admit(
    service: Data<Service>,
    mut request: ServiceRequest,
    next: Next<BoxBody>,
) -> actix_web::Result<ServiceResponse> {
    let api = match authorise(service, &request).await {
        Ok(api) => api,
        Err(problem) => return Ok(request.into_response(problem.response())),
    };
    request.extensions_mut().insert(api.clone());
    match idempotency::begin(&api, &mut request).await {
        Ok(idempotency::Turn::Run(None)) => Ok(problem::explain(next.call(request).await?)),
        Ok(idempotency::Turn::Run(Some(claim))) => {
            let response = problem::explain(claim.covering(next.call(request)).await?);
            idempotency::finish(&api, claim, response).await
        }
        Ok(idempotency::Turn::Replay(response)) => Ok(request.into_response(response)),
        Err(problem) => Ok(request.into_response(problem.response())),
    }
}

async fn authorise(service: Data<Service>, request: &ServiceRequest) -> Result<Api, Problem> {
    let sent = request.headers().get(header::AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
    let token = sent.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).map_or("", |(_, token)| token.trim());
    let bearer = tokens::authenticate(&service.database, &service.directory, token).await?;
    let bearer = bearer
        .ok_or_else(|| Problem::new(StatusCode::UNAUTHORIZED, "Send a valid token as `Authorization: Bearer`."))?;
    if let Some(seconds) = bearer.must_wait {
        return Err(
            Problem::new(StatusCode::TOO_MANY_REQUESTS, "This token has made too many requests.").retry_after(seconds)
        );
    }
    // The path as the router reads it, with its escapes decoded.
    let path = request.match_info().as_str().trim_start_matches(super::BASE);
    let scope = description::scope(request.method() == Method::GET, path);
    if !bearer.scopes.contains(&scope) {
        return Err(Problem::new(StatusCode::FORBIDDEN, format!("This token lacks the scope `{}`.", scope.name())));
    }
    let caller = platforms::platform(bearer.school.id, Some(format!("API: {}", bearer.name)));
    let origin = crate::http::rendering::origin(request.request());
    Ok(Api { database: service.database.clone(), service, school: bearer.school, caller, token: bearer.token, origin })
}
