//! The pages of classes, sheets, exams and grades.

mod attempts;
mod grades;
pub mod members;
pub mod papers;
pub mod regrade;
mod settings;
pub mod student;
mod terms;

use actix_web::web::{ServiceConfig, get, post, resource};

use super::{player, sheets};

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
        .route("/classes/{id}/members/{member}/remove", post().to(members::remove))
        .service(resource("/classes/{id}/members/{member}").get(grades::record).post(grades::accommodate))
        .route("/classes/{id}/members/{member}/extension", post().to(grades::extend))
        .route("/classes/{id}/scores", get().to(grades::gradebook))
        .route("/classes/{id}/scores.{format}", get().to(grades::export_class))
        .route("/classes/{id}/live", get().to(grades::live))
        .route("/classes/{id}/assessments", post().to(grades::add_assessment))
        .service(resource("/assessments/{id}").get(grades::assessment).post(grades::enter_marks))
        .route("/assessments/{id}/delete", post().to(grades::delete_assessment))
        .service(resource("/sheets/{id}/settings").get(terms::show).post(terms::change))
        .service(resource("/sheets/{id}/group").get(terms::group_page).post(terms::set_group))
        .route("/sheets/{id}/delete", post().to(terms::delete))
        .route("/sheets/{id}/answers", post().to(sheets::release_answers))
        .route("/sheets/{id}/copy", post().to(sheets::copy_exercise))
        .route("/sheets/{id}/scores.{format}", get().to(grades::export_sheet))
        .route("/sheets/{id}/print", get().to(papers::print))
        .route("/sheets/{id}/suspension", post().to(student::suspend))
        .route("/sheets/{id}/hand-in", post().to(student::hand_in))
        .route("/exercises/{id}", get().to(attempts::results))
        .service(resource("/exercises/{id}/settings").get(terms::exercise_page).post(terms::change_exercise))
        .service(resource("/exercises/{id}/regrade").get(regrade::plan).post(regrade::apply))
        .route("/attempts/{id}", get().to(attempts::show))
        .route("/attempts/{id}/pages/{number}", get().to(attempts::stored_page))
        .route("/attempts/{id}/score", post().to(attempts::override_score))
        .route("/attempts/{id}/resume", post().to(player::resume))
        .route("/drafts", post().to(player::keep_draft));
}
