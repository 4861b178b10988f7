//! The jobs on exams.

use serde_json::{Value, json};

use super::{
    job::{Job, refused, renumbers_published},
    sheets::{put, revision},
    wire,
};
use crate::{
    base::error::{Error, Result},
    platforms::wims::{self, Fields, export, field},
    teaching::classes::{
        sheets::{self, Status},
        window,
    },
};

const USUAL_MINUTES: f64 = 60.0;

pub async fn add(job: &Job<'_>) -> Result<Value> {
    let course = job.course_to_change().await?;
    let number = course.exams.len() + 1;
    let (mut settings, _) = revision(&course, &job.data("data1"))?;
    settings.title.get_or_insert_with(|| format!("Exam {number}"));
    settings.minutes.get_or_insert(USUAL_MINUTES);
    settings.status = None;
    let id = settings.create(job.database, &job.caller, course.class.id, true).await?;
    let number = job.number_of(course.wims, id).await?;
    Ok(json!({ "exam_id": number, "exam_count": number }))
}

pub async fn get(job: &Job<'_>) -> Result<Value> {
    let course = job.course().await?;
    let sheet = course.exam(job)?;
    let exam = sheet.exam.as_ref().ok_or_else(Error::not_found)?;
    let titles = (1..)
        .zip(sheet.items())
        .map(|(number, item): (u32, _)| format!("{number}:{}", item.title.replace(',', "&#44;")));
    Ok(json!({
        "query_exam": job.get("qexam"),
        "exam_status": (sheet.status as u8).to_string(),
        "exam_expiration": course.expiration(sheet),
        "exam_duration": exam.minutes.to_string(),
        "exam_attempts": exam.sittings.to_string(),
        "exam_title": sheet.title,
        "exam_description": sheet.description,
        "exam_opening": sheet.schedule.window.text(),
        "exam_cut_hours": window::write_times(&exam.cut_times, &course.class.clock),
        "exocnt": sheet.items().count().to_string(),
        "exolist": Vec::from_iter((1..=sheet.items().count()).map(|number| number.to_string())).join(","),
        "exotitlelist": Vec::from_iter(titles).join(","),
    }))
}

pub async fn modify(job: &Job<'_>) -> Result<Value> {
    let course = job.course_to_change().await?;
    let (exam, (revision, changes)) = (course.exam(job)?, revision(&course, &job.data("data1"))?);
    if changes == 0 {
        return Err(refused("nothing done"));
    }
    if exam.exercises.is_empty() && revision.status.is_some_and(|status| status != Status::Draft) {
        return Err(refused("Empty Exam. Link an exercise to it first."));
    }
    revision.apply(job.database, &job.caller, exam.id).await?;
    Ok(json!({ "queryexam": job.get("qexam"), "nb_modifs": changes.to_string() }))
}

pub async fn delete(job: &Job<'_>) -> Result<Value> {
    let course = job.course_to_change().await?;
    let exam = course.exam(job)?;
    if exam.status != Status::Draft || renumbers_published(&course.exams, exam) {
        return Err(refused(format!("Exam #{} has been activated, or a later one has.", job.get("qexam"))));
    }
    sheets::delete(job.database, &job.caller, exam.id).await?;
    Ok(json!({ "exam_count": course.exams.len() - 1 }))
}

pub async fn link(job: &Job<'_>, whole_sheet: bool) -> Result<Value> {
    let (course, given) = (job.course_to_change().await?, job.data("data1"));
    let (sheet, exam) = (course.sheet(job)?, course.exam(job)?);
    if sheet.status == Status::Draft {
        return Err(refused(format!("sheet {} must be active", job.get("qsheet"))));
    }
    if exam.status != Status::Draft {
        return Err(refused(format!("exam {} mustn't be active", job.get("qexam"))));
    }
    let linked = if whole_sheet {
        &sheet.exercises
    } else {
        std::slice::from_ref(job.element(&sheet.exercises, "qexo", "exo")?)
    };
    for exercise in linked {
        let data = [
            ("module", exercise.module.as_str()),
            ("params", &exercise.parameters),
            ("title", &exercise.title),
            ("dep", field(&given, "dependences")),
        ];
        let mut data = Fields::from(data.map(|(name, value)| (name.to_owned(), value.to_owned())));
        data.extend(wims::only(&given, &["weight", "title"]));
        put(job, &course, exam.id, &data).await?;
    }
    Ok(json!({ "exo_count": exam.items().count() + linked.len() }))
}

pub async fn links(job: &Job<'_>) -> Result<Value> {
    let course = job.course().await?;
    let (sheet, exam) = (course.sheet(job)?, course.exam(job)?);
    let linked = (1..)
        .zip(&sheet.exercises)
        .filter(|(_, source)| exam.exercises.iter().any(|copy| export::draws_alike(source, copy)));
    let links = Vec::from_iter(linked.map(|(place, _): (u32, _)| format!("{}.{place}", job.get("qsheet"))));
    Ok(json!({ "nblinks": links.len().to_string(), "listlinks": wire::strings(links) }))
}
