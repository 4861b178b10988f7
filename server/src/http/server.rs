//! The HTTP server: what every request passes through, and how it stops.

use std::{net::TcpListener, time::Duration};

use actix_web::{
    App, HttpServer,
    body::BoxBody,
    dev::{ServiceRequest, ServiceResponse},
    http::header,
    middleware::{DefaultHeaders, Next, from_fn},
    web::{Data, PayloadConfig, ServiceConfig},
};
use tokio::{sync::RwLock, time::timeout};

use super::{api, failure, monitoring, observe, pages, proxies};
use crate::{
    base::error::Error,
    operations::{metrics::Metrics, service::Service},
};

const LARGEST_FORM: usize = 1 << 20;
const DRAIN_LIMIT: Duration = Duration::from_secs(20);
/// For Ardoise's own pages. What a module wrote is served under a sandbox instead.
const POLICY: &str = "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

/// Each request in progress holds it for reading; shutting down takes it for writing.
type Door = RwLock<()>;

/// Every address that Ardoise serves.
pub fn routes(site: &mut ServiceConfig) {
    site.configure(pages::routes).configure(api::routes).configure(monitoring::routes);
}

/// Serves until `stop` completes, then finishes the requests in progress.
pub async fn serve(service: Service, listener: TcpListener, proxies: usize, stop: impl Future) -> std::io::Result<()> {
    let (database, service, door) = (service.database.clone(), Data::new(service), Data::new(Door::new(())));
    let (shared_door, metrics) = (door.clone(), Data::new(Metrics::default()));
    let server = HttpServer::new(move || {
        let headers = DefaultHeaders::new()
            .add((header::CONTENT_SECURITY_POLICY, POLICY))
            .add((header::X_CONTENT_TYPE_OPTIONS, "nosniff"))
            // The player's addresses hold a token.
            .add((header::REFERRER_POLICY, "no-referrer"))
            .add((header::CACHE_CONTROL, "no-store"));
        App::new()
            .app_data(service.clone())
            .app_data(shared_door.clone())
            .app_data(metrics.clone())
            .app_data(PayloadConfig::new(LARGEST_FORM))
            .app_data(proxies::Proxies(proxies))
            .wrap(from_fn(admit))
            .wrap(from_fn(failure::explain))
            .wrap(headers)
            .wrap(from_fn(observe::observe))
            .configure(routes)
    });
    let mut server = server.listen(listener)?.tcp_nodelay(true).disable_signals().shutdown_timeout(1).run();
    let handle = server.handle();
    let drain = async {
        stop.await;
        // A database connection dies with the worker that opened it, even while another worker is
        // using it. So no worker stops until every request is done.
        let closed = timeout(DRAIN_LIMIT, door.write()).await;
        timeout(Duration::from_secs(1), database.close()).await.ok();
        closed
    };
    tokio::select! {
        failure = &mut server => failure,
        _closed = drain => tokio::join!(server, handle.stop(true)).0,
    }
}

async fn admit(door: Data<Door>, request: ServiceRequest, next: Next<BoxBody>) -> actix_web::Result<ServiceResponse> {
    match door.try_read() {
        Ok(_inside) => next.call(request).await,
        Err(_) => Ok(request.error_response(Error::Busy)),
    }
}
