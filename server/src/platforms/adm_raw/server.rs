//! The jobs that concern no class.

use ardoise_engine::Index;
use serde_json::{Value, json};

use super::job::{Job, refused};
use crate::{
    base::{clock::Clock, error::Result, input::LONGEST_NAME},
    content::catalog::editing,
    teaching::classes::terms::LONGEST_DESCRIPTION,
};

const INDEX_FIELDS: [&str; 12] = [
    "title",
    "description",
    "language",
    "category",
    "domain",
    "level",
    "keywords",
    "scoring",
    "author",
    "version",
    "require",
    "copyright",
];

pub fn clock(job: &Job<'_>) -> Clock {
    Clock::new(&job.school.time_zone, jiff::Timestamp::now().as_second() as f64)
}

pub fn time(job: &Job<'_>) -> Value {
    let clock = clock(job);
    json!({ "server_time": clock.local(clock.now).strftime("%Y%m%d.%H:%M:%S").to_string() })
}

pub fn information(job: &Job<'_>) -> Value {
    json!({
        "server_version": concat!("Ardoise ", env!("CARGO_PKG_VERSION")),
        "site_manager": job.school.name,
        "edesc_limit": LONGEST_DESCRIPTION.to_string(),
        "etitle_limit": LONGEST_NAME.to_string(),
    })
}

async fn index(job: &Job<'_>, address: &str) -> Result<Value> {
    let text = editing::read(job.database, &job.caller, address, "INDEX").await?.unwrap_or_default();
    let index = Index::parse(&String::from_utf8_lossy(&text));
    Ok(INDEX_FIELDS.into_iter().map(|name| (name, index.text(name))).collect())
}

pub async fn module(job: &Job<'_>) -> Result<Value> {
    let address = job.get("option").trim_matches('/');
    let mut reply = index(job, address).await?;
    reply["module_id"] = address.into();
    reply["index_url"] = format!("{}{}/wims.cgi?module={address}", job.origin, job.school.base()).into();
    Ok(reply)
}

/// The modules and folders directly under a folder.
pub async fn modules(job: &Job<'_>) -> Result<Value> {
    let folder = job.get("option").trim_matches('/');
    let prefix = if folder.is_empty() { String::new() } else { format!("{folder}/") };
    let children = sqlx::query!(
        r#"SELECT split_part(substr(address, length($1) + 1), '/', 1) AS "name!",
                  bool_or(strpos(substr(address, length($1) + 1), '/') = 0) AS "is_module!"
           FROM modules WHERE playable AND starts_with(address, $1) AND NOT starts_with(address, 'classes/')
           GROUP BY 1 ORDER BY 1"#,
        prefix
    );
    let children = children.fetch_all(&mut *job.begin().await?).await?;
    if children.is_empty() {
        return Err(refused(format!("no module under {folder}")));
    }
    let mut listed = Vec::new();
    for child in children {
        let path = format!("{prefix}{}", child.name);
        let mut entry = if child.is_module { index(job, &path).await? } else { json!({ "title": child.name }) };
        (entry["id"], entry["module_path"]) = (child.name.into(), path.into());
        listed.push(entry);
    }
    Ok(json!({ "base_directory": folder, "nbelement": listed.len(), "listContent": listed }))
}
