//! The pages: a thin front over the use cases.

mod accounts;
mod administration;
mod catalog;
mod classes;
mod editor;
mod entrance;
mod faults;
mod files;
mod forms;
mod jobs;
mod lists;
mod mail;
pub(super) mod platforms;
mod player;
mod schools;
mod sheets;
mod teaching;
mod trust;
mod visit;

use actix_web::web::{self, ServiceConfig, get, post};

pub fn routes(site: &mut ServiceConfig) {
    site.service(web::scope("/s/{slug}").configure(school_routes))
        .service(web::scope("/admin").configure(site_routes))
        .route("/", get().to(entrance::welcome))
        .route("/language/{code}", get().to(entrance::choose_language))
        .route("/assets/{version}/{name}", get().to(files::asset));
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
        // In WIMS these two folders lie beside the library. A school that wants them puts them in it.
        .service(web::resource(["/{path:(gifs|java)/.+}", "/wims.cgi/{path:(gifs|java)/.+}"]).get(files::of_library))
        .service(web::resource(["/{path:modules/data/.+}", "/wims.cgi/{path:modules/data/.+}"]).get(files::of_library))
        .configure(entrance_routes)
        .configure(administration::own_routes)
        .configure(administration::managing_routes)
        .configure(editor::routes)
        .configure(jobs::routes)
        .configure(platforms::routes)
        .route("/catalog", get().to(catalog::search))
        .service(web::resource("/catalog/faults").get(faults::report).post(faults::check_again))
        .service(web::resource("/assign").get(catalog::choose_sheet).post(catalog::assign))
        .configure(teaching::routes)
        .route("/classes", post().to(classes::create))
        .route("/classes/{id}", get().to(classes::show))
        .route("/classes/{id}/students", post().to(classes::add_student))
        .route("/classes/{id}/members", post().to(classes::enrol))
        .route("/classes/{id}/sheets", post().to(classes::add_sheet))
        .route("/sheets/{id}", get().to(sheets::show))
        .route("/sheets/{id}/status", post().to(sheets::set_status))
        .route("/sheets/{id}/faults", post().to(faults::dismiss))
        .route("/exercises/{id}/remove", post().to(sheets::remove_exercise))
        .route("/exercises/{id}/start", post().to(player::start_exercise));
}
