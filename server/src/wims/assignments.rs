//! Storing the sheets and exams of a backup.

use sqlx::types::Json;

use super::{
    backup::Backup,
    class::{WimsClass, end_of_day},
    text::{Record, plain},
};
use crate::{
    classes::{
        Class, prerequisites,
        sheets::{self, HEAVIEST, MOST_POINTS, Sheet, Status},
        terms::LONGEST_DESCRIPTION,
        window,
    },
    database::Transaction,
    error::Result,
    grades::{FULL_SCORE, Formula, Indicator},
    input::{self, LONGEST_NAME},
    lms::people::tidy,
};

/// The files that list the exercises of each sheet.
pub fn sheet_files(backup: &Backup) -> impl Iterator<Item = String> + use<> {
    (1..=backup.records("sheets/.sheets").len()).map(|number| format!("sheets/.sheet{number}"))
}

fn title(text: &str, default: &str) -> String {
    Some(tidy(&plain(text), LONGEST_NAME))
        .filter(|title| !title.is_empty())
        .unwrap_or_else(|| tidy(default, LONGEST_NAME))
}

struct Exercise<'a> {
    module: &'a str,
    parameters: &'a str,
    title: String,
    required: f64,
    weight: f64,
    variant_of: Option<i64>,
}

pub struct Writer<'a> {
    pub transaction: &'a mut Transaction,
    pub backup: &'a mut Backup,
    pub class: &'a Class,
    pub wims: &'a WimsClass,
    /// What each exercise waits for, which can be read only once its sheet is stored.
    pub prerequisites: Vec<(i64, String)>,
}

impl Writer<'_> {
    /// Returns the sheets and the exams.
    pub async fn write(mut self) -> Result<(Vec<Sheet>, Vec<Sheet>)> {
        self.write_sheets().await?;
        let sheets = sheets::of_class(self.transaction, self.class).await?;
        self.write_exams(&sheets).await?;
        let all = sheets::of_class(self.transaction, self.class).await?;
        for (exercise, text) in &self.prerequisites {
            let Some(sheet) = all.iter().find(|sheet| sheet.exercise(*exercise).is_some()) else { continue };
            let Ok(parsed) = prerequisites::parse(text, sheet, *exercise) else {
                self.backup.note("note-prerequisite", format!("{}: {text}", sheet.title));
                continue;
            };
            sqlx::query!("UPDATE exercises SET prerequisites = $2 WHERE id = $1", exercise, Json(parsed) as _)
                .execute(&mut **self.transaction)
                .await?;
        }
        Ok(all.into_iter().partition(|sheet| sheet.exam.is_none()))
    }

    /// What sheets and exams have in common. `texts` is the place of the title, which the description follows.
    async fn insert(&mut self, place: &str, record: &Record, texts: usize, weight: &str, window: &str) -> Result<i64> {
        let closes_at = end_of_day(&self.class.clock, record.get(1));
        if closes_at.is_none() && !record.get(1).is_empty() {
            self.backup.note("note-date", format!("{place}: {}", record.get(1)));
        }
        let access = self.backup.text(window);
        let query = sqlx::query_scalar!(
            "INSERT INTO sheets (class_id, status, closes_at, title, description, weight, access)
             VALUES ($1, $2, to_timestamp($3), $4, $5, $6, $7) RETURNING id",
            self.class.id,
            Status::ALL[self.backup.number(place, record.get(0), 0.0, 0.0..=3.0) as usize] as Status,
            closes_at,
            title(record.get(texts), place),
            tidy(&plain(record.get(texts + 1)), LONGEST_DESCRIPTION),
            self.backup.number(place, weight, 1.0, 0.0..=HEAVIEST),
            self.backup.window(window, &access)
        );
        Ok(query.fetch_one(&mut **self.transaction).await?)
    }

    async fn insert_exercise(&mut self, sheet: i64, exercise: Exercise<'_>, prerequisites: &str) -> Result<i64> {
        let query = sqlx::query_scalar!(
            "INSERT INTO exercises (sheet_id, module_id, title, parameters, required, weight, variant_of)
             SELECT $1, id, $3, $4, $5, $6, $7 FROM modules WHERE address = $2 RETURNING id",
            sheet,
            exercise.module,
            exercise.title,
            sheets::settings(&input::parse_query(exercise.parameters.as_bytes())?),
            exercise.required,
            if exercise.required == 0.0 { 0.0 } else { exercise.weight },
            exercise.variant_of
        );
        let id = query.fetch_one(&mut **self.transaction).await?;
        self.prerequisites.extend((!prerequisites.is_empty()).then(|| (id, prerequisites.to_owned())));
        Ok(id)
    }

    /// Notes the fields of a record that are filled in and have no counterpart.
    fn leave_out(&mut self, key: &'static str, place: &str, record: &Record, fields: &[usize]) {
        if fields.iter().any(|field| !matches!(record.get(*field), "" | "0")) {
            self.backup.note(key, place);
        }
    }

    async fn write_sheets(&mut self) -> Result<()> {
        let severity = self.backup.text("sheets/.severity");
        for (number, record) in (1..).zip(self.backup.records("sheets/.sheets")) {
            let (place, wims) = (&format!("sheets/.sheet{number}"), self.wims);
            let rule =
                Record(severity.lines().nth(number).unwrap_or_default().split_whitespace().map(String::from).collect());
            let id = self.insert(place, &record, 2, rule.get(0), &format!(".{number}")).await?;
            sqlx::query!(
                "UPDATE sheets SET formula = $2, indicator = $3 WHERE id = $1",
                id,
                Formula::ALL[self.backup.number(place, rule.get(1), 2.0, 0.0..=6.0) as usize] as Formula,
                Indicator::ALL[self.backup.number(place, rule.get(2), 1.0, 0.0..=2.0) as usize] as Indicator
            )
            .execute(&mut **self.transaction)
            .await?;
            self.leave_out("note-texts", place, &record, &[4, 5]);
            self.leave_out("note-variable", place, &record, &[8, 9]);
            for record in self.backup.records(place) {
                let exercise = Exercise {
                    module: wims.module_address(record.get(0)),
                    parameters: record.get(1),
                    title: title(record.get(4), record.get(0)),
                    required: self.backup.number(place, record.get(2), FULL_SCORE, 0.0..=MOST_POINTS),
                    weight: self.backup.number(place, record.get(3), 1.0, 0.0..=HEAVIEST),
                    variant_of: None,
                };
                self.insert_exercise(id, exercise, record.get(6)).await?;
                self.leave_out("note-texts", place, &record, &[5, 7, 8]);
            }
        }
        Ok(())
    }

    async fn write_exams(&mut self, sheets: &[Sheet]) -> Result<()> {
        let weights = self.backup.text("exams/.eseverity");
        for (number, record) in (1..).zip(self.backup.records("exams/.exams")) {
            let place = &format!("exams/.exam{number}");
            let weight = weights.split_whitespace().nth(number - 1).unwrap_or_default();
            let id = self.insert(place, &record, 3, weight, &format!(".E{number}")).await?;
            let terms = Record(record.get(2).split_whitespace().map(String::from).collect());
            // In course mode, the third number is the threshold instead of the bonus.
            let is_course = record.get(8) == "1";
            let third = self.backup.number(place, terms.get(2), 0.0, 0.0..=if is_course { 100.0 } else { FULL_SCORE });
            sqlx::query!(
                "UPDATE sheets SET minutes = $2, sittings = $3, bonus = $4, course_threshold = $5,
                                   cut_times = ARRAY(SELECT to_timestamp(cut) FROM unnest($6::float8[]) AS cut)
                 WHERE id = $1",
                id,
                self.backup.number(place, terms.get(0), 60.0, 1.0..=1440.0),
                self.backup.number(place, terms.get(1), 1.0, 1.0..=99.0) as i32,
                if is_course { 0.0 } else { third },
                is_course.then_some(third),
                &Vec::from_iter(
                    record.get(5).split_whitespace().filter_map(|time| window::parse_time(time, &self.class.clock))
                )
            )
            .execute(&mut **self.transaction)
            .await?;
            self.leave_out("note-texts", place, &record, &[6]);
            self.leave_out("note-variable", place, &record, &[7]);
            for record in self.backup.records(place) {
                self.write_item(id, place, &record, sheets).await?;
            }
        }
        Ok(())
    }

    async fn write_item(&mut self, exam: i64, place: &str, record: &Record, sheets: &[Sheet]) -> Result<()> {
        let (weight, mut item) = (self.backup.number(place, record.get(0), 1.0, 0.0..=HEAVIEST), None);
        for link in record.get(1).split(',') {
            let source = link
                .split_once('.')
                .and_then(|(sheet, exercise)| super::numbered(&super::numbered(sheets, sheet)?.exercises, exercise));
            let Some(source) = source else {
                self.backup.note("note-link", format!("{place}: {link}"));
                continue;
            };
            let (module, parameters, title) = (&source.module, &source.parameters, title(record.get(2), &source.title));
            let exercise = Exercise { module, parameters, title, required: FULL_SCORE, weight, variant_of: item };
            let id = self.insert_exercise(exam, exercise, if item.is_none() { record.get(3) } else { "" }).await?;
            item.get_or_insert(id);
        }
        Ok(())
    }
}
