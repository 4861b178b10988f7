//! Waiting for a task, and showing what it made.

use std::time::{Duration, Instant};

use actix_web::{
    HttpResponse,
    http::StatusCode,
    web::{ServiceConfig, get, post},
};
use ardoise_admin_ui::pages;

use super::{
    teaching::{members, papers, regrade},
    visit::Visit,
};
use crate::{
    base::error::Result,
    http::rendering::{html, language_of},
    jobs::{
        Kind,
        tasks::{self, Failure, Status, Summary},
    },
    teaching::{
        attempts::{
            paper::Printing,
            regrade::{Planning, Regrading},
        },
        classes::{enrolment::Import, slips::Renewing},
    },
};

/// A task that ends this soon is answered in the request that asked for it.
const PATIENCE: Duration = Duration::from_secs(3);
const LOOK_EVERY: Duration = Duration::from_millis(50);

pub fn routes(school: &mut ServiceConfig) {
    school
        .route("/jobs/{id}", get().to(show))
        .route("/jobs/{id}/progress", get().to(progress))
        .route("/jobs/{id}/cancel", post().to(cancel));
}

/// Answers the request that has just queued a task. `query` is for the page of its output.
pub async fn await_briefly(visit: Visit, id: i64, query: &str) -> Result<HttpResponse> {
    visit.service.worker.wake();
    let started = Instant::now();
    while started.elapsed() < PATIENCE {
        tokio::time::sleep(LOOK_EVERY).await;
        let task = tasks::find(&visit.service.database, visit.caller()?, id).await?;
        if task.status != Status::Waiting {
            return page(visit, task).await;
        }
    }
    visit.go_to(&format!("/jobs/{id}{query}"))
}

async fn find(visit: &Visit) -> Result<Summary> {
    tasks::find(&visit.service.database, visit.caller()?, visit.id()?).await
}

async fn show(visit: Visit) -> Result<HttpResponse> {
    let task = find(&visit).await?;
    page(visit, task).await
}

async fn page(visit: Visit, task: Summary) -> Result<HttpResponse> {
    let waiting = |failure| -> Result<pages::JobPage> {
        Ok(pages::JobPage { frame: visit.frame(), job: row(&task), origin: origin(&task)?, failure })
    };
    match (task.status, task.kind) {
        (Status::Failed, _) => {
            let failure: Failure = tasks::output(&visit.service.database, visit.caller()?, &task, false).await?;
            html(StatusCode::UNPROCESSABLE_ENTITY, &waiting(Some(failure.text(language_of(&visit.request))))?)
        }
        (Status::Waiting, _) | (_, Kind::Mail | Kind::Grade | Kind::Check) => {
            html(StatusCode::ACCEPTED, &waiting(None)?)
        }
        (Status::Done, Kind::Printing) => papers::show(&visit, &task).await,
        (Status::Done, Kind::RegradePlan) => regrade::show_plan(&visit, &task).await,
        (Status::Done, Kind::Regrade) => regrade::show_results(&visit, &task).await,
        (Status::Done, Kind::ClassList | Kind::Slips) => members::show_slips(&visit, &task).await,
    }
}

pub fn row(task: &Summary) -> pages::JobRow {
    let title = match task.kind {
        Kind::Printing => "job-printing",
        Kind::RegradePlan => "job-regrade-plan",
        Kind::Regrade => "job-regrade",
        Kind::ClassList => "job-class-list",
        Kind::Slips | Kind::Mail | Kind::Grade | Kind::Check => "job-slips",
    };
    pages::JobRow { id: task.id, title, has_ended: task.status != Status::Waiting, done: task.done, total: task.total }
}

/// The page that the task was asked from.
fn origin(task: &Summary) -> Result<String> {
    Ok(match task.kind {
        Kind::Printing => format!("/sheets/{}", task.task::<Printing>()?.sheet),
        Kind::RegradePlan => format!("/exercises/{}", task.task::<Planning>()?.exercise),
        Kind::Regrade => format!("/exercises/{}", task.task::<Regrading>()?.planning.exercise),
        Kind::ClassList => format!("/classes/{}", task.task::<Import>()?.class),
        Kind::Slips => format!("/classes/{}", task.task::<Renewing>()?.class),
        Kind::Mail | Kind::Grade | Kind::Check => "/".to_owned(),
    })
}

/// For the page's script, which must not use up an output that is shown once.
async fn progress(visit: Visit) -> Result<HttpResponse> {
    let Summary { status, done, total, .. } = find(&visit).await?;
    Ok(HttpResponse::Ok().json(serde_json::json!({ "status": status, "done": done, "total": total })))
}

async fn cancel(visit: Visit) -> Result<HttpResponse> {
    let task = find(&visit).await?;
    let is_cancelled = tasks::cancel(&visit.service.database, visit.caller()?, &task).await?;
    visit.go_to(&if is_cancelled { origin(&task)? } else { format!("/jobs/{}", task.id) })
}
