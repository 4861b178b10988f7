//! A compiled unit.

use std::collections::HashMap;

use super::library::Builtin;
use super::value::{Binary, Unary, Value};

pub(super) struct Unit {
    /// `None` for the argument of `!exec`.
    pub(super) path: Option<String>,
    pub(super) functions: HashMap<String, Function>,
}

pub(super) struct Function {
    pub(super) is_extern: bool,
    pub(super) parameters: usize,
    /// The parameters, then the other variables.
    pub(super) slots: usize,
    pub(super) body: Statement,
}

pub(super) struct Statement {
    pub(super) line: u32,
    pub(super) action: Action,
}

pub(super) enum Action {
    Block(Vec<Statement>),
    Evaluate(Expression),
    /// Each `if` and `else if`, then the last `else`.
    If(Vec<(Expression, Statement)>, Option<Box<Statement>>),
    Loop {
        start: Option<Expression>,
        condition: Option<Expression>,
        step: Option<Expression>,
        body: Box<Statement>,
    },
    Break,
    Continue,
    Return(Option<Expression>),
}

pub(super) enum Expression {
    Literal(Value),
    Variable(usize),
    Assign(usize, Option<Binary>, Box<Expression>),
    Increment {
        slot: usize,
        by: i32,
        gives_old: bool,
    },
    Unary(Unary, Box<Expression>),
    /// Applied from the left. A flat list, so that a long sum is not a deep tree.
    Chain(Box<Expression>, Vec<(Binary, Expression)>),
    Conditional(Box<[Expression; 3]>),
    Sequence(Vec<Expression>),
    Call(Callee, Vec<Expression>),
}

pub(super) enum Callee {
    Local(String),
    Library(Builtin),
    External { url: String, name: String },
}
