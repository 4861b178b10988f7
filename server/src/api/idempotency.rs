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
use crate::{error::Result, secret::sha256};

pub const HEADER: &str = "Idempotency-Key";
const LONGEST_KEY: usize = 255;

pub enum Turn {
    /// With the key under which to keep the reply, if one was sent.
    Run(Option<String>),
    Replay(HttpResponse),
}

struct Earlier {
    request_hash: Vec<u8>,
    status: Option<i32>,
    body: Vec<u8>,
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
    match claim(api, &key, &hash).await? {
        None => Ok(Turn::Run(Some(key))),
        Some(earlier) if earlier.request_hash != hash => {
            Err(Problem::new(StatusCode::UNPROCESSABLE_ENTITY, format!("This {HEADER} was used for another request.")))
        }
        Some(Earlier { status: None, .. }) => {
            Err(Problem::new(StatusCode::CONFLICT, format!("The first request with this {HEADER} has not finished."))
                .retry_after(1))
        }
        Some(Earlier { status: Some(status), body, .. }) => {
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

/// Takes the key, or gives the request that has it.
async fn claim(api: &Api, key: &str, hash: &[u8]) -> Result<Option<Earlier>> {
    let mut transaction = api.begin().await?;
    let insert = sqlx::query!(
        "INSERT INTO idempotent_requests (token_id, key, request_hash) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
        api.token,
        key,
        hash
    );
    if insert.execute(&mut *transaction).await?.rows_affected() == 1 {
        transaction.commit().await?;
        return Ok(None);
    }
    let earlier = sqlx::query_as!(
        Earlier,
        "SELECT request_hash, status, secret AS body FROM idempotent_requests WHERE token_id = $1 AND key = $2",
        api.token,
        key
    );
    Ok(Some(earlier.fetch_one(&mut *transaction).await?))
}

pub async fn finish(api: &Api, key: &str, response: ServiceResponse) -> actix_web::Result<ServiceResponse> {
    let (request, response) = response.into_parts();
    let (response, content) = response.into_parts();
    let content = body::to_bytes(content).await.map_err(ErrorInternalServerError)?;
    if let Err(error) = keep(api, key, response.status(), &content).await {
        tracing::warn!(%error, "a reply was not kept for its {HEADER}");
    }
    Ok(ServiceResponse::new(request, response.set_body(BoxBody::new(content))))
}

/// A reply that asks to try again frees the key instead.
async fn keep(api: &Api, key: &str, status: StatusCode, content: &[u8]) -> Result<()> {
    let mut transaction = api.begin().await?;
    let query = if status.is_server_error() || status == StatusCode::TOO_MANY_REQUESTS {
        sqlx::query!("DELETE FROM idempotent_requests WHERE token_id = $1 AND key = $2", api.token, key)
    } else {
        sqlx::query!(
            "UPDATE idempotent_requests SET status = $3, secret = $4 WHERE token_id = $1 AND key = $2",
            api.token,
            key,
            i32::from(status.as_u16()),
            content
        )
    };
    query.execute(&mut *transaction).await?;
    Ok(transaction.commit().await?)
}
