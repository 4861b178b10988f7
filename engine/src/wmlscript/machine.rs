//! Runs compiled units.

use std::collections::HashMap;
use std::sync::Arc;

use super::library::Builtin;
use super::parser::{compile, wrong_count};
use super::syntax::{Action, Callee, Expression, Statement, Unit};
use super::value::{Binary, Value};
use crate::error::{Error, Result};
use crate::host::package::Form;
use crate::limits::Budget;
use crate::math::random::Random;
use crate::runtime::Runtime;
use crate::runtime::language::{self, Global, Outcome, Output, Program, Start, Texts};
use crate::runtime::tree::resolve;
use crate::runtime::usage::{Interpreter, Usage};

/// What ends a whole run early.
pub(super) enum Stop {
    Fault(Error),
    Exit(Value),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Fault(error)
    }
}

/// Where a statement sends control.
enum Next {
    Following,
    Break,
    Continue,
    Return(Value),
}

pub(super) struct Machine<'r, 'a> {
    pub(super) runtime: &'r mut Runtime<'a>,
    /// The variables of `WMLBrowser`.
    pub(super) context: Texts,
    /// Set by `Lang.seed`, which must not disturb the draws of a calling script.
    pub(super) own_random: Option<Random>,
    usage: Usage,
    stack: Vec<Value>,
    units: HashMap<String, Arc<Unit>>,
}

/// A running function: its unit, and where its variables start on the stack.
#[derive(Clone, Copy)]
struct Frame<'u> {
    unit: &'u Unit,
    base: usize,
}

pub(super) fn run(runtime: &mut Runtime<'_>, start: Start<'_>) -> Result<Outcome> {
    let context = start.saved.into_iter().chain(start.given).collect();
    let (usage, stack, units) = Default::default();
    let mut machine = Machine { runtime, context, own_random: None, usage, stack, units };
    let unit = match start.program {
        Program::File(path) => machine.unit(path)?,
        Program::Text(source) => Arc::new(compile(None, source)?),
    };
    let result = match machine.call(&unit, "main", 0, true) {
        Ok(value) | Err(Stop::Exit(value)) => value,
        Err(Stop::Fault(error)) => return Err(error.located(unit.path.as_deref(), || 1)),
    };
    let globals = machine.context.into_iter().map(|(name, text)| (name, Global { saved: text.clone(), text }));
    Ok(Outcome { output: Output::Html(result.shown().into_owned()), globals: globals.collect() })
}

impl Interpreter for Machine<'_, '_> {
    fn meters(&mut self) -> (&mut Budget, &mut Usage) {
        (&mut self.runtime.budget, &mut self.usage)
    }

    fn memory(&self) -> usize {
        let context = self.context.iter().map(|(name, text)| 64 + name.len() + text.len());
        self.stack.iter().map(Value::size).chain(context).sum()
    }
}

impl Machine<'_, '_> {
    fn unit(&mut self, path: &str) -> Result<Arc<Unit>> {
        if let Some(unit) = self.units.get(path) {
            return Ok(unit.clone());
        }
        let unit = language::load(self.runtime, path, Form::WmlScript, |source| compile(Some(path), source))?;
        self.units.insert(path.to_owned(), unit.clone());
        Ok(unit)
    }

    /// Calls a function whose arguments are on the stack from `base` on.
    fn call(&mut self, unit: &Unit, name: &str, base: usize, from_outside: bool) -> Result<Value, Stop> {
        let function = unit.functions.get(name).filter(|function| function.is_extern || !from_outside);
        let file = unit.path.as_deref().unwrap_or("the script");
        let function = function.ok_or_else(|| Error::script(format!("{file} has no `extern function {name}`")))?;
        if self.stack.len() - base != function.parameters {
            return Err(wrong_count(name, function.parameters, self.stack.len() - base).into());
        }
        let empty = Value::String(Arc::default());
        self.stack.resize(base + function.slots, empty.clone());
        self.note_stored(function.slots * empty.size())?;
        let next = self.execute(&function.body, Frame { unit, base })?;
        Ok(if let Next::Return(value) = next { value } else { empty })
    }

    fn execute(&mut self, statement: &Statement, frame: Frame<'_>) -> Result<Next, Stop> {
        self.nested(|machine| machine.act(&statement.action, frame)).map_err(|stop| match stop {
            Stop::Fault(error) => error.located(frame.unit.path.as_deref(), || statement.line).into(),
            exit => exit,
        })
    }

    fn holds(&mut self, condition: &Expression, frame: Frame<'_>) -> Result<bool, Stop> {
        Ok(self.evaluate(condition, frame)?.to_boolean() == Some(true))
    }

    fn optional(&mut self, expression: Option<&Expression>, frame: Frame<'_>) -> Result<Value, Stop> {
        expression.map_or(Ok(Value::String(Arc::default())), |expression| self.evaluate(expression, frame))
    }

    fn act(&mut self, action: &Action, frame: Frame<'_>) -> Result<Next, Stop> {
        match action {
            Action::Block(statements) => {
                for statement in statements {
                    match self.execute(statement, frame)? {
                        Next::Following => {}
                        jump => return Ok(jump),
                    }
                }
            }
            Action::Evaluate(expression) => drop(self.evaluate(expression, frame)?),
            Action::If(branches, otherwise) => {
                for (condition, branch) in branches {
                    if self.holds(condition, frame)? {
                        return self.execute(branch, frame);
                    }
                }
                if let Some(branch) = otherwise {
                    return self.execute(branch, frame);
                }
            }
            Action::Loop { start, condition, step, body } => {
                self.optional(start.as_ref(), frame)?;
                while condition.as_ref().map_or(Ok(true), |condition| self.holds(condition, frame))? {
                    match self.execute(body, frame)? {
                        Next::Following | Next::Continue => drop(self.optional(step.as_ref(), frame)?),
                        Next::Break => break,
                        result => return Ok(result),
                    }
                }
            }
            Action::Break => return Ok(Next::Break),
            Action::Continue => return Ok(Next::Continue),
            Action::Return(value) => return self.optional(value.as_ref(), frame).map(Next::Return),
        }
        Ok(Next::Following)
    }

    fn evaluate(&mut self, expression: &Expression, frame: Frame<'_>) -> Result<Value, Stop> {
        let value = match expression {
            Expression::Literal(value) => value.clone(),
            Expression::Variable(slot) => self.stack[frame.base + slot].clone(),
            _ => self.nested(|machine| machine.compute(expression, frame))?,
        };
        self.checked(Some(value))
    }

    /// The page is built as a string, so a string may be as long as a page.
    fn checked(&mut self, value: Option<Value>) -> Result<Value, Stop> {
        let value = value.unwrap_or(Value::Invalid);
        self.runtime.budget.work(value.size())?;
        self.runtime.budget.check_output(value.size())?;
        Ok(value)
    }

    /// Applies `operator` to a value in hand and an operand that is still to be evaluated.
    fn operate(&mut self, left: Value, operator: Binary, right: &Expression, frame: Frame<'_>) -> Result<Value, Stop> {
        let right = match right {
            _ if operator.is_decided_by(&left) => Value::Invalid,
            Expression::Literal(_) | Expression::Variable(_) => self.evaluate(right, frame)?,
            _ => self.nested(|machine| {
                machine.hold(left.size())?;
                machine.compute(right, frame)
            })?,
        };
        self.checked(operator.apply(&left, &right))
    }

    fn store(&mut self, place: usize, value: Value) -> Result<Value, Stop> {
        self.stack[place] = value.clone();
        self.note_stored(value.size())?;
        Ok(value)
    }

    /// `s += a` and `s = s + a + b`, which build most pages, and so must not copy `s`.
    fn append<'e>(
        &mut self,
        place: usize,
        mut text: Arc<String>,
        parts: impl IntoIterator<Item = &'e Expression>,
        frame: Frame<'_>,
    ) -> Result<Value, Stop> {
        self.hold(text.len())?;
        let mut added = Some(String::new());
        for part in parts {
            let part = self.evaluate(part, frame)?;
            self.hold(part.size())?;
            added = added.zip(part.to_text()).map(|(added, part)| added + &part);
        }
        let Some(added) = added else { return self.store(place, Value::Invalid) };
        self.runtime.budget.check_output(text.len() + added.len())?;
        self.stack[place] = Value::Invalid;
        Arc::make_mut(&mut text).push_str(&added);
        self.store(place, Value::String(text))
    }

    fn compute(&mut self, expression: &Expression, frame: Frame<'_>) -> Result<Value, Stop> {
        match expression {
            Expression::Literal(_) | Expression::Variable(_) => self.evaluate(expression, frame),
            Expression::Assign(slot, operator, value) => {
                let place = frame.base + slot;
                match (&self.stack[place], operator, &**value) {
                    (Value::String(text), Some(Binary::Add), part) => {
                        return self.append(place, text.clone(), [part], frame);
                    }
                    (Value::String(text), None, Expression::Chain(first, rest))
                        if matches!(**first, Expression::Variable(own) if own == *slot)
                            && rest.iter().all(|(operator, _)| *operator == Binary::Add) =>
                    {
                        return self.append(place, text.clone(), rest.iter().map(|(_, part)| part), frame);
                    }
                    _ => {}
                }
                let value = match operator {
                    Some(operator) => self.operate(self.stack[place].clone(), *operator, value, frame)?,
                    None => self.evaluate(value, frame)?,
                };
                self.store(place, value)
            }
            Expression::Increment { slot, by, gives_old } => {
                let old = self.evaluate(&Expression::Variable(*slot), frame)?.to_number().unwrap_or(Value::Invalid);
                let new = Binary::Add.apply(&old, &Value::Integer(*by)).unwrap_or(Value::Invalid);
                self.store(frame.base + slot, new).map(|new| if *gives_old { old } else { new })
            }
            Expression::Unary(operator, operand) => {
                Ok(operator.apply(&self.evaluate(operand, frame)?).unwrap_or(Value::Invalid))
            }
            Expression::Chain(first, rest) => {
                let first = self.evaluate(first, frame)?;
                rest.iter().try_fold(first, |left, (operator, right)| self.operate(left, *operator, right, frame))
            }
            Expression::Conditional(parts) => {
                let chosen = if self.holds(&parts[0], frame)? { 1 } else { 2 };
                self.evaluate(&parts[chosen], frame)
            }
            Expression::Sequence(parts) => parts.iter().try_fold(Value::Invalid, |_, part| self.evaluate(part, frame)),
            Expression::Call(callee, arguments) => {
                let base = self.stack.len();
                for argument in arguments {
                    let value = self.evaluate(argument, frame)?;
                    self.note_stored(value.size())?;
                    self.stack.push(value);
                }
                let result = self.dispatch(callee, base, frame.unit);
                self.stack.truncate(base);
                result
            }
        }
    }

    fn dispatch(&mut self, callee: &Callee, base: usize, caller: &Unit) -> Result<Value, Stop> {
        match callee {
            Callee::Local(name) => self.call(caller, name, base, false),
            Callee::External { url, name } => {
                let unit = self.unit(&resolve(caller.path.as_deref().unwrap_or(""), url)?)?;
                self.call(&unit, name, base, true)
            }
            Callee::Library(Builtin::Pure(function)) => Ok(function(&self.stack[base..]).unwrap_or(Value::Invalid)),
            Callee::Library(Builtin::Acting(function)) => {
                let arguments = self.stack.split_off(base);
                Ok(function(self, &arguments)?.unwrap_or(Value::Invalid))
            }
        }
    }
}
