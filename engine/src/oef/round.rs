//! What is saved of a series, and of the exercise in hand, beside their variables.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::answers::Mark;

/// An answer or a choice, by its number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Field {
    Reply(usize),
    Choice(usize),
}

impl Field {
    /// Numbers fields in order, given for each whether it is a choice.
    pub(super) fn number(are_choices: impl IntoIterator<Item = bool>) -> Vec<Self> {
        let mut counts = [0, 0];
        let next = |is_choice| {
            counts[usize::from(is_choice)] += 1;
            if is_choice { Self::Choice(counts[1]) } else { Self::Reply(counts[0]) }
        };
        are_choices.into_iter().map(next).collect()
    }

    /// The steps of a list such as `reply1, reply2; choice1`.
    pub(super) fn steps(list: &str) -> Vec<Vec<Self>> {
        let field = |name: &str| {
            let name = name.replace(' ', "").to_ascii_lowercase();
            let number = name.trim_start_matches(char::is_alphabetic).parse().unwrap_or(0);
            name.starts_with(['r', 'c'])
                .then(|| if name.starts_with('c') { Self::Choice(number) } else { Self::Reply(number) })
        };
        let rows = list.split(['\t', '\n', ';']).filter(|row| !row.trim_ascii().is_empty());
        rows.map(|row| row.split(',').filter_map(field).collect()).collect()
    }
}

/// The name of its form field.
impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reply(number) => write!(f, "reply{number}"),
            Self::Choice(number) => write!(f, "choice{number}"),
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Series {
    /// The exercises, in the order in which they come round.
    pub(super) exercises: Vec<String>,
    pub(super) seed: u32,
    /// When it started, in seconds since 1970.
    pub(super) started: u64,
    /// How many exercises are finished, and what they earned out of what.
    pub(super) finished: u32,
    pub(super) earned: f64,
    pub(super) possible: f64,
    pub(super) score: Option<f64>,
    /// Whether the time limit lowered the score.
    pub(super) is_late: bool,
    pub(super) round: Round,
}

impl Series {
    pub(crate) fn exercises(&self) -> &[String] {
        &self.exercises
    }

    /// The texts that a later page may show.
    pub(crate) fn options(&self) -> impl Iterator<Item = &String> {
        self.round.choices.iter().flat_map(|choice| &choice.options)
    }
}

/// One exercise of a series.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Round {
    pub(super) name: String,
    pub(super) seed: u32,
    /// An exercise that names no steps has one, with every field.
    pub(super) steps: Vec<Vec<Field>>,
    pub(super) has_steps: bool,
    /// The place of the step in hand, or of the last one answered.
    pub(super) step: usize,
    /// `\step`.
    pub(super) shown_step: usize,
    pub(super) is_finished: bool,
    pub(super) choices: Vec<Choice>,
    /// Whether the choices offer "none of these".
    pub(super) offers_none: bool,
    pub(super) marks: BTreeMap<usize, Mark>,
    pub(super) conditions: Vec<Outcome>,
    pub(super) shows_hint: bool,
    /// What was typed and not yet marked, to put back in the form.
    pub(super) drafts: Vec<(String, String)>,
    /// The pictures that its pages have shown under another name: that name, then the author's address.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) hidden_pictures: BTreeMap<String, String>,
    /// Whether its scripts need the pictures' own addresses.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) shows_addresses: bool,
}

impl Round {
    pub(super) fn current(&self) -> &[Field] {
        self.steps.get(self.step).map_or(&[], Vec::as_slice)
    }

    pub(super) fn is_asking(&self, field: Field) -> bool {
        !self.is_finished && self.current().contains(&field)
    }

    pub(super) fn drafts_of(&self, field: Field) -> Vec<String> {
        let name = field.to_string();
        self.drafts.iter().filter(|(sent, _)| *sent == name).map(|(_, value)| value.clone()).collect()
    }
}

/// A `\choice` as it was drawn.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Choice {
    pub(super) options: Vec<String>,
    pub(super) right: Vec<String>,
    /// From 1. After the options come "I don't know", then "none of these".
    pub(super) picked: Option<usize>,
}

impl Choice {
    pub(super) fn picked_option(&self) -> Option<&str> {
        self.options.get(self.picked?.checked_sub(1)?).map(String::as_str)
    }

    pub(super) fn is_passed(&self) -> bool {
        self.picked == Some(self.options.len() + 1)
    }

    pub(super) fn is_right(&self) -> bool {
        match self.picked_option() {
            Some(option) => self.right.iter().any(|right| right == option),
            None => self.right.is_empty() && self.picked == Some(self.options.len() + 2),
        }
    }
}

/// A `\condition`, once tested.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Outcome {
    /// Finished markup, or nothing if the condition is hidden.
    pub(super) name: Option<String>,
    pub(super) weight: f64,
    pub(super) holds: bool,
}
