//! A teacher's pages.

use askama::Template;

use super::{JobRow, Named, Pager, heat, teaching::Person};
use crate::Frame;

#[derive(Template)]
#[template(path = "classes.html")]
pub struct Classes {
    pub frame: Frame,
    pub classes: Vec<ClassRow>,
    pub pager: Pager,
    /// Those that are under way, or whose end the teacher has not seen.
    pub jobs: Vec<JobRow>,
    pub zone: String,
}

pub struct ClassRow {
    pub id: i64,
    pub name: String,
    pub students: i64,
    pub sheets: i64,
}

#[derive(Template)]
#[template(path = "class.html")]
pub struct Class {
    pub frame: Frame,
    pub class: Named,
    pub sheets: Vec<SheetRow>,
    pub sheet_pager: Pager,
    pub students: Vec<Person>,
    pub pager: Pager,
    pub join_code: Option<String>,
    pub join_address: String,
}

pub struct SheetRow {
    pub id: i64,
    pub title: String,
    pub status: &'static str,
    pub exercises: i64,
    /// The duration of an exam.
    pub minutes: Option<f64>,
    /// Set while it is still to come.
    pub opens: Option<String>,
    pub due: Option<String>,
    pub is_past_due: bool,
}

#[derive(Template)]
#[template(path = "sheet.html")]
pub struct Sheet {
    pub frame: Frame,
    pub class: Named,
    pub sheet: SheetRow,
    /// The statuses that the sheet can be given now.
    pub next_statuses: Vec<&'static str>,
    pub exercises: Vec<ExerciseRow>,
    pub description: String,
    /// Set for an exam.
    pub disclosure: Option<Disclosure>,
    pub met_faults: Vec<super::MetFault>,
    /// The exercises of the class's other sheets, which a draft may take.
    pub sources: Vec<Named>,
    pub scale: f64,
    pub students: Vec<SheetScoresRow>,
    pub pager: Pager,
}

/// What the students of an exam see of their results.
pub struct Disclosure {
    /// Ends the translation key that says so.
    pub state: &'static str,
    pub is_released: bool,
    pub may_change: bool,
}

pub struct ExerciseRow {
    pub id: i64,
    /// A variant has that of its item.
    pub number: usize,
    pub is_variant: bool,
    pub prerequisites: String,
    pub title: String,
    pub module: String,
    pub parameters: String,
    pub faults: Vec<super::Fault>,
    pub required: f64,
    pub weight: f64,
    /// In an exam: whether its module has changed since, and whether that is a script module.
    pub is_outdated: bool,
    pub is_script: bool,
}

pub struct SheetScoresRow {
    pub student: Named,
    pub sittings: usize,
    pub exercises: Vec<Progress>,
    pub cumulative: f64,
    pub best: f64,
    pub level: f64,
    pub quality: f64,
    pub grade: f64,
}

/// How far one student is in one exercise.
pub struct Progress {
    pub points: f64,
    pub required: f64,
    pub last: f64,
    pub tries: i64,
}
