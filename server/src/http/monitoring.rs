//! The addresses that monitoring reads.

use actix_web::{
    HttpRequest, HttpResponse,
    http::header,
    web::{Data, ServiceConfig, get},
};

use crate::{
    base::{error::Result, secret::sha256},
    operations::{metrics::Metrics, service::Service},
};

const TOKEN_VARIABLE: &str = "ARDOISE_METRICS_TOKEN";

pub fn routes(site: &mut ServiceConfig) {
    site.route("/healthz", get().to(async || "ok\n"))
        .route("/metrics", get().to(metrics))
        .route("/readyz", get().to(readiness));
}

async fn readiness(service: Data<Service>) -> HttpResponse {
    if service.database.takes_writes().await {
        HttpResponse::Ok().body("ready\n")
    } else {
        HttpResponse::ServiceUnavailable().body("the database cannot be reached\n")
    }
}

/// It goes by a token, since behind a proxy every request seems to come from this machine.
async fn metrics(service: Data<Service>, metrics: Data<Metrics>, request: HttpRequest) -> Result<HttpResponse> {
    let expected = std::env::var(TOKEN_VARIABLE).unwrap_or_default();
    let sent = request.headers().get(header::AUTHORIZATION).and_then(|value| value.as_bytes().strip_prefix(b"Bearer "));
    // Comparing hashes takes a time that tells nothing of the token.
    if expected.is_empty() || sent.map(sha256) != Some(sha256(expected.as_bytes())) {
        let refusal = format!("send the server's {TOKEN_VARIABLE} as `Authorization: Bearer`\n");
        return Ok(HttpResponse::Unauthorized().insert_header((header::WWW_AUTHENTICATE, "Bearer")).body(refusal));
    }
    let report = metrics.report(&service.database).await?;
    Ok(HttpResponse::Ok().content_type("application/openmetrics-text; version=1.0.0; charset=utf-8").body(report))
}
