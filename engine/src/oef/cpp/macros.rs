//! `#define`, and the expansion of what it defines.

use std::collections::HashMap;
use std::rc::Rc;

use super::tokens::{self, Kind, Token};
use crate::error::{Error, Result};

const DEEPEST: usize = 64;
const REST: &str = "__VA_ARGS__";

struct Macro {
    /// `None` for a macro that is written without parentheses.
    parameters: Option<Vec<Rc<str>>>,
    body: Vec<Token>,
}

pub(super) struct Macros {
    defined: HashMap<Rc<str>, Rc<Macro>>,
    /// Bytes that may still be read or copied.
    work_left: usize,
    /// The line of the last macro that was expanded.
    pub(super) line: u32,
}

/// The tokens that are yet to be read, last first.
struct Pending {
    tokens: Vec<Token>,
    /// The macros being expanded, each with the number of tokens that follow its body.
    open: Vec<(Rc<str>, usize)>,
}

impl Macros {
    pub(super) fn new(work: usize) -> Self {
        Self { defined: HashMap::new(), work_left: work, line: 0 }
    }

    pub(super) fn spend(&mut self, bytes: usize) -> Result<()> {
        let exhausted = || Error::limit("the macros and included files yield too much text");
        self.work_left = self.work_left.checked_sub(bytes).ok_or_else(exhausted)?;
        Ok(())
    }

    pub(super) fn is_defined(&self, name: &str) -> bool {
        self.defined.contains_key(name)
    }

    pub(super) fn remove(&mut self, name: &str) {
        self.defined.remove(name);
    }

    pub(super) fn set(&mut self, name: &str, body: Vec<Token>) {
        self.defined.insert(name.into(), Rc::new(Macro { parameters: None, body }));
    }

    /// Takes what follows `#define`.
    pub(super) fn define(&mut self, definition: &[Token]) -> Result<()> {
        let malformed = || Error::script("write `#define NAME text` or `#define NAME(a, b) text`");
        let (name, rest) =
            definition.split_first().filter(|(name, _)| name.kind == Kind::Name).ok_or_else(malformed)?;
        if !rest.first().is_some_and(|next| next.is("(") && next.blanks == 0) {
            self.set(&name.text, rest.to_vec());
            return Ok(());
        }
        let close = rest.iter().position(|token| token.is(")")).ok_or_else(malformed)?;
        let parameter = |tokens: &[Token]| match tokens {
            [only] if only.kind == Kind::Name => Ok(only.text.clone()),
            [only] if only.is("...") => Ok(REST.into()),
            _ => Err(malformed()),
        };
        let parameters = rest[1..close].split(|token| token.is(",")).filter(|_| close > 1).map(parameter);
        let parameters = Some(parameters.collect::<Result<_>>()?);
        self.defined.insert(name.text.clone(), Rc::new(Macro { parameters, body: rest[close + 1..].to_vec() }));
        Ok(())
    }

    pub(super) fn expand(&mut self, tokens: &[Token]) -> Result<Vec<Token>> {
        self.expand_within(tokens, Vec::new(), 0)
    }

    fn expand_within(&mut self, tokens: &[Token], open: Vec<(Rc<str>, usize)>, depth: usize) -> Result<Vec<Token>> {
        let mut pending = Pending { tokens: tokens.iter().rev().cloned().collect(), open };
        let mut expanded = Vec::new();
        while let Some(mut token) = pending.pop() {
            let found = self.defined.get(&token.text).filter(|_| token.kind == Kind::Name && !token.is_final).cloned();
            token.is_final |= found.is_some() && pending.open.iter().any(|(name, _)| *name == token.text);
            let is_called = |found: &Rc<Macro>| !token.is_final && (found.parameters.is_none() || pending.opens_call());
            let Some(found) = found.filter(is_called) else {
                expanded.push(token);
                continue;
            };
            self.line = token.line;
            if pending.open.len() + depth >= DEEPEST {
                return Err(Error::limit(format!("macros are nested more than {DEEPEST} deep")));
            }
            let arguments = found.parameters.as_ref().map(|names| pending.arguments(&token.text, names)).transpose()?;
            let open = Vec::from_iter(pending.open.iter().map(|(name, _)| (name.clone(), 0)));
            let body = self.substitute(&found, &arguments.unwrap_or_default(), &open, depth)?;
            pending.replace(&token, body);
        }
        Ok(expanded)
    }

    /// A macro's body, with its arguments in place and its `#` and `##` done.
    fn substitute(
        &mut self,
        called: &Macro,
        arguments: &[Vec<Token>],
        open: &[(Rc<str>, usize)],
        depth: usize,
    ) -> Result<Vec<Token>> {
        let argument =
            |token: &Token| arguments.get(called.parameters.as_ref()?.iter().position(|name| token.is(name))?);
        let (mut result, mut body) = (Vec::<Token>::new(), called.body.iter().peekable());
        let (mut is_pasted, mut is_left_empty, mut follows_argument) = (false, true, false);
        while let Some(token) = body.next() {
            if token.is("##") {
                is_pasted = true;
                continue;
            }
            let quoted = body.next_if(|next| token.is("#") && argument(next).is_some()).and_then(argument);
            let mut piece = match (quoted, argument(token)) {
                (Some(quoted), _) => vec![in_quotes(quoted, token.line)],
                (_, Some(given)) if is_pasted || body.peek().is_some_and(|next| next.is("##")) => given.clone(),
                (_, Some(given)) => self.expand_within(given, open.to_vec(), depth + 1)?,
                _ => vec![token.clone()],
            };
            let given = quoted.or(argument(token));
            let size = piece.iter().chain(given.into_iter().flatten()).map(|token| token.text.len()).sum::<usize>();
            self.spend(1 + size + arguments.len())?;
            if let Some(first) = piece.first_mut() {
                (first.blanks, first.is_at_seam) = (token.blanks, follows_argument || given.is_some());
            }
            let is_empty = piece.is_empty();
            if let Some(left) = result.last_mut().filter(|_| is_pasted && !is_left_empty && !is_empty) {
                left.text = format!("{}{}", left.text, piece.remove(0).text).into();
                left.is_final = false;
                self.spend(left.text.len())?;
            }
            is_left_empty = is_empty && (is_left_empty || !is_pasted);
            (is_pasted, follows_argument) = (false, given.is_some());
            result.append(&mut piece);
        }
        Ok(result)
    }
}

fn in_quotes(tokens: &[Token], line: u32) -> Token {
    let escaped = |token: &Token| match token.kind {
        Kind::Quoted => Token { text: token.text.replace('\\', "\\\\").replace('"', "\\\"").into(), ..token.clone() },
        _ => token.clone(),
    };
    Token::new(Kind::Quoted, &format!("\"{}\"", tokens::spell(&Vec::from_iter(tokens.iter().map(escaped)))), line)
}

impl Pending {
    fn pop(&mut self) -> Option<Token> {
        while self.open.pop_if(|(_, following)| *following >= self.tokens.len()).is_some() {}
        self.tokens.pop()
    }

    fn opens_call(&self) -> bool {
        self.tokens.iter().rev().find(|token| token.kind != Kind::LineEnd).is_some_and(|token| token.is("("))
    }

    fn arguments(&mut self, name: &str, parameters: &[Rc<str>]) -> Result<Vec<Vec<Token>>> {
        let takes_rest = parameters.last().is_some_and(|last| **last == *REST);
        let (mut arguments, mut current, mut depth, mut follows_break) = (Vec::new(), Vec::new(), 0_usize, false);
        loop {
            let mut token = self.pop().ok_or_else(|| Error::script(format!("the `(` after `{name}` has no mate")))?;
            token.blanks += usize::from(std::mem::replace(&mut follows_break, token.kind == Kind::LineEnd));
            depth = depth + usize::from(token.is("(")) - usize::from(token.is(")"));
            match (&*token.text, depth) {
                ("\n", _) | ("(", 1) => {}
                (")", 0) => break,
                (",", 1) if !takes_rest || arguments.len() + 1 < parameters.len() => {
                    arguments.push(std::mem::take(&mut current));
                }
                _ => current.push(token),
            }
        }
        if !(parameters.is_empty() && current.is_empty()) {
            arguments.push(current);
        }
        if takes_rest && arguments.len() + 1 == parameters.len() {
            arguments.push(Vec::new());
        }
        if arguments.len() != parameters.len() {
            let (wanted, given) = (parameters.len(), arguments.len());
            return Err(Error::script(format!("the macro `{name}` takes {wanted} arguments, and is given {given}")));
        }
        Ok(arguments)
    }

    /// Puts `body` where `name` stood, to be read again.
    fn replace(&mut self, name: &Token, body: Vec<Token>) {
        if let Some(next) = self.tokens.last_mut() {
            next.is_at_seam = true;
            next.blanks = next.blanks.max(if body.is_empty() { name.blanks } else { 0 });
        }
        self.open.push((name.text.clone(), self.tokens.len()));
        let is_empty = body.is_empty();
        self.tokens.extend(body.into_iter().rev().map(|token| Token { line: name.line, ..token }));
        if let Some(first) = self.tokens.last_mut().filter(|_| !is_empty) {
            (first.blanks, first.is_at_seam) = (name.blanks, true);
        }
    }
}
