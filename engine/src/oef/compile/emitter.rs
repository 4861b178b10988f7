//! From the tree of an expression to steps.
//!
//! Each call becomes a step that leaves its result in a numbered variable, and the text around it
//! refers to that variable. Calls run from left to right, arguments first: the draw that a seed
//! gives depends on this order. A result is thus never mistaken for the syntax around it.

use super::builtins::{self, Numbers, Operation, with_semicolons};
use super::expression::{Binding, Call, Expression, Piece, Text};
use super::types::{Type, computed};
use crate::error::Result;
use crate::oef::media;
use crate::oef::needs::Need;
use crate::oef::program::{Block, Step};
use crate::oef::variables::{self as var, Variable};
use crate::text::lists::{first_word, head_and_rest};
use crate::wims::commands::{self, Value};
use crate::wims::condition::Condition;
use crate::wims::machine::Machine;
use crate::wims::script::Kind;
use crate::wims::template::Template;
use crate::wims::variables::Name;

/// Emits the steps of one directive.
pub(super) struct Emitter<'e> {
    block: &'e mut Block,
    needs: &'e mut Vec<(Need, u32)>,
    line: u32,
    result_count: usize,
    defines_integer: bool,
    /// Whether a library script may be missing.
    excuses_script: bool,
}

impl<'e> Emitter<'e> {
    pub(super) fn new(block: &'e mut Block, needs: &'e mut Vec<(Need, u32)>, line: u32) -> Self {
        Self { block, needs, line, result_count: 0, defines_integer: false, excuses_script: false }
    }

    pub(super) fn excusing_script(self, excuses_script: bool) -> Self {
        Self { excuses_script, ..self }
    }

    pub(super) fn assign(self, target: Variable, kind: Type, expression: &Expression<'_>) {
        self.assign_named(&target.to_string(), kind, expression);
    }

    pub(super) fn assign_named(mut self, target: &str, kind: Type, expression: &Expression<'_>) {
        self.defines_integer = matches!(kind, Type::Integer);
        match expression {
            Expression::Plain(text) => self.assign_text(target, kind, text),
            Expression::Conditional { test, then, otherwise } => {
                let test = Condition::parse(&self.text(test), true);
                let [then, otherwise] = [Some(then), otherwise.as_ref()].map(|branch| {
                    let start = self.block.len();
                    branch.into_iter().for_each(|text| self.assign_text(target, kind, text));
                    self.block.split_off(start)
                });
                self.block.push((self.line, Step::choice(test, then, otherwise)));
            }
        }
    }

    fn assign_text(&mut self, target: &str, kind: Type, text: &Text<'_>) {
        let value = kind.value(&self.text(text));
        self.block.push((self.line, Step::Set(Name::owned(target), value)));
    }

    /// Emits the calls of `text`, and gives the script's text that stands for it once they have run.
    pub(super) fn text(&mut self, text: &Text<'_>) -> String {
        let mut out = String::new();
        for piece in &text.0 {
            match piece {
                Piece::Written(written) => out += written,
                Piece::Call(call) => out += &self.result(|emitter| emitter.call(call)),
            }
        }
        out
    }

    /// Stores a value in a fresh variable, and gives the reference to it.
    fn result(&mut self, value: impl FnOnce(&mut Self) -> Value) -> String {
        self.result_count += 1;
        let variable = var::CALL_RESULT.of(self.result_count);
        let value = value(self);
        self.block.push((self.line, Step::Set(variable.name(), value)));
        variable.reference()
    }

    fn matrix(&mut self, text: &Text<'_>) -> String {
        self.result(|emitter| computed(&emitter.text(text), |_, matrix| Ok(with_semicolons(matrix))))
    }

    fn call(&mut self, call: &Call<'_>) -> Value {
        let command = match call {
            Call::Apply(operation, argument) => return self.apply(*operation, argument),
            Call::Substitute { formula, bindings } => return self.substitution(formula, bindings),
            Call::Solve { equation, interval } => return self.roots(equation, interval),
            Call::Rows { places, matrix } => return self.submatrix("row", places, matrix),
            Call::Columns { places, matrix } => return self.submatrix("column", places, matrix),
            Call::Script(call) => return self.script(call),
            Call::Range { numbers, first, last } => return self.random(*numbers, first, last.as_ref()),
            Call::Items { places, list } => format!("item {} of {}", self.text(places), self.text(list)),
            Call::RowsWhere { test, matrix } => format!("select {1} where {0}", self.text(test), self.matrix(matrix)),
            Call::Position { item, list } => format!("positionof item {} in {}", self.text(item), self.text(list)),
            Call::Command(command) => self.text(command),
        };
        if let ("exec", call) = head_and_rest(&command) {
            self.needs.push((Need::Program(first_word(call).to_owned()), self.line));
        }
        commands::value(&command)
    }

    fn apply(&mut self, operation: Operation, argument: &Text<'_>) -> Value {
        match operation {
            Operation::Copy => Type::Text.value(&self.text(argument)),
            Operation::Command(name) => commands::value(&format!("{name} {}", self.text(argument))),
            Operation::Native(function) => computed(&self.text(argument), function),
            Operation::Program(name) => {
                let input = self.text(argument);
                self.needs.push((Need::Program(name.to_owned()), self.line));
                commands::value(&format!("exec {name} {input}"))
            }
        }
    }

    fn random(&mut self, numbers: Numbers, first: &Text<'_>, last: Option<&Text<'_>>) -> Value {
        let command = if numbers == Numbers::Integers || self.defines_integer { "randint" } else { "random" };
        let bounds = Vec::from_iter([first].into_iter().chain(last).map(|bound| self.text(bound)));
        commands::value(&format!("{command} {}", bounds.join(",")))
    }

    fn submatrix(&mut self, command: &str, places: &Text<'_>, matrix: &Text<'_>) -> Value {
        let picked = commands::value(&format!("{command} {} of {}", self.text(places), self.matrix(matrix)));
        Box::new(move |machine| Ok(picked(machine)?.replace('\n', ";")))
    }

    fn template(&mut self, text: &Text<'_>) -> Template {
        Template::parse(&self.text(text))
    }

    fn substitution(&mut self, formula: &Text<'_>, bindings: &[Binding<'_>]) -> Value {
        let formula = self.template(formula);
        let bindings =
            Vec::from_iter(bindings.iter().map(|each| [&each.name, &each.value].map(|part| self.template(part))));
        Box::new(move |machine| {
            let mut result = machine.expand_owned(&formula)?;
            for [name, value] in &bindings {
                let (name, value) = (machine.expand(name)?, machine.expand(value)?);
                result = builtins::substitute(machine, &result, &name, &value)?;
            }
            Ok(format!("({result})"))
        })
    }

    fn roots(&mut self, equation: &Text<'_>, interval: &Text<'_>) -> Value {
        let (equation, interval) = (self.template(equation), self.template(interval));
        Box::new(move |machine| {
            let (equation, interval) = (machine.expand(&equation)?, machine.expand(&interval)?);
            builtins::roots(machine, &equation, &interval)
        })
    }

    fn script(&mut self, call: &Text<'_>) -> Value {
        let call = self.text(call);
        if self.excuses_script {
            return computed(&call, run_if_present);
        }
        let name = Some(first_word(&call)).filter(|name| !name.contains('$'));
        self.needs.extend(name.map(|name| (Need::Script(format!("slib/{name}")), self.line)));
        computed(&call, media::library_call)
    }
}

/// A script whose result is unread still runs, since it may draw random numbers.
fn run_if_present(machine: &mut Machine<'_>, call: &str) -> Result<String> {
    let (name, parameter) = head_and_rest(call.trim_ascii_end());
    machine.read(&format!("slib/{name}"), parameter, Kind::Variables).map(|_| String::new())
}
