//! Attempts: listed, opened, summed up, marked again or printed.

use askama::Template;

use super::Person;
use crate::{
    Frame, Language,
    pages::{Named, Pager, heat},
};

pub struct AttemptList {
    pub rows: Vec<AttemptRow>,
    pub pager: Pager,
}

pub struct AttemptRow {
    pub id: String,
    pub student: String,
    pub sheet: String,
    pub exercise: String,
    pub date: String,
    pub score: Option<f64>,
    pub counted: bool,
    pub comment: Option<String>,
}

#[derive(Template)]
#[template(path = "attempt.html")]
pub struct Attempt {
    pub frame: Frame,
    pub id: String,
    pub teaches: bool,
    pub sheet: Named,
    pub exercise: String,
    pub student: String,
    pub date: String,
    pub score: Option<f64>,
    pub counted: bool,
    /// The step whose page is in the frame; 0 for the draw.
    pub shown: i32,
    pub steps: Vec<StepRow>,
    pub changes: Vec<ChangeRow>,
}

impl Attempt {
    fn score_field(&self) -> String {
        self.score.map(|score| score.to_string()).unwrap_or_default()
    }
}

pub struct StepRow {
    pub number: i32,
    pub time: String,
    pub command: String,
    pub typed: Vec<(String, String)>,
}

pub struct ChangeRow {
    pub old_score: Option<f64>,
    pub new_score: f64,
    pub by_hand: bool,
    pub comment: String,
    pub author: String,
    pub date: String,
}

#[derive(Template)]
#[template(path = "exercise_results.html")]
pub struct ExerciseResults {
    pub frame: Frame,
    pub sheet: Named,
    pub exercise: Named,
    pub draws: usize,
    pub finished: usize,
    pub mean_score: Option<f64>,
    pub median_seconds: Option<u64>,
    pub scores: Chart,
    pub durations: Chart,
    pub mistakes: Vec<MistakeRow>,
    pub attempts: AttemptList,
}

/// The label and the count of each bar.
pub struct Chart(pub Vec<(String, usize)>);

impl Chart {
    /// In hundredths of the tallest bar.
    fn height(&self, count: &usize) -> usize {
        100 * count / self.0.iter().map(|(_, count)| *count).max().unwrap_or(0).max(1)
    }
}

pub struct MistakeRow {
    pub answer: String,
    pub times: i64,
    pub students: i64,
    /// An attempt that has it.
    pub example: String,
}

#[derive(Template)]
#[template(path = "regrade.html")]
pub struct Regrade {
    pub frame: Frame,
    pub exercise: Named,
    pub version: i64,
    /// The module that was replayed.
    pub module: String,
    /// The exercise's own module, then the teacher's copies of it.
    pub modules: Vec<String>,
    /// Whether applying also changes what is drawn.
    pub moves: bool,
    pub gains: usize,
    pub losses: usize,
    pub unchanged: usize,
    /// A page of the attempts that are not unchanged.
    pub rows: Vec<RegradeRow>,
    pub pager: Pager,
}

pub struct RegradeRow {
    pub attempt: String,
    pub student: Person,
    pub old_score: f64,
    pub new_score: Option<f64>,
    pub flag: Option<&'static str>,
    pub fault: Option<String>,
}

impl RegradeRow {
    pub fn gain(&self) -> f64 {
        self.new_score.map_or(0.0, |new| new - self.old_score)
    }
}

/// Statements, menus and choices are the authors' markup, so this page must be served in a sandbox.
#[derive(Template)]
#[template(path = "papers.html")]
pub struct Papers {
    pub language: Language,
    pub base: String,
    pub class: String,
    pub sheet: Named,
    /// The job that holds these papers.
    pub job: i64,
    pub is_key: bool,
    pub papers: Vec<Paper>,
}

pub struct Paper {
    pub student: String,
    pub exercises: Vec<PaperExercise>,
}

pub struct PaperExercise {
    pub title: String,
    pub questions: Vec<PaperQuestion>,
    pub fault: Option<String>,
}

pub struct PaperQuestion {
    pub statement: String,
    pub menus: Vec<Vec<String>>,
    /// The marked page, which stands in the key for the two lists of expected answers.
    pub solved: Option<String>,
    pub replies: Vec<String>,
    pub choices: Vec<String>,
}
