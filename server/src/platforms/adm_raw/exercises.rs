//! The jobs on a class's own exercises.

use serde_json::{Value, json};

use super::job::{Course, Job, refused};
use crate::{
    base::error::{Error, Result},
    content::catalog::{editing::Files, versions::index_exercises},
    database::Transaction,
    platforms::wims::{self, exercises},
};

async fn sources(job: &Job<'_>, course: &Course) -> Result<Files> {
    exercises::sources(&mut job.begin().await?, &course.wims).await
}

async fn publish(transaction: &mut Transaction, job: &Job<'_>, course: &Course, files: Files) -> Result<()> {
    exercises::publish(transaction, &job.caller, &course.wims, &course.class.name, files).await
}

fn path(job: &Job<'_>) -> Result<String> {
    let name = job.get("qexo");
    if !regex::regex!("^[-_a-zA-Z0-9]{1,100}$").is_match(name) {
        return Err(refused("qexo must be made of letters, digits, _ and -"));
    }
    Ok(format!("src/{name}.oef"))
}

fn unknown(job: &Job<'_>) -> Error {
    refused(format!("exercise {} does not exist in this class ({})", job.get("qexo"), job.get("qclass")))
}

fn compile(mut files: Files) -> Result<Value> {
    let faulty = index_exercises("classes/new", &mut files).into_iter().find(|entry| !entry.is_well_formed);
    match faulty.and_then(|entry| entry.obstacle) {
        Some(fault) => Err(refused(format!("COMPILATION ERROR {fault}"))),
        None => Ok(json!({ "compilation_result": "no error" })),
    }
}

pub fn test(job: &Job<'_>) -> Result<Value> {
    compile([("src/exercise.oef".to_owned(), job.get("data1").into())].into())
}

pub async fn build(job: &Job<'_>) -> Result<Value> {
    compile(sources(job, &job.course().await?).await?)
}

pub async fn add(job: &Job<'_>) -> Result<Value> {
    let course = job.course_to_change().await?;
    let mut reply = test(job)?;
    let mut transaction = exercises::begin_change(job.database, &job.caller).await?;
    let mut files = exercises::sources(&mut transaction, &course.wims).await?;
    if files.insert(path(job)?, job.get("data1").into()).is_some() && !job.options().contains(&"force_rewrite") {
        return Err(refused(format!("{} already exists !", job.get("qexo"))));
    }
    publish(&mut transaction, job, &course, files).await?;
    transaction.commit().await?;
    reply["exo_id"] = job.get("qexo").into();
    Ok(reply)
}

pub async fn delete(job: &Job<'_>) -> Result<Value> {
    let course = job.course_to_change().await?;
    let mut transaction = exercises::begin_change(job.database, &job.caller).await?;
    let mut files = exercises::sources(&mut transaction, &course.wims).await?;
    files.remove(&path(job)?).ok_or_else(|| unknown(job))?;
    publish(&mut transaction, job, &course, files).await?;
    transaction.commit().await?;
    Ok(json!({ "exo_id": job.get("qexo") }))
}

pub async fn list(job: &Job<'_>) -> Result<Value> {
    let course = job.course().await?;
    let entries = index_exercises(&course.wims.module, &mut sources(job, &course).await?);
    let titles = Vec::from_iter(entries.iter().map(|entry| json!({ "id": entry.name, "title": entry.title })));
    Ok(json!({ "exocount": titles.len(), "exotitlelist": titles }))
}

pub async fn source(job: &Job<'_>) -> Result<Vec<u8>> {
    let source = sources(job, &job.course().await?).await?.remove(&path(job)?).ok_or_else(|| unknown(job))?;
    Ok(wims::encode(&String::from_utf8_lossy(&source)))
}

/// Moves or copies one exercise, or all, to the class that `data1` names.
pub async fn transfer(job: &Job<'_>, all: bool) -> Result<Value> {
    let is_copy = job.options().contains(&"copy");
    let origin = job.course_of(job.class_numbered(job.get("qclass"), !is_copy).await?).await?;
    let target = job.course_of(job.class_numbered(job.get("data1"), true).await?).await?;
    let mut transaction = exercises::begin_change(job.database, &job.caller).await?;
    let mut left = exercises::sources(&mut transaction, &origin.wims).await?;
    let mut arrived = exercises::sources(&mut transaction, &target.wims).await?;
    let moved = if all {
        std::mem::take(&mut left)
    } else {
        [left.remove_entry(&path(job)?).ok_or_else(|| unknown(job))?].into()
    };
    if let Some(path) = moved.keys().find(|path| arrived.contains_key(*path)) {
        return Err(refused(format!("{path} already exists !")));
    }
    arrived.extend(moved);
    publish(&mut transaction, job, &target, arrived).await?;
    if !is_copy {
        publish(&mut transaction, job, &origin, left).await?;
    }
    transaction.commit().await?;
    Ok(json!({ "src_class": origin.wims.number, "dest_class": target.wims.number }))
}

/// Makes the class that `data1` names use this one's exercises.
pub async fn share(job: &Job<'_>) -> Result<Value> {
    let origin = job.class_to_change().await?;
    let target = job.course_of(job.class_numbered(job.get("data1"), true).await?).await?;
    if job.options() != ["exo"] {
        return Err(refused("only exo can be shared"));
    }
    if target.wims.module != origin.module && !sources(job, &target).await?.is_empty() {
        return Err(refused(format!("class {} has exercises of its own: move them first", target.wims.number)));
    }
    let mut transaction = job.begin().await?;
    sqlx::query!("UPDATE wims_classes SET module = $2 WHERE class_id = $1", target.class.id, origin.module)
        .execute(&mut *transaction)
        .await?;
    transaction.commit().await?;
    Ok(json!({ "src_class": origin.number, "dest_class": target.wims.number }))
}
