//! Compiling definitions, tests and loops.

use super::Compiler;
use super::functions::{Calls, pipe, replaced, text};
use crate::oef::program::{Block, Step};
use crate::oef::source::Directive;
use crate::oef::variables::{self as var, Variable};
use crate::text::brackets::find_outside;
use crate::text::lists::is_name_byte;
use crate::wims::commands::{self, Value};
use crate::wims::condition::Condition;
use crate::wims::loops::For;

/// How a definition turns its text into a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Type {
    Integer,
    Real,
    Rational,
    Complex,
    Function,
    Matrix,
    Text,
}

impl Type {
    fn named(directive: &str) -> Option<Self> {
        Some(match directive {
            "integer" | "int" => Self::Integer,
            "real" | "parameter" | "variable" => Self::Real,
            "rational" => Self::Rational,
            "complex" => Self::Complex,
            "function" => Self::Function,
            "matrix" => Self::Matrix,
            "text" => Self::Text,
            _ => return None,
        })
    }

    pub(super) fn value(self, source: &str) -> Value {
        let exact = || pipe(Self::Function.value(source), "exec pari print($oef_piped)");
        match self {
            Self::Integer => text(&format!("$[rint({source})]")),
            Self::Real => text(&format!("$[{source}]")),
            Self::Rational => exact(),
            Self::Complex => pipe(exact(), "mathsubst I=i in $oef_piped"),
            Self::Function => commands::value(&format!("rawmath {source}")),
            Self::Matrix => replaced(commands::value(&format!("trim {source}")), &['\t', '\n'], ";"),
            Self::Text => text(source),
        }
    }
}

/// The two sides of `{name=value}` or `{name}{value}`.
pub(super) fn sides(directive: &Directive) -> (&str, &str) {
    match (directive.text(0).split_once('='), directive.text(1)) {
        (Some((name, value)), "") => (name.strip_suffix(':').unwrap_or(name), value),
        (_, value) => (directive.text(0), value),
    }
}

/// Cuts `test ? value : other`. A question mark after anything but a test is only text.
fn split_conditional(source: &str) -> Option<(&str, &str, Option<&str>)> {
    let mark = find_outside(source, "?").filter(|&at| !source[at + 1..].starts_with('?'))?;
    let (test, values) = (&source[..mark], &source[mark + 1..]);
    let colon = find_outside(values, ":");
    let (value, other) = colon.map_or((values, None), |at| (&values[..at], Some(&values[at + 1..])));
    Condition::parse(test, true).is_well_formed().then_some((test, value, other))
}

impl Compiler {
    /// Computes the calls in `source` at the end of `block`.
    pub(super) fn hoist(&mut self, source: &str, kind: Type, line: u32, block: &mut Block) -> String {
        let (wants_integer, is_idle) = (kind == Type::Integer, self.is_idle);
        Calls { block, needs: &mut self.needs, line, wants_integer, is_idle, count: 0 }.hoist(source)
    }

    /// Sets `variable` to `source`, which may be a conditional. Gives its text if it is not one.
    pub(super) fn assign(
        &mut self,
        variable: Variable,
        source: &str,
        kind: Type,
        line: u32,
        block: &mut Block,
    ) -> Option<String> {
        let set = |compiler: &mut Self, source: &str, block: &mut Block| {
            let source = compiler.hoist(source, kind, line, block);
            block.push((line, Step::Set(variable.name(), kind.value(&source))));
            source
        };
        let Some((test, value, other)) = split_conditional(source) else { return Some(set(self, source, block)) };
        let test = Condition::parse(&self.hoist(test, kind, line, block), true);
        let (mut body, mut otherwise) = (Block::new(), Block::new());
        set(self, value, &mut body);
        other.map(|other| set(self, other, &mut otherwise));
        block.push((line, Step::choice(test, body, otherwise)));
        None
    }

    /// The definitions that stand before the statement, or those that stand after it.
    pub(super) fn definitions(&mut self, directives: &[Directive], after_statement: bool) -> Block {
        let mut block = Block::new();
        for directive in directives.iter().filter(|directive| directive.is_after_statement == after_statement) {
            if let Some(kind) = Type::named(&directive.name) {
                self.definition(directive, kind, &mut block);
            } else if let Some(step) = self.control(directive, &mut block) {
                block.push((directive.line, step));
            }
        }
        block
    }

    fn resolve_for(&mut self, directive: &Directive, text: &str) -> String {
        if directive.is_after_statement { self.names.resolve_with_answers(text) } else { self.names.resolve(text) }
    }

    fn definition(&mut self, directive: &Directive, kind: Type, block: &mut Block) {
        let (name, source) = sides(directive);
        let name = name.trim_ascii().trim_start_matches('\\').replace([' ', '\t'], "");
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) || !name.bytes().all(is_name_byte) {
            let advice = "this definition is skipped: start it with a name of letters and digits, then `=`";
            return self.warnings.push((advice.to_owned(), directive.line));
        }
        // A name is unknown to its own first definition.
        let source = self.resolve_for(directive, source.trim_ascii_start());
        let variable = var::VALUE.of(self.names.declare(&name));
        // Only a lone call is idle: the result of an inner one could steer a draw.
        self.is_idle = !self.mentioned.contains(&name) && source.matches('(').count() == 1;
        self.assign(variable, &source, kind, directive.line, block);
        self.is_idle = false;
    }

    fn control(&mut self, directive: &Directive, block: &mut Block) -> Option<Step> {
        let (name, mut head) = (directive.name.as_str(), directive.text(0).trim_ascii_start());
        let mut counter = String::new();
        match name {
            "if" | "ifval" | "while" => {}
            "for" => {
                let length = head.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(head.len());
                counter = format!(
                    "{} ",
                    var::VALUE.of(self.names.declare(head.get(..length).filter(|name| !name.is_empty())?))
                );
                head = &head[length..];
            }
            _ => return None,
        }
        let head = self.resolve_for(directive, head);
        let head = self.hoist(&head, Type::Real, directive.line, block);
        let body = self.definitions(&directive.body, directive.is_after_statement);
        Some(match name {
            "for" => Step::for_loop(For::parse(&(counter + &head)), body),
            "while" => Step::while_loop(Condition::parse(&head, false), body),
            _ => {
                let otherwise = self.definitions(&directive.otherwise, directive.is_after_statement);
                Step::choice(Condition::parse(&head, name == "ifval"), body, otherwise)
            }
        })
    }
}
