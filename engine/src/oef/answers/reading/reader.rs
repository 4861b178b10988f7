//! What each type of answer takes: a number, a formula, a set, a vector or a matrix.

use super::numerals::{self, Notation};
use super::vocabulary::Vocabulary;
use super::{Reading, ascii_signs, formula, lists, names_empty_set, tokens};
use crate::error::Result;
use crate::math::scan::names;
use crate::oef::answers::{Kind, Question, Refusal, Stop, algebra, functions, numbers, refuse};
use crate::text::brackets::declose;
use crate::text::lists::{no_space, single_space};
use crate::wims::machine::Machine;

const DECIMAL_POINT_LANGUAGES: [&str; 7] = ["en", "cn", "tw", "zh", "ja", "ko", "he"];

pub(super) fn has_decimal_comma(machine: &Machine<'_>) -> Result<bool> {
    let exercise = machine.extension.exercise()?;
    let language = Some(exercise.header.get("language")).filter(|language| !language.is_empty());
    Ok(!DECIMAL_POINT_LANGUAGES.contains(&language.unwrap_or(machine.runtime.module.language())))
}

pub(super) struct Reader<'r> {
    question: &'r Question,
    kind: Kind,
    pub(super) notation: Notation,
    vocabulary: Vocabulary,
}

impl<'r> Reader<'r> {
    pub(super) fn new(machine: &mut Machine<'_>, question: &'r Question, kind: Kind) -> Result<Self> {
        let (exercise, module) = (machine.extension.exercise()?, machine.runtime.module);
        let has_decimal_comma = has_decimal_comma(machine)?;
        let vocabulary = match () {
            () if !kind.has_variables() => Vocabulary::new(if question.has("j") { "j" } else { "" }, ""),
            () if question.is_analysed() => Vocabulary::open(),
            () => {
                let source = exercise.source(module)?;
                let good = if kind.is_set() { declose(&question.good) } else { &question.good };
                Vocabulary::new(&machine.rawmath(good), &source)
            }
        };
        let has_lists = vocabulary.has_lists && !matches!(kind, Kind::Function | Kind::Equation | Kind::Aset);
        let has_no_powers = matches!(kind, Kind::Numeric | Kind::Numexp) && !numbers::may_compute(machine);
        Ok(Self { question, kind, notation: Notation { has_decimal_comma, has_lists, has_no_powers }, vocabulary })
    }

    fn formula(&self, text: &str) -> Result<String, Refusal> {
        let text = ascii_signs(&numerals::standardize(text, self.notation)?);
        formula::parse(&tokens::split(&text, &self.vocabulary, self.kind.has_variables())?, &self.vocabulary)
    }

    /// Conditions may judge anything, so they also get what is no formula.
    fn formula_or_text(&self, machine: &mut Machine<'_>, text: &str) -> Result<String, Refusal> {
        let as_text = |refusal| {
            if self.question.is_analysed() { Ok(machine.rawmath(&ascii_signs(text))) } else { Err(refusal) }
        };
        self.formula(text).or_else(as_text)
    }

    fn expects_equation(&self) -> bool {
        self.kind == Kind::Equation || self.kind != Kind::Function && self.question.good.contains('=')
    }

    pub(super) fn number(&self, machine: &mut Machine<'_>, text: &str) -> Result<Reading, Stop> {
        let text = lists::after_label(text).unwrap_or(text);
        let formula = self.formula(text).map_err(|refusal| match refusal.key {
            "digit_after_letter" | "argument_brackets" if !numbers::may_compute(machine) => Refusal::new("not_number"),
            _ => refusal,
        })?;
        // Scientific notation is a way to write one number, not a calculation.
        let formula = match numerals::split_power_of_ten(&formula) {
            Some((mantissa, power, "")) if self.kind != Kind::Complex && is_normalized(mantissa) => {
                format!("{mantissa}e{power}")
            }
            _ => formula,
        };
        numbers::require_number(machine, self.question, &formula)?;
        Ok(Reading::Formula { formula, written: text.to_owned() })
    }

    pub(super) fn expression(&self, machine: &mut Machine<'_>, text: &str) -> Result<Reading, Stop> {
        let (question, is_judged) = (self.question, !self.question.is_analysed());
        let text = lists::after_label(text).filter(|_| is_judged && !self.expects_equation()).unwrap_or(text);
        // An author may ask for a list through these types, and take it apart in the conditions.
        let may_be_list = question.type_name == Kind::Default.name() || !text.contains(char::is_alphabetic);
        let mut formula = match self.kind {
            Kind::Algexp | Kind::Litexp => self.formula(text)?,
            _ if !is_judged && may_be_list && text.contains(',') => machine.rawmath(&ascii_signs(text)),
            _ => self.formula_or_text(machine, text)?,
        };
        if self.kind == Kind::Equation || self.kind != Kind::Formal && !self.vocabulary.expects("I") {
            formula = machine.replace_name(&formula, "I", "i")?;
        }
        if self.kind == Kind::Equation && !formula.contains('=') {
            if question.option("eqsign") == "yes" {
                return refuse("equals_sign", "");
            }
            formula += " = 0";
        }
        match self.kind {
            Kind::Function if is_judged => self.require_computable(&formula)?,
            Kind::Equation if is_judged => self.require_computable(&functions::difference(&formula))?,
            Kind::Formal if is_judged => algebra::require_formula(machine, &formula, &question.good)?,
            Kind::Algexp | Kind::Litexp => algebra::require_formula(machine, &formula, &question.good)?,
            _ => {}
        }
        let written = ascii_signs(text);
        let is_plain = no_space(&machine.rawmath(&written)) == no_space(&formula);
        Ok(Reading::Formula { written: if is_plain { written } else { formula.clone() }, formula })
    }

    fn require_computable(&self, formula: &str) -> Result<(), Stop> {
        let is_known = |name: &str| {
            let is_part = formula.contains(['_', '\'']) && names(&self.question.good, false).contains(&name);
            is_part || self.vocabulary.knows_variable(name) || name == "i" && self.vocabulary.expects("I")
        };
        match functions::variables(formula).into_iter().find(|name| !is_known(name)) {
            Some(name) => refuse("unknown_variable", name),
            None if !functions::is_computable(formula) => refuse("not_formula", ""),
            None => Ok(()),
        }
    }

    pub(super) fn set_of_texts(&self, text: &str) -> Result<Reading, Stop> {
        let members = if lists::holds_no_words(text) {
            let notation = Notation { has_lists: true, ..self.notation };
            let standard = |member: String| numerals::standardize(&member, notation).unwrap_or(member);
            lists::solutions(text, self.notation, !self.expects_equation(), false)?.into_iter().map(standard).collect()
        } else {
            Vec::from_iter(lists::members(declose(text), self.notation, false)?.into_iter().map(str::to_owned))
        };
        Ok(Reading::Members(members.iter().map(|member| single_space(&ascii_signs(member))).collect()))
    }

    pub(super) fn set_of_values(&self, machine: &mut Machine<'_>, text: &str) -> Result<Reading, Stop> {
        let mut members = Vec::new();
        for member in lists::solutions(text, self.notation, !self.expects_equation(), true)? {
            if names_empty_set(&member) {
                members.push(member);
                continue;
            }
            let formula = self.formula_or_text(machine, &member)?;
            match self.kind {
                _ if self.question.is_analysed() => {}
                Kind::Fset => algebra::require_formula(machine, &formula, &self.question.good)?,
                _ => self.require_computable(&formula)?,
            }
            members.push(formula);
        }
        Ok(Reading::Members(members))
    }

    /// The entries of a vector or of a row.
    fn entries(&self, machine: &mut Machine<'_>, texts: &[&str]) -> Result<Vec<String>, Stop> {
        let mut entries = Vec::new();
        for text in texts {
            let formula = self.formula_or_text(machine, text)?;
            if !self.question.is_analysed() && !machine.evaluate(&formula)?.is_finite() {
                return refuse("not_numbers", "");
            }
            entries.push(formula);
        }
        Ok(entries)
    }

    pub(super) fn vector(&self, machine: &mut Machine<'_>, text: &str) -> Result<Reading, Stop> {
        let text = lists::after_label(text).unwrap_or(text);
        let inside = text.strip_prefix(['<', '⟨']).and_then(|inside| inside.strip_suffix(['>', '⟩']));
        let members = lists::members(inside.unwrap_or(declose(text)), self.notation, false)?;
        Ok(Reading::Members(self.entries(machine, &members)?))
    }

    pub(super) fn matrix(&self, machine: &mut Machine<'_>, text: &str) -> Result<Reading, Stop> {
        let rows = lists::rows(lists::after_label(text).unwrap_or(text), self.notation)?;
        if rows.array_windows().any(|[above, row]| above.len() != row.len()) {
            return refuse("uneven_rows", "");
        }
        Ok(Reading::Rows(rows.iter().map(|row| self.entries(machine, row)).collect::<Result<_, _>>()?))
    }
}

fn is_normalized(mantissa: &str) -> bool {
    mantissa.parse::<f64>().is_ok_and(|mantissa| (1.0..10.0).contains(&mantissa.abs()))
}
