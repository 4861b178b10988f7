//! Marking an exercise's attempts again: what that would do, and doing it.

use actix_web::HttpResponse;
use ardoise_admin_ui::pages::{Named, teaching as pages};
use serde::Deserialize;

use crate::{
    base::error::Result,
    http::pages::{classes::person, jobs, visit::Visit},
    jobs::tasks::{self, Summary},
    teaching::{
        attempts::regrade::{self, Plan, Planning, Regraded, Regrading, Replay},
        classes::exercises,
    },
};

#[derive(Deserialize)]
struct RegradeForm {
    module: String,
    version: i64,
    keeps_higher: bool,
    includes_differing: bool,
}

pub async fn plan(visit: Visit) -> Result<HttpResponse> {
    let task = Planning { exercise: visit.id()?, module: visit.form::<RegradeForm>()?.module };
    let task = regrade::start_planning(&visit.service.database, visit.caller()?, &task).await?;
    jobs::await_briefly(visit, task, "").await
}

pub async fn show_plan(visit: &Visit, task: &Summary) -> Result<HttpResponse> {
    let (database, caller, exercise) = (&visit.service.database, visit.caller()?, task.task::<Planning>()?.exercise);
    // The caller may have left the class since.
    exercises::sheet_of(database, caller, exercise).await?;
    let plan: Plan = tasks::output(database, caller, task, false).await?;
    let rows = plan.outcomes.into_iter().map(|outcome| {
        let (new_score, flag, fault) = match outcome.replay {
            Replay::Scored { score, statement_differs } => (Some(score), statement_differs.then_some("differs"), None),
            Replay::Unfinished => (None, Some("unfinished"), None),
            Replay::Faulty(fault) => (None, Some("faulty"), Some(fault)),
            Replay::SetByHand => (None, Some("by-hand"), None),
        };
        let (attempt, student) = (outcome.attempt.to_string(), person(&outcome.student));
        pages::RegradeRow { attempt, student, old_score: outcome.old_score, new_score, flag, fault }
    });
    let (unchanged, rows): (Vec<_>, Vec<_>) =
        rows.partition(|row| row.new_score == Some(row.old_score) && row.flag.is_none());
    let gains = rows.iter().filter(|row| row.gain() > 0.0).count();
    let losses = rows.iter().filter(|row| row.gain() < 0.0).count();
    let path = format!("/jobs/{}", task.id);
    let (rows, pager) = visit.select(&path, rows, |row| format!("{} {}", row.student.name, row.student.login));
    visit.page(&pages::Regrade {
        frame: visit.frame(),
        exercise: Named { id: exercise, name: plan.exercise },
        version: plan.version,
        module: plan.module,
        modules: plan.modules,
        moves: plan.moves,
        unchanged: unchanged.len(),
        gains,
        losses,
        rows,
        pager,
    })
}

pub async fn apply(visit: Visit) -> Result<HttpResponse> {
    let RegradeForm { module, version, keeps_higher, includes_differing } = visit.form()?;
    let planning = Planning { exercise: visit.id()?, module };
    let task = Regrading { planning, version: Some(version), keeps_higher, includes_differing };
    let task = regrade::start_applying(&visit.service.database, visit.caller()?, &task).await?;
    jobs::await_briefly(visit, task, "").await
}

pub async fn show_results(visit: &Visit, task: &Summary) -> Result<HttpResponse> {
    tasks::output::<Regraded>(&visit.service.database, visit.caller()?, task, false).await?;
    visit.go_to(&format!("/exercises/{}", task.task::<Regrading>()?.planning.exercise))
}
