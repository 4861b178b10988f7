//! What a sheet or an exam is made of. The view `sheet_documents` has the same shape.

use serde::{Deserialize, Serialize};

use super::{prerequisites::Prerequisite, sheets::Status, window::Window};
use crate::{
    base::clock::{Clock, Moment},
    content::catalog::Pin,
    teaching::classes::grading::{Formula, Indicator},
};

#[derive(Clone, Debug, Deserialize)]
pub struct Sheet {
    pub id: i64,
    pub title: String,
    pub description: String,
    pub status: Status,
    /// In the class grade.
    pub weight: f64,
    pub formula: Formula,
    pub indicator: Indicator,
    pub schedule: Schedule,
    pub exam: Option<Exam>,
    pub exercises: Vec<Exercise>,
    pub groups: Vec<GroupTerms>,
    /// The class's own, once [`Self::under`] has put a group's in `schedule`.
    #[serde(skip)]
    class_schedule: Option<Schedule>,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Schedule {
    pub opens_at: Option<Moment>,
    pub closes_at: Option<Moment>,
    pub window: Window,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Exam {
    pub minutes: f64,
    /// How many times a student may sit it.
    pub sittings: i32,
    /// The score of a sitting without a right answer.
    pub bonus: f64,
    /// In course mode, the percentage of each item that opens the next.
    pub course_threshold: Option<f64>,
    /// The first one after a student first starts ends their exam.
    pub cut_times: Vec<Moment>,
    /// Whether a student sees each item's score at once.
    pub shows_scores: bool,
    /// Whether students see the answers although the exam has not closed.
    pub answers_released: bool,
    /// The end of the latest extension that any student has.
    pub last_extension: Option<Moment>,
}

/// How much students are told of their own work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Disclosure {
    Nothing,
    Scores,
    /// With the verdicts, expected answers and solutions.
    #[default]
    Everything,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Exercise {
    pub id: i64,
    pub title: String,
    pub module: String,
    pub parameters: String,
    pub required: f64,
    pub weight: f64,
    pub prerequisites: Vec<Prerequisite>,
    /// The item of the exam for which it may be drawn instead.
    pub variant_of: Option<i64>,
    /// What an exam that has opened runs. Otherwise the current version is drawn.
    pub pin: Option<Pin>,
}

/// How a sheet differs for the students of one group.
#[derive(Clone, Debug, Deserialize)]
pub struct GroupTerms {
    pub name: String,
    pub assigned: bool,
    pub schedule: Schedule,
    pub demands: Vec<Demand>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Demand {
    pub exercise: i64,
    pub required: f64,
    pub weight: f64,
}

impl Schedule {
    pub fn has_begun(&self, clock: &Clock) -> bool {
        self.opens_at.is_none_or(|start| start <= clock.now) && self.window.has_begun(clock)
    }

    pub fn has_ended(&self, clock: &Clock) -> bool {
        self.closes_at.is_some_and(|end| end <= clock.now) || self.window.has_ended(clock)
    }
}

impl Sheet {
    /// The class's, and that of each group that has the sheet on its own terms.
    fn schedules(&self) -> impl Iterator<Item = &Schedule> {
        let groups = self.groups.iter().filter(|terms| terms.assigned).map(|terms| &terms.schedule);
        groups.chain([self.class_schedule.as_ref().unwrap_or(&self.schedule)])
    }

    /// Whether an exam has closed for every group and every extension.
    pub fn is_over(&self, clock: &Clock) -> bool {
        let is_extended = self.exam.as_ref().and_then(|exam| exam.last_extension).is_some_and(|end| clock.now < end);
        !is_extended && (self.status == Status::Expired || self.schedules().all(|schedule| schedule.has_ended(clock)))
    }

    /// Whether an exam has opened for someone, and has yet to close for someone.
    pub fn is_under_way(&self, clock: &Clock) -> bool {
        self.schedules().any(|schedule| schedule.has_begun(clock)) && !self.is_over(clock)
    }

    pub fn disclosure(&self, clock: &Clock) -> Disclosure {
        match self.exam.as_ref().filter(|exam| !exam.answers_released && !self.is_over(clock)) {
            None => Disclosure::Everything,
            Some(exam) if exam.shows_scores => Disclosure::Scores,
            Some(_) => Disclosure::Nothing,
        }
    }

    /// The exercises that students see listed: all but an exam's variants.
    pub fn items(&self) -> impl Iterator<Item = &Exercise> {
        self.exercises.iter().filter(|exercise| exercise.variant_of.is_none())
    }

    /// The exercises that may be drawn for an item.
    pub fn pool(&self, item: i64) -> Vec<&Exercise> {
        self.exercises.iter().filter(|exercise| exercise.variant_of.unwrap_or(exercise.id) == item).collect()
    }

    pub fn exercise(&self, id: i64) -> Option<&Exercise> {
        self.exercises.iter().find(|exercise| exercise.id == id)
    }

    pub fn terms_of(&self, group: &str) -> Option<&GroupTerms> {
        self.groups.iter().find(|terms| terms.name == group)
    }

    pub fn is_assigned_to(&self, group: &str) -> bool {
        self.terms_of(group).is_none_or(|terms| terms.assigned)
    }

    /// The sheet as a group has it.
    pub fn under(&self, terms: &GroupTerms) -> Self {
        let class_schedule = Some(self.schedule.clone());
        let mut sheet = Self { schedule: terms.schedule.clone(), class_schedule, ..self.clone() };
        for exercise in &mut sheet.exercises {
            if let Some(demand) = terms.demands.iter().find(|demand| demand.exercise == exercise.id) {
                (exercise.required, exercise.weight) = (demand.required, demand.weight);
            }
        }
        sheet
    }
}
