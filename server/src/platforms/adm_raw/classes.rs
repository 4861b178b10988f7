//! The jobs on classes.

use serde_json::{Value, json};

use super::{
    job::{Course, Job, refused},
    server, wire,
};
use crate::{
    base::{
        error::{Error, Result},
        input::LONGEST_NAME,
    },
    platforms::{
        people,
        wims::{
            self, Fields,
            class::{self, KEPT_FIELDS, WimsClass},
            exercises, export, field, import,
            users::{self, NewUser, SUPERVISOR},
        },
    },
    teaching::classes::{self, settings},
};

const YEAR: f64 = 365.0 * 86400.0;

fn require(data: &Fields, names: &[&str]) -> Result<()> {
    match names.iter().find(|name| field(data, name).is_empty()) {
        Some(name) => Err(refused(format!("incomplete data: {name} is missing"))),
        None => Ok(()),
    }
}

pub async fn add(job: &Job<'_>) -> Result<Value> {
    let (mut data, teacher) = (job.data("data1"), job.data("data2"));
    require(&job.parameters, &["rclass"])?;
    require(&data, &["description", "institution", "supervisor", "email", "password"])?;
    require(&teacher, &["lastname", "firstname", "password"])?;
    let number = Some(job.get("qclass")).filter(|number| !number.is_empty());
    if number.is_some_and(|number| !number.parse().is_ok_and(|number: u32| (11_111..100_000_000).contains(&number))) {
        return Err(refused("qclass must be a number from 11111 to 99999999"));
    }
    let clock = server::clock(job);
    data.insert("creation".to_owned(), class::day(&clock, clock.now));
    for (name, value) in
        [("lang", "en"), ("limit", "30"), ("level", "H4"), ("expiration", &class::day(&clock, clock.now + YEAR))]
    {
        data.entry(name.to_owned()).or_insert_with(|| value.to_owned());
    }
    let mut class = WimsClass::new(number, &data);
    class.connect(&job.pair(), true);
    let password_hash = job.passwords.hash_foreign(field(&teacher, "password")).await?;
    let mut transaction = job.begin().await?;
    class.insert(&mut transaction, &people::tidy(field(&data, "description"), LONGEST_NAME)).await?;
    users::insert(
        &mut transaction,
        &class,
        NewUser { login: SUPERVISOR, fields: &teacher, password_hash, signs_in: false },
    )
    .await?;
    transaction.commit().await?;
    Ok(json!({ "class_id": class.number }))
}

async fn describe(job: &Job<'_>, course: &Course) -> Result<Value> {
    let learners = job.users(&course.wims).await?.into_iter().filter(|user| user.is_learner());
    let logins = Vec::from_iter(learners.map(|user| user.login));
    let mut fields = json!({
        "rclass": job.get("rclass"),
        "description": course.class.name,
        // wimsapi needs the key.
        "password": "",
        "connections": course.wims.connections(),
        "type": "0",
        "usercount": logins.len().to_string(),
        "sheetcount": course.sheets.len().to_string(),
        "examcount": course.exams.len().to_string(),
        "userlist": wire::strings(logins),
    });
    for name in KEPT_FIELDS {
        fields[name] = field(&course.wims.fields, name).into();
    }
    Ok(job.chosen(fields))
}

pub async fn get(job: &Job<'_>) -> Result<Value> {
    describe(job, &job.course().await?).await
}

pub async fn modify(job: &Job<'_>) -> Result<Value> {
    let (class, data) = (job.class_to_change().await?, job.data("data1"));
    let kept = wims::only(&data, &KEPT_FIELDS);
    if kept.is_empty() && wims::only(&data, &["description", "connections"]).is_empty() {
        return Err(refused("nothing done"));
    }
    let mut transaction = job.begin().await?;
    classes::lock(&mut transaction, class.id).await?;
    let mut class = WimsClass::find(&mut transaction, &class.number).await?.ok_or_else(Error::not_found)?;
    class.fields.extend(kept);
    class.connect_all(field(&data, "connections"));
    let name = data.get("description").map(|name| people::tidy(name, LONGEST_NAME));
    class.save(&mut transaction, name.as_deref()).await?;
    transaction.commit().await?;
    Ok(json!({}))
}

pub async fn delete(job: &Job<'_>) -> Result<Value> {
    let Course { wims, class, .. } = job.course_to_change().await?;
    for user in job.users(&wims).await? {
        user.erase(job.database, &job.caller, class.id).await?;
    }
    let sharers = sqlx::query_scalar!("SELECT class_id FROM wims_classes WHERE module = $1", wims.module);
    let is_shared = sharers.fetch_all(&mut *job.begin().await?).await?.len() > 1;
    if !is_shared && !exercises::sources(&mut job.begin().await?, &wims).await?.is_empty() {
        exercises::reserve(job.database, &job.caller, &wims.module).await?;
    }
    settings::delete(job.database, &job.caller, class.id, &class.name).await?;
    Ok(json!({ "class_id": wims.number }))
}

pub async fn copy(job: &Job<'_>) -> Result<Value> {
    let files = export::files(job.database, &job.caller, &job.class_to_change().await?, false).await?;
    Ok(json!({ "new_class": import::store(job.database, job.passwords, &job.caller, files, None).await?.number }))
}

pub async fn clean(job: &Job<'_>) -> Result<Value> {
    let class = job.class_to_change().await?;
    let users = job.users(&class).await?;
    for user in users.iter().filter(|user| user.login != SUPERVISOR) {
        user.erase(job.database, &job.caller, class.id).await?;
    }
    let count = users.iter().filter(|user| user.is_learner()).count();
    Ok(json!({ "usercnt_before": count.to_string(), "usercnt_after": "0", "suppressed_users": count }))
}

pub async fn list(job: &Job<'_>, login: Option<&str>) -> Result<Value> {
    let numbers = sqlx::query_scalar!(
        "SELECT number FROM wims_classes
         WHERE EXISTS (SELECT FROM unnest(readers) AS pair WHERE pair = $1 OR starts_with(pair, $2))
           AND ($3::text IS NULL OR class_id IN (SELECT class_id
           FROM wims_users JOIN members USING (class_id, account_id) WHERE login = $3))
         ORDER BY class_id",
        job.pair(),
        (job.get("rclass") == "ALL").then(|| format!("{}/", job.get("ident"))),
        login
    );
    let numbers = numbers.fetch_all(&mut *job.begin().await?).await?;
    if numbers.is_empty() {
        return Err(refused("there is no class allowed for this server"));
    }
    let mut classes = Vec::new();
    for number in numbers {
        let detailed =
            if job.options().is_empty() { None } else { WimsClass::find(&mut job.begin().await?, &number).await? };
        let mut entry = match detailed {
            Some(class) => describe(job, &job.course_of(class).await?).await?,
            None => json!({}),
        };
        entry["qclass"] = number.into();
        classes.push(entry);
    }
    Ok(json!({ "classes_list": classes }))
}

pub async fn archive(job: &Job<'_>) -> Result<Vec<u8>> {
    let class = job.class().await?;
    export::archive(&class.number, &export::files(job.database, &job.caller, &class, true).await?)
}

pub async fn file(job: &Job<'_>) -> Result<Vec<u8>> {
    let mut files = export::files(job.database, &job.caller, &job.class().await?, true).await?;
    files.remove(job.get("option")).ok_or_else(|| refused(format!("no file {} in this class", job.get("option"))))
}

/// A class has no derived files that could go wrong. What it can lack is a module that its sheets name.
pub async fn check(job: &Job<'_>) -> Result<Value> {
    let missing = sqlx::query_scalar!(
        "SELECT DISTINCT address
         FROM sheets JOIN exercises ON sheet_id = sheets.id JOIN modules ON modules.id = module_id
         WHERE class_id = $1 AND NOT playable ORDER BY address",
        job.class().await?.id
    );
    let missing = missing.fetch_all(&mut *job.begin().await?).await?;
    let mut reply = json!({ "action": "checkonly" });
    if !missing.is_empty() {
        reply["mess_list"] = missing.iter().map(|address| format!("the module {address} is not installed")).collect();
    }
    Ok(reply)
}

/// The files are written when they are asked for, so all of them are newer than any date.
pub async fn modified(job: &Job<'_>) -> Result<Value> {
    let files = export::files(job.database, &job.caller, &job.class().await?, true).await?;
    Ok(json!({ "since_date": job.get("data1"), "modifs": Vec::from_iter(files.keys()) }))
}
