//! Looking into attempts: one at a time, or all those of an exercise.

use actix_web::{HttpResponse, http::header};
use ardoise_admin_ui::{
    Template,
    pages::{Named, teaching as pages},
};
use serde::Deserialize;

use super::terms::titled;
use crate::{
    base::{
        error::{Error, Result},
        input,
    },
    http::{
        pages::{classes::person, player::player, visit::Visit},
        rendering::language_of,
    },
    teaching::{
        attempts::{
            Context, Delivery, PageReply,
            regrade::{self, Choice, Replay},
            review::{self, Filter},
        },
        classes::Class,
        grades::insight::{self, DURATIONS},
    },
};

/// The author's markup, which can draw itself but send nothing.
const FOR_READING: &str = "sandbox allow-scripts";

pub async fn attempt_list(visit: &Visit, class: &Class, path: &str, filter: Filter) -> Result<pages::AttemptList> {
    let all = review::list(&visit.service.database, visit.caller()?, class.id, filter).await?;
    let (found, pager) = visit.select(path, all, |own| format!("{} {} {}", own.student, own.sheet, own.exercise));
    let rows = found.into_iter().map(|attempt| pages::AttemptRow {
        id: attempt.id.to_string(),
        student: attempt.student,
        sheet: attempt.sheet,
        exercise: attempt.exercise,
        date: class.clock.display(attempt.started_at, language_of(&visit.request)),
        score: attempt.score,
        counted: attempt.counted,
        comment: attempt.comment,
    });
    Ok(pages::AttemptList { rows: rows.collect(), pager })
}

#[derive(Deserialize)]
struct StepForm {
    step: Option<i32>,
}

pub async fn show(visit: Visit) -> Result<HttpResponse> {
    let form: StepForm = visit.form()?;
    let review::Review { subject, steps, changes } =
        review::open(&visit.service.database, visit.caller()?, visit.segment("id")?).await?;
    let (clock, language) = (&subject.class.clock, language_of(&visit.request));
    let last = steps.last().map_or(0, |step| step.number);
    let steps = steps.into_iter().map(|step| pages::StepRow {
        number: step.number,
        time: clock.time_of_day(step.sent_at),
        command: step.command,
        typed: step.typed,
    });
    let changes = changes.into_iter().map(|change| pages::ChangeRow {
        old_score: change.old_score,
        new_score: change.new_score,
        by_hand: change.by_hand,
        comment: change.comment,
        author: change.author,
        date: clock.display(change.changed_at, language),
    });
    visit.page(&pages::Attempt {
        frame: visit.frame(),
        id: visit.segment::<uuid::Uuid>("id")?.to_string(),
        teaches: subject.class.taught,
        sheet: titled(&subject.sheet),
        exercise: subject.sheet.exercise(subject.exercise).map(|exercise| exercise.title.clone()).unwrap_or_default(),
        student: subject.student.name(),
        date: clock.display(subject.started_at, language),
        score: subject.score,
        counted: subject.counted,
        shown: form.step.unwrap_or(last),
        steps: steps.collect(),
        changes: changes.collect(),
    })
}

pub async fn stored_page(visit: Visit) -> Result<HttpResponse> {
    let (page, typed) =
        review::page(&visit.service.database, visit.caller()?, visit.segment("id")?, visit.segment("number")?).await?;
    let mut response = HttpResponse::Ok();
    response.insert_header((header::CONTENT_SECURITY_POLICY, FOR_READING));
    if !matches!(page.delivery, Delivery::Markup) {
        return Ok(response.content_type("text/plain; charset=utf-8").body(page.body));
    }
    let context = Context { draft: Some(input::encode_query(&typed)), ..Context::default() };
    let reply = PageReply { page, context, counted: false, is_withheld: false };
    let mut page = player(&visit.school, &visit.request, &reply);
    page.is_framed = true;
    Ok(response.content_type("text/html; charset=utf-8").body(page.render().map_err(Error::internal)?))
}

#[derive(Deserialize)]
struct ScoreForm<'a> {
    score: f64,
    comment: &'a str,
}

pub async fn override_score(visit: Visit) -> Result<HttpResponse> {
    let form: ScoreForm = visit.form()?;
    let id = visit.segment("id")?;
    match review::override_score(&visit.service.database, visit.caller()?, id, form.score, form.comment).await {
        Ok(()) => visit.go_to(&format!("/attempts/{id}")),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

pub async fn results(visit: Visit) -> Result<HttpResponse> {
    let found = insight::of_exercise(&visit.service.database, visit.caller()?, visit.id()?).await?;
    let filter = Filter { exercise: Some(found.exercise.id), ..Filter::default() };
    let bound = |seconds: f64| if seconds < 60.0 { format!("{seconds} s") } else { format!("{} min", seconds / 60.0) };
    let longest = DURATIONS.last().map(|last| format!("≥ {}", bound(*last)));
    let durations = DURATIONS.iter().map(|seconds| format!("< {}", bound(*seconds))).chain(longest);
    let mistakes = found.mistakes.into_iter().map(|mistake| pages::MistakeRow {
        answer: mistake.answer,
        times: mistake.times,
        students: mistake.students,
        example: mistake.example.to_string(),
    });
    visit.page(&pages::ExerciseResults {
        frame: visit.frame(),
        attempts: attempt_list(&visit, &found.class, &format!("/exercises/{}", found.exercise.id), filter).await?,
        sheet: titled(&found.sheet),
        exercise: Named { id: found.exercise.id, name: found.exercise.title },
        draws: found.draws,
        finished: found.scores.iter().sum(),
        mean_score: found.mean_score,
        median_seconds: found.median_seconds.map(|seconds| seconds as u64),
        scores: pages::Chart((0..=10).map(|score: u8| score.to_string()).zip(found.scores).collect()),
        durations: pages::Chart(durations.zip(found.durations).collect()),
        mistakes: mistakes.collect(),
    })
}

#[derive(Deserialize)]
struct RegradeForm<'a> {
    module: &'a str,
    version: i64,
    keeps_higher: bool,
    includes_differing: bool,
}

pub async fn dry_run(visit: Visit) -> Result<HttpResponse> {
    let form: RegradeForm = visit.form()?;
    let plan = regrade::plan(&visit.service.runner, &visit.school, visit.caller()?, visit.id()?, form.module).await?;
    let moves = plan.moves();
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
    let path = format!("/exercises/{}/regrade", plan.exercise.id);
    let (rows, pager) = visit.select(&path, rows, |row| format!("{} {}", row.student.name, row.student.login));
    visit.page(&pages::Regrade {
        frame: visit.frame(),
        exercise: Named { id: plan.exercise.id, name: plan.exercise.title },
        version: plan.edition.version_id,
        module: plan.edition.address.clone(),
        modules: [plan.exercise.module].into_iter().chain(plan.copies).collect(),
        moves,
        unchanged: unchanged.len(),
        gains,
        losses,
        rows,
        pager,
    })
}

pub async fn regrade(visit: Visit) -> Result<HttpResponse> {
    let form: RegradeForm = visit.form()?;
    let choice = Choice {
        version: Some(form.version),
        keeps_higher: form.keeps_higher,
        includes_differing: form.includes_differing,
    };
    match regrade::apply(&visit.service.runner, &visit.school, visit.caller()?, visit.id()?, form.module, choice).await
    {
        Ok(_) => visit.go_to(&format!("/exercises/{}", visit.id()?)),
        Err(error) => dry_run(visit.refuse(error)?).await,
    }
}
