//! The jobs that read scores.

use serde_json::{Value, json};

use super::{
    job::{Course, Job, refused},
    wire::number,
};
use crate::{
    base::error::Result,
    platforms::wims::{self, export, users::WimsUser},
    teaching::{
        classes::sheets::{Sheet, Status},
        grades::{self, ExerciseFigures, FULL_SCORE, Work},
    },
};

/// By WIMS's numbers. wimsapi evaluates these texts as Python.
const FORMULAS: [&str; 7] = ["max(I,Q)", "I", "I*Q^0.3", "I*Q^0.5", "I*Q", "I^2*Q", "(I*Q)^2"];

/// Each learner's work on a published sheet or exam.
async fn works(job: &Job<'_>, course: &Course, sheet: &Sheet) -> Result<Vec<(WimsUser, Work)>> {
    let (kind, position, nobody) = match sheet.exam {
        Some(_) => ("Exam", job.get("qexam"), "There's no user in this class"),
        None => ("Sheet", job.get("qsheet"), "There is no user in this class"),
    };
    if sheet.status == Status::Draft {
        return Err(refused(format!("{kind} #{position} must be active")));
    }
    let mut users = job.users(&course.wims).await?;
    let rows = grades::of_sheet(job.database, &job.caller, sheet.id).await?.rows.into_iter();
    let works = Vec::from_iter(rows.filter_map(|mut row| {
        let user = users.iter().position(|user| user.account == row.student.id)?;
        Some((users.swap_remove(user), row.works.pop()?))
    }));
    if works.is_empty() { Err(refused(nobody)) } else { Ok(works) }
}

fn detail(work: &Work, figure: fn(&ExerciseFigures) -> f64) -> Value {
    work.figures.exercises.iter().map(|exercise| number(figure(exercise))).collect()
}

fn remaining(exercise: &ExerciseFigures) -> f64 {
    exercise.required - exercise.points
}

fn mean_and_highest(figures: impl Iterator<Item = f64>) -> (Value, Value) {
    let figures = Vec::from_iter(figures);
    (number(figures.iter().sum::<f64>() / figures.len().max(1) as f64), number(figures.into_iter().fold(0.0, f64::max)))
}

fn summary(sheet: &Sheet, works: &[(WimsUser, Work)]) -> Value {
    let percent = mean_and_highest(works.iter().map(|(_, work)| work.figures.cumulative));
    let quality = mean_and_highest(works.iter().map(|(_, work)| work.figures.quality));
    let weights: Value = sheet.exercises.iter().map(|exercise| number(exercise.weight)).collect();
    json!({
        "user_cnt": works.len(), "nb_exos": sheet.exercises.len(), "weights": weights, "exo_weights": weights,
        "sheet_mean_percent": percent.0, "sheet_max_percent": percent.1,
        "sheet_mean_quality": quality.0, "sheet_max_quality": quality.1,
    })
}

pub async fn of_sheet(job: &Job<'_>) -> Result<Value> {
    let course = job.course().await?;
    let sheet = course.sheet(job)?;
    let works = works(job, &course, sheet).await?;
    let scores = works.iter().map(|(user, work)| {
        json!({
            "id": user.login, "first_name": user.first_name, "last_name": user.last_name,
            "user_percent": number(work.figures.cumulative), "user_quality": number(work.figures.quality),
            "user_best": number(work.figures.best), "user_level": number(work.figures.level),
            "got_detail": detail(work, |each| each.points), "mean_detail": detail(work, |each| each.quality),
            "best_detail": detail(work, |each| each.best), "level_detail": detail(work, |each| each.level),
            "last_detail": detail(work, |each| each.last), "try_detail": detail(work, |each| each.tries as f64),
            "remain": detail(work, remaining),
        })
    });
    let mut reply = summary(sheet, &works);
    reply["data_scores"] = scores.collect();
    reply["requires"] = sheet.exercises.iter().map(|exercise| number(exercise.required)).collect();
    (reply["sheet_weight"], reply["class_scoremax"]) = (number(sheet.weight), number(course.class.scale));
    reply["sheet_formula"] =
        json!({ "formula": FORMULAS[sheet.formula as usize], "I": (sheet.indicator as u8).to_string() });
    Ok(reply)
}

pub async fn statistics(job: &Job<'_>) -> Result<Value> {
    let course = job.course().await?;
    let sheet = course.sheet(job)?;
    let works = works(job, &course, sheet).await?;
    let means = |figure: fn(&ExerciseFigures) -> f64| -> Value {
        let of = |place| works.iter().filter_map(move |(_, work)| work.figures.exercises.get(place)).map(figure);
        (0..sheet.exercises.len()).map(|place: usize| mean_and_highest(of(place)).0).collect()
    };
    let mut reply = summary(sheet, &works);
    (reply["sheet_got_details"], reply["sheet_quality_details"]) =
        (means(|each| each.points), means(|each| each.quality));
    Ok(reply)
}

pub async fn of_exam(job: &Job<'_>) -> Result<Value> {
    let course = job.course().await?;
    let works = works(job, &course, course.exam(job)?).await?;
    let started = Vec::from_iter(works.iter().filter(|(_, work)| work.has_score()));
    let (mean, highest) = mean_and_highest(started.iter().map(|(_, work)| work.share() * FULL_SCORE));
    let scores = started.iter().map(|(user, work)| {
        json!({
            "id": user.login, "first_name": user.first_name, "last_name": user.last_name,
            "score": number(work.share() * FULL_SCORE), "attempts": work.real_sittings().count(),
        })
    });
    Ok(json!({
        "class_user_cnt": works.len(), "user_cnt": started.len(), "score_max": highest, "score_mean": mean,
        "class_scoremax": number(course.class.scale),
        "data_scores": if started.is_empty() { json!("") } else { scores.collect() },
    }))
}

pub async fn of_user(job: &Job<'_>) -> Result<Value> {
    let course = job.course().await?;
    let user = job.user(&course.wims).await?;
    let only = if job.get("qsheet").is_empty() { None } else { Some(course.sheet(job)?) };
    let book = grades::of_student(job.database, &job.caller, course.class.id, user.account).await?;
    let work_on = |sheet: &Sheet| book.rows.iter().flat_map(|row| &row.works).find(|work| work.sheet.id == sheet.id);
    let rows = |row: &dyn Fn(&Work) -> Value| -> Value {
        // A draft has no figures, and keeps its place in the list.
        let of = |sheet| work_on(sheet).map_or_else(|| json!([]), row);
        only.map_or_else(
            || if course.sheets.is_empty() { json!("") } else { course.sheets.iter().map(of).collect() },
            of,
        )
    };
    let details = |figure| rows(&|work| detail(work, figure));
    let scores = course.exams.iter().map(|exam| number(work_on(exam).map_or(0.0, Work::share) * FULL_SCORE)).collect();
    let sittings = course.exams.iter().map(|exam| {
        let used = work_on(exam).map_or(0, |work| work.real_sittings().count());
        json!([exam.exam.as_ref().map(|exam| exam.sittings), used, used])
    });
    Ok(json!({
        "score_max": course.class.scale.to_string(),
        "require_points": details(|each| each.required), "weights": details(|each| each.weight),
        "got_points": details(|each| each.points), "remain": details(remaining),
        "best_detail": details(|each| each.best), "level_detail": details(|each| each.level),
        "score_qualities": details(|each| each.quality),
        "sheet_summaries": rows(&|Work { figures, .. }| [figures.cumulative, figures.quality, figures.best, figures.level].map(number).into()),
        "exam_scores": if course.exams.is_empty() { json!("") } else { [scores].into_iter().chain(sittings).collect::<Value>() },
    }))
}

pub async fn log(job: &Job<'_>, of_exams: bool) -> Result<Value> {
    let class = job.class().await?;
    let login = job.user(&class).await?.login;
    let (folder, only) = if of_exams { ("noscore", job.get("qexam")) } else { ("score", job.get("qsheet")) };
    let log = export::files(job.database, &job.caller, &class, true).await?.remove(&format!("{folder}/{login}"));
    let log = wims::decode(&log.unwrap_or_default());
    let lines = log.lines().map(|line| Vec::from_iter(line.split_whitespace()));
    let lines = Vec::from_iter(lines.filter(|words| only.is_empty() || words.get(2) == Some(&only)));
    Ok(json!({
        "log_size": lines.len().to_string(),
        "user_log": if lines.is_empty() { json!("") } else { json!(lines) },
    }))
}
