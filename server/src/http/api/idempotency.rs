//! `Idempotency-Key`: a write that is sent again gets its first reply, and is not done twice.

use actix_web::{
    HttpResponse,
    body::{self, BoxBody},
    dev::{ServiceRequest, ServiceResponse},
    error::ErrorInternalServerError,
    http::{Method, StatusCode},
    web::Bytes,
};
use uuid::Uuid;

use super::{
    gate::Api,
    problem::{MEDIA_TYPE, Problem},
};
use crate::{
    base::{error::Result, secret::sha256},
    database::{TracedRun, Transaction},
};

pub const HEADER: &str = "Idempotency-Key";
const LONGEST_KEY: usize = 255;
/// A request that has no reply after this long is taken to have died with its server.
const ABANDONED_AFTER_SECONDS: f64 = 30.0;

pub enum Turn {
    /// With the claim under which to keep the reply, if a key was sent.
    Run(Option<TracedRun>),
    Replay(HttpResponse),
}

/// What became of the earlier requests with a key.
enum Earlier {
    /// There was none, or it changed nothing.
    Nothing(TracedRun),
    AnotherRequest,
    Running,
    ReplyLost,
    Answered(i32, Vec<u8>),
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

/// Takes the key, unless an earlier request has it.
async fn claim(api: &Api, key: &str, hash: &[u8]) -> Result<Earlier> {
    let mut transaction = api.begin().await?;
    let abandoned = sqlx::query_scalar!(
        "SELECT claim FROM idempotent_requests WHERE token_id = $1 AND key = $2 AND request_hash = $3 AND status IS NULL
         AND created_at < now() - make_interval(secs => $4) FOR UPDATE SKIP LOCKED",
        api.token,
        key,
        hash,
        ABANDONED_AFTER_SECONDS
    );
    if let Some(abandoned) = abandoned.fetch_optional(&mut *transaction).await?
        && !release(&mut transaction, abandoned).await?
    {
        return Ok(Earlier::ReplyLost);
    }
    let insert = sqlx::query_scalar!(
        "INSERT INTO idempotent_requests (token_id, key, request_hash) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING RETURNING claim",
        api.token,
        key,
        hash
    );
    if let Some(id) = insert.fetch_optional(&mut *transaction).await? {
        transaction.commit().await?;
        return Ok(Earlier::Nothing(TracedRun { school: api.school.id, id }));
    }
    let earlier = sqlx::query!(
        "SELECT request_hash, status, secret AS body FROM idempotent_requests WHERE token_id = $1 AND key = $2",
        api.token,
        key
    );
    Ok(match earlier.fetch_optional(&mut *transaction).await? {
        Some(earlier) if earlier.request_hash != hash => Earlier::AnotherRequest,
        Some(earlier) => earlier.status.map_or(Earlier::Running, |status| Earlier::Answered(status, earlier.body)),
        None => Earlier::Running,
    })
}

/// Frees the key, unless its request has committed something.
async fn release(transaction: &mut Transaction, claim: Uuid) -> Result<bool> {
    let delete = sqlx::query!(
        "DELETE FROM idempotent_requests WHERE claim = $1 AND NOT EXISTS (SELECT FROM idempotent_commits WHERE claim = $1)",
        claim
    );
    Ok(delete.execute(&mut **transaction).await?.rows_affected() == 1)
}

pub async fn finish(api: &Api, claim: TracedRun, response: ServiceResponse) -> actix_web::Result<ServiceResponse> {
    let (request, response) = response.into_parts();
    let (response, content) = response.into_parts();
    let content = body::to_bytes(content).await.map_err(ErrorInternalServerError)?;
    if let Err(error) = keep(api, claim.id, response.status(), &content).await {
        tracing::warn!(%error, "a reply was not kept for its {HEADER}");
    }
    Ok(ServiceResponse::new(request, response.set_body(BoxBody::new(content))))
}

/// A reply that asks to try again frees the key instead.
async fn keep(api: &Api, claim: Uuid, status: StatusCode, content: &[u8]) -> Result<()> {
    let mut transaction = api.begin().await?;
    if status.is_server_error() || status == StatusCode::TOO_MANY_REQUESTS {
        release(&mut transaction, claim).await?;
    } else {
        let status = i32::from(status.as_u16());
        sqlx::query!(
            "UPDATE idempotent_requests SET status = $2, secret = $3 WHERE claim = $1",
            claim,
            status,
            content
        )
        .execute(&mut *transaction)
        .await?;
    }
    Ok(transaction.commit().await?)
}
