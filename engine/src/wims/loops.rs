//! `!for` loops.

use super::machine::Machine;
use super::template::Template;
use super::variables::Name;
use crate::error::{Error, Result};
use crate::text::brackets::Brackets;
use crate::text::lists::{head_and_rest, split_keyword};

#[derive(Debug)]
pub(crate) struct For {
    variable: Name,
    values: Values,
}

#[derive(Debug)]
enum Values {
    Range { first: Template, last: Template, step: Option<Template> },
    List(Template),
}

/// Where a running loop has got to.
#[derive(Debug)]
pub(crate) enum Progress {
    Range {
        value: f64,
        last: f64,
        step: f64,
    },
    /// `next` is where the next item starts.
    List {
        list: String,
        next: Option<usize>,
        tainted: bool,
    },
}

impl For {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let malformed = || Error::script("write `!for i = 1 to 9`, with an optional `step 2`, or `!for x in a,b,c`");
        let (name, rest) = text.split_at(text.find([' ', '\t', '\n', '=']).ok_or_else(malformed)?);
        let range = match (rest.trim_ascii_start().strip_prefix('='), head_and_rest(rest)) {
            (Some(range), _) | (_, ("from", range)) => range,
            (_, ("in", list)) => {
                return Ok(Self { variable: Name::owned(name), values: Values::List(Template::parse(list)) });
            }
            _ => return Err(malformed()),
        };
        let (first, rest) = split_keyword(range, "to").or_else(|| range.split_once("..")).ok_or_else(malformed)?;
        let (last, step) = split_keyword(rest, "step").map_or((rest, None), |(last, step)| (last, Some(step)));
        let (first, last, step) = (Template::trimmed(first), Template::trimmed(last), step.map(Template::trimmed));
        Ok(Self { variable: Name::owned(name), values: Values::Range { first, last, step } })
    }

    /// Sets the first value, or gives `None` if the body is not to run.
    pub(crate) fn start(&self, machine: &mut Machine<'_>) -> Result<Option<Progress>> {
        match &self.values {
            Values::Range { first, last, step } => {
                let step = step.as_ref().map_or(Ok(1.0), |step| machine.number(step))?;
                if step == 0.0 {
                    return Err(Error::script("the step of the loop is 0"));
                }
                let (value, last) = (machine.number(first)?, machine.number(last)?);
                machine.assign_number(self.variable.borrowed(), value)?;
                let is_past = (step > 0.0 && value > last) || (step < 0.0 && value < last);
                Ok((!is_past).then_some(Progress::Range { value, last, step }))
            }
            Values::List(list) => {
                let mut list = machine.expand_owned(list)?;
                list.truncate(list.trim_ascii_end().len());
                let next = (!list.is_empty()).then_some(0);
                let mut progress = Progress::List { list, next, tainted: machine.tainted };
                Ok(self.advance(&mut progress, machine)?.then_some(progress))
            }
        }
    }

    /// Sets the next value, and tells whether the body runs again.
    #[inline]
    pub(crate) fn advance(&self, progress: &mut Progress, machine: &mut Machine<'_>) -> Result<bool> {
        match progress {
            Progress::Range { value, last, step } => {
                *value += *step;
                machine.assign_number(self.variable.borrowed(), *value)?;
                Ok((*step > 0.0 && value <= last) || (*step < 0.0 && value >= last))
            }
            Progress::List { list, next, tainted } => {
                let Some(start) = *next else { return Ok(false) };
                let end = Brackets::new(list).search_outside(start, ",").unwrap_or(None);
                *next = end.map(|comma| comma + 1);
                let item = list[start..end.unwrap_or(list.len())].trim_ascii();
                machine.tainted = *tainted;
                machine.assign_copy(self.variable.borrowed(), item).map(|()| true)
            }
        }
    }
}

impl Progress {
    /// The bytes that it holds.
    pub(super) fn size(&self) -> usize {
        if let Self::List { list, .. } = self { list.len() } else { 0 }
    }
}
