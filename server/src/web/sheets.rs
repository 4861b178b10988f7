//! Sheets, as their teachers and their students see them.

use actix_web::HttpResponse;
use ardoise_admin_ui::pages::{self, Named};

use super::{classes::named, visit::Visit};
use crate::{
    classes::sheets::{self, Sheet, Status},
    error::{Error, Result},
    grades::{self, ExerciseFigures, Gradebook, Row, SheetFigures},
};

pub async fn my_work(visit: Visit) -> Result<HttpResponse> {
    let books = grades::own(&visit.service.database, visit.caller()?).await?;
    let classes = books.into_iter().map(|book| {
        let figures = book.rows.iter().flat_map(|row| &row.sheets);
        let sheets = book.sheets.iter().zip(figures).map(|(sheet, figures)| sheet_progress(sheet, figures));
        pages::MyClass { sheets: sheets.collect(), name: book.class.name }
    });
    visit.page(&pages::MyWork { frame: visit.frame(), classes: classes.collect() })
}

pub async fn show(visit: Visit) -> Result<HttpResponse> {
    let Gradebook { class, mut sheets, rows } =
        grades::of_sheet(&visit.service.database, visit.caller()?, visit.id()?).await?;
    let sheet = sheets.pop().ok_or_else(Error::not_found)?;
    if class.taught {
        return visit.page(&teacher_page(&visit, named(&class), sheet, &rows));
    }
    let figures = rows.first().and_then(|row| row.sheets.first()).ok_or_else(Error::not_found)?;
    let names = sheet.exercises.iter().map(|exercise| Named { id: exercise.id, name: exercise.title.clone() });
    visit.page(&pages::MySheet {
        frame: visit.frame(),
        class: class.name,
        summary: sheet_progress(&sheet, figures),
        quality: figures.quality,
        exercises: names.zip(figures.exercises.iter().map(progress)).collect(),
    })
}

fn teacher_page(visit: &Visit, class: Named, sheet: Sheet, rows: &[Row]) -> pages::Sheet {
    let figures = || rows.iter().flat_map(|row| row.sheets.iter().map(|figures| (&row.student, figures)));
    let is_scored = figures().any(|(_, figures)| figures.has_score());
    let offered = Status::ALL.into_iter().filter(|next| match (sheet.status, *next) {
        (Status::Draft, next) => next == Status::Active && !sheet.exercises.is_empty(),
        (_, Status::Draft) => !is_scored,
        (current, next) => current != next,
    });
    let students = figures().map(|(student, figures)| pages::SheetScoresRow {
        name: student.name(),
        exercises: figures.exercises.iter().map(progress).collect(),
        cumulative: figures.cumulative,
        best: figures.best,
        level: figures.level,
        quality: figures.quality,
        grade: figures.grade(),
    });
    pages::Sheet {
        frame: visit.frame(),
        class,
        sheet: sheet_row(&sheet),
        next_statuses: offered.map(Status::name).collect(),
        students: students.collect(),
        exercises: Vec::from_iter(sheet.exercises.into_iter().map(|exercise| pages::ExerciseRow {
            id: exercise.id,
            title: exercise.title,
            module: exercise.module,
            parameters: exercise.parameters,
            required: exercise.required,
            weight: exercise.weight,
        })),
    }
}

pub async fn set_status(visit: Visit) -> Result<HttpResponse> {
    let status = Status::ALL.into_iter().find(|status| status.name() == visit.field("status"));
    let status = status.ok_or_else(|| Error::invalid("", "error-request", "status"))?;
    match sheets::set_status(&visit.service.database, visit.caller()?, visit.id()?, status).await {
        Ok(()) => visit.go_to(&format!("/sheets/{}", visit.id()?)),
        Err(error) => show(visit.refuse(error)?).await,
    }
}

pub async fn remove_exercise(visit: Visit) -> Result<HttpResponse> {
    let sheet = sheets::remove_exercise(&visit.service.database, visit.caller()?, visit.id()?).await?;
    visit.go_to(&format!("/sheets/{sheet}"))
}

pub fn sheet_row(sheet: &Sheet) -> pages::SheetRow {
    let exercises = sheet.exercises.len() as i64;
    pages::SheetRow { id: sheet.id, title: sheet.title.clone(), status: sheet.status.name(), exercises }
}

fn sheet_progress(sheet: &Sheet, figures: &SheetFigures) -> pages::SheetProgress {
    pages::SheetProgress { sheet: sheet_row(sheet), percent_done: figures.cumulative, grade: figures.grade() }
}

fn progress(figures: &ExerciseFigures) -> pages::Progress {
    pages::Progress {
        points: figures.points,
        required: figures.required,
        last: figures.last,
        tries: figures.tries as i64,
    }
}
