//! Gives each request an id, which its log entries and its reply carry, and measures it.

use std::time::Instant;

use actix_web::{
    body::MessageBody,
    dev::{ServiceRequest, ServiceResponse},
    http::header::{HeaderName, HeaderValue},
    middleware::Next,
    web::Data,
};
use tracing::Instrument;

use super::proxies::Proxies;
use crate::{base::secret, operations::metrics::Metrics};

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
/// The log would take a longer one for a secret.
const LONGEST_ID: usize = secret::DIGITS - 1;

pub async fn observe(
    metrics: Data<Metrics>,
    request: ServiceRequest,
    next: Next<impl MessageBody>,
) -> actix_web::Result<ServiceResponse<impl MessageBody>> {
    let (start, front) = (Instant::now(), front_of(request.path()));
    let id = id_from_proxy(&request).map_or_else(|| format!("{:016x}", rand::random::<u64>()), str::to_owned);
    // At this level, so that it is there for whatever is logged.
    let span = tracing::error_span!("request", id);
    let answer = async {
        let mut response = next.call(request).await?;
        let (status, time, request) = (response.status().as_u16(), start.elapsed(), response.request());
        metrics.note_request(front, status, time);
        // The query is left out: it holds tokens and answers.
        tracing::debug!(method = %request.method(), path = request.path(), status, seconds = time.as_secs_f64(), "answered");
        if let Ok(id) = HeaderValue::try_from(id) {
            response.headers_mut().insert(REQUEST_ID, id);
        }
        Ok(response)
    };
    answer.instrument(span).await
}

fn id_from_proxy(request: &ServiceRequest) -> Option<&str> {
    request.app_data::<Proxies>().filter(|Proxies(count)| *count > 0)?;
    let id = request.headers().get(REQUEST_ID)?.to_str().ok()?;
    let id = id.get(..LONGEST_ID).unwrap_or(id);
    (!id.is_empty() && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')).then_some(id)
}

fn front_of(path: &str) -> &'static str {
    let mut segments = path.split('/').skip(1);
    match (segments.next(), segments.nth(1)) {
        (Some("s"), Some("wims.cgi")) => "modules",
        (Some("s"), Some("files" | "scripts")) | (Some("assets"), _) => "files",
        (Some("api"), _) => "api",
        (Some("healthz" | "readyz" | "metrics"), _) => "monitoring",
        _ => "pages",
    }
}
