//! A sheet or an exam, as its teachers see it.

use actix_web::HttpResponse;
use ardoise_admin_ui::pages::{self, Named};
use serde::Deserialize;

use super::{
    classes::{named, searchable},
    faults,
    teaching::student,
    visit::Visit,
};
use crate::{
    base::{
        caller::Role,
        error::{Error, Result},
    },
    content::catalog,
    http::rendering::language_of,
    teaching::{
        classes::{
            self, Class, exams, exercises,
            model::Disclosure,
            prerequisites,
            sheets::{self, Sheet, Status},
        },
        grades::{self, ExerciseFigures, FULL_SCORE, Gradebook, Row, Work},
    },
};

pub async fn show(visit: Visit) -> Result<HttpResponse> {
    let (database, caller) = (&visit.service.database, visit.caller()?);
    if caller.role == Role::Student {
        return student::sheet(visit).await;
    }
    let Gradebook { class, mut sheets, rows, .. } = match grades::of_sheet(database, caller, visit.id()?).await {
        // Who teaches one class may study in another.
        Err(Error::Forbidden) => return student::sheet(visit).await,
        book => book?,
    };
    let sheet = sheets.pop().ok_or_else(Error::not_found)?;
    let is_scored = rows.iter().flat_map(|row| &row.works).any(Work::has_score);
    let offered = Status::ALL.into_iter().filter(|next| match (sheet.status, *next) {
        (Status::Draft, next) => next == Status::Active && !sheet.exercises.is_empty(),
        (_, Status::Draft) => !is_scored,
        (current, next) => current != next,
    });
    let mut sources = Vec::new();
    if sheet.status == Status::Draft {
        for other in
            classes::overview(database, caller, class.id).await?.sheets.iter().filter(|other| other.id != sheet.id)
        {
            let names = other
                .exercises
                .iter()
                .map(|exercise| Named { id: exercise.id, name: format!("{} · {}", other.title, exercise.title) });
            sources.extend(names);
        }
    }
    let mut exercises = exercise_rows(&sheet);
    for row in &mut exercises {
        let known =
            catalog::known_faults(&visit.service.modules, &visit.service.executor, visit.school.id, &row.module);
        let concerning = known.await?.into_iter().filter(|fault| fault.concerns(&row.parameters));
        row.faults = concerning.map(|fault| faults::row(&row.module, fault)).collect();
    }
    if sheet.exam.is_some() {
        let outdated = exams::outdated_items(database, caller, sheet.id).await?;
        for row in &mut exercises {
            row.is_outdated = outdated.contains(&row.id);
            row.is_script =
                catalog::exercises(&visit.service.modules, &visit.service.executor, visit.school.id, &row.module)
                    .await?
                    .is_empty();
        }
    }
    let (rows, pager) = visit.select(&format!("/sheets/{}", sheet.id), rows, |row| searchable(&row.student));
    visit.page(&pages::Sheet {
        frame: visit.frame(),
        class: named(&class),
        sheet: sheet_row(&visit, &class, &sheet),
        description: sheet.description.clone(),
        next_statuses: offered.map(Status::name).collect(),
        students: rows.iter().filter_map(|row| scores_row(row, class.scale)).collect(),
        exercises,
        disclosure: disclosure(&class, &sheet),
        met_faults: faults::met(&visit, &class, &sheet).await?,
        scale: class.scale,
        sources,
        pager,
    })
}

fn disclosure(class: &Class, sheet: &Sheet) -> Option<pages::Disclosure> {
    let exam = sheet.exam.as_ref()?;
    let is_over = sheet.is_over(&class.clock);
    let state = match sheet.disclosure(&class.clock) {
        Disclosure::Nothing => "nothing",
        Disclosure::Scores => "scores",
        Disclosure::Everything if is_over => "closed",
        Disclosure::Everything => "released",
    };
    let may_change = !is_over && (sheet.status != Status::Draft || exam.answers_released);
    Some(pages::Disclosure { state, is_released: exam.answers_released, may_change })
}

fn exercise_rows(sheet: &Sheet) -> Vec<pages::ExerciseRow> {
    let drawn = (1..).zip(sheet.items()).flat_map(|(number, item)| {
        let variants = sheet.pool(item.id).into_iter().filter(|variant| variant.id != item.id);
        [item].into_iter().chain(variants).map(move |exercise| (number, exercise))
    });
    let rows = drawn.map(|(number, exercise)| pages::ExerciseRow {
        id: exercise.id,
        number,
        is_variant: exercise.variant_of.is_some(),
        title: exercise.title.clone(),
        module: exercise.module.clone(),
        parameters: exercise.parameters.clone(),
        required: exercise.required,
        weight: exercise.weight,
        prerequisites: prerequisites::write(&exercise.prerequisites, sheet),
        is_outdated: false,
        is_script: false,
        faults: Vec::new(),
    });
    rows.collect()
}

fn scores_row(row: &Row, scale: f64) -> Option<pages::SheetScoresRow> {
    let work = row.works.first().filter(|work| work.assigned)?;
    let exam_item = |score: Option<f64>| {
        let points = score.unwrap_or(0.0);
        pages::Progress { points, required: FULL_SCORE, last: points, tries: score.is_some().into() }
    };
    let best = work.best_sitting();
    Some(pages::SheetScoresRow {
        student: Named { id: row.student.id, name: row.student.name() },
        exercises: match work.sheet.exam {
            Some(_) => {
                work.sheet.items().map(|item| exam_item(best.and_then(|best| best.answer(item.id)?.score))).collect()
            }
            None => work.figures.exercises.iter().map(progress).collect(),
        },
        cumulative: work.figures.cumulative,
        best: work.figures.best,
        level: work.figures.level,
        quality: work.figures.quality,
        sittings: work.real_sittings().count(),
        grade: work.share() * scale,
    })
}

#[derive(Deserialize)]
struct StatusForm {
    status: Status,
}

pub async fn set_status(visit: Visit) -> Result<HttpResponse> {
    let StatusForm { status } = visit.form()?;
    let outcome = sheets::set_status(&visit.service.database, visit.caller()?, visit.id()?, status).await;
    back_to_sheet(visit, outcome).await
}

#[derive(Deserialize)]
struct ReleaseForm {
    released: bool,
}

pub async fn release_answers(visit: Visit) -> Result<HttpResponse> {
    let form: ReleaseForm = visit.form()?;
    let outcome = exams::release_answers(&visit.service.database, visit.caller()?, visit.id()?, form.released).await;
    back_to_sheet(visit, outcome).await
}

#[derive(Deserialize)]
struct CopyForm {
    source: i64,
}

pub async fn copy_exercise(visit: Visit) -> Result<HttpResponse> {
    let form: CopyForm = visit.form()?;
    let outcome = exercises::copy(&visit.service.database, visit.caller()?, visit.id()?, form.source).await;
    back_to_sheet(visit, outcome).await
}

pub async fn back_to_sheet(visit: Visit, outcome: Result<()>) -> Result<HttpResponse> {
    match outcome {
        Ok(()) => visit.go_to(&format!("/sheets/{}", visit.id()?)),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

pub async fn remove_exercise(visit: Visit) -> Result<HttpResponse> {
    let sheet = exercises::remove(&visit.service.database, visit.caller()?, visit.id()?).await?;
    visit.go_to(&format!("/sheets/{sheet}"))
}

pub fn sheet_row(visit: &Visit, class: &Class, sheet: &Sheet) -> pages::SheetRow {
    let (clock, schedule) = (&class.clock, &sheet.schedule);
    let date = |moment| clock.display(moment, language_of(&visit.request));
    pages::SheetRow {
        id: sheet.id,
        title: sheet.title.clone(),
        status: sheet.status.name(),
        exercises: sheet.items().count() as i64,
        minutes: sheet.exam.as_ref().map(|exam| exam.minutes),
        opens: schedule.opens_at.filter(|start| *start > clock.now).map(date),
        due: schedule.closes_at.map(date),
        is_past_due: schedule.closes_at.is_some_and(|end| end <= clock.now),
    }
}

pub fn progress(figures: &ExerciseFigures) -> pages::Progress {
    pages::Progress {
        points: figures.points,
        required: figures.required,
        last: figures.last,
        tries: figures.tries as i64,
    }
}
