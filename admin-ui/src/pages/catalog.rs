//! Finding a module and putting it on a sheet.

use askama::Template;

use super::{Fault, Named};
use crate::Frame;

#[derive(Template)]
#[template(path = "catalog.html")]
pub struct Catalog {
    pub frame: Frame,
    pub words: String,
    pub language: String,
    pub languages: Vec<String>,
    pub level: String,
    pub levels: Vec<String>,
    pub subject: String,
    pub subjects: Vec<String>,
    /// The sheet that the teacher is filling.
    pub sheet: Option<Named>,
    pub total: i64,
    /// Without a query.
    pub modules: Vec<ModuleCard>,
    /// With one.
    pub exercises: Vec<ExerciseCard>,
    pub previous_page: Option<u32>,
    pub next_page: Option<u32>,
}

pub struct ExerciseCard {
    pub title: String,
    /// The query string that chooses it. Empty for a script module.
    pub settings: String,
    /// With this exercise's faults only.
    pub module: ModuleCard,
}

pub struct ModuleCard {
    pub address: String,
    pub title: String,
    pub description: String,
    pub language: String,
    pub audience: &'static str,
    pub exercise_count: i64,
    pub blocked: Vec<Fault>,
}

#[derive(Template)]
#[template(path = "assign.html")]
pub struct Assign {
    pub frame: Frame,
    pub module: ModuleCard,
    pub title: String,
    pub parameters: String,
    pub sheets: Vec<Named>,
    pub chosen_sheet: String,
}
