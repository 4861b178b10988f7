//! Students' figures, computed from their attempts whenever they are asked for.

mod rules;

use std::collections::HashMap;

use self::rules::History;
pub use self::rules::{ExerciseFigures, SheetFigures};
use crate::{
    accounts::{Account, Caller},
    classes::{
        self, Class,
        sheets::{self, Sheet, Status},
    },
    database::{Database, Transaction},
    error::Result,
};

pub struct Gradebook {
    pub class: Class,
    pub sheets: Vec<Sheet>,
    /// Every student for a teacher; the caller alone for a student.
    pub rows: Vec<Row>,
}

pub struct Row {
    pub student: Account,
    /// In the order of the gradebook's sheets.
    pub sheets: Vec<SheetFigures>,
}

impl Row {
    pub fn class_grade(&self) -> f64 {
        rules::class_grade(&self.sheets)
    }
}

/// For a teacher: the class's sheets that have left the draft stage.
pub async fn of_class(database: &Database, caller: &Caller, class: i64) -> Result<Gradebook> {
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    let mut sheets = sheets::of_class(&mut transaction, &class).await?;
    sheets.retain(|sheet| sheet.status != Status::Draft);
    gradebook(&mut transaction, caller, class, sheets).await
}

/// A gradebook of one sheet.
pub async fn of_sheet(database: &Database, caller: &Caller, sheet: i64) -> Result<Gradebook> {
    let mut transaction = database.enter(caller.school).await?;
    let (class, sheet) = sheets::open(&mut transaction, caller, sheet).await?;
    gradebook(&mut transaction, caller, class, vec![sheet]).await
}

/// The caller's own figures in each class that they study in.
pub async fn own(database: &Database, caller: &Caller) -> Result<Vec<Gradebook>> {
    let mut transaction = database.enter(caller.school).await?;
    let mut gradebooks = Vec::new();
    for class in classes::attended(&mut transaction, caller).await? {
        let sheets = sheets::of_class(&mut transaction, &class).await?;
        gradebooks.push(gradebook(&mut transaction, caller, class, sheets).await?);
    }
    Ok(gradebooks)
}

async fn gradebook(
    transaction: &mut Transaction,
    caller: &Caller,
    class: Class,
    sheets: Vec<Sheet>,
) -> Result<Gradebook> {
    let students =
        if class.taught { class.students(transaction).await? } else { Vec::from_iter(caller.account.clone()) };
    let mut histories = histories(transaction, &sheets, &students).await?;
    let rows = students.into_iter().map(|student| {
        let figures = sheets.iter().map(|sheet| {
            let exercises = sheet.exercises.iter().map(|exercise| {
                let history = histories.remove(&(student.id, exercise.id)).unwrap_or_default();
                ExerciseFigures::new(exercise.required, exercise.weight, &history)
            });
            SheetFigures::new(exercises.collect())
        });
        Row { sheets: figures.collect(), student }
    });
    Ok(Gradebook { rows: rows.collect(), class, sheets })
}

/// By student and exercise.
async fn histories(
    transaction: &mut Transaction,
    sheets: &[Sheet],
    students: &[Account],
) -> Result<HashMap<(i64, i64), History>> {
    let exercises: Vec<i64> = sheets.iter().flat_map(|sheet| &sheet.exercises).map(|exercise| exercise.id).collect();
    let students: Vec<i64> = students.iter().map(|student| student.id).collect();
    let query = sqlx::query!(
        r#"SELECT account_id AS "student!", exercise_id AS "exercise!", count(*) AS "draws!", bool_or(hinted) AS "hinted!",
                  array_agg(score ORDER BY counted_at) FILTER (WHERE counted_at IS NOT NULL) AS scores
           FROM attempts WHERE exercise_id = ANY($1) AND account_id = ANY($2) AND registered
           GROUP BY exercise_id, account_id"#,
        &exercises,
        &students
    )
    .map(|row| {
        let history = History { scores: row.scores.unwrap_or_default(), draws: row.draws, hinted: row.hinted };
        ((row.student, row.exercise), history)
    });
    Ok(query.fetch_all(&mut **transaction).await?.into_iter().collect())
}
