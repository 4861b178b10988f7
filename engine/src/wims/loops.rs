//! `!for` loops.

use super::machine::Machine;
use super::template::Template;
use super::variables::Name;
use crate::error::{Error, Result};
use crate::math::number::push_number;
use crate::text::lists::{head_and_rest, loop_items, split_keyword};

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
    Range { value: f64, last: f64, step: f64 },
    List { items: std::vec::IntoIter<String>, tainted: bool },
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
                self.set_number(value, machine)?;
                let is_past = (step > 0.0 && value > last) || (step < 0.0 && value < last);
                Ok((!is_past).then_some(Progress::Range { value, last, step }))
            }
            Values::List(list) => {
                let items: Vec<String> = loop_items(&machine.expand(list)?).map(str::to_owned).collect();
                let mut progress = Progress::List { items: items.into_iter(), tainted: machine.tainted };
                Ok(self.advance(&mut progress, machine)?.then_some(progress))
            }
        }
    }

    /// Sets the next value, and tells whether the body runs again.
    pub(crate) fn advance(&self, progress: &mut Progress, machine: &mut Machine<'_>) -> Result<bool> {
        match progress {
            Progress::Range { value, last, step } => {
                *value += *step;
                self.set_number(*value, machine)?;
                Ok((*step > 0.0 && value <= last) || (*step < 0.0 && value >= last))
            }
            Progress::List { items, tainted } => {
                let Some(item) = items.next() else { return Ok(false) };
                machine.tainted = *tainted;
                machine.assign(self.variable.borrowed(), item).map(|()| true)
            }
        }
    }

    fn set_number(&self, value: f64, machine: &mut Machine<'_>) -> Result<()> {
        let mut text = machine.buffer();
        push_number(&mut text, value, machine.precision);
        machine.assign(self.variable.borrowed(), text)
    }
}
