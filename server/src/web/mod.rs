//! The pages: a thin front over the use cases.

mod accounts;
mod administration;
mod catalog;
mod classes;
mod editor;
mod entrance;
mod failure;
mod files;
mod lists;
mod lms;
mod player;
mod proxies;
mod schools;
mod sheets;
mod teaching;
mod visit;

use std::{net::TcpListener, time::Duration};

use actix_web::{
    App, HttpResponse, HttpServer,
    body::BoxBody,
    dev::{ServiceRequest, ServiceResponse},
    http::header,
    middleware::{DefaultHeaders, Next, from_fn},
    web::{self, Data, PayloadConfig, ServiceConfig, get, post},
};
use tokio::{sync::RwLock, time::timeout};

pub use self::visit::{bare_frame, html, origin};
use crate::{error::Error, service::Service};

const LARGEST_FORM: usize = 1 << 20;
const DRAIN_LIMIT: Duration = Duration::from_secs(20);
/// For Ardoise's own pages. What a module wrote is served under [`files::SANDBOX`] instead.
const POLICY: &str = "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

/// Each request in progress holds it for reading; shutting down takes it for writing.
type Door = RwLock<()>;

/// Serves until `stop` completes, then finishes the requests in progress.
pub async fn serve(service: Service, listener: TcpListener, proxies: usize, stop: impl Future) -> std::io::Result<()> {
    let (database, service, door) = (service.database.clone(), Data::new(service), Data::new(Door::new(())));
    let shared_door = door.clone();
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
            .app_data(PayloadConfig::new(LARGEST_FORM))
            .app_data(proxies::Proxies(proxies))
            .wrap(from_fn(admit))
            .wrap(from_fn(failure::explain))
            .wrap(headers)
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

fn routes(site: &mut ServiceConfig) {
    site.service(web::scope("/s/{slug}").configure(school_routes))
        .service(web::scope("/admin").configure(site_routes))
        .configure(crate::api::routes)
        .route("/", get().to(entrance::welcome))
        .route("/language/{code}", get().to(entrance::choose_language))
        .route("/assets/{version}/{name}", get().to(files::asset))
        .route("/healthz", get().to(async || "ok\n"))
        .route("/readyz", get().to(readiness));
}

fn site_routes(site: &mut ServiceConfig) {
    site.configure(entrance_routes)
        .configure(administration::own_routes)
        .route("/schools", post().to(schools::create))
        .service(web::scope("/schools/{school}").configure(administration::managing_routes));
}

fn entrance_routes(scope: &mut ServiceConfig) {
    scope
        .route("", get().to(entrance::add_final_slash))
        .route("/", get().to(entrance::home))
        .route("/sign-in", post().to(entrance::sign_in))
        .route("/sign-out", post().to(entrance::sign_out));
}

fn school_routes(school: &mut ServiceConfig) {
    school
        .service(web::resource(["/wims.cgi", "/wims.cgi/"]).get(player::play).post(player::play))
        .route("/files/{digest}/{path:.+}", get().to(files::of_module))
        // Modules name the library's files relative to `wims.cgi`, whether or not a slash follows it.
        .service(web::resource(["/scripts/{path:.+}", "/wims.cgi/scripts/{path:.+}"]).get(files::of_library))
        .configure(entrance_routes)
        .configure(administration::own_routes)
        .configure(administration::managing_routes)
        .configure(editor::routes)
        .configure(lms::routes)
        .route("/catalog", get().to(catalog::search))
        .service(web::resource("/assign").get(catalog::choose_sheet).post(catalog::assign))
        .configure(teaching::routes)
        .route("/classes", post().to(classes::create))
        .route("/classes/{id}", get().to(classes::show))
        .route("/classes/{id}/students", post().to(classes::add_student))
        .route("/classes/{id}/members", post().to(classes::enrol))
        .route("/classes/{id}/sheets", post().to(classes::add_sheet))
        .route("/sheets/{id}", get().to(sheets::show))
        .route("/sheets/{id}/status", post().to(sheets::set_status))
        .route("/exercises/{id}/remove", post().to(sheets::remove_exercise))
        .route("/exercises/{id}/start", post().to(player::start_exercise));
}

async fn readiness(service: Data<Service>) -> HttpResponse {
    if service.database.is_reachable().await {
        HttpResponse::Ok().body("ready\n")
    } else {
        HttpResponse::ServiceUnavailable().body("the database cannot be reached\n")
    }
}
