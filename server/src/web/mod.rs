//! The pages: a thin front over the use cases.

mod accounts;
mod catalog;
mod classes;
mod entrance;
mod failure;
mod files;
mod player;
mod schools;
mod sheets;
mod visit;

use std::net::TcpListener;

use actix_web::{
    App, HttpResponse, HttpServer,
    dev::Server,
    http::header,
    middleware::{DefaultHeaders, from_fn},
    web::{self, Data, PayloadConfig, ServiceConfig, get, post},
};

use crate::service::Service;

const LARGEST_FORM: usize = 1 << 20;
const SECONDS_TO_DRAIN: u64 = 15;
/// For Ardoise's own pages. What a module wrote is served under [`files::SANDBOX`] instead.
const POLICY: &str = "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

pub fn serve(service: Service, listener: TcpListener) -> std::io::Result<Server> {
    let service = Data::new(service);
    let server = HttpServer::new(move || {
        let headers = DefaultHeaders::new()
            .add((header::CONTENT_SECURITY_POLICY, POLICY))
            .add((header::X_CONTENT_TYPE_OPTIONS, "nosniff"))
            // The player's addresses hold a token.
            .add((header::REFERRER_POLICY, "no-referrer"))
            .add((header::CACHE_CONTROL, "no-store"));
        App::new()
            .app_data(service.clone())
            .app_data(PayloadConfig::new(LARGEST_FORM))
            .wrap(from_fn(failure::explain))
            .wrap(headers)
            .configure(routes)
    });
    Ok(server.listen(listener)?.tcp_nodelay(true).disable_signals().shutdown_timeout(SECONDS_TO_DRAIN).run())
}

fn routes(site: &mut ServiceConfig) {
    site.service(web::scope("/s/{slug}").configure(school_routes))
        .service(web::scope("/admin").configure(entrance_routes).route("/schools", post().to(schools::create)))
        .route("/", get().to(entrance::welcome))
        .route("/language/{code}", get().to(entrance::choose_language))
        .route("/assets/{version}/{name}", get().to(files::asset))
        .route("/healthz", get().to(async || "ok\n"))
        .route("/readyz", get().to(readiness));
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
        .service(web::resource("/accounts").get(accounts::list).post(accounts::create))
        .route("/catalog", get().to(catalog::search))
        .service(web::resource("/assign").get(catalog::choose_sheet).post(catalog::assign))
        .route("/classes", post().to(classes::create))
        .route("/classes/{id}", get().to(classes::show))
        .route("/classes/{id}/scores", get().to(classes::gradebook))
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
