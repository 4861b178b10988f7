//! What a sheet or an exam is made of. The view `sheet_documents` has the same shape.

use serde::{Deserialize, Serialize};

use super::{prerequisites::Prerequisite, sheets::Status, window::Window};
use crate::{
    clock::Moment,
    grades::{Formula, Indicator},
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

impl Sheet {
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
        let mut sheet = Self { schedule: terms.schedule.clone(), ..self.clone() };
        for exercise in &mut sheet.exercises {
            if let Some(demand) = terms.demands.iter().find(|demand| demand.exercise == exercise.id) {
                (exercise.required, exercise.weight) = (demand.required, demand.weight);
            }
        }
        sheet
    }
}
