//! What must be achieved before an exercise counts, in WIMS's notation `1+2:60,3:50`.

use serde::{Deserialize, Serialize};

use super::sheets::Sheet;
use crate::base::error::{Error, Result};

const MOST: usize = 50;

/// It names exercises by id, so that it survives the removal of others.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Prerequisite {
    pub exercises: Vec<i64>,
    pub percent: f64,
}

/// Only earlier exercises may be named, so that no two wait for each other.
pub fn parse(text: &str, sheet: &Sheet, exercise: i64) -> Result<Vec<Prerequisite>> {
    let earlier: Vec<i64> = sheet.items().map(|item| item.id).take_while(|id| *id < exercise).collect();
    let read = |part: &str| {
        let (numbers, percent) = part.split_once(':')?;
        let id = |number: &str| earlier.get(number.trim().parse::<usize>().ok()?.checked_sub(1)?).copied();
        let percent =
            percent.trim_matches([' ', '%']).parse().ok().filter(|percent| (0.0..=100.0).contains(percent))?;
        Some(Prerequisite { exercises: numbers.split('+').map(id).collect::<Option<_>>()?, percent })
    };
    let parts = text.split([',', ';']).map(str::trim).filter(|part| !part.is_empty()).enumerate();
    let refusal = |part| Error::invalid("prerequisites", "error-prerequisite", part);
    parts.map(|(place, part)| read(part).filter(|_| place < MOST).ok_or_else(|| refusal(part))).collect()
}

impl Prerequisite {
    /// The numbers of its exercises on the sheet, joined by `+`.
    pub fn numbers(&self, sheet: &Sheet) -> String {
        let named = (1..).zip(sheet.items()).filter(|(_, item)| self.exercises.contains(&item.id));
        named.map(|(number, _): (u32, _)| number.to_string()).collect::<Vec<_>>().join("+")
    }
}

/// What [`parse`] reads.
pub fn write(prerequisites: &[Prerequisite], sheet: &Sheet) -> String {
    let parts = prerequisites.iter().map(|part| (part.numbers(sheet), part.percent));
    let parts =
        parts.filter(|(numbers, _)| !numbers.is_empty()).map(|(numbers, percent)| format!("{numbers}:{percent}"));
    parts.collect::<Vec<_>>().join(",")
}
