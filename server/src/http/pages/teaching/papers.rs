//! A sheet to print, and its answer key.

use actix_web::{
    HttpResponse,
    http::header::{CONTENT_SECURITY_POLICY, HeaderValue},
};
use ardoise_admin_ui::pages::teaching as pages;
use serde::Deserialize;

use super::terms::titled;
use crate::{
    base::error::{Error, Result},
    http::{pages::visit::Visit, rendering::language_of},
    teaching::attempts::paper::{self, Question},
};

/// The page holds the authors' markup beside the students' names, so it runs no script.
const WITHOUT_SCRIPTS: HeaderValue = HeaderValue::from_static("sandbox allow-modals");

#[derive(Deserialize)]
struct PrintForm {
    key: bool,
}

pub async fn print(visit: Visit) -> Result<HttpResponse> {
    let form: PrintForm = visit.form()?;
    let (book, papers) = paper::print(&visit.service.runner, &visit.school, visit.caller()?, visit.id()?).await?;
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
        class: book.class.name.clone(),
        sheet: titled(book.sheets.first().ok_or_else(Error::not_found)?),
        is_key: form.key,
        papers: papers.collect(),
    })?;
    page.headers_mut().insert(CONTENT_SECURITY_POLICY, WITHOUT_SCRIPTS);
    Ok(page)
}

fn question(Question { statement, report, solved }: Question) -> pages::PaperQuestion {
    let report = report.unwrap_or_default();
    // Paper does not show what a menu offers.
    let menus = report.choices.iter().filter(|_| statement.contains("<select")).map(|choice| choice.options.clone());
    pages::PaperQuestion {
        menus: menus.collect(),
        replies: report.replies.iter().map(paper::expected).filter(|answer| !answer.is_empty()).collect(),
        choices: report.choices.into_iter().flat_map(|choice| choice.good).collect(),
        statement,
        solved,
    }
}
