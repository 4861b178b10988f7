//! What a [`State`](crate::State) saves of a series of OEF exercises, beside their variables.
//!
//! Stored attempts hold these names. What the types do is in `oef/`.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Series {
    /// The exercises, in the order in which they come round.
    pub(crate) exercises: Vec<String>,
    pub(crate) seed: u32,
    /// When it started, in seconds since 1970.
    pub(crate) started: u64,
    /// How many exercises are finished, and what they earned out of what.
    pub(crate) finished: u32,
    pub(crate) earned: f64,
    pub(crate) possible: f64,
    pub(crate) score: Option<f64>,
    /// Whether the time limit lowered the score.
    pub(crate) is_late: bool,
    pub(crate) round: Round,
}

/// One exercise of a series.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Round {
    pub(crate) name: String,
    pub(crate) seed: u32,
    /// An exercise that names no steps has one, with every field.
    pub(crate) steps: Vec<Vec<Field>>,
    pub(crate) has_steps: bool,
    /// The place of the step in hand, or of the last one answered.
    pub(crate) step: usize,
    /// `\step`.
    pub(crate) shown_step: usize,
    pub(crate) is_finished: bool,
    pub(crate) choices: Vec<Choice>,
    /// Whether the choices offer "none of these".
    pub(crate) offers_none: bool,
    pub(crate) marks: BTreeMap<usize, Mark>,
    pub(crate) conditions: Vec<Outcome>,
    pub(crate) shows_hint: bool,
    /// What was typed and not yet marked, to put back in the form.
    pub(crate) drafts: Vec<(String, String)>,
    /// The pictures that its pages have shown under another name: that name, then the author's address.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) hidden_pictures: BTreeMap<String, String>,
    /// Whether its scripts need the pictures' own addresses.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) shows_addresses: bool,
}

/// An answer or a choice, by its number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Field {
    Reply(usize),
    Choice(usize),
}

/// A `\choice` as it was drawn.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Choice {
    pub(crate) options: Vec<String>,
    pub(crate) right: Vec<String>,
    /// From 1. After the options come "I don't know", then "none of these".
    pub(crate) picked: Option<usize>,
}

/// A `\condition`, once tested.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Outcome {
    /// Finished markup, or nothing if the condition is hidden.
    pub(crate) name: Option<String>,
    pub(crate) weight: f64,
    pub(crate) holds: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Verdict {
    Right,
    Partial,
    /// Right but for its precision.
    Close,
    Wrong,
    /// Left to the exercise's conditions.
    #[default]
    Analysed,
}

/// An answer, as a page shows it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum Shown {
    #[default]
    Nothing,
    Text(String),
    Formula(String),
    /// The author's own texts, which may hold markup and formulas.
    Items(Vec<String>),
    /// Finished markup.
    Markup(String),
}

/// A marked answer.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Mark {
    pub(crate) verdict: Verdict,
    /// From 0 to 1, before weights.
    pub(crate) credit: f64,
    /// What the learner typed. It is empty when they only picked among the author's texts.
    pub(crate) typed: String,
    /// The answer in the form that its type gives it, and as `\replyN` has it.
    pub(crate) given: String,
    pub(crate) read: String,
    /// `\resultN`.
    pub(crate) result: String,
    pub(crate) shown: Shown,
    pub(crate) expected: Shown,
    /// The places of the options picked, from 1.
    pub(crate) picked: Vec<usize>,
}
