//! The REST API: a thin front over the use cases, with the rights of a school's administrator.

mod attempts;
mod classes;
mod description;
mod faults;
mod gate;
mod idempotency;
mod jobs;
mod modules;
mod paging;
mod problem;
mod scores;
mod search;
mod sheets;
mod users;

use actix_web::{
    Route,
    http::Method,
    middleware::from_fn,
    web::{self, PayloadConfig, ServiceConfig},
};
use serde::Deserialize;
use utoipa::{IntoParams, OpenApi};

use self::paging::Paging;
pub use self::problem::MEDIA_TYPE as PROBLEM_MEDIA_TYPE;
use crate::{base::error::Result, platforms::external_ids::Selection};

const BASE: &str = "/api/v1";
const LARGEST_BODY: usize = 64 << 20;

/// The one list from which both the description and the routes are made.
macro_rules! operations {
    ($($module:ident: $($handler:ident)*;)*) => {
        #[derive(OpenApi)]
        #[openapi(paths($($($module::$handler),*),*), components(schemas(problem::Problem)))]
        struct Operations;

        fn handle(route: Route, operation: &str) -> Route {
            match operation {
                $($(stringify!($handler) => route.to($module::$handler),)*)*
                _ => route,
            }
        }
    };
}

operations! {
    users: list_users create_user get_user change_user erase_user;
    classes: list_classes create_class get_class change_class delete_class list_members enrol unenrol;
    modules: search_modules upload_modules get_module change_module get_file put_file delete_file list_data put_record delete_data;
    search: search_exercises;
    sheets: list_sheets create_sheet get_sheet change_sheet delete_sheet add_exercise remove_exercise;
    attempts: start_attempt answer_attempt get_attempt list_attempts hand_in create_launch_link;
    scores: list_scores get_gradebook list_webhooks create_webhook delete_webhook;
    faults: list_faults check_faults_again list_met_faults;
    jobs: regrade_exercise get_job cancel_job;
}

pub fn routes(site: &mut ServiceConfig) {
    let mut scope = web::scope(BASE).app_data(PayloadConfig::new(LARGEST_BODY));
    for (path, operations) in description::paths() {
        let resource = operations.into_iter().fold(web::resource(path), |resource, (method, operation)| {
            let method = Method::from_bytes(method.to_uppercase().as_bytes()).unwrap_or_default();
            resource.route(handle(web::method(method), description::text(&operation["operationId"])))
        });
        scope = scope.service(resource);
    }
    site.route(&format!("{BASE}/openapi.json"), web::get().to(description::document))
        .route(&format!("{BASE}/docs"), web::get().to(description::page))
        .service(scope.wrap(from_fn(gate::admit)));
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct Id {
    id: i64,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Lookup {
    /// Only what has this id in your own system.
    external_id: Option<String>,
}

impl Lookup {
    fn selection(&self, paging: &Paging) -> Result<Selection<'_>> {
        let (after, most) = (paging.after()?, Some(paging.fetched()?));
        Ok(Selection { id: None, external_id: self.external_id.as_deref(), after, most })
    }
}

/// As RFC 3339.
fn instant(moment: crate::base::clock::Moment) -> String {
    jiff::Timestamp::from_second(moment as i64).unwrap_or_default().to_string()
}
