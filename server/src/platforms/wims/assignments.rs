//! Storing the sheets and exams of a backup.

use super::{
    backup::Backup,
    class::{WimsClass, end_of_day},
    text::{Record, plain},
};
use crate::{
    base::{
        error::Result,
        input::{self, LONGEST_NAME},
    },
    database::Transaction,
    platforms::people::tidy,
    teaching::{
        classes::{
            Class,
            exercises::{self, NewExercise},
            grading::{Formula, Indicator},
            prerequisites,
            sheets::{self, HEAVIEST, MOST_POINTS, Sheet, Status},
            terms::{self, Date, Dates, Grading, LONGEST_DESCRIPTION, Settings},
            window,
        },
        grades::FULL_SCORE,
    },
};

/// More would not fit in the field of the form.
const MOST_CUT_TIMES: usize = 100;

/// The files that list the exercises of each sheet.
pub fn sheet_files(backup: &Backup) -> impl Iterator<Item = String> + use<> {
    (1..=backup.records("sheets/.sheets").len()).map(|number| format!("sheets/.sheet{number}"))
}

fn title(text: &str, default: &str) -> String {
    Some(tidy(&plain(text), LONGEST_NAME))
        .filter(|title| !title.is_empty())
        .unwrap_or_else(|| tidy(default, LONGEST_NAME))
}

/// Stores them all, and returns the sheets and the exams.
pub async fn store(
    transaction: &mut Transaction,
    backup: &mut Backup,
    class: &Class,
    wims: &WimsClass,
) -> Result<(Vec<Sheet>, Vec<Sheet>)> {
    let mut writer = Writer { transaction, backup, class, wims, prerequisites: Vec::new(), statuses: Vec::new() };
    writer.write_sheets().await?;
    let sheets = sheets::of_class(writer.transaction, class).await?;
    writer.write_exams(&sheets).await?;
    writer.finish().await?;
    Ok(sheets::of_class(transaction, class).await?.into_iter().partition(|sheet| sheet.exam.is_none()))
}

struct Writer<'a> {
    transaction: &'a mut Transaction,
    backup: &'a mut Backup,
    class: &'a Class,
    wims: &'a WimsClass,
    /// What each exercise waits for, as written.
    prerequisites: Vec<(i64, String)>,
    /// The place and the status of each sheet and exam, as written and in their order.
    statuses: Vec<(String, String)>,
}

impl Writer<'_> {
    /// Sets what can be read only once a sheet has its exercises.
    async fn finish(self) -> Result<()> {
        let all = sheets::of_class(self.transaction, self.class).await?;
        for (exercise, text) in &self.prerequisites {
            let Some(sheet) = all.iter().find(|sheet| sheet.exercise(*exercise).is_some()) else { continue };
            match prerequisites::parse(text, sheet, *exercise) {
                Ok(parsed) => exercises::store_prerequisites(self.transaction, *exercise, &parsed).await?,
                Err(_) => self.backup.note("note-prerequisite", format!("{}: {text}", sheet.title)),
            }
        }
        for (sheet, (place, status)) in all.iter().zip(&self.statuses) {
            // One without exercises stays a draft.
            let last = if sheet.exercises.is_empty() { 0.0 } else { 3.0 };
            let status = Status::ALL[self.backup.number(place, status, 0.0, 0.0..=last) as usize];
            sheets::store_status(self.transaction, sheet, status).await?;
        }
        Ok(())
    }

    /// `window` is the file that says when it is open.
    async fn insert(
        &mut self,
        place: &str,
        record: &Record,
        weight: &str,
        window: &str,
        grading: Grading<'_>,
    ) -> Result<i64> {
        let closes_at = end_of_day(&self.class.clock, record.get(1)).filter(|end| *end >= 0.0);
        if !record.get(1).is_empty() && closes_at.is_none() {
            self.backup.note("note-date", format!("{place}: {}", record.get(1)));
        }
        // An exam's terms come before its title and description.
        let texts = if matches!(grading, Grading::Exam { .. }) { 3 } else { 2 };
        let access = self.backup.text(window);
        let settings = Settings {
            title: &title(record.get(texts), place),
            description: &tidy(&plain(record.get(texts + 1)), LONGEST_DESCRIPTION),
            weight: self.backup.number(place, weight, 1.0, 0.0..=HEAVIEST),
            dates: Dates {
                opens_at: Date::Exact(None),
                closes_at: Date::Exact(closes_at),
                window: &self.backup.window(window, &access),
            },
            grading,
        };
        self.statuses.push((place.to_owned(), record.get(0).to_owned()));
        terms::insert(self.transaction, self.class, settings).await
    }

    async fn insert_exercise(
        &mut self,
        sheet: i64,
        exercise: NewExercise<'_>,
        variant_of: Option<i64>,
        prerequisites: &str,
    ) -> Result<i64> {
        let id = exercises::insert(self.transaction, sheet, exercise, variant_of).await?;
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
            let grading = Grading::Sheet {
                formula: Formula::ALL[self.backup.number(place, rule.get(1), 2.0, 0.0..=6.0) as usize],
                indicator: Indicator::ALL[self.backup.number(place, rule.get(2), 1.0, 0.0..=2.0) as usize],
            };
            let id = self.insert(place, &record, rule.get(0), &format!(".{number}"), grading).await?;
            self.leave_out("note-texts", place, &record, &[4, 5]);
            self.leave_out("note-variable", place, &record, &[8, 9]);
            for record in self.backup.records(place) {
                let exercise = NewExercise {
                    module: wims.module_address(record.get(0)),
                    parameters: &sheets::settings(&input::parse_query(record.get(1).as_bytes())?),
                    title: &title(record.get(4), record.get(0)),
                    required: self.backup.number(place, record.get(2), FULL_SCORE, 0.0..=MOST_POINTS),
                    weight: self.backup.number(place, record.get(3), 1.0, 0.0..=HEAVIEST),
                };
                self.insert_exercise(id, exercise, None, record.get(6)).await?;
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
            let terms = Record(record.get(2).split_whitespace().map(String::from).collect());
            // In course mode, the third number is the threshold instead of the bonus.
            let is_course = record.get(8) == "1";
            let third = self.backup.number(place, terms.get(2), 0.0, 0.0..=if is_course { 100.0 } else { FULL_SCORE });
            let clock = &self.class.clock;
            let cut_times = record.get(5).split_whitespace().filter_map(|time| window::parse_time(time, clock));
            let grading = Grading::Exam {
                shows_scores: true,
                minutes: self.backup.number(place, terms.get(0), 60.0, 1.0..=1440.0),
                sittings: self.backup.number(place, terms.get(1), 1.0, 1.0..=99.0),
                bonus: if is_course { 0.0 } else { third },
                course_threshold: is_course.then_some(third),
                cut_times: &window::write_times(&Vec::from_iter(cut_times.take(MOST_CUT_TIMES)), clock),
            };
            let id = self.insert(place, &record, weight, &format!(".E{number}"), grading).await?;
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
            let (module, parameters, title) =
                (&source.module, &source.parameters, &title(record.get(2), &source.title));
            let exercise = NewExercise { module, parameters, title, required: FULL_SCORE, weight };
            let id =
                self.insert_exercise(exam, exercise, item, if item.is_none() { record.get(3) } else { "" }).await?;
            item.get_or_insert(id);
        }
        Ok(())
    }
}
