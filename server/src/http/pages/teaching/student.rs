//! A student's own pages.

use actix_web::HttpResponse;
use ardoise_admin_ui::pages::{self, Named};
use serde::Deserialize;

use super::attempts::attempt_list;
use crate::{
    base::{error::Result, secret::Secret},
    http::{
        pages::{
            player::{SittingForm, withheld},
            sheets::{back_to_sheet, progress, sheet_row},
            visit::Visit,
        },
        rendering::language_of,
    },
    teaching::{
        attempts::{assigned, review::Filter},
        classes::{
            Class,
            model::{Disclosure, Exercise},
            terms,
        },
        grades::{self, Obstacle, Sitting, Work},
    },
};

pub async fn my_work(visit: Visit) -> Result<HttpResponse> {
    let books = grades::own(&visit.service.database, visit.caller()?).await?;
    let classes = books.iter().map(|book| {
        let (class, clock) = (&book.class, &book.class.clock);
        let mut works: Vec<&Work> = book.rows.iter().flat_map(|row| &row.works).filter(|work| work.assigned).collect();
        // What can be done comes first, and of that what is due first.
        works.sort_by_cached_key(|work| {
            let closure = work.closure(clock);
            let due = work.due(clock).map_or(i64::MAX, |due| due as i64);
            (
                work.open_sitting(clock).is_none(),
                closure == Some(Obstacle::Closed),
                closure.is_some(),
                percent_done(work) >= 100.0,
                due,
            )
        });
        let marks = book.assessments.iter().zip(book.rows.iter().flat_map(|row| &row.marks));
        pages::MyClass {
            name: class.name.clone(),
            scale: class.scale,
            sheets: works.into_iter().map(|work| summary(&visit, class, work)).collect(),
            marks: marks.filter_map(|(column, mark)| Some((column.title.clone(), (*mark)? * class.scale))).collect(),
        }
    });
    visit.page(&pages::MyWork { frame: visit.frame(), classes: classes.collect() })
}

fn percent_done(work: &Work) -> f64 {
    let answered = |sitting: &Sitting| sitting.answers.iter().filter(|answer| answer.score.is_some()).count();
    match work.real_sittings().map(answered).max() {
        Some(answered) => (100 * answered / work.sheet.items().count().max(1)) as f64,
        None => work.figures.cumulative,
    }
}

/// With the student's own dates and duration.
pub fn summary(visit: &Visit, class: &Class, work: &Work) -> pages::SheetProgress {
    let clock = &class.clock;
    let is_closed = work.closure(clock) == Some(Obstacle::Closed);
    let sheet = pages::SheetRow {
        status: if is_closed { "expired" } else { "active" },
        minutes: work.sheet.exam.as_ref().map(|_| work.minutes()),
        due: work.due(clock).map(|due| clock.display(due, language_of(&visit.request))),
        is_past_due: false,
        ..sheet_row(visit, class, &work.sheet)
    };
    let grade = work.shows_scores(class).then(|| work.share() * class.scale);
    pages::SheetProgress { sheet, percent_done: percent_done(work), grade }
}

pub async fn sheet(visit: Visit) -> Result<HttpResponse> {
    let (class, work, unfinished) = assigned::own_sheet(&visit.service.database, visit.caller()?, visit.id()?).await?;
    let filter = Filter { sheet: Some(work.sheet.id), ..Filter::default() };
    let overview = pages::WorkOverview {
        attempts: attempt_list(&visit, &class, &format!("/sheets/{}", work.sheet.id), filter).await?,
        class: class.name.clone(),
        scale: class.scale,
        description: work.sheet.description.clone(),
        summary: summary(&visit, &class, &work),
    };
    if work.sheet.exam.is_some() {
        return exam(&visit, &class, &work, overview);
    }
    let exercises =
        work.sheet.exercises.iter().zip(&work.figures.exercises).map(|(exercise, figures)| pages::MyExercise {
            exercise: Named { id: exercise.id, name: exercise.title.clone() },
            progress: progress(figures),
            unmet: unmet(&work, exercise, None),
            unfinished: unfinished.filter(|(drawn, _)| *drawn == exercise.id).map(|(_, attempt)| attempt.to_string()),
        });
    let obstacle = work.obstacle(&class, visit.address());
    visit.page(&pages::MySheet {
        frame: visit.frame(),
        overview,
        obstacle: obstacle.map(Obstacle::key),
        suspended: (class.allows_suspension && obstacle.is_none()).then_some(work.suspended),
        quality: work.figures.quality,
        draw_key: Secret::random().reveal(),
        exercises: exercises.collect(),
    })
}

fn unmet(work: &Work, exercise: &Exercise, sitting: Option<&Sitting>) -> Vec<(String, f64)> {
    work.unmet(exercise, sitting).iter().map(|unmet| (unmet.numbers(&work.sheet), unmet.percent)).collect()
}

fn exam(visit: &Visit, class: &Class, work: &Work, overview: pages::WorkOverview) -> Result<HttpResponse> {
    let clock = &class.clock;
    let (open, disclosure) = (work.open_sitting(clock), work.sheet.disclosure(clock));
    let shows_scores = disclosure >= Disclosure::Scores;
    let items = work.sheet.items().map(|item| {
        let answer = open.and_then(|sitting| sitting.answer(item.id));
        pages::MyItem {
            item: Named { id: item.id, name: item.title.clone() },
            weight: item.weight,
            is_opened: answer.is_some(),
            is_answered: answer.is_some_and(|answer| answer.score.is_some()),
            score: answer.and_then(|answer| answer.score).filter(|_| shows_scores),
            unmet: unmet(work, item, open),
        }
    });
    let sittings = work.sittings_over(clock).iter().map(|sitting| pages::MySitting {
        date: clock.display(sitting.started_at, language_of(&visit.request)),
        grade: shows_scores.then(|| work.score_of(sitting) / grades::FULL_SCORE * class.scale),
        simulation: sitting.simulation,
    });
    let deadline = open.map(|sitting| work.deadline(sitting, clock));
    visit.page(&pages::MyExam {
        frame: visit.frame(),
        overview,
        obstacle: work.seat(class, visit.address()).err().map(Obstacle::key),
        simulation: work.sheet.schedule.window.simulation,
        countdown: deadline
            .map(|end| pages::Countdown { seconds: (end - clock.now) as u64, ends_at: clock.time_of_day(end) }),
        withheld: withheld(disclosure),
        sittings_left: work.sittings_left(clock),
        sittings: sittings.collect(),
        items: items.collect(),
    })
}

#[derive(Deserialize)]
struct SuspensionForm {
    suspended: bool,
}

pub async fn suspend(visit: Visit) -> Result<HttpResponse> {
    let form: SuspensionForm = visit.form()?;
    let outcome = terms::suspend(&visit.service.database, visit.caller()?, visit.id()?, form.suspended).await;
    back_to_sheet(visit, outcome).await
}

pub async fn hand_in(visit: Visit) -> Result<HttpResponse> {
    let over = visit.form::<SittingForm>()?.sittings_over();
    let outcome = assigned::hand_in(&visit.service.database, visit.caller()?, visit.id()?, over).await;
    back_to_sheet(visit, outcome).await
}
