//! The pages that concern learning platforms: those that set them up, and those that they open.

mod embedded;
mod entry;
mod settings;

use actix_web::web::{PayloadConfig, ServiceConfig, get, post, resource};

pub use self::{embedded::POLICY as FRAMED_POLICY, entry::intercept};

const LARGEST_BACKUP: usize = 64 << 20;

pub fn routes(school: &mut ServiceConfig) {
    school
        .service(resource("/platforms").get(settings::show).post(settings::change))
        .service(resource("/platforms/import").app_data(PayloadConfig::new(LARGEST_BACKUP)).post(settings::import))
        .service(resource("/lti/login").get(entry::login).post(entry::login))
        .route("/lti/launch", post().to(entry::launch))
        .route("/lti/keys", get().to(entry::keys))
        .route("/desk", post().to(embedded::act));
}

/// Whether a failure at this path may have to be read in a platform's frame.
pub fn may_be_framed(path: &str) -> bool {
    matches!(path.split('/').nth(3), Some("lti" | "desk" | "wims.cgi"))
}
