//! The pages of classes, sheets, exams and grades.

mod forms;
pub mod listing;
mod members;
mod settings;

use actix_web::web::{ServiceConfig, get, post, resource};

pub fn routes(school: &mut ServiceConfig) {
    school
        .service(resource("/join").get(members::join_page).post(members::join))
        .service(resource("/time-zone").get(settings::zone_page).post(settings::set_zone))
        .service(resource("/classes/{id}/settings").get(settings::show).post(settings::change))
        .route("/classes/{id}/teachers", post().to(settings::add_teacher))
        .route("/classes/{id}/delete", post().to(settings::delete))
        .route("/classes/{id}/code", post().to(members::set_join_code))
        .route("/classes/{id}/roster", get().to(members::roster_page))
        .route("/classes/{id}/roster", post().to(members::preview))
        .route("/classes/{id}/roster/import", post().to(members::import))
        .route("/classes/{id}/slips", post().to(members::renew_slips))
        .route("/classes/{id}/members/{member}/remove", post().to(members::remove));
}
