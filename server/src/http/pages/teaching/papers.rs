//! A sheet to print, and its answer key.

use actix_web::{
    HttpResponse,
    http::header::{CONTENT_SECURITY_POLICY, HeaderValue},
};
use ardoise_admin_ui::pages::teaching as pages;
use serde::Deserialize;

use super::terms::titled;
use crate::{
    base::error::Result,
    http::{
        pages::{jobs, visit::Visit},
        rendering::language_of,
    },
    jobs::tasks::{self, Summary},
    teaching::{
        attempts::paper::{self, Paper, Printing, Question},
        classes::sheets,
    },
};

/// The page holds the authors' markup beside the students' names, so it runs no script.
const WITHOUT_SCRIPTS: HeaderValue = HeaderValue::from_static("sandbox allow-modals");

#[derive(Deserialize)]
struct PrintForm {
    key: bool,
}

pub async fn print(visit: Visit) -> Result<HttpResponse> {
    let task = paper::start(&visit.service.database, visit.caller()?, visit.id()?).await?;
    let query = if visit.form::<PrintForm>()?.key { "?key=yes" } else { "" };
    jobs::await_briefly(visit, task, query).await
}

pub async fn show(visit: &Visit, task: &Summary) -> Result<HttpResponse> {
    let (database, caller, form) = (&visit.service.database, visit.caller()?, visit.form::<PrintForm>()?);
    let (class, sheet) = sheets::open_to_teach(database, caller, task.task::<Printing>()?.sheet).await?;
    let papers: Vec<Paper> = tasks::output(database, caller, task, false).await?;
    let papers = papers.into_iter().map(|paper| pages::Paper {
        student: paper.student.name(),
        exercises: Vec::from_iter(paper.exercises.into_iter().map(|printed| pages::PaperExercise {
            title: printed.title,
            questions: printed.questions.into_iter().map(question).collect(),
            fault: printed.fault,
        })),
    });
    let mut page = visit.page(&pages::Papers {
        language: language_of(&visit.request),
        base: visit.school.base(),
        class: class.name,
        sheet: titled(&sheet),
        job: task.id,
        is_key: form.key,
        papers: papers.collect(),
    })?;
    page.headers_mut().insert(CONTENT_SECURITY_POLICY, WITHOUT_SCRIPTS);
    Ok(page)
}

fn question(Question { statement, menus, replies, choices, solved }: Question) -> pages::PaperQuestion {
    pages::PaperQuestion { statement, menus, replies, choices, solved }
}
