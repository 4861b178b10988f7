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
        pages::{player::player, visit::Visit},
        rendering::language_of,
    },
    teaching::{
        attempts::{
            Context, Delivery, PageReply,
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
