//! The pages that concern learning platforms.

use askama::Template;

use crate::Frame;

#[derive(Template)]
#[template(path = "platforms.html")]
pub struct Platforms {
    pub frame: Frame,
    /// The scheme and host of the addresses to give to a platform.
    pub origin: String,
    /// A token or a password that was just made.
    pub secret: Option<String>,
    pub done: String,
    pub tokens: Vec<Registered>,
    pub webhooks: Vec<Registered>,
    pub connections: Vec<Registered>,
    pub platforms: Vec<Registered>,
}

pub struct Registered {
    pub id: i64,
    pub name: String,
    pub detail: String,
}

#[derive(Template)]
#[template(path = "imported_class.html")]
pub struct ImportedClass {
    pub frame: Frame,
    pub class: i64,
    pub name: String,
    pub students: usize,
    pub sheets: usize,
    pub exams: usize,
    pub scores: usize,
    pub notes: Vec<String>,
}

#[derive(Template)]
#[template(path = "api_reference.html")]
pub struct ApiReference {
    pub frame: Frame,
    pub operations: Vec<ApiOperation>,
    /// Each status, and what it means.
    pub failures: &'static [(&'static str, &'static str)],
}

pub struct ApiOperation {
    pub method: String,
    pub path: String,
    pub summary: String,
    pub scope: &'static str,
    pub request: Vec<ApiField>,
    pub status: String,
    pub reply: Vec<ApiField>,
}

pub struct ApiField {
    pub name: String,
    pub kind: String,
    pub is_required: bool,
    pub description: String,
}

/// What a platform shows in its frame.
#[derive(Template)]
#[template(path = "embedded.html")]
pub struct EmbeddedPage {
    pub frame: Frame,
    /// Stands for the user in each form.
    pub pass: String,
    pub user: String,
    pub title: String,
    pub view: EmbeddedView,
}

pub enum EmbeddedView {
    Sheets(EmbeddedSheets),
    Player {
        address: String,
    },
    /// The signed message that takes a teacher's choice back to the platform.
    Picked {
        address: String,
        message: String,
    },
}

pub struct EmbeddedSheets {
    pub sheets: Vec<EmbeddedSheet>,
    pub is_picking: bool,
    pub teaches: bool,
    pub has_roster: bool,
    pub students: usize,
    /// For the teacher of an LTI course.
    pub passback: Option<Vec<Passback>>,
    pub scale: f64,
    /// Tells a double click from a second request.
    pub key: String,
}

pub struct EmbeddedSheet {
    pub id: i64,
    pub title: String,
    pub description: String,
    pub grade: Option<f64>,
    /// The key of the text that says why work does not count.
    pub obstacle: Option<&'static str>,
    /// The duration of an exam.
    pub minutes: Option<f64>,
    /// Set while an exam is being sat.
    pub ends_at: Option<String>,
    pub sittings_over: usize,
    pub exercises: Vec<EmbeddedExercise>,
}

pub struct EmbeddedExercise {
    pub id: i64,
    pub title: String,
    /// Earned and required.
    pub points: Option<(f64, f64)>,
    pub is_answered: bool,
}

pub struct Passback {
    pub student: String,
    pub title: String,
    pub status: String,
    pub error: String,
}
