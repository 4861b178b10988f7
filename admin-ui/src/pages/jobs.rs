//! Work that a teacher waits for.

use askama::Template;

use crate::Frame;

#[derive(Template)]
#[template(path = "job.html")]
pub struct JobPage {
    pub frame: Frame,
    pub job: JobRow,
    /// The path of the page that it was asked from.
    pub origin: String,
    pub failure: Option<String>,
}

pub struct JobRow {
    pub id: i64,
    /// A translation key.
    pub title: &'static str,
    pub has_ended: bool,
    pub done: i32,
    /// 0 until it has begun.
    pub total: i32,
}
