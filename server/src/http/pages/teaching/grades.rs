//! The gradebook, the teacher's own marks, one student's record and the live view.

use actix_web::{HttpResponse, http::header::ContentDisposition};
use ardoise_admin_ui::pages::{Named, teaching as pages};
use serde::Deserialize;

use super::{attempts::attempt_list, student::summary, terms::titled};
use crate::{
    base::{
        clock::MINUTE,
        error::{Error, Result},
        input,
    },
    http::{
        pages::{
            classes::{named, person, searchable},
            forms::{self, Title},
            visit::Visit,
        },
        rendering::language_of,
    },
    teaching::{
        attempts::review::Filter,
        classes::{
            members::{self, Accommodation},
            slips, terms,
        },
        grades::{
            self, Row,
            export::Table,
            insight,
            marks::{self, Assessment},
        },
    },
};

/// A student who did something this recently is shown as at work.
const AT_WORK_SECONDS: f64 = 10.0 * MINUTE;

fn row_text(row: &Row) -> String {
    format!("{} {}", searchable(&row.student), row.group)
}

pub async fn gradebook(visit: Visit) -> Result<HttpResponse> {
    let book = grades::of_class(&visit.service.database, visit.caller()?, visit.id()?).await?;
    let lines = Vec::from_iter(book.rows.iter().map(|row| (row, book.grades(row))));
    let means = (0..book.sheets.len() + book.assessments.len()).map(|column| {
        let grades = Vec::from_iter(lines.iter().filter_map(|(_, grades)| grades[column]));
        (!grades.is_empty()).then(|| grades.iter().sum::<f64>() / grades.len() as f64)
    });
    let means = means.collect();
    let (lines, pager) = visit.select(&format!("/classes/{}/scores", book.class.id), lines, |(row, _)| row_text(row));
    let students = lines.into_iter().map(|(row, grades)| pages::GradebookRow {
        student: person(&row.student),
        grades,
        average: book.averages(row).overall,
    });
    visit.page(&pages::Gradebook {
        frame: visit.frame(),
        class: named(&book.class),
        scale: book.class.scale,
        manual_percent: book.class.manual_percent,
        sheets: book.sheets.iter().map(|sheet| titled(sheet)).collect(),
        assessments: book
            .assessments
            .iter()
            .map(|column| Named { id: column.id, name: column.title.clone() })
            .collect(),
        students: students.collect(),
        means,
        pager,
    })
}

pub async fn export_class(visit: Visit) -> Result<HttpResponse> {
    let book = grades::of_class(&visit.service.database, visit.caller()?, visit.id()?).await?;
    download(&visit, &book.class.name, &Table::of_class(&book, language_of(&visit.request)))
}

pub async fn export_sheet(visit: Visit) -> Result<HttpResponse> {
    let book = grades::of_sheet(&visit.service.database, visit.caller()?, visit.id()?).await?;
    let title = book.sheets.first().map_or("", |sheet| &sheet.title);
    download(&visit, title, &Table::of_sheet(&book, language_of(&visit.request)))
}

fn download(visit: &Visit, name: &str, table: &Table) -> Result<HttpResponse> {
    let format: String = visit.segment("format")?;
    let (content_type, content) = match format.as_str() {
        "csv" => ("text/csv; charset=utf-8", table.csv()?),
        "xlsx" => ("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", table.xlsx()?),
        _ => return Err(Error::not_found()),
    };
    let name = input::folded(name).replace(|c: char| !c.is_ascii_alphanumeric(), "-");
    let disposition = ContentDisposition::attachment(format!("{name}.{format}"));
    Ok(HttpResponse::Ok().content_type(content_type).insert_header(disposition).body(content))
}

pub async fn add_assessment(visit: Visit) -> Result<HttpResponse> {
    let form: Title = visit.form()?;
    match marks::create(&visit.service.database, visit.caller()?, visit.id()?, form.title).await {
        Ok(id) => visit.go_to(&format!("/assessments/{id}")),
        Err(error) => gradebook(visit.refuse(error)?).await,
    }
}

pub async fn assessment(visit: Visit) -> Result<HttpResponse> {
    let (book, place) = marks::show(&visit.service.database, visit.caller()?, visit.id()?).await?;
    let (column, language) = (&book.assessments[place], language_of(&visit.request));
    let mark =
        |row: &Row| row.marks[place].map(|share| language.number(&(share * book.class.scale))).unwrap_or_default();
    visit.page(&pages::Assessment {
        frame: visit.frame(),
        class: named(&book.class),
        id: column.id,
        title: column.title.clone(),
        weight: column.weight.to_string(),
        scale: book.class.scale,
        marks: book.rows.iter().map(|row| (person(&row.student), mark(row))).collect(),
    })
}

#[derive(Deserialize)]
struct AssessmentForm<'a> {
    title: &'a str,
    weight: f64,
}

pub async fn enter_marks(visit: Visit) -> Result<HttpResponse> {
    let form: AssessmentForm = visit.form()?;
    let column = Assessment { id: visit.id()?, title: form.title.to_owned(), weight: form.weight };
    match marks::enter(&visit.service.database, visit.caller()?, column, &forms::numbers_by_id(visit.fields(), "mark-"))
        .await
    {
        Ok(class) => visit.go_to(&format!("/classes/{class}/scores")),
        Err(error) => assessment(visit.refuse(error)?).await,
    }
}

pub async fn delete_assessment(visit: Visit) -> Result<HttpResponse> {
    let class = marks::delete(&visit.service.database, visit.caller()?, visit.id()?).await?;
    visit.go_to(&format!("/classes/{class}/scores"))
}

fn record_path(visit: &Visit) -> Result<String> {
    Ok(format!("/classes/{}/members/{}", visit.id()?, visit.segment::<i64>("member")?))
}

pub async fn record(visit: Visit) -> Result<HttpResponse> {
    let book =
        grades::of_student(&visit.service.database, visit.caller()?, visit.id()?, visit.segment("member")?).await?;
    let (class, row) = (&book.class, book.rows.first().ok_or_else(Error::not_found)?);
    let filter = Filter { student: Some(row.student.id), ..Filter::default() };
    let works = row.works.iter().filter(|work| work.assigned);
    visit.page(&pages::StudentRecord {
        frame: visit.frame(),
        class: named(class),
        student: person(&row.student),
        scale: class.scale,
        average: book.averages(row).overall,
        extra_time: row.extra_time.to_string(),
        group: row.group.clone(),
        may_renew: slips::may_renew(&visit.service.database, visit.caller()?, class.id, row.student.id).await?,
        sheets: works.map(|work| (summary(&visit, class, work), work.extended_to.is_some())).collect(),
        attempts: attempt_list(&visit, class, &record_path(&visit)?, filter).await?,
    })
}

pub async fn accommodate(visit: Visit) -> Result<HttpResponse> {
    let terms: Accommodation = visit.form()?;
    let outcome =
        members::accommodate(&visit.service.database, visit.caller()?, visit.id()?, visit.segment("member")?, terms)
            .await;
    back_to_record(visit, outcome).await
}

#[derive(Deserialize)]
struct ExtensionForm<'a> {
    sheet: i64,
    until: &'a str,
}

pub async fn extend(visit: Visit) -> Result<HttpResponse> {
    let form: ExtensionForm = visit.form()?;
    let outcome =
        terms::extend(&visit.service.database, visit.caller()?, form.sheet, visit.segment("member")?, form.until).await;
    back_to_record(visit, outcome).await
}

async fn back_to_record(visit: Visit, outcome: Result<()>) -> Result<HttpResponse> {
    match outcome {
        Ok(()) => visit.go_to(&record_path(&visit)?),
        Err(error) => record(visit.refuse(error)?).await,
    }
}

pub async fn live(visit: Visit) -> Result<HttpResponse> {
    let (book, activities) = insight::live(&visit.service.database, visit.caller()?, visit.id()?).await?;
    let clock = &book.class.clock;
    let is_at_work = |activity: &insight::Activity| clock.now - activity.active_at < AT_WORK_SECONDS;
    let (rows, pager) = visit.select(&format!("/classes/{}/live", book.class.id), book.rows, row_text);
    let students = rows.iter().map(|row| pages::LiveRow {
        student: person(&row.student),
        exam_ends_at: row
            .works
            .iter()
            .find_map(|work| Some(clock.time_of_day(work.deadline(work.open_sitting(clock)?, clock)))),
        activity: activities.get(&row.student.id).map(|activity| pages::Activity {
            attempt: activity.attempt.to_string(),
            exercise: activity.exercise.clone(),
            sheet: activity.sheet.clone(),
            is_at_work: is_at_work(activity),
            is_answering: activity.score.is_none(),
            minutes_ago: ((clock.now - activity.active_at) / MINUTE) as i64,
            date: clock.display(activity.active_at, language_of(&visit.request)),
            recent: activity.recent.clone(),
        }),
    });
    let at_work = activities.values().filter(|activity| is_at_work(activity)).count() as i64;
    visit.page(&pages::Live {
        frame: visit.frame(),
        class: named(&book.class),
        at_work,
        students: students.collect(),
        pager,
    })
}
