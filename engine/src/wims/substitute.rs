//! Filling in templates.

use std::borrow::Cow;

use super::machine::Machine;
use super::selection::{Selection, Unit};
use super::template::{DEEPEST, Indexed, Part, Template};
use super::variables::Name;
use crate::error::{Error, Result};
use crate::math::eval::evaluate;
use crate::math::number::{format_number, leading_int, plain_number, push_number, to_int};
use crate::text::brackets::split_group;
use crate::text::lists::{push_short, split_name};

impl Machine<'_> {
    #[inline]
    pub(crate) fn expand<'t>(&mut self, template: &'t Template) -> Result<Cow<'t, str>> {
        if let Some(text) = template.as_literal() {
            return Ok(text.into());
        }
        self.expand_owned(template).map(Cow::from)
    }

    #[inline]
    pub(crate) fn expand_owned(&mut self, template: &Template) -> Result<String> {
        let mut out = self.buffer();
        self.expand_into(template, &mut out)?;
        Ok(out)
    }

    /// Substitutes a text that only became known while running.
    pub(crate) fn substitute<'t>(&mut self, text: &'t str) -> Result<Cow<'t, str>> {
        if text.contains('$') { self.expand_owned(&Template::parse(text)).map(Cow::from) } else { Ok(text.into()) }
    }

    #[inline]
    pub(crate) fn expand_into(&mut self, template: &Template, out: &mut String) -> Result<()> {
        let start = out.len();
        for part in &template.parts {
            self.expand_part(part, out)?;
            self.runtime.budget.check_value(out.len() - start)?;
        }
        self.runtime.budget.work(out.len() - start + template.parts.len())
    }

    #[inline(always)]
    pub(super) fn expand_part(&mut self, part: &Part, out: &mut String) -> Result<()> {
        match part {
            Part::Text(text) => push_short(out, text),
            Part::Variable(name) => self.push_variable(name.borrowed(), out)?,
            Part::Number(formula) => push_number(out, self.number(formula)?, self.precision),
            Part::Indexed(indexed) => self.push_selected(indexed, out)?,
            Part::Computed(reference) => self.push_computed(reference, out)?,
            Part::Fault(message) => return Err(Error::script(*message)),
        }
        Ok(())
    }

    fn push_selected(&mut self, Indexed { name, selector, number }: &Indexed, out: &mut String) -> Result<()> {
        let name = name.borrowed();
        if let Some(number) = number
            && self.push_item(name, number, out)?
        {
            return Ok(());
        }
        let mut text = self.buffer();
        text.push('[');
        self.expand_into(selector, &mut text)?;
        self.push_indexed(name, &text, out)?;
        self.recycle(text);
        Ok(())
    }

    fn push_computed(&mut self, reference: &Template, out: &mut String) -> Result<()> {
        let text = self.expand_owned(reference)?;
        match text.find('[') {
            Some(at) => self.push_indexed(Name::new(split_name(&text).0), &text[at..], out)?,
            None => self.push_variable(Name::new(&text), out)?,
        }
        self.recycle(text);
        Ok(())
    }

    /// Appends a variable's value, itself substituted.
    #[inline(always)]
    pub(crate) fn push_variable(&mut self, name: Name<&str>, out: &mut String) -> Result<()> {
        let Some(variable) = self.variables.get(name).filter(|variable| !variable.is_template && !name.is_special)
        else {
            return self.push_unusual_variable(name, out);
        };
        self.tainted |= variable.tainted;
        push_short(out, &variable.value);
        Ok(())
    }

    fn push_unusual_variable(&mut self, name: Name<&str>, out: &mut String) -> Result<()> {
        if name.is_special && name.text == "wims_incremental" {
            let next = self.variables.get(name).map_or(0, |last| leading_int(&last.value).wrapping_add(1));
            self.variables.set(name, next.to_string(), false);
        }
        let Some(variable) = self.variables.get(name) else {
            out.extend(self.preset(name.text).as_deref());
            return Ok(());
        };
        self.tainted |= variable.tainted;
        if variable.is_template {
            let template = Template::parse(&variable.value);
            return self.push_nested(name.text, &template, out);
        }
        push_short(out, &variable.value);
        Ok(())
    }

    fn push_nested(&mut self, name: &str, template: &Template, out: &mut String) -> Result<()> {
        if self.nesting >= DEEPEST / 2 {
            return Err(Error::limit(format!("substitutions are nested too deeply; does `${name}` hold itself?")));
        }
        self.nesting += 1;
        self.runtime.budget.step()?;
        self.expand_into(template, out)?;
        self.nesting -= 1;
        Ok(())
    }

    /// Appends one item of a list without copying the list, and tells whether it could.
    fn push_item(&mut self, name: Name<&str>, number: &Template, out: &mut String) -> Result<bool> {
        let Some(list) = self.variables.get(name).filter(|list| !list.is_template && !name.is_special) else {
            return Ok(false);
        };
        let Some(formula) = number.as_formula() else { return Ok(false) };
        let Some(values) = formula.values(&self.variables) else { return Ok(false) };
        self.tainted |= list.tainted;
        let number = to_int(formula.expression.evaluate(&values, &mut self.runtime.random));
        self.runtime.budget.work(4 * formula.expression.cost())?;
        Selection::one(number).pick(Unit::Item, &list.value, out, &mut self.runtime.budget).map(|()| true)
    }

    /// Appends `$(name[…])`; `selector` starts at the `[`.
    fn push_indexed(&mut self, name: Name<&str>, selector: &str, out: &mut String) -> Result<()> {
        let Some((selector, _)) = split_group(selector) else { return Ok(()) };
        let mut list = self.buffer();
        self.push_variable(name, &mut list)?;
        let (rows, columns) =
            selector.split_once(';').map_or((None, selector), |(rows, columns)| (Some(rows), columns));
        if let Some(rows) = rows.filter(|rows| !rows.trim_ascii().is_empty()) {
            let rows = Selection::evaluate(rows, self)?;
            let mut picked = self.buffer();
            rows.pick(Unit::Row, &list, &mut picked, &mut self.runtime.budget)?;
            self.recycle(std::mem::replace(&mut list, picked));
        }
        if columns.trim_ascii().is_empty() {
            out.push_str(&list);
        } else if rows.is_some() {
            Selection::evaluate(columns, self)?.pick_columns(list.trim_ascii(), out, &mut self.runtime.budget)?;
        } else {
            Selection::evaluate(columns, self)?.pick(Unit::Item, &list, out, &mut self.runtime.budget)?;
        }
        self.recycle(list);
        Ok(())
    }

    /// The value of a formula, if it can be had without substituting.
    #[inline]
    pub(super) fn compiled_number(&mut self, formula: &Template) -> Result<Option<f64>> {
        let Some(formula) = formula.as_formula() else { return Ok(None) };
        let Some(values) = formula.values(&self.variables) else { return Ok(None) };
        self.runtime.budget.work(4 * formula.expression.cost())?;
        Ok(Some(formula.expression.evaluate(&values, &mut self.runtime.random)))
    }

    /// The value of a formula once it is substituted.
    pub(crate) fn number(&mut self, formula: &Template) -> Result<f64> {
        if let Some(value) = self.compiled_number(formula)? {
            return Ok(value);
        }
        let text = self.expand_owned(formula)?;
        let value = self.evaluate(&text);
        self.recycle(text);
        value
    }

    pub(crate) fn integer(&mut self, formula: &Template) -> Result<i32> {
        self.number(formula).map(to_int)
    }

    pub(crate) fn evaluate(&mut self, formula: &str) -> Result<f64> {
        self.runtime.budget.work(4 * formula.len())?;
        if let Some(value) = plain_number(formula) {
            return Ok(value);
        }
        let formula = self.substitute(formula)?;
        Ok(evaluate(&formula, &mut self.runtime.random))
    }

    pub(crate) fn format(&self, number: f64) -> String {
        format_number(number, self.precision)
    }
}
