//! Templates, and their parser.

use std::fmt;
use std::sync::Arc;

use super::functions::{self, Builtin};
use super::value::{Value, checked_name};
use crate::error::{Error, Result};
use crate::runtime::usage::{DEEPEST_SYNTAX, with_stack};
use crate::text::query::decode_runs;

pub(super) struct Template {
    pub(super) pieces: Vec<Piece>,
    /// The line of the first `]` that closes nothing, for `CHECK_PARENS`.
    pub(super) stray_bracket: Option<u32>,
}

pub(super) enum Piece {
    Text(String),
    Call(Arc<Call>),
}

pub(super) struct Call {
    pub(super) name: String,
    pub(super) builtin: Option<Builtin>,
    pub(super) arguments: Vec<Expression>,
    /// `None` in text given to `EXEC` or `!exec`.
    pub(super) file: Option<Arc<str>>,
    pub(super) line: u32,
}

#[derive(Clone)]
pub(super) enum Expression {
    Word(Value),
    Quoted(Value),
    Variable(String),
    Call(Arc<Call>),
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}", self.name)?;
        self.arguments.iter().try_for_each(|argument| match argument {
            Expression::Word(value) | Expression::Quoted(value) => write!(f, " {value}"),
            Expression::Variable(name) => write!(f, " ${name}"),
            Expression::Call(call) => with_stack(|| write!(f, " {call}")),
        })?;
        f.write_str("]")
    }
}

struct Parser<'a> {
    rest: &'a str,
    file: Option<Arc<str>>,
    line: u32,
}

pub(super) fn parse(file: Option<&str>, source: &str) -> Result<Template> {
    let mut parser = Parser { rest: source, file: file.map(Arc::from), line: 1 };
    let mut template = Template { pieces: Vec::new(), stray_bracket: None };
    while let Some(first) = parser.rest.chars().next() {
        if first == '[' {
            template.pieces.push(Piece::Call(parser.call(0)?));
            continue;
        }
        let (line, text) = (parser.line, parser.take_until(|c| c == '['));
        let stray = || text.find(']').map(|at| line + text[..at].matches('\n').count() as u32);
        template.stray_bracket = template.stray_bracket.or_else(stray);
        template.pieces.push(Piece::Text(text.to_owned()));
    }
    Ok(template)
}

fn word_value(word: &str) -> Value {
    match word.parse::<i32>() {
        Ok(number) if number.to_string() == word => Value::Int(number),
        _ if matches!(word, "t" | "f") => Value::Bool(word == "t"),
        _ => Value::string(decode_runs(word)),
    }
}

impl<'a> Parser<'a> {
    fn take_until(&mut self, ends: impl FnMut(char) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
        self.line += taken.matches('\n').count() as u32;
        taken
    }

    fn eat(&mut self, sign: char) -> bool {
        self.rest.strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn skip_space(&mut self) {
        self.take_until(|c| !c.is_ascii_whitespace());
    }

    fn word(&mut self) -> &'a str {
        self.take_until(|c| c.is_ascii_whitespace() || matches!(c, '[' | ']' | '"'))
    }

    fn place(&self, error: Error, line: u32) -> Error {
        error.located(self.file.as_deref(), || line)
    }

    fn call(&mut self, depth: usize) -> Result<Arc<Call>> {
        let line = self.line;
        if depth > DEEPEST_SYNTAX {
            return Err(self.place(Error::limit(format!("calls are written more than {DEEPEST_SYNTAX} deep")), line));
        }
        self.eat('[');
        self.skip_space();
        let nameless = |_| Error::script("a function's name must follow `[`; write a plain bracket as [CONCAT %5B]");
        let name = checked_name(self.word()).map_err(|error| self.place(nameless(error), line))?;
        if name == "COM" {
            let mut open = 0_usize;
            self.take_until(|c| {
                open += usize::from(c == '[');
                c == ']' && open.checked_sub(1).map(|left| open = left).is_none()
            });
        }
        let mut arguments = Vec::new();
        loop {
            self.skip_space();
            if self.eat(']') {
                let (builtin, file) = (functions::find(name), self.file.clone());
                return Ok(Arc::new(Call { name: name.to_owned(), builtin, arguments, file, line }));
            }
            if self.rest.is_empty() {
                return Err(self.place(Error::script(format!("`[{name}` is not closed by a `]`")), line));
            }
            arguments.push(self.expression(depth)?);
        }
    }

    fn expression(&mut self, depth: usize) -> Result<Expression> {
        let line = self.line;
        if self.rest.starts_with('[') {
            with_stack(|| self.call(depth + 1)).map(Expression::Call)
        } else if self.eat('"') {
            let text = Expression::Quoted(Value::string(decode_runs(self.take_until(|c| c == '"'))));
            self.eat('"').then_some(text).ok_or_else(|| self.place(Error::script("this quote is not closed"), line))
        } else if self.eat('$') {
            let name = checked_name(self.word()).map_err(|error| self.place(error, line))?;
            Ok(Expression::Variable(name.to_owned()))
        } else {
            Ok(Expression::Word(word_value(self.word())))
        }
    }
}
