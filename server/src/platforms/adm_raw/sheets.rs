//! The jobs on sheets.

use serde_json::{Value, json};

use super::{
    job::{Course, Job, refused, renumbers_published},
    wire,
};
use crate::{
    base::{
        error::Result,
        input::{self, LONGEST_NAME},
    },
    platforms::{
        people::tidy,
        wims::{self, Fields, class::end_of_day, field},
    },
    teaching::classes::{
        exercises::{self, Change, NewExercise},
        grading::{Formula, Indicator},
        model::Exercise,
        revision::Revision,
        sheets::{self, Status},
        terms::LONGEST_DESCRIPTION,
    },
};

/// The settings that a job's data changes, and how many they are.
pub fn revision(course: &Course, data: &Fields) -> Result<(Revision, usize)> {
    fn choice<T: Copy>(all: &[T], name: &str, text: &str) -> Result<T> {
        let found = text.parse().ok().and_then(|place: usize| all.get(place).copied());
        found.ok_or_else(|| refused(format!("{name} must be from 0 to {}", all.len() - 1)))
    }
    let (mut revision, mut count) = (Revision::default(), 0);
    for (name, value) in data {
        match name.as_str() {
            "description" => revision.description = Some(tidy(value, LONGEST_DESCRIPTION)),
            "cut_hours" => revision.cut_times = Some(value.clone()),
            _ if value.is_empty() => continue,
            "title" => revision.title = Some(tidy(value, LONGEST_NAME)),
            "expiration" => {
                let end =
                    end_of_day(&course.class.clock, value).ok_or_else(|| refused("expiration must be YYYYMMDD"))?;
                revision.closes_at = Some(Some(end));
            }
            "status" => revision.status = Some(choice(&Status::ALL, name, value)?),
            "formula" => revision.formula = Some(choice(&Formula::ALL, name, value)?),
            "indicator" => revision.indicator = Some(choice(&Indicator::ALL, name, value)?),
            "weight" => revision.weight = Some(input::parse_number(value)),
            "duration" => revision.minutes = Some(input::parse_number(value)),
            "attempts" => revision.sittings = Some(input::parse_number(value)),
            "duration_and_attempts" => {
                let mut numbers = value.split_whitespace().map(input::parse_number);
                (revision.minutes, revision.sittings) = (numbers.next(), numbers.next());
            }
            _ => continue,
        }
        count += 1;
    }
    Ok((revision, count))
}

pub async fn add(job: &Job<'_>) -> Result<Value> {
    let (course, data) = (job.course_to_change().await?, job.data("data1"));
    let number = course.sheets.len() + 1;
    let (mut settings, _) = revision(&course, &data)?;
    settings.title.get_or_insert_with(|| format!("Sheet {number}"));
    let id = settings.create(job.database, &job.caller, course.class.id, false).await?;
    if let Err(refusal) = fill(job, &course, id, &data).await {
        sheets::delete(job.database, &job.caller, id).await?;
        return Err(refusal);
    }
    let number = job.number_of(course.wims, id).await?;
    Ok(json!({ "sheet_id": number, "sheet_count": number }))
}

/// `contents` is a sheet's file, with `;` between lines and `@` for `=`.
async fn fill(job: &Job<'_>, course: &Course, sheet: i64, data: &Fields) -> Result<()> {
    let records = wims::records(&field(data, "contents").replace(';', "\n").replace('@', "="));
    for record in &records {
        let names = ["module", "params", "points", "weight", "title", "description", "dep"];
        put(job, course, sheet, &names.map(str::to_owned).into_iter().zip(record.0.clone()).collect()).await?;
    }
    // A sheet without exercises stays a draft, whatever is asked.
    let status = [("status".to_owned(), if records.is_empty() { "" } else { field(data, "sheetmode") }.to_owned())];
    revision(course, &status.into())?.0.apply(job.database, &job.caller, sheet).await
}

pub async fn list(job: &Job<'_>, of_exams: bool) -> Result<Value> {
    let course = job.course().await?;
    let (kind, all) = if of_exams { ("exam", &course.exams) } else { ("sheet", &course.sheets) };
    let titles = (1..).zip(all).map(|(number, sheet): (u32, _)| {
        format!("{number}:{}:{}", sheet.title.replace(':', "&#8282;"), sheet.status as u8)
    });
    Ok(json!({
        format!("nb{kind}"): all.len().to_string(),
        format!("{kind}list"): wire::strings((1..=all.len()).map(|number| number.to_string())),
        format!("{kind}titlelist"): wire::strings(titles),
        "expirations": Vec::from_iter(all.iter().map(|sheet| course.expiration(sheet).parse::<u32>().unwrap_or(0))),
    }))
}

pub async fn get(job: &Job<'_>) -> Result<Value> {
    let course = job.course().await?;
    let sheet = course.sheet(job)?;
    let describe = |exercise: &Exercise| {
        json!({
            "module": course.wims.module_name(&exercise.module), "params": exercise.parameters,
            "points": exercise.required.to_string(), "weight": exercise.weight.to_string(),
            "title": exercise.title, "description": "",
        })
    };
    Ok(json!({
        "query_sheet": job.get("qsheet"),
        "sheet_status": (sheet.status as u8).to_string(),
        "sheet_expiration": course.expiration(sheet),
        "sheet_title": sheet.title,
        "sheet_description": sheet.description,
        // wimsapi sends back what it reads, and its defaults for the rest.
        "sheet_weight": sheet.weight.to_string(),
        "sheet_formula": (sheet.formula as u8).to_string(),
        "sheet_indicator": (sheet.indicator as u8).to_string(),
        "exo_cnt": sheet.exercises.len().to_string(),
        "exolist": Vec::from_iter(sheet.exercises.iter().map(describe)),
    }))
}

pub async fn modify(job: &Job<'_>) -> Result<Value> {
    let course = job.course_to_change().await?;
    let (sheet, (revision, changes)) = (course.sheet(job)?, revision(&course, &job.data("data1"))?);
    if changes == 0 {
        return Err(refused("nothing done"));
    }
    if sheet.exercises.is_empty() && revision.status.is_some_and(|status| status != Status::Draft) {
        return Err(refused("an empty sheet cannot be activated"));
    }
    revision.apply(job.database, &job.caller, sheet.id).await?;
    Ok(json!({ "querysheet": job.get("qsheet"), "changes_done": changes }))
}

pub async fn delete(job: &Job<'_>) -> Result<Value> {
    let course = job.course_to_change().await?;
    let sheet = course.sheet(job)?;
    if sheet.status != Status::Draft || renumbers_published(&course.sheets, sheet) {
        return Err(refused(format!("sheet #{} is active, or a later one is.", job.get("qsheet"))));
    }
    sheets::delete(job.database, &job.caller, sheet.id).await?;
    Ok(json!({ "sheet_count": course.sheets.len() - 1 }))
}

pub async fn put_exercise(job: &Job<'_>) -> Result<Value> {
    let (course, data) = (job.course_to_change().await?, job.data("data1"));
    let sheet = course.sheet(job)?;
    if sheet.status != Status::Draft {
        return Err(refused("sheet mustn't be active"));
    }
    put(job, &course, sheet.id, &data).await?;
    Ok(json!({
        "exo_module": field(&data, "module"),
        "querysheet": job.get("qsheet"),
        "exo_count": sheet.exercises.len() + 1,
    }))
}

/// Adds the exercise that `data` describes to a sheet or an exam.
pub async fn put(job: &Job<'_>, course: &Course, sheet: i64, data: &Fields) -> Result<()> {
    let given = |name| Some(field(data, name)).filter(|value| !value.is_empty());
    let number = |name, default| given(name).map_or(default, input::parse_number);
    let title = &tidy(given("title").unwrap_or(field(data, "module")), LONGEST_NAME);
    let (required, weight) = (number("points", 10.0), number("weight", 1.0));
    let module = course.wims.module_address(field(data, "module"));
    let exercise = NewExercise { module, title, parameters: field(data, "params"), required, weight };
    let added = exercises::add(job.database, &job.caller, sheet, exercise).await?;
    let Some(prerequisites) = given("dep") else { return Ok(()) };
    let change = Change { title, required, weight, prerequisites, draw: None };
    if let Err(refusal) = exercises::change(job.database, &job.caller, added, change).await {
        exercises::remove(job.database, &job.caller, added).await?;
        return Err(refusal);
    }
    Ok(())
}

pub async fn get_exercise(job: &Job<'_>) -> Result<Value> {
    let course = job.course().await?;
    let exercise = job.element(&course.sheet(job)?.exercises, "qexo", "exo")?;
    let figure = |value: f64| if job.get("job") == "getexo" { value.to_string().into() } else { wire::number(value) };
    Ok(json!({
        "exo_module": course.wims.module_name(&exercise.module), "exo_params": exercise.parameters,
        "exo_title": exercise.title, "exo_description": "",
        "exo_points": figure(exercise.required), "exo_weight": figure(exercise.weight),
    }))
}
