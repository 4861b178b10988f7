//! `putcsv`: adding and changing learners from a table.

use serde_json::{Value, json};

use super::{
    job::{Job, refused},
    users,
};
use crate::{
    error::Result,
    wims::{Fields, field, users::KEPT_FIELDS},
};

/// The rows before a refused one stay, and the table can be sent again.
pub async fn load(job: &Job<'_>) -> Result<Value> {
    let (class, text) = (job.class_to_change().await?, job.get("data1"));
    let separator = text.bytes().find(|byte| b",;\t".contains(byte)).unwrap_or(b',');
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).flexible(true).trim(csv::Trim::All).from_reader(text.as_bytes());
    let columns = Vec::from_iter(reader.headers().map_err(refused)?.iter().map(str::to_lowercase));
    let is_known = |column: &str| {
        ["login", "lastname", "firstname", "password", ""].contains(&column) || KEPT_FIELDS.contains(&column)
    };
    if let Some(column) = columns.iter().find(|column| !is_known(column)) {
        return Err(refused(format!("the column {column} cannot be loaded: only the fields of users can")));
    }
    if !columns.iter().any(|column| column == "login") {
        return Err(refused("the first row must name the columns, and one must be login"));
    }
    let (mut added, mut changed) = (0, 0);
    for record in reader.records() {
        let record = record.map_err(refused)?;
        let data: Fields = columns.iter().cloned().zip(record.iter().map(String::from)).collect();
        let login = users::plain_login(field(&data, "login"));
        // `getcsv` writes a row of labels and an empty one.
        if login.is_empty() || login == "login" {
            continue;
        }
        let at_line = |error| refused(format!("line {}: {error}", record.position().map_or(0, csv::Position::line)));
        match job.user_named(&class, &login).await?.filter(|user| !user.is_trashed) {
            Some(user) => changed += users::change(job, user, &data).await.map_err(at_line)?.min(1),
            None => {
                users::create(job, &class, &login, &data).await.map_err(at_line)?;
                added += 1;
            }
        }
    }
    Ok(json!({ "added": added, "changed": changed }))
}
