//! Evaluating templates.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::syntax::{self, Call, Expression, Piece, Template};
use super::value::{Type, Value, checked_name};
use crate::error::{Error, ErrorKind, Result};
use crate::host::package::Form;
use crate::limits::Budget;
use crate::runtime::Runtime;
use crate::runtime::language;
use crate::runtime::tree::resolve;
use crate::runtime::usage::{Interpreter, Usage};

/// What ends a whole run early.
pub(super) enum Stop {
    Fault(Error),
    Redirect(String),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Fault(error)
    }
}

pub(super) type Flow<T = Value> = Result<T, Stop>;
pub(super) type Variables = HashMap<String, Value>;

pub(super) fn fault<T>(message: impl Into<String>) -> Flow<T> {
    Err(Error::script(message).into())
}

/// A function defined by `FTN`.
pub(super) struct Function {
    pub(super) parameters: Vec<(String, Type)>,
    pub(super) result: Option<Type>,
    pub(super) body: Expression,
}

#[derive(Default)]
pub(super) struct Flags {
    pub(super) shows_parse: bool,
    pub(super) traces_evaluation: bool,
    pub(super) checks_brackets: bool,
    pub(super) counts_errors: bool,
}

pub(super) struct Machine<'r, 'a> {
    pub(super) runtime: &'r mut Runtime<'a>,
    pub(super) globals: Variables,
    pub(super) functions: HashMap<String, Arc<Function>>,
    pub(super) flags: Flags,
    pub(super) errors: i32,
    pub(super) is_plain_text: bool,
    /// One for each user function that is running.
    locals: Vec<Variables>,
    usage: Usage,
}

impl Interpreter for Machine<'_, '_> {
    fn meters(&mut self) -> (&mut Budget, &mut Usage) {
        (&mut self.runtime.budget, &mut self.usage)
    }

    fn memory(&self) -> usize {
        self.locals.iter().flatten().chain(&self.globals).map(|(name, value)| 32 + name.len() + value.size()).sum()
    }
}

fn check_count(call: &Call, wanted: &RangeInclusive<usize>) -> Flow<()> {
    let wanted = match (*wanted.start(), *wanted.end()) {
        _ if wanted.contains(&call.arguments.len()) => return Ok(()),
        (least, usize::MAX) => format!("at least {least}"),
        (least, most) if least == most => least.to_string(),
        (least, most) => format!("{least} to {most}"),
    };
    fault(format!("{} takes {wanted} argument(s), not {}", call.name, call.arguments.len()))
}

impl<'r, 'a> Machine<'r, 'a> {
    pub(super) fn new(runtime: &'r mut Runtime<'a>, globals: Variables) -> Self {
        let (functions, flags, locals, usage) = Default::default();
        Self { runtime, globals, functions, flags, errors: 0, is_plain_text: false, locals, usage }
    }

    pub(super) fn lookup(&self, name: &str) -> Option<&Value> {
        self.locals.last().and_then(|locals| locals.get(name)).or_else(|| self.globals.get(name))
    }

    pub(super) fn variable(&mut self, name: &str) -> Result<&mut Value> {
        let local = self.locals.last_mut().and_then(|locals| locals.get_mut(name));
        let missing = || Error::script(format!("there is no variable `{name}`: declare it with VAR"));
        local.or_else(|| self.globals.get_mut(name)).ok_or_else(missing)
    }

    pub(super) fn declare(&mut self, name: String, value: Value) -> Flow {
        let size = name.len() + value.size();
        self.locals.last_mut().unwrap_or(&mut self.globals).insert(name, value);
        self.stored(size)
    }

    pub(super) fn set_global(&mut self, name: String, value: Value) -> Flow {
        let size = name.len() + value.size();
        self.globals.insert(name, value);
        self.stored(size)
    }

    /// Replaces the visible variable of this name, or else declares one.
    pub(super) fn set(&mut self, name: String, value: Value) -> Flow {
        let is_local = self.locals.last().is_some_and(|locals| locals.contains_key(&name));
        if !is_local && self.globals.contains_key(&name) {
            self.set_global(name, value)
        } else {
            self.declare(name, value)
        }
    }

    /// Ends a function that stored `bytes` and has no result.
    pub(super) fn stored(&mut self, bytes: usize) -> Flow {
        self.note_stored(bytes)?;
        Ok(Value::default())
    }

    /// The value is counted as held until the calling function ends.
    pub(super) fn evaluate(&mut self, expression: &Expression) -> Flow {
        let value = self.evaluate_briefly(expression)?;
        self.hold(value.size())?;
        Ok(value)
    }

    /// For a value that is dropped, or passed on at once.
    pub(super) fn evaluate_briefly(&mut self, expression: &Expression) -> Flow {
        match expression {
            Expression::Word(value) | Expression::Quoted(value) => Ok(value.clone()),
            Expression::Variable(name) => Ok(self.variable(name)?.clone()),
            Expression::Call(call) => self.call(call),
        }
    }

    pub(super) fn text(&mut self, expression: &Expression) -> Flow<String> {
        Ok(self.evaluate(expression)?.text()?.into_owned())
    }

    pub(super) fn int(&mut self, expression: &Expression) -> Flow<i32> {
        Ok(self.evaluate_briefly(expression)?.int()?)
    }

    pub(super) fn bool(&mut self, expression: &Expression) -> Flow<bool> {
        Ok(self.evaluate_briefly(expression)?.bool()?)
    }

    /// A word, `$word`, or an expression that gives a name.
    pub(super) fn unchecked_name(&mut self, expression: &Expression) -> Flow<String> {
        if let Expression::Variable(name) = expression { Ok(name.clone()) } else { self.text(expression) }
    }

    pub(super) fn name(&mut self, expression: &Expression) -> Flow<String> {
        let name = self.unchecked_name(expression)?;
        checked_name(&name)?;
        Ok(name)
    }

    pub(super) fn named(&mut self, expression: &Expression) -> Flow<&mut Value> {
        let name = self.name(expression)?;
        Ok(self.variable(&name)?)
    }

    /// A text, for which a word that names a STR variable may stand.
    pub(super) fn text_or_variable(&mut self, expression: &Expression) -> Flow<String> {
        if let Expression::Word(word) = expression
            && let Some(Value::Str(text)) = self.lookup(&word.text()?)
        {
            return Ok(text.to_string());
        }
        self.text(expression)
    }

    pub(super) fn path(&mut self, expression: &Expression) -> Flow<String> {
        Ok(resolve("", &self.text(expression)?)?)
    }

    pub(super) fn append(&mut self, out: &mut String, value: &Value) -> Flow<()> {
        let text = value.text()?;
        self.runtime.budget.check_output(out.len() + text.len())?;
        out.push_str(&text);
        Ok(self.hold(text.len())?)
    }

    pub(super) fn call(&mut self, call: &Call) -> Flow {
        self.nested(|machine| machine.dispatch(call)).map_err(|stop| match stop {
            Stop::Fault(error) => error.located(call.file.as_deref(), || call.line).into(),
            redirect => redirect,
        })
    }

    fn dispatch(&mut self, call: &Call) -> Flow {
        let value = match &call.builtin {
            Some((counts, function)) => check_count(call, counts).and_then(|()| function(self, &call.arguments)),
            None => self.call_user_function(call),
        }?;
        if let Value::Str(text) = &value {
            self.runtime.budget.check_output(text.len())?;
        }
        if self.flags.traces_evaluation {
            self.runtime.debug(&format!("line {}: {} gives {value}", call.line, call.name))?;
        }
        Ok(value)
    }

    fn call_user_function(&mut self, call: &Call) -> Flow {
        let Some(function) = self.functions.get(&call.name).cloned() else {
            return fault(format!("there is no function `{}`", call.name));
        };
        check_count(call, &(function.parameters.len()..=function.parameters.len()))?;
        let mut locals = Variables::new();
        for ((name, kind), argument) in function.parameters.iter().zip(&call.arguments) {
            let value = self.evaluate_briefly(argument)?.convert(*kind)?;
            self.hold(value.size())?;
            locals.insert(name.clone(), value);
        }
        self.locals.push(locals);
        let result = self.evaluate_briefly(&function.body);
        self.locals.pop();
        function.result.into_iter().try_fold(result?, |value, kind| Ok(value.convert(kind)?))
    }

    pub(super) fn render_file(&mut self, path: &str) -> Flow<String> {
        let template = language::load(self.runtime, path, Form::Opus, |source| syntax::parse(Some(path), source))?;
        self.runtime.enter()?;
        let text = self.inspect(&template, Some(path)).and_then(|()| self.render(&template));
        self.runtime.leave();
        text
    }

    /// A lone call keeps its type.
    pub(super) fn run_text(&mut self, source: &str) -> Flow {
        // A parsed call is far larger than its text, and `FTN` can keep it.
        self.hold(source.len().saturating_mul(16))?;
        let template = syntax::parse(None, source)?;
        self.inspect(&template, None)?;
        match &template.pieces[..] {
            [Piece::Call(call)] => self.call(call),
            _ => self.render(&template).map(Value::string),
        }
    }

    fn inspect(&mut self, template: &Template, file: Option<&str>) -> Flow<()> {
        if let Some(line) = template.stray_bracket.filter(|_| self.flags.checks_brackets) {
            return Err(Error::script("this `]` closes no call").located(file, || line).into());
        }
        for piece in template.pieces.iter().filter(|_| self.flags.shows_parse) {
            self.runtime.debug(&match piece {
                Piece::Text(text) => format!("text {text:?}"),
                Piece::Call(call) => format!("line {}: {call}", call.line),
            })?;
        }
        Ok(())
    }

    fn render(&mut self, template: &Template) -> Flow<String> {
        let mut out = String::new();
        for piece in &template.pieces {
            let done = match piece {
                Piece::Text(text) => self.append(&mut out, &Value::string(text.as_str())),
                Piece::Call(call) => self.call(call).and_then(|value| {
                    let text =
                        value.convert(Type::Str).map_err(|error| error.located(call.file.as_deref(), || call.line));
                    self.append(&mut out, &text?)
                }),
            };
            match done {
                Err(Stop::Fault(error)) if self.flags.counts_errors && error.kind() == ErrorKind::Script => {
                    self.errors = self.errors.wrapping_add(1);
                }
                done => done?,
            }
        }
        Ok(out)
    }
}
