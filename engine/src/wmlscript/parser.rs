//! Compiles tokens into a unit, and checks its names and calls.

use std::collections::HashMap;

use super::lexer::{Lexeme, Token, lex};
use super::library;
use super::syntax::{Action, Callee, Expression, Function, Statement, Unit};
use super::value::{Binary, Unary, Value};
use crate::error::{Error, Result};
use crate::runtime::usage::{DEEPEST_SYNTAX, with_stack};
use crate::text::inert::plain;

/// An operator and how tightly it binds.
fn binary(sign: &str) -> Option<(Binary, u8)> {
    Some(match sign {
        "||" => (Binary::Or, 1),
        "&&" => (Binary::And, 2),
        "|" => (Binary::BitOr, 3),
        "^" => (Binary::BitXor, 4),
        "&" => (Binary::BitAnd, 5),
        "==" => (Binary::Equal, 6),
        "!=" => (Binary::NotEqual, 6),
        "<" => (Binary::Less, 7),
        "<=" => (Binary::LessOrEqual, 7),
        ">" => (Binary::Greater, 7),
        ">=" => (Binary::GreaterOrEqual, 7),
        "<<" => (Binary::ShiftLeft, 8),
        ">>" => (Binary::ShiftRight, 8),
        ">>>" => (Binary::ShiftRightUnsigned, 8),
        "+" => (Binary::Add, 9),
        "-" => (Binary::Subtract, 9),
        "*" => (Binary::Multiply, 10),
        "/" => (Binary::Divide, 10),
        "div" => (Binary::Quotient, 10),
        "%" => (Binary::Remainder, 10),
        _ => return None,
    })
}

pub(super) fn wrong_count(name: &str, wanted: usize, given: usize) -> Error {
    Error::script(format!("`{name}` takes {wanted} argument(s), not {given}"))
}

#[derive(Default)]
struct Parser<'a> {
    lexemes: Vec<Lexeme<'a>>,
    next: usize,
    depth: usize,
    loops: usize,
    urls: HashMap<&'a str, String>,
    slots: HashMap<&'a str, usize>,
    /// Each call within the unit: its name, its number of arguments and its line.
    calls: Vec<(&'a str, usize, u32)>,
}

/// Without a `path`, the source may also be the statements of `main`, or one expression.
pub(super) fn compile(path: Option<&str>, source: &str) -> Result<Unit> {
    let lexemes = lex(source).map_err(|(fault, line)| Error::script(fault).located(path, || line))?;
    let mut parser = Parser { lexemes, ..Parser::default() };
    let is_snippet = path.is_none() && !matches!(parser.sign(0), "use" | "extern" | "function");
    let functions = if is_snippet { parser.snippet() } else { parser.unit() };
    let functions = functions.map_err(|error| error.located(path, || parser.peek(0).line))?;
    for &(name, given, line) in &parser.calls {
        let fault = match functions.get(name) {
            Some(function) if function.parameters == given => continue,
            Some(function) => wrong_count(name, function.parameters, given),
            None => Error::script(format!("there is no function `{name}`")),
        };
        return Err(fault.located(path, || line));
    }
    Ok(Unit { path: path.map(str::to_owned), functions })
}

impl<'a> Parser<'a> {
    fn peek(&self, ahead: usize) -> &Lexeme<'a> {
        &self.lexemes[(self.next + ahead).min(self.lexemes.len() - 1)]
    }

    fn sign(&self, ahead: usize) -> &'a str {
        if let Token::Fixed(sign) = self.peek(ahead).token { sign } else { "" }
    }

    fn at_end(&self) -> bool {
        self.peek(0).token == Token::End
    }

    fn eat(&mut self, sign: &str) -> bool {
        let found = self.sign(0) == sign;
        self.next += usize::from(found);
        found
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let found = match plain(self.peek(0).text) {
            _ if self.at_end() => "the end of the script".to_owned(),
            word if self.sign(0).starts_with(char::is_alphabetic) => format!("the reserved word `{word}`"),
            text => format!("`{text}`"),
        };
        Error::script(format!("expected {wanted}, found {found}"))
    }

    fn expect(&mut self, sign: &str) -> Result<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.unexpected(&format!("`{sign}`"))) }
    }

    fn name(&mut self) -> Result<&'a str> {
        let Token::Name(name) = self.peek(0).token else { return Err(self.unexpected("a name")) };
        self.next += 1;
        Ok(name)
    }

    fn string(&mut self) -> Result<String> {
        let Token::Literal(Value::String(text)) = self.peek(0).token.clone() else {
            return Err(self.unexpected("a string"));
        };
        self.next += 1;
        Ok(text.to_string())
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth >= DEEPEST_SYNTAX {
            return Err(Error::limit(format!("the script nests more than {DEEPEST_SYNTAX} deep")));
        }
        self.depth += 1;
        let parsed = with_stack(|| parse(self));
        self.depth -= 1;
        parsed
    }

    fn separated<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn parenthesised<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect("(")?;
        let items = if self.sign(0) == ")" { Vec::new() } else { self.separated(item)? };
        self.expect(")").map(|()| items)
    }

    fn unit(&mut self) -> Result<HashMap<String, Function>> {
        while self.eat("use") {
            self.pragma()?;
            self.expect(";")?;
        }
        let mut functions = HashMap::new();
        while functions.is_empty() || !self.at_end() {
            let is_extern = self.eat("extern");
            self.expect("function")?;
            let name = self.name()?;
            if functions.contains_key(name) {
                return Err(Error::script(format!("the function `{name}` is declared twice")));
            }
            self.slots.clear();
            let parameters = self.parenthesised(Self::declare)?.len();
            if self.sign(0) != "{" {
                return Err(self.unexpected("`{`"));
            }
            let body = self.statement()?;
            self.eat(";");
            functions.insert(name.to_owned(), Function { is_extern, parameters, slots: self.slots.len(), body });
        }
        Ok(functions)
    }

    fn snippet(&mut self) -> Result<HashMap<String, Function>> {
        let has_statements = self.lexemes.iter().any(|lexeme| lexeme.token == Token::Fixed(";"));
        let mut statements = Vec::new();
        if !has_statements && !self.at_end() {
            statements.push(Statement { line: 1, action: Action::Return(Some(self.expression()?)) });
        }
        while !self.at_end() {
            statements.push(self.statement()?);
        }
        let body = Statement { line: 1, action: Action::Block(statements) };
        Ok([("main".to_owned(), Function { is_extern: true, parameters: 0, slots: self.slots.len(), body })].into())
    }

    fn pragma(&mut self) -> Result<()> {
        if self.eat("url") {
            let (name, url) = (self.name()?, self.string()?);
            if self.urls.insert(name, url).is_some() {
                return Err(Error::script(format!("the unit name `{name}` is declared twice")));
            }
        } else if self.eat("access") {
            for part in ["domain", "path"] {
                self.eat(part).then(|| self.string()).transpose()?;
            }
        } else if self.eat("meta") {
            match self.sign(0) {
                "http" => self.expect("http").and_then(|()| self.expect("equiv")),
                "user" => self.expect("user").and_then(|()| self.expect("agent")),
                _ => self.expect("name"),
            }?;
            self.string()?;
            self.string()?;
            (self.sign(0) != ";").then(|| self.string()).transpose()?;
        } else {
            return Err(self.unexpected("`url`, `access` or `meta`"));
        }
        Ok(())
    }

    fn declare(&mut self) -> Result<usize> {
        let (name, slot) = (self.name()?, self.slots.len());
        match self.slots.insert(name, slot) {
            Some(_) => Err(Error::script(format!("the variable `{name}` is declared twice"))),
            None => Ok(slot),
        }
    }

    fn variable(&mut self) -> Result<usize> {
        let name = self.name()?;
        self.slots.get(name).copied().ok_or_else(|| Error::script(format!("the variable `{name}` is not declared")))
    }

    fn declarations_or_expression(&mut self) -> Result<Expression> {
        if !self.eat("var") {
            return self.expression();
        }
        let declaration = |parser: &mut Self| {
            let slot = parser.declare()?;
            let value = if parser.eat("=") { parser.conditional()? } else { Expression::Literal(Value::string("")) };
            Ok(Expression::Assign(slot, None, Box::new(value)))
        };
        self.separated(declaration).map(Expression::Sequence)
    }

    /// What comes before `end`, if anything does.
    fn until(&mut self, end: &str, parse: fn(&mut Self) -> Result<Expression>) -> Result<Option<Expression>> {
        let expression = (self.sign(0) != end).then(|| parse(self)).transpose()?;
        self.expect(end).map(|()| expression)
    }

    fn condition(&mut self) -> Result<Expression> {
        self.expect("(")?;
        let condition = self.expression()?;
        self.expect(")").map(|()| condition)
    }

    fn statement(&mut self) -> Result<Statement> {
        Ok(Statement { line: self.peek(0).line, action: self.nested(Self::action)? })
    }

    fn action(&mut self) -> Result<Action> {
        let word = self.sign(0);
        self.next += usize::from(matches!(word, "{" | "if" | "while" | "for" | "break" | "continue" | "return"));
        match word {
            "{" => {
                let mut statements = Vec::new();
                while self.sign(0) != "}" && !self.at_end() {
                    statements.push(self.statement()?);
                }
                self.expect("}").map(|()| Action::Block(statements))
            }
            "if" => {
                let mut branches = Vec::new();
                loop {
                    branches.push((self.condition()?, self.statement()?));
                    if !self.eat("else") {
                        return Ok(Action::If(branches, None));
                    } else if !self.eat("if") {
                        return Ok(Action::If(branches, Some(Box::new(self.statement()?))));
                    }
                }
            }
            "while" => {
                let condition = Some(self.condition()?);
                Ok(Action::Loop { start: None, condition, step: None, body: self.loop_body()? })
            }
            "for" => {
                self.expect("(")?;
                let start = self.until(";", Self::declarations_or_expression)?;
                let (condition, step) = (self.until(";", Self::expression)?, self.until(")", Self::expression)?);
                Ok(Action::Loop { start, condition, step, body: self.loop_body()? })
            }
            "break" | "continue" if self.loops == 0 => Err(Error::script(format!("`{word}` is outside any loop"))),
            "break" => self.expect(";").map(|()| Action::Break),
            "continue" => self.expect(";").map(|()| Action::Continue),
            "return" => self.until(";", Self::expression).map(Action::Return),
            _ => Ok(self
                .until(";", Self::declarations_or_expression)?
                .map_or(Action::Block(Vec::new()), Action::Evaluate)),
        }
    }

    fn loop_body(&mut self) -> Result<Box<Statement>> {
        self.loops += 1;
        let body = self.statement()?;
        self.loops -= 1;
        Ok(Box::new(body))
    }

    fn expression(&mut self) -> Result<Expression> {
        let parts = self.separated(Self::assignment)?;
        Ok(<[_; 1]>::try_from(parts).map_or_else(Expression::Sequence, |[only]| only))
    }

    fn assignment(&mut self) -> Result<Expression> {
        let sign = self.sign(1);
        let operator = sign.strip_suffix('=').filter(|_| binary(sign).is_none());
        let Some(operator) = operator.filter(|_| matches!(self.peek(0).token, Token::Name(_))) else {
            return self.nested(Self::conditional);
        };
        let slot = self.variable()?;
        self.next += 1;
        let value = Box::new(self.nested(Self::assignment)?);
        Ok(Expression::Assign(slot, binary(operator).map(|(operator, _)| operator), value))
    }

    fn conditional(&mut self) -> Result<Expression> {
        let condition = self.chain(0)?;
        if !self.eat("?") {
            return Ok(condition);
        }
        let chosen = self.assignment()?;
        self.expect(":")?;
        Ok(Expression::Conditional(Box::new([condition, chosen, self.assignment()?])))
    }

    /// The operators that bind more tightly than `floor`.
    fn chain(&mut self, floor: u8) -> Result<Expression> {
        let (first, mut rest) = (self.unary()?, Vec::new());
        while let Some((operator, strength)) = binary(self.sign(0)).filter(|(_, strength)| *strength > floor) {
            self.next += 1;
            rest.push((operator, self.nested(|parser| parser.chain(strength))?));
        }
        Ok(if rest.is_empty() { first } else { Expression::Chain(Box::new(first), rest) })
    }

    fn increment(&mut self) -> Option<i32> {
        [("++", 1), ("--", -1)].into_iter().find(|(sign, _)| self.eat(sign)).map(|(_, by)| by)
    }

    fn unary(&mut self) -> Result<Expression> {
        if let Some(by) = self.increment() {
            return Ok(Expression::Increment { slot: self.variable()?, by, gives_old: false });
        }
        let operator = match self.sign(0) {
            "-" if self.peek(1).token == Token::Integer(i32::MIN.unsigned_abs()) => {
                self.next += 2;
                return Ok(Expression::Literal(Value::Integer(i32::MIN)));
            }
            "-" => Unary::Minus,
            "+" => Unary::Plus,
            "~" => Unary::Complement,
            "!" => Unary::Not,
            "typeof" => Unary::TypeOf,
            "isvalid" => Unary::IsValid,
            _ => return self.primary(),
        };
        self.next += 1;
        Ok(Expression::Unary(operator, Box::new(self.nested(Self::unary)?)))
    }

    fn primary(&mut self) -> Result<Expression> {
        let literal = match self.peek(0).token.clone() {
            Token::Literal(value) => value,
            Token::Integer(value) => Value::whole(value.into())
                .ok_or_else(|| Error::script(format!("the integer `{}` is too large", self.peek(0).text)))?,
            Token::Fixed(word @ ("true" | "false")) => Value::Boolean(word == "true"),
            Token::Fixed("invalid") => Value::Invalid,
            Token::Fixed("(") => return self.condition(),
            Token::Name(_) if matches!(self.sign(1), "(" | "." | "#") => return self.call(),
            Token::Name(_) => {
                let slot = self.variable()?;
                let increment = self.increment().map(|by| Expression::Increment { slot, by, gives_old: true });
                return Ok(increment.unwrap_or(Expression::Variable(slot)));
            }
            _ => return Err(self.unexpected("a value")),
        };
        self.next += 1;
        Ok(Expression::Literal(literal))
    }

    fn call(&mut self) -> Result<Expression> {
        let (line, first, link) = (self.peek(0).line, self.name()?, self.sign(0));
        self.next += usize::from(link != "(");
        // A library's function may be named like a reserved word.
        let name = if link == "(" { first } else { self.peek(0).text };
        match link {
            "." => self.next += 1,
            "#" => drop(self.name()?),
            _ => {}
        }
        let arguments = self.parenthesised(Self::assignment)?;
        let callee = match link {
            "." => match (library::find(first, name), format!("{first}.{name}")) {
                (Some((count, builtin)), _) if count == arguments.len() => Callee::Library(builtin),
                (Some((count, _)), name) => return Err(wrong_count(&name, count, arguments.len())),
                (None, name) => return Err(Error::script(format!("there is no library function `{name}`"))),
            },
            "#" => {
                let url = self.urls.get(first).ok_or_else(|| Error::script(format!("no `use url` names `{first}`")))?;
                Callee::External { url: url.clone(), name: name.to_owned() }
            }
            _ => {
                self.calls.push((name, arguments.len(), line));
                Callee::Local(name.to_owned())
            }
        };
        Ok(Expression::Call(callee, arguments))
    }
}
