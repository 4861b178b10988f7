//! The circumstances of a run.

use serde::Deserialize;
use sqlx::types::Json;

use crate::{
    base::{clock::Moment, error::Result},
    database::Transaction,
};

/// The default is that of free practice, now, with a fresh seed.
#[derive(Clone, Copy, Default)]
pub struct RunOptions {
    pub placement: Option<Placement>,
    pub seed: Option<u32>,
    pub at: Option<Moment>,
    /// Whether to ask for the report of an OEF exercise.
    pub inspect: bool,
    /// Whether the draw belongs to a student's sitting.
    pub is_exam: bool,
}

/// Where an exercise stands in its class. Sheets and exams are each numbered from 1.
/// The view `placements` has the same shape.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Placement {
    pub class: i64,
    pub sheet_id: i64,
    sheet: i64,
    exercise: i64,
    in_exam: bool,
}

impl Placement {
    pub async fn of(transaction: &mut Transaction, exercise: i64) -> Result<Option<Self>> {
        let query = sqlx::query_scalar!(
            r#"SELECT document AS "placement!: Json<Placement>" FROM placements WHERE exercise_id = $1"#,
            exercise
        );
        Ok(query.fetch_optional(&mut **transaction).await?.map(|placement| placement.0))
    }

    pub fn variables(self) -> [(String, String); 4] {
        [
            ("wims_class", self.class),
            ("wims_sheet", self.sheet),
            ("wims_exo", self.exercise),
            ("wims_isexam", self.in_exam.into()),
        ]
        .map(|(name, value)| (name.to_owned(), value.to_string()))
    }
}
