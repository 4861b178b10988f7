//! Tables of learners: `putcsv` adds and changes them, and `getcsv` gives their fields and grades.

use serde_json::{Value, json};

use super::{
    job::{Job, refused},
    users,
    wire::number,
};
use crate::{
    base::error::{Error, Result},
    platforms::wims::{
        self, Fields, field,
        users::{KEPT_FIELDS, WimsUser},
    },
    teaching::{
        classes::sheets::{Sheet, Status},
        grades::{self, Gradebook, Row, Work, export::defused},
    },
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

/// The rows of those who have a WIMS login.
fn learners<'a>(book: &'a Gradebook, users: &'a [WimsUser]) -> Vec<(&'a WimsUser, &'a Row)> {
    book.rows.iter().filter_map(|row| Some((users.iter().find(|user| user.account == row.student.id)?, row))).collect()
}

pub async fn write(job: &Job<'_>) -> Result<Vec<u8>> {
    let course = job.course().await?;
    let (book, users) =
        (grades::of_class(job.database, &job.caller, course.class.id).await?, job.users(&course.wims).await?);
    let published = |kind: &str, all: &[Sheet]| {
        let numbered = (1..).zip(all).filter(|(_, sheet)| sheet.status != Status::Draft);
        Vec::from_iter(numbered.map(|(number, _): (u32, _)| format!("{kind}{number}")))
    };
    let (sheets, exams) = (published("sheet", &course.sheets), published("exam", &course.exams));
    let averages = Vec::from_iter((0..3).map(|number| format!("average{number}")));
    let columns = Vec::from_iter(job.options().into_iter().flat_map(|option| match option {
        "name" => vec!["lastname".to_owned(), "firstname".to_owned()],
        "sheets" => sheets.clone(),
        "exams" => exams.clone(),
        "averages" => averages.clone(),
        "allscore" => [&averages[..], &exams, &sheets].concat(),
        column => vec![column.to_owned()],
    }));
    let sheet_of = |column: &str| {
        let sheet = column.strip_prefix("sheet").and_then(|number| wims::numbered(&course.sheets, number));
        sheet.or_else(|| wims::numbered(&course.exams, column.strip_prefix("exam")?))
    };
    let labels = columns.iter().map(|column| defused(sheet_of(column).map_or(column, |sheet| &sheet.title))).collect();
    let mut table =
        vec![columns.iter().map(|column| defused(column)).collect(), labels, vec![String::new(); columns.len()]];
    for (user, row) in learners(&book, &users) {
        let (averages, fields) = (book.averages(row), user.describe());
        let cell = |column: &String| match (column.as_str(), sheet_of(column)) {
            (_, Some(sheet)) => {
                let work = row.works.iter().find(|work| work.sheet.id == sheet.id);
                number(work.map_or(0.0, Work::share) * book.class.scale).to_string()
            }
            ("average0", _) => number(averages.overall).to_string(),
            ("average1", _) => number(averages.class).to_string(),
            ("average2", _) => number(averages.manual).to_string(),
            ("login", _) => defused(&user.login),
            (name, _) => defused(field(&fields, name)),
        };
        table.push(columns.iter().map(cell).collect());
    }
    let mut writer = csv::WriterBuilder::new()
        .delimiter(if job.get("format") == "tsv" { b'\t' } else { b',' })
        .from_writer(Vec::new());
    table
        .iter()
        .try_for_each(|row| writer.write_record(row.iter().map(|cell| wims::encode(cell))))
        .map_err(Error::internal)?;
    writer.into_inner().map_err(Error::internal)
}
