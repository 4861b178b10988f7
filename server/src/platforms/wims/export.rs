//! Writing a class as WIMS's files. They hold no password.

use std::collections::BTreeMap;

use flate2::{Compression, GzBuilder, write::GzEncoder};

use super::{
    class::WimsClass,
    exercises,
    text::{self, write_definitions, write_record},
    users::{self, SUPERVISOR, WimsUser},
};
use crate::{
    base::{
        caller::Caller,
        error::{Error, Result},
    },
    content::catalog::editing::Files,
    database::Database,
    teaching::{
        classes::{
            Class,
            model::Exercise,
            prerequisites,
            sheets::{self, Sheet},
            window,
        },
        grades,
    },
};

/// An exam holds copies of the sheets' exercises, where WIMS has links.
pub fn draws_alike(source: &Exercise, copy: &Exercise) -> bool {
    source.module == copy.module && source.parameters == copy.parameters
}

/// The exercise that a copy stands for, written `sheet.exercise`.
fn origin(sheets: &[Sheet], copy: &Exercise) -> Option<String> {
    (1..).zip(sheets).find_map(|(number, sheet): (u32, _)| {
        Some(format!("{number}.{}", sheet.exercises.iter().position(|source| draws_alike(source, copy))? + 1))
    })
}

#[derive(Default)]
struct Texts(BTreeMap<String, String>);

impl Texts {
    fn add(&mut self, path: &str, text: &str) {
        self.0.entry(path.to_owned()).or_default().push_str(text);
    }
}

pub async fn files(database: &Database, caller: &Caller, wims: &WimsClass, with_learners: bool) -> Result<Files> {
    let (mut transaction, class) = Class::teach(database, caller, wims.id).await?;
    let all = sheets::of_class(&mut transaction, &class).await?;
    let (sheets, exams): (Vec<_>, Vec<_>) = all.into_iter().partition(|sheet| sheet.exam.is_none());
    let mut users = users::of_class(&mut transaction, class.id, None).await?;
    users.retain(|user| user.login == SUPERVISOR || (with_learners && user.is_learner()));
    let mut files = exercises::sources(&mut transaction, wims).await?;
    drop(transaction);

    let (mut texts, mut definition) = (Texts::default(), wims.fields.0.clone());
    let own = [
        ("description", class.name.clone()),
        ("connections", wims.connections()),
        ("type", "0".into()),
        ("defined", "yes".into()),
    ];
    definition.extend(own.map(|(name, value)| (name.to_owned(), value)));
    texts.add(".def", &write_definitions(&definition, "class_"));
    for user in &users {
        let path = if user.login == SUPERVISOR { user.login.clone() } else { format!(".users/{}", user.login) };
        texts.add(&path, &(write_definitions(&user.describe(), "user_") + "!set user_exists=yes\n"));
    }
    write_sheets(&mut texts, wims, &class, &sheets);
    write_exams(&mut texts, wims, &class, &sheets, &exams);
    if with_learners {
        write_work(&mut texts, database, caller, &class, [&sheets, &exams], &users).await?;
    }
    let language = super::field(&wims.fields, "lang");
    for (_, source) in files.iter_mut().filter(|(path, _)| path.ends_with(".oef")) {
        *source = text::encode_in(language, &String::from_utf8_lossy(source));
    }
    files.extend(texts.0.into_iter().map(|(path, content)| (path, text::encode_in(language, &content))));
    Ok(files)
}

fn write_sheets(texts: &mut Texts, wims: &WimsClass, class: &Class, sheets: &[Sheet]) {
    texts.add("sheets/.severity", &format!("{}\n", class.scale));
    for (number, sheet) in (1..).zip(sheets) {
        let (status, expiration) =
            ((sheet.status as u8).to_string(), wims.expiration(&class.clock, sheet.schedule.closes_at));
        texts.add("sheets/.sheets", &write_record(&[&status, &expiration, &sheet.title, &sheet.description]));
        texts.add("sheets/.severity", &format!("{} {} {}\n", sheet.weight, sheet.formula as u8, sheet.indicator as u8));
        texts.add(&format!(".{number}"), sheet.schedule.window.text());
        for exercise in &sheet.exercises {
            let (module, required, weight) =
                (wims.module_name(&exercise.module), exercise.required.to_string(), exercise.weight.to_string());
            let waits_for = prerequisites::write(&exercise.prerequisites, sheet);
            let record =
                write_record(&[&module, &exercise.parameters, &required, &weight, &exercise.title, "", &waits_for]);
            texts.add(&format!("sheets/.sheet{number}"), &record);
        }
    }
}

fn write_exams(texts: &mut Texts, wims: &WimsClass, class: &Class, sheets: &[Sheet], exams: &[Sheet]) {
    for (number, (sheet, exam)) in (1..).zip(exams.iter().filter_map(|sheet| Some((sheet, sheet.exam.as_ref()?)))) {
        let (status, expiration) =
            ((sheet.status as u8).to_string(), wims.expiration(&class.clock, sheet.schedule.closes_at));
        let terms = format!("{} {} {}", exam.minutes, exam.sittings, exam.course_threshold.unwrap_or(exam.bonus));
        let (cuts, mode) = (
            window::write_times(&exam.cut_times, &class.clock),
            if exam.course_threshold.is_some() { "1" } else { "0" },
        );
        texts.add(
            "exams/.exams",
            &write_record(&[&status, &expiration, &terms, &sheet.title, &sheet.description, &cuts, "", "", mode]),
        );
        texts.add("exams/.eseverity", &format!("{}\n", sheet.weight));
        texts.add(&format!(".E{number}"), sheet.schedule.window.text());
        for item in sheet.items() {
            let pool = Vec::from_iter(sheet.pool(item.id).into_iter().filter_map(|exercise| origin(sheets, exercise)))
                .join(",");
            let waits_for = prerequisites::write(&item.prerequisites, sheet);
            texts.add(
                &format!("exams/.exam{number}"),
                &write_record(&[&item.weight.to_string(), &pool, &item.title, &waits_for]),
            );
        }
    }
}

async fn write_work(
    texts: &mut Texts,
    database: &Database,
    caller: &Caller,
    class: &Class,
    lists: [&[Sheet]; 2],
    users: &[WimsUser],
) -> Result<()> {
    let login = |account| users.iter().find(|user| user.account == account).map(|user| &user.login);
    let draws = sqlx::query!(
        r#"SELECT account_id AS "student!", coalesce(item_id, exercises.id) AS "item!", hinted, seed,
                  epoch(coalesce(counted_at, started_at)) AS "at!",
                  CASE WHEN counted_at IS NOT NULL THEN score END AS score
           FROM sheets JOIN exercises ON sheet_id = sheets.id JOIN attempts ON exercise_id = exercises.id
           WHERE class_id = $1 AND registered AND account_id IS NOT NULL ORDER BY coalesce(counted_at, started_at)"#,
        class.id
    );
    let draws = draws.fetch_all(&mut *database.enter(caller.school).await?).await?;
    for (list, (folder, mark)) in lists.into_iter().zip([("score", ""), ("noscore", "E")]) {
        for draw in &draws {
            let place = (1..).zip(list).find_map(|(number, sheet): (u32, _)| {
                Some((number, sheet.items().position(|item| item.id == draw.item)? + 1))
            });
            let Some(((sheet, exercise), login)) = place.zip(login(draw.student)) else { continue };
            let time = class.clock.local(draw.at).strftime("%Y%m%d.%H:%M:%S").to_string();
            let actions = [
                Some(format!("new - {}", draw.seed)),
                draw.hinted.then(|| "hint -".to_owned()),
                draw.score.map(|score| format!("score {score} -")),
            ];
            for action in actions.into_iter().flatten() {
                texts.add(&format!("{folder}/{login}"), &format!("{mark}{time} ARDOISE {sheet} {exercise} {action}\n"));
            }
        }
    }
    let book = grades::of_class(database, caller, class.id).await?;
    if !book.assessments.is_empty() {
        let list = |item: fn(&grades::marks::Assessment) -> String| {
            format!(",,{}", Vec::from_iter(book.assessments.iter().map(item)).join(","))
        };
        let (titles, weights) = (list(|each| each.title.replace(',', "&#44;")), list(|each| each.weight.to_string()));
        texts.add(".grades", &write_record(&[&class.manual_percent.to_string(), &titles, &weights]));
    }
    for (row, login) in book.rows.iter().filter_map(|row| Some((row, login(row.student.id)?))) {
        if !row.marks.is_empty() {
            let marks =
                row.marks.iter().map(|share| share.map(|share| (share * class.scale).to_string()).unwrap_or_default());
            texts.add(".grades", &format!(":{login},,{}\n", Vec::from_iter(marks).join(",")));
        }
        for work in &row.works {
            let Some(number) = lists[1].iter().position(|exam| exam.id == work.sheet.id).map(|place| place + 1) else {
                continue;
            };
            for sitting in work.real_sittings() {
                let (start, minutes, score) = (sitting.started_at as i64, work.minutes(), work.score_of(sitting));
                let lines = format!(
                    "{number} 00 {minutes} {start} - ARDOISE\n\
                     {number} {score:.5} -1 {start} - ARDOISE\n\
                     {number} -- 0 {start} 0 0 0 0\n"
                );
                texts.add(&format!("score/{login}.exam"), &lines);
            }
        }
    }
    Ok(())
}

/// A tgz with the files under the class's number.
pub fn archive(number: &str, files: &Files) -> Result<Vec<u8>> {
    // The wimsapi client fails on a reply without a line feed, which a small archive may lack.
    let mut archive = tar::Builder::new(GzBuilder::new().comment("\n").write(Vec::new(), Compression::fast()));
    for (path, content) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        header.set_mode(0o644);
        archive.append_data(&mut header, format!("{number}/{path}"), content.as_slice()).map_err(Error::internal)?;
    }
    archive.into_inner().and_then(GzEncoder::finish).map_err(Error::internal)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_smallest_archive_has_a_line_feed() {
        assert!(super::archive("1", &super::Files::new()).unwrap().contains(&b'\n'));
    }
}
