//! What an `\answer` asks, once it is drawn.

use super::words::has_escaped_bracket;
use super::{HEAVIEST, Kind, Stop};
use crate::error::{Error, Result};
use crate::math::scan::names;
use crate::oef::needs::{is_library_type, missing_script};
use crate::oef::variables::{self as var, Numbered};
use crate::text::lists::{self, Whole, first_word};
use crate::wims::machine::Machine;

/// An `\answer` as it was drawn.
#[derive(Debug, Clone)]
pub(in crate::oef) struct Question {
    pub(in crate::oef) number: usize,
    pub(in crate::oef) type_name: String,
    /// `None` for a type that scripts define.
    pub(in crate::oef) kind: Option<Kind>,
    pub(in crate::oef) good: String,
    pub(in crate::oef) options: String,
    pub(in crate::oef) weight: f64,
    /// The variable that receives the answer, when conditions judge it.
    pub(in crate::oef) analysed_into: Option<usize>,
}

impl Question {
    /// Fixes the type of a fresh question. As in WIMS, an unknown one is `default`.
    pub(in crate::oef) fn settle(machine: &mut Machine<'_>, number: usize) -> Result<()> {
        let variable = var::REPLY_TYPE.of(number);
        let mut name = first_word(&variable.resolved(machine)?).replace(|c: char| !c.is_ascii_alphanumeric(), "");
        if let Some(kind) = Kind::named(&name) {
            name = kind.name().to_owned();
        } else if machine.runtime.find(&format!("anstype/{name}.input"))?.is_none() {
            if is_library_type(&name) {
                return Err(missing_script(&format!("anstype/{name}")));
            }
            name = Kind::Default.name().to_owned();
        }
        variable.define(machine, name);
        let good = var::REPLY_EXPECTED.of(number);
        let trimmed = good.resolved(machine)?.trim_ascii().to_owned();
        good.define(machine, trimmed);
        Ok(())
    }

    pub(in crate::oef) fn read(machine: &mut Machine<'_>, number: usize) -> Result<Self> {
        let mut part = |part: Numbered| part.of(number).resolved(machine);
        let (type_name, good, options, weight) =
            (part(var::REPLY_TYPE)?, part(var::REPLY_EXPECTED)?, part(var::REPLY_OPTIONS)?, part(var::REPLY_WEIGHT)?);
        let weight = if weight.trim_ascii().is_empty() { 1.0 } else { machine.evaluate(&weight)? };
        let analysed =
            good.strip_prefix("?analyze ").and_then(|rest| rest.split([';', '\n']).next()?.trim().parse().ok());
        // A module may replace a built-in type with its own.
        let is_replaced = machine.runtime.module.files.contains(&format!("anstype/{type_name}"));
        Ok(Self {
            number,
            kind: Kind::named(&type_name).filter(|_| !is_replaced),
            type_name,
            good,
            options,
            weight: if weight.abs() <= HEAVIEST { weight } else { 1.0 },
            analysed_into: analysed,
        })
    }

    pub(in crate::oef) fn has(&self, option: &str) -> bool {
        Whole::Word.find(&self.options, option).is_some()
    }

    pub(in crate::oef) fn option(&self, name: &str) -> String {
        lists::option(&self.options, name)
    }

    pub(in crate::oef) fn is_analysed(&self) -> bool {
        self.analysed_into.is_some()
    }

    /// Whether a partly right answer earns a share.
    pub(super) fn is_split(&self) -> bool {
        self.has("split") || self.has("partialscore")
    }

    /// The share earned by picking `picked` things, `right` of them among the `wanted`.
    pub(super) fn share(&self, picked: usize, right: usize, wanted: usize) -> f64 {
        let cost_of_wrong = if self.has("eqweight") { 1.0 } else { 2.0 };
        (right as f64 - cost_of_wrong * picked.saturating_sub(right) as f64) / wanted.max(1) as f64
    }

    pub(super) fn fault(&self, cause: &str) -> Stop {
        let (number, good) = (self.number, &self.good);
        Stop::Fault(Error::script(format!("answer {number} expects `{good}`, which {cause}")))
    }

    /// The type that `default` stands for, by the look of the expected answer.
    pub(in crate::oef) fn effective(&self, machine: &mut Machine<'_>) -> Result<Self> {
        if self.kind != Some(Kind::Default) {
            return Ok(self.clone());
        }
        let good = machine.rawmath(&self.good);
        let kind = match () {
            () if self.is_analysed() => Kind::Function,
            () if has_escaped_bracket(&self.good) => Kind::Atext,
            () if self.good.contains('=') => Kind::Equation,
            () if good.contains(|c: char| !c.is_ascii() && c.is_alphabetic() && c != 'π') => Kind::Atext,
            () if !machine.evaluate(&good)?.is_nan() => Kind::Numeric,
            () if names(&good, false).iter().all(|name| name.len() <= 3) => Kind::Function,
            () => Kind::Atext,
        };
        Ok(Self { kind: Some(kind), good: if self.is_analysed() { self.good.clone() } else { good }, ..self.clone() })
    }
}
