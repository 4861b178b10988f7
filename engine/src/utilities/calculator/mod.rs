//! `float_calc` and `integer_calc`: the expressions of `bc`, without its loops and definitions.

mod arithmetic;
mod functions;

use std::collections::HashMap;

use bigdecimal::{BigDecimal, ToPrimitive};

use self::arithmetic::{MOST_DIGITS, Outcome};
use crate::error::{Error, Result};
use crate::host::JobOutput;
use crate::limits::Budget;

const DEEPEST: usize = 100;
const KEYWORDS: [&str; 12] =
    ["if", "else", "for", "while", "define", "return", "print", "read", "ibase", "obase", "halt", "quit"];
/// The binary operators, from the loosest.
const LEVELS: [&[&str]; 4] = [&["==", "!=", "<=", ">=", "<", ">"], &["+", "-"], &["*", "/", "%"], &["^"]];

/// Why a statement stopped.
enum Stop {
    /// As in `bc`, the next statement still runs.
    Complaint(&'static str),
    Fault(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Fault(error)
    }
}

const SYNTAX: Stop = Stop::Complaint("syntax error");

struct Calculator<'t> {
    rest: &'t str,
    /// The decimals that a division keeps.
    scale: i64,
    variables: HashMap<&'t str, BigDecimal>,
    budget: &'t mut Budget,
}

/// Prints the value of each statement that is not an assignment.
pub(crate) fn run(text: &str, scale: i64, budget: &mut Budget) -> Result<JobOutput> {
    let mut calculator = Calculator { rest: "", scale, variables: HashMap::new(), budget };
    let mut output = JobOutput::default();
    for (number, line) in (1..).zip(text.lines()) {
        let code = line.split('#').next().unwrap_or(line);
        for statement in code.split(';').filter(|statement| !statement.trim().is_empty()) {
            match calculator.statement(statement) {
                Ok(value) => output.stdout.extend(value.map(|value| arithmetic::print(&value) + "\n")),
                Err(Stop::Complaint(cause)) => output.stderr += &format!("line {number}: {cause}\n"),
                Err(Stop::Fault(error)) => return Err(error),
            }
            calculator.budget.check_value(output.stdout.len())?;
        }
    }
    output.stdout.pop();
    Ok(output)
}

impl<'t> Calculator<'t> {
    fn statement(&mut self, text: &'t str) -> Outcome<Option<BigDecimal>> {
        self.rest = text;
        let is_assignment = !self.name().is_empty() && self.assignment().is_some();
        self.rest = text;
        let value = self.binary(0, 0)?;
        if self.rest.trim().is_empty() { Ok((!is_assignment).then_some(value)) } else { Err(SYNTAX) }
    }

    fn take(&mut self, symbol: &str) -> bool {
        self.rest.trim_start().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'t str {
        let text = self.rest.trim_start();
        let taken;
        (taken, self.rest) = text.split_at(text.find(|c| !belongs(c)).unwrap_or(text.len()));
        taken
    }

    fn name(&mut self) -> &'t str {
        let is_name = self.rest.trim_start().starts_with(|c: char| c.is_ascii_lowercase());
        self.take_while(|c| is_name && (c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_'))
    }

    /// The operator before the `=` that comes next, which is empty for a plain assignment.
    fn assignment(&mut self) -> Option<&'static str> {
        let is_test = self.rest.trim_start().starts_with("==");
        ["=", "+=", "-=", "*=", "/=", "%=", "^="]
            .into_iter()
            .find(|sign| !is_test && self.take(sign))
            .map(|sign| sign.trim_end_matches('='))
    }

    fn binary(&mut self, loosest: usize, depth: usize) -> Outcome {
        let mut left = self.operand(depth)?;
        while let Some((level, operator)) = (loosest..LEVELS.len())
            .find_map(|level| Some((level, *LEVELS[level].iter().find(|operator| self.take(operator))?)))
        {
            let right = self.binary(if operator == "^" { level } else { level + 1 }, depth + 1)?;
            left = self.apply(operator, &left, &right)?;
        }
        Ok(left)
    }

    fn apply(&mut self, operator: &str, left: &BigDecimal, right: &BigDecimal) -> Outcome {
        self.budget.check_time()?;
        arithmetic::apply(operator, left, right, self.scale).and_then(arithmetic::bounded)
    }

    /// In `bc`, a minus sign binds more tightly than `^`.
    fn operand(&mut self, depth: usize) -> Outcome {
        if depth > DEEPEST {
            return Err(Error::limit(format!("the calculation is nested more than {DEEPEST} deep")).into());
        }
        if self.take("-") {
            return Ok(-self.operand(depth + 1)?);
        }
        if self.take("(") {
            return self.up_to_parenthesis(depth);
        }
        match self.name() {
            "" => arithmetic::parse(self.take_while(|c| c.is_ascii_digit() || c == '.')),
            name if KEYWORDS.contains(&name) => {
                Err(Error::script(format!("the calculator has only expressions and assignments, and no `{name}`"))
                    .into())
            }
            name if self.take("(") => {
                let function = functions::named(name)?;
                let argument = self.up_to_parenthesis(depth)?;
                function(&argument, self.scale, self.budget).and_then(arithmetic::bounded)
            }
            name => self.variable(name, depth),
        }
    }

    fn up_to_parenthesis(&mut self, depth: usize) -> Outcome {
        let value = self.binary(0, depth + 1)?;
        if self.take(")") { Ok(value) } else { Err(SYNTAX) }
    }

    fn variable(&mut self, name: &'t str, depth: usize) -> Outcome {
        let old =
            if name == "scale" { self.scale.into() } else { self.variables.get(name).cloned().unwrap_or_default() };
        let Some(operator) = self.assignment() else { return Ok(old) };
        let given = self.binary(1, depth + 1)?;
        let value = if operator.is_empty() { given } else { self.apply(operator, &old, &given)? };
        if name == "scale" {
            let scale = value.to_i64().filter(|scale| *scale <= MOST_DIGITS).ok_or_else(arithmetic::too_long)?;
            self.scale = scale.max(0);
        } else {
            self.variables.insert(name, value.clone());
        }
        Ok(value)
    }
}
