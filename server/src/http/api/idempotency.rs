//! `Idempotency-Key`: a write that is sent again gets its first reply, and is not done twice.

use actix_web::{
    HttpResponse,
    body::{self, BoxBody},
    dev::{ServiceRequest, ServiceResponse},
    error::ErrorInternalServerError,
    http::{Method, StatusCode},
    web::Bytes,
};

use super::{
    gate::Api,
    problem::{MEDIA_TYPE, Problem},
};
use crate::{
    base::secret::sha256,
    database::TracedRun,
    platforms::idempotency::{self, Earlier},
};

pub const HEADER: &str = "Idempotency-Key";
const LONGEST_KEY: usize = 255;

pub enum Turn {
    /// With the claim under which to keep the reply, if a key was sent.
    Run(Option<TracedRun>),
    Replay(HttpResponse),
}

pub async fn begin(api: &Api, request: &mut ServiceRequest) -> Result<Turn, Problem> {
    let Some(key) = request.headers().get(HEADER).filter(|_| is_write(request)) else {
        return Ok(Turn::Run(None));
    };
    let key = key.to_str().ok().filter(|key| (1..=LONGEST_KEY).contains(&key.len())).map(str::to_owned);
    let key = key.ok_or_else(|| {
        Problem::new(StatusCode::BAD_REQUEST, format!("{HEADER} has 1 to {LONGEST_KEY} ASCII characters."))
    })?;
    let body = request
        .extract::<Bytes>()
        .await
        .map_err(|error| Problem::new(error.as_response_error().status_code(), error))?;
    let hash = sha256(&[format!("{} {}\n", request.method(), request.uri()).as_bytes(), &sha256(&body)].concat());
    request.set_payload(body.into());
    match idempotency::claim(&api.database, api.school.id, api.token, &key, &hash).await? {
        Earlier::Nothing(claim) => Ok(Turn::Run(Some(claim))),
        Earlier::AnotherRequest => {
            Err(Problem::new(StatusCode::UNPROCESSABLE_ENTITY, format!("This {HEADER} was used for another request.")))
        }
        Earlier::Running => {
            Err(Problem::new(StatusCode::CONFLICT, format!("The first request with this {HEADER} has not finished."))
                .retry_after(1))
        }
        Earlier::ReplyLost => Err(Problem::new(
            StatusCode::GONE,
            format!("The first request with this {HEADER} took effect, but its reply was lost. Look up what it did."),
        )),
        Earlier::Answered(status, body) => {
            let status = StatusCode::from_u16(status as u16).unwrap_or_default();
            let media_type = if status.is_success() { "application/json" } else { MEDIA_TYPE };
            Ok(Turn::Replay(HttpResponse::build(status).content_type(media_type).body(body)))
        }
    }
}

/// Whether the request is for an operation that exists and changes something.
fn is_write(request: &ServiceRequest) -> bool {
    let pattern = request.match_pattern().unwrap_or_default();
    request.method() != Method::GET
        && super::description::has(request.method(), pattern.trim_start_matches(super::BASE))
}

pub async fn finish(api: &Api, claim: TracedRun, response: ServiceResponse) -> actix_web::Result<ServiceResponse> {
    let (request, response) = response.into_parts();
    let (response, content) = response.into_parts();
    let content = body::to_bytes(content).await.map_err(ErrorInternalServerError)?;
    let status = response.status();
    let asks_to_try_again = status.is_server_error() || status == StatusCode::TOO_MANY_REQUESTS;
    let reply = (!asks_to_try_again).then_some((status.as_u16(), &*content));
    if let Err(error) = idempotency::settle(&api.database, claim, reply).await {
        tracing::warn!(%error, "a reply was not kept for its {HEADER}");
    }
    Ok(ServiceResponse::new(request, response.set_body(BoxBody::new(content))))
}
