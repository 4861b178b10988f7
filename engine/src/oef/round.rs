//! What can be asked of the exercise in hand, and of its fields and choices.

use std::fmt;

pub(super) use crate::runtime::series::{Choice, Field, Outcome, Round, Series};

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
