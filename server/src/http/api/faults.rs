//! Faults: those found in the school's modules, and those that students met.

use actix_web::{
    HttpResponse,
    web::{Json, Path},
};
use serde::Serialize;
use utoipa::ToSchema;

use super::{Id, gate::Api, instant};
use crate::{
    base::error::Result,
    content::catalog::faults::{self, FaultReport},
    teaching::attempts::met_faults,
};

/// The latest fault that one student met in one exercise.
#[derive(Serialize, ToSchema)]
pub struct MetFault {
    exercise_id: i64,
    user_id: i64,
    seed: i64,
    cause: String,
    /// How many they have met in this exercise.
    times: i32,
    #[schema(format = DateTime)]
    met_at: String,
}

/// List the exercises that failed when they were drawn, after their import or their last change.
#[utoipa::path(get, path = "/faults", responses((status = 200, body = FaultReport)))]
pub async fn list_faults(api: Api) -> Result<Json<FaultReport>> {
    Ok(Json(faults::report(&api.database, &api.caller).await?))
}

/// Check the faulty modules again, as after installing a program.
#[utoipa::path(post, path = "/faults/checks", responses((status = 204)))]
pub async fn check_faults_again(api: Api) -> Result<HttpResponse> {
    faults::check_again(&api.database, &api.caller).await?;
    Ok(HttpResponse::NoContent().finish())
}

/// List the 200 latest faults that students met on a sheet.
#[utoipa::path(get, path = "/sheets/{id}/faults", params(Id), responses((status = 200, body = Vec<MetFault>)))]
pub async fn list_met_faults(api: Api, path: Path<Id>) -> Result<Json<Vec<MetFault>>> {
    let met = met_faults::of_sheet(&api.database, &api.caller, path.id).await?.into_iter().map(|met| MetFault {
        exercise_id: met.exercise,
        user_id: met.student,
        seed: met.seed,
        cause: met.cause,
        times: met.times,
        met_at: instant(met.met_at),
    });
    Ok(Json(met.collect()))
}
