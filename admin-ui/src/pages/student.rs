//! A student's pages.

use askama::Template;

use super::{Countdown, Named, Progress, SheetRow, heat, teaching::AttemptList};
use crate::Frame;

#[derive(Template)]
#[template(path = "my_work.html")]
pub struct MyWork {
    pub frame: Frame,
    pub classes: Vec<MyClass>,
}

pub struct MyClass {
    pub name: String,
    pub scale: f64,
    pub sheets: Vec<SheetProgress>,
    /// Those that the teacher entered, with their titles.
    pub marks: Vec<(String, f64)>,
}

pub struct SheetProgress {
    pub sheet: SheetRow,
    pub percent_done: f64,
    /// `None` while an exam withholds it.
    pub grade: Option<f64>,
}

/// What the page of a sheet and that of an exam share.
pub struct WorkOverview {
    pub class: String,
    pub scale: f64,
    pub description: String,
    pub summary: SheetProgress,
    pub attempts: AttemptList,
}

#[derive(Template)]
#[template(path = "my_sheet.html")]
pub struct MySheet {
    pub frame: Frame,
    pub overview: WorkOverview,
    /// The translation key of what keeps work from counting.
    pub obstacle: Option<&'static str>,
    /// `None` if the student has no say in it.
    pub suspended: Option<bool>,
    pub quality: f64,
    /// Tells a double click from a second wish to draw.
    pub draw_key: String,
    pub exercises: Vec<MyExercise>,
}

pub struct MyExercise {
    pub exercise: Named,
    pub progress: Progress,
    /// The exercises to do first, and the percentage to reach in them.
    pub unmet: Vec<(String, f64)>,
    /// The attempt that can be continued.
    pub unfinished: Option<String>,
}

#[derive(Template)]
#[template(path = "my_exam.html")]
pub struct MyExam {
    pub frame: Frame,
    pub overview: WorkOverview,
    /// The translation key of what keeps the student from sitting it.
    pub obstacle: Option<&'static str>,
    pub simulation: bool,
    /// Set during a sitting.
    pub countdown: Option<Countdown>,
    /// The translation key of what the exam keeps from the student for now.
    pub withheld: Option<&'static str>,
    pub sittings_left: usize,
    /// Those that are over.
    pub sittings: Vec<MySitting>,
    pub items: Vec<MyItem>,
}

pub struct MySitting {
    pub date: String,
    pub grade: Option<f64>,
    pub simulation: bool,
}

pub struct MyItem {
    pub item: Named,
    pub weight: f64,
    pub is_opened: bool,
    pub is_answered: bool,
    pub score: Option<f64>,
    pub unmet: Vec<(String, f64)>,
}
