//! A student's pages.

use askama::Template;

use super::{Named, Progress, SheetRow};
use crate::Frame;

#[derive(Template)]
#[template(path = "my_work.html")]
pub struct MyWork {
    pub frame: Frame,
    pub classes: Vec<MyClass>,
}

pub struct MyClass {
    pub name: String,
    pub sheets: Vec<SheetProgress>,
}

pub struct SheetProgress {
    pub sheet: SheetRow,
    pub percent_done: f64,
    pub grade: f64,
}

#[derive(Template)]
#[template(path = "my_sheet.html")]
pub struct MySheet {
    pub frame: Frame,
    pub class: String,
    pub summary: SheetProgress,
    pub quality: f64,
    pub exercises: Vec<(Named, Progress)>,
}
