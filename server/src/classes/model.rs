//! What a sheet or an exam is made of, and how it is read.

use serde::{Deserialize, Serialize};
use sqlx::types::Json;

use super::{Class, prerequisites::Prerequisite, sheets::Status, window::Window};
use crate::{
    clock::Moment,
    database::Transaction,
    error::Result,
    grades::{Formula, Indicator},
};

#[derive(Clone)]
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

#[derive(Clone)]
pub struct Schedule {
    pub opens_at: Option<Moment>,
    pub closes_at: Option<Moment>,
    pub window: Window,
}

#[derive(Clone)]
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

#[derive(Clone)]
pub struct Exercise {
    pub id: i64,
    pub sheet_id: i64,
    pub title: String,
    pub module: String,
    pub parameters: String,
    pub required: f64,
    pub weight: f64,
    pub prerequisites: Json<Vec<Prerequisite>>,
    /// The item of the exam for which it may be drawn instead.
    pub variant_of: Option<i64>,
}

/// How a sheet differs for the students of one group.
#[derive(Clone)]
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

/// The sheets of a class whose status lets the caller see them, oldest first.
pub async fn load(transaction: &mut Transaction, class: &Class, only: Option<i64>) -> Result<Vec<Sheet>> {
    let mut sheets = sqlx::query!(
        r#"SELECT id, title, description, status AS "status: Status", weight, formula AS "formula: Formula",
                  indicator AS "indicator: Indicator", epoch(opens_at) AS opens_at, epoch(closes_at) AS closes_at, access,
                  minutes, sittings, bonus, course_threshold,
                  ARRAY(SELECT epoch(cut) FROM unnest(cut_times) AS cut ORDER BY cut) AS "cut_times!"
           FROM sheets
           WHERE class_id = $1 AND id = coalesce($2, id) AND ($3 OR status IN ('active', 'expired')) ORDER BY id"#,
        class.id,
        only,
        class.taught
    )
    .map(|row| Sheet {
        id: row.id,
        title: row.title,
        description: row.description,
        status: row.status,
        weight: row.weight,
        formula: row.formula,
        indicator: row.indicator,
        schedule: Schedule { opens_at: row.opens_at, closes_at: row.closes_at, window: row.access.into() },
        exam: row.minutes.map(|minutes| Exam {
            minutes,
            sittings: row.sittings,
            bonus: row.bonus,
            course_threshold: row.course_threshold,
            cut_times: row.cut_times,
        }),
        exercises: Vec::new(),
        groups: Vec::new(),
    })
    .fetch_all(&mut **transaction)
    .await?;
    let ids: Vec<i64> = sheets.iter().map(|sheet| sheet.id).collect();
    let exercises = sqlx::query_as!(
        Exercise,
        r#"SELECT exercises.id, sheet_id, exercises.title, address AS module, parameters, required, weight,
                  prerequisites AS "prerequisites: _", variant_of
           FROM exercises JOIN modules ON modules.id = module_id WHERE sheet_id = ANY($1) ORDER BY exercises.id"#,
        &ids
    );
    for exercise in exercises.fetch_all(&mut **transaction).await? {
        if let Ok(index) = ids.binary_search(&exercise.sheet_id) {
            sheets[index].exercises.push(exercise);
        }
    }
    let groups = sqlx::query!(
        r#"SELECT sheet_id, group_name, assigned, epoch(opens_at) AS opens_at, epoch(closes_at) AS closes_at, access,
                  demands AS "demands: Json<Vec<Demand>>"
           FROM group_terms WHERE sheet_id = ANY($1)"#,
        &ids
    );
    for row in groups.fetch_all(&mut **transaction).await? {
        if let Ok(index) = ids.binary_search(&row.sheet_id) {
            let schedule = Schedule { opens_at: row.opens_at, closes_at: row.closes_at, window: row.access.into() };
            let terms = GroupTerms { name: row.group_name, assigned: row.assigned, schedule, demands: row.demands.0 };
            sheets[index].groups.push(terms);
        }
    }
    Ok(sheets)
}
