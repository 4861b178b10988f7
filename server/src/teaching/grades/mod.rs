//! Students' figures, computed from their attempts whenever they are asked for.

pub mod export;
pub mod insight;
mod loading;
pub mod marks;
mod own;
mod rules;
mod sittings;
mod work;

use std::sync::Arc;

use ardoise_engine::host::Standing;

use self::marks::Assessment;
pub use self::{
    own::{OwnWork, Stamp, lock_seen_work, lock_work, own_work},
    rules::{ExerciseFigures, FULL_SCORE},
    sittings::Sitting,
    work::{Obstacle, Work},
};
use crate::{
    base::{
        caller::{Account, Caller},
        error::Result,
    },
    database::{Database, Transaction},
    teaching::classes::{
        self, Class,
        sheets::{self, Sheet, Status},
    },
};

pub struct Gradebook {
    pub class: Class,
    pub sheets: Vec<Arc<Sheet>>,
    pub assessments: Vec<Assessment>,
    /// Every student for a teacher; the caller alone for a student.
    pub rows: Vec<Row>,
}

pub struct Row {
    pub student: Account,
    pub group: String,
    pub extra_time: f64,
    /// In the order of the gradebook's sheets.
    pub works: Vec<Work>,
    /// From 0 to 1, in the order of its assessments.
    pub marks: Vec<Option<f64>>,
}

/// On the class's scale, and not rounded.
pub struct Averages {
    /// Of the sheets and exams.
    pub class: f64,
    /// Of the teacher's own marks.
    pub manual: f64,
    pub overall: f64,
}

impl Gradebook {
    /// On the class's scale: the sheets, then the assessments. `None` where there is no score.
    pub fn grades(&self, row: &Row) -> Vec<Option<f64>> {
        let works = row.works.iter().map(|work| (work.assigned && work.has_score()).then(|| work.share()));
        works.chain(row.marks.iter().copied()).map(|share| Some(share? * self.class.scale)).collect()
    }

    pub fn averages(&self, row: &Row) -> Averages {
        let works = row.works.iter().filter(|work| work.assigned);
        let class = self.class.scale * rules::weighted_mean(works.map(|work| (work.sheet.weight, work.share())));
        let marks = self.assessments.iter().zip(&row.marks).map(|(column, mark)| (column.weight, mark.unwrap_or(0.0)));
        let manual = self.class.scale * rules::weighted_mean(marks);
        let percent = if self.assessments.is_empty() { 0.0 } else { self.class.manual_percent };
        Averages { class, manual, overall: (percent * manual + (100.0 - percent) * class) / 100.0 }
    }
}

/// For a teacher: the class's sheets that have left the draft stage, and its assessments.
pub async fn of_class(database: &Database, caller: &Caller, class: i64) -> Result<Gradebook> {
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    let students = class.students(&mut transaction).await?;
    whole_book(&mut transaction, class, students).await
}

/// The same, for one of the class's students.
pub async fn of_student(database: &Database, caller: &Caller, class: i64, student: i64) -> Result<Gradebook> {
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    let student = class.student(&mut transaction, student).await?;
    whole_book(&mut transaction, class, vec![student]).await
}

/// For a teacher: a gradebook of one sheet.
pub async fn of_sheet(database: &Database, caller: &Caller, sheet: i64) -> Result<Gradebook> {
    let mut transaction = database.enter(caller.school).await?;
    let (class, sheet) = sheets::teach(&mut transaction, caller, sheet).await?;
    let students = class.students(&mut transaction).await?;
    loading::gradebook(&mut transaction, class, vec![sheet], students).await
}

/// The caller's own figures in each class that they study in.
pub async fn own(database: &Database, caller: &Caller) -> Result<Vec<Gradebook>> {
    let mut transaction = database.enter(caller.school).await?;
    let mut gradebooks = Vec::new();
    for class in classes::attended(&mut transaction, caller).await? {
        gradebooks.push(whole_book(&mut transaction, class, Vec::from_iter(caller.account.clone())).await?);
    }
    Ok(gradebooks)
}

/// What `!getscore` reads: a line for each sheet of the class, which is empty if the caller cannot see the sheet.
pub async fn standings(database: &Database, caller: &Caller, class: i64) -> Result<Vec<Vec<Standing>>> {
    let mut transaction = database.enter(caller.school).await?;
    let class = Class::open(&mut transaction, caller, class).await?;
    let all =
        sqlx::query_scalar!("SELECT id FROM sheets WHERE class_id = $1 AND minutes IS NULL ORDER BY id", class.id);
    let all = all.fetch_all(&mut *transaction).await?;
    let book = whole_book(&mut transaction, class, Vec::from_iter(caller.account.clone())).await?;
    let line = |sheet| {
        let works = book.rows.iter().flat_map(|row| &row.works).filter(|work| work.assigned && work.sheet.id == sheet);
        works.flat_map(|work| &work.figures.exercises).map(ExerciseFigures::standing).collect()
    };
    Ok(all.into_iter().map(line).collect())
}

async fn whole_book(transaction: &mut Transaction, class: Class, students: Vec<Account>) -> Result<Gradebook> {
    let mut sheets = sheets::of_class(transaction, &class).await?;
    sheets.retain(|sheet| sheet.status != Status::Draft);
    let mut book = loading::gradebook(transaction, class, sheets, students).await?;
    marks::add_to(transaction, &mut book).await?;
    Ok(book)
}
