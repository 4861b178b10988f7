//! Commands that rewrite formulas.

use super::Value;
use super::arguments::{malformed, require};
use crate::error::Result;
use crate::math::htmlmath::{Markup, linear_formula};
use crate::math::rawmath::{Vocabulary, rawmath};
use crate::text::brackets::declose;
use crate::text::lists::{self, first_word, rows_to_lines};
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

/// `!rawmatrix`, which puts each row on a line. A ragged matrix sets `$wims_warn_rawmatrix` and keeps its entries.
pub(crate) fn raw_matrix(machine: &mut Machine<'_>, text: &str) -> Result<String> {
    let text = rows_to_lines(declose(text));
    let rows: Vec<&str> =
        lists::lines(&text).map(|row| declose(row.trim_ascii())).filter(|row| !row.is_empty()).collect();
    let unit = entry_unit(&rows);
    let mut matrix = String::new();
    for row in rows {
        let entries = if unit == Some(Unit::Word) { &lists::join_words(row, b',') } else { row };
        matrix.push_str(if matrix.is_empty() { "" } else { "\n" });
        matrix += &machine.rawmath(entries);
        machine.runtime.budget.work(4 * row.len())?;
        machine.runtime.budget.check_value(matrix.len())?;
    }
    if unit.is_none() {
        machine.define("wims_warn_rawmatrix", "inconsistent_columns");
        return Ok(text.into_owned());
    }
    Ok(matrix)
}

/// Whether commas or spaces separate the entries; `None` if the rows differ in length.
fn entry_unit(rows: &[&str]) -> Option<Unit> {
    let lengths = |unit: Unit| rows.iter().map(move |row| unit.count(row));
    // With under two words a row on average, the spaces are inside the entries of a single column.
    let is_spaced = lengths(Unit::Item).all(|items| items == 1) && lengths(Unit::Word).sum::<usize>() >= 2 * rows.len();
    let unit = if is_spaced { Unit::Word } else { Unit::Item };
    (lengths(unit).min() == lengths(unit).max()).then_some(unit)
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
