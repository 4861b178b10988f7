//! Commands that rewrite formulas.

use super::Value;
use super::arguments::{malformed, require};
use crate::error::Result;
use crate::math::htmlmath::{Markup, linear_formula};
use crate::math::rawmath::{Vocabulary, rawmath};
use crate::text::brackets::declose;
use crate::text::lists::{self, first_word, join, rows_to_lines};
use crate::wims::machine::Machine;
use crate::wims::selection::Unit;
use crate::wims::template::Template;

impl Machine<'_> {
    /// `!rawmath`, which leaves its doubts in `$wims_warn_rawmath`.
    pub(crate) fn rawmath(&mut self, formula: &str) -> String {
        let (variables, functions) = (self.value("wims_rawmath_variables"), self.value("wims_rawmath_functions"));
        let names = |list| lists::words(list).flat_map(|word| word.split(',')).filter(|name| !name.is_empty());
        let (own_variables, own_functions): (Vec<_>, Vec<_>) =
            (names(&variables).collect(), names(&functions).collect());
        let (formula, doubts) = rawmath(formula, Vocabulary { variables: &own_variables, functions: &own_functions });
        let (earlier, words) = (self.value("wims_warn_rawmath"), doubts.words());
        // Old warnings are dropped in time, or a loop would make the list grow without end.
        if !words.is_empty() {
            let all = if earlier.is_empty() || earlier.len() > 1000 { words } else { format!("{earlier} {words}") };
            self.define("wims_warn_rawmath", all);
        }
        if let Some(name) = doubts.unknown {
            self.define("wims_warn_rawmath_parm", name);
        }
        formula
    }
}

pub(crate) fn raw_matrix(machine: &mut Machine<'_>, text: &str) -> Result<String> {
    let matrix = rows_to_lines(declose(text.trim_ascii()));
    let by_spaces = Unit::Item.count(&matrix) <= 1 && Unit::Word.count(&matrix) >= 2 * Unit::Line.count(&matrix);
    let mut rows = Vec::new();
    for row in lists::lines(&matrix).map(|row| declose(row.trim_ascii())).filter(|row| !row.is_empty()) {
        rows.push(machine.rawmath(&if by_spaces { join(lists::words(row), ",") } else { row.to_owned() }));
    }
    if rows.array_windows().any(|[above, row]| Unit::Item.count(above) != Unit::Item.count(row)) {
        machine.define("wims_warn_rawmatrix", "inconsistent_columns");
        return Ok(matrix.into_owned());
    }
    Ok(rows.join("\n"))
}

pub(super) fn html(machine: &mut Machine<'_>, formula: &str) -> Result<String> {
    let is_text = machine.tainted || machine.value("htmlmath_gtlt") == "yes";
    let formula = if is_text { formula.replace('<', "&lt;").replace('>', "&gt;") } else { formula.to_owned() };
    Ok(linear_formula(&formula, Markup::Html))
}

pub(super) fn substitute(argument: &str) -> Result<Value> {
    const USAGE: &str = "mathsubst x = 2 in x^2+1";
    let (definition, formula) = require(argument, "in", USAGE)?;
    let (definition, formula) = (Template::parse(definition), Template::parse(formula));
    Ok(Box::new(move |machine| {
        let (formula, definition) = (machine.expand(&formula)?, machine.expand(&definition)?);
        let parts = definition.split_once('=').map(|(name, value)| (first_word(name), value.trim_ascii()));
        let (name, value) = parts.filter(|(name, _)| !name.is_empty()).ok_or_else(|| malformed(USAGE))?;
        machine.replace_name(&formula, name, value)
    }))
}

pub(super) fn substitute_and_evaluate(argument: &str) -> Result<Value> {
    let substituted = substitute(argument)?;
    Ok(Box::new(move |machine| {
        let formula = substituted(machine)?;
        machine.evaluate(&formula).map(|value| machine.format(value))
    }))
}
