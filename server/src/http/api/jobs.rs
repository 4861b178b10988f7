//! Work that outlasts its request.

use actix_web::{
    HttpResponse,
    web::{Json, Path},
};
use ardoise_messages::Language;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Id, gate::Api};
use crate::{
    base::error::{Error, Result},
    jobs::tasks::{self, Failure, Status},
    teaching::attempts::regrade::{self, Planning, Regraded, Regrading},
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewRegrade {
    /// Whether an attempt that would now score less keeps its score. True by default.
    keeps_higher: Option<bool>,
    /// Whether to regrade also the attempts whose statement would change. False by default.
    includes_differing: Option<bool>,
}

#[derive(Serialize, ToSchema)]
pub struct Job {
    id: i64,
    status: Status,
    /// How many attempts have been replayed, out of how many.
    done: i32,
    total: i32,
    /// Once it is done, how many scores changed.
    changed: Option<usize>,
    /// Why it failed.
    error: Option<String>,
}

async fn describe(api: &Api, id: i64) -> Result<Job> {
    let task = tasks::find(&api.database, &api.caller, id).await?;
    let mut job = Job { id, status: task.status, done: task.done, total: task.total, changed: None, error: None };
    match task.status {
        Status::Waiting => {}
        Status::Done => {
            job.changed = Some(tasks::output::<Regraded>(&api.database, &api.caller, &task, false).await?.changed)
        }
        Status::Failed => {
            let failure: Failure = tasks::output(&api.database, &api.caller, &task, false).await?;
            job.error = Some(failure.text(Language::English));
        }
    }
    Ok(job)
}

/// Start marking an exercise's attempts again with its module's current version, to which an exam's item then moves.
#[utoipa::path(post, path = "/exercises/{id}/regrades", params(Id), request_body = NewRegrade,
    responses((status = 202, body = Job)))]
pub async fn regrade_exercise(api: Api, path: Path<Id>, new: Json<NewRegrade>) -> Result<HttpResponse> {
    let task = Regrading {
        planning: Planning { exercise: path.id, module: String::new() },
        version: None,
        keeps_higher: new.keeps_higher.unwrap_or(true),
        includes_differing: new.includes_differing.unwrap_or(false),
    };
    let id = regrade::start_applying(&api.database, &api.caller, &task).await?;
    api.service.worker.wake();
    Ok(HttpResponse::Accepted().json(describe(&api, id).await?))
}

/// Read how far a job is. It is kept for a day.
#[utoipa::path(get, path = "/jobs/{id}", params(Id), responses((status = 200, body = Job)))]
pub async fn get_job(api: Api, path: Path<Id>) -> Result<Json<Job>> {
    describe(&api, path.id).await.map(Json)
}

/// Cancel a job that has not ended. It then changes nothing.
#[utoipa::path(delete, path = "/jobs/{id}", params(Id), responses((status = 204)))]
pub async fn cancel_job(api: Api, path: Path<Id>) -> Result<HttpResponse> {
    let task = tasks::find(&api.database, &api.caller, path.id).await?;
    if !tasks::cancel(&api.database, &api.caller, &task).await? {
        return Err(Error::invalid("", "error-job-ended", ""));
    }
    Ok(HttpResponse::NoContent().finish())
}
