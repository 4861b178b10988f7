//! The grades of a class, and what its students are doing.

use askama::Template;

use super::{AttemptList, Person};
use crate::{
    Frame,
    pages::{Named, Pager, SheetProgress, heat},
};

#[derive(Template)]
#[template(path = "gradebook.html")]
pub struct Gradebook {
    pub frame: Frame,
    pub class: Named,
    pub scale: f64,
    pub manual_percent: f64,
    pub sheets: Vec<Named>,
    pub assessments: Vec<Named>,
    pub students: Vec<GradebookRow>,
    /// Of each column, over the students who have a grade in it.
    pub means: Vec<Option<f64>>,
    pub pager: Pager,
}

pub struct GradebookRow {
    pub student: Person,
    /// The sheets, then the assessments. `None` where the student has no score yet.
    pub grades: Vec<Option<f64>>,
    pub average: f64,
}

#[derive(Template)]
#[template(path = "assessment.html")]
pub struct Assessment {
    pub frame: Frame,
    pub class: Named,
    pub id: i64,
    pub title: String,
    pub weight: String,
    pub scale: f64,
    pub marks: Vec<(Person, String)>,
}

#[derive(Template)]
#[template(path = "student_record.html")]
pub struct StudentRecord {
    pub frame: Frame,
    pub class: Named,
    pub student: Person,
    pub scale: f64,
    pub average: f64,
    pub extra_time: String,
    pub group: String,
    /// Whether the teacher may give the student a new password.
    pub may_renew: bool,
    /// With whether the student has an extension.
    pub sheets: Vec<(SheetProgress, bool)>,
    pub attempts: AttemptList,
}

#[derive(Template)]
#[template(path = "live.html")]
pub struct Live {
    pub frame: Frame,
    pub class: Named,
    pub at_work: i64,
    pub students: Vec<LiveRow>,
    pub pager: Pager,
}

pub struct LiveRow {
    pub student: Person,
    pub exam_ends_at: Option<String>,
    pub activity: Option<Activity>,
}

pub struct Activity {
    pub attempt: String,
    pub exercise: String,
    pub sheet: String,
    pub is_at_work: bool,
    pub is_answering: bool,
    pub minutes_ago: i64,
    pub date: String,
    pub recent: Vec<f64>,
}
