//! Compiling definitions, and the tests and loops around them.

use super::Compiler;
use super::emitter::Emitter;
use super::expression::{Expression, Text};
use super::types::Type;
use crate::oef::program::{Block, Step};
use crate::oef::source::Directive;
use crate::oef::variables as var;
use crate::text::lists::split_name;
use crate::wims::condition::Condition;
use crate::wims::loops::For;

/// When a definition runs, by its side of the statement.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Draw,
    /// The learner's answers can be read.
    Analysis,
}

fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic()) && split_name(text).1.is_empty()
}

/// Cuts `{name = value}`, which authors also write as `{\name = value}`, `{name := value}` and `{name}{value}`.
fn split_definition(directive: &Directive) -> (Option<&str>, &str) {
    let (name, value) = match (directive.text(0), directive.text(1)) {
        (both, second) if second.trim_ascii().is_empty() => both.split_once('=').unwrap_or((both, "")),
        apart => apart,
    };
    let name = name.strip_suffix(':').unwrap_or(name).trim_ascii().trim_start_matches('\\').trim_ascii_start();
    (Some(name).filter(|name| is_name(name)), value)
}

impl Compiler {
    pub(super) fn block(&mut self, directives: &[Directive], phase: Phase) -> Block {
        let mut block = Block::new();
        for directive in directives.iter().filter(|each| each.is_after_statement == (phase == Phase::Analysis)) {
            let step = match directive.name.as_str() {
                "if" | "ifval" => {
                    let test = self.head(directive, phase, &mut block);
                    let [then, otherwise] = [&directive.body, &directive.otherwise].map(|body| self.block(body, phase));
                    Some(Step::choice(Condition::parse(&test, directive.name == "ifval"), then, otherwise))
                }
                "while" => {
                    // The calls of the test are made once, before the loop. Stored draws depend on it.
                    let test = self.head(directive, phase, &mut block);
                    Some(Step::while_loop(Condition::parse(&test, false), self.block(&directive.body, phase)))
                }
                "for" => self.for_loop(directive, phase, &mut block),
                name => {
                    Type::named(name).into_iter().for_each(|kind| self.definition(directive, kind, phase, &mut block));
                    None
                }
            };
            block.extend(step.map(|step| (directive.line, step)));
        }
        block
    }

    fn resolve(&mut self, source: &str, phase: Phase) -> String {
        match phase {
            Phase::Draw => self.names.resolve(source),
            Phase::Analysis => self.names.resolve_with_answers(source),
        }
    }

    pub(super) fn emitter<'e>(&'e mut self, line: u32, block: &'e mut Block) -> Emitter<'e> {
        Emitter::new(block, &mut self.needs, line)
    }

    /// Adds the calls in an author's text to `block`, and gives the script's text that stands for it.
    pub(super) fn script_text(&mut self, source: &str, line: u32, phase: Phase, block: &mut Block) -> String {
        let source = self.resolve(source, phase);
        self.emitter(line, block).text(&Text::parse(&source))
    }

    /// The [`script_text`](Self::script_text) of a directive's first argument.
    pub(super) fn head(&mut self, directive: &Directive, phase: Phase, block: &mut Block) -> String {
        self.script_text(directive.text(0), directive.line, phase, block)
    }

    fn definition(&mut self, directive: &Directive, kind: Type, phase: Phase, block: &mut Block) {
        let (name, value) = split_definition(directive);
        // Resolved first: in its own first definition, a name is not yet a variable.
        let value = self.resolve(value, phase);
        let expression = Expression::parse(&value);
        let target = match name {
            Some(name) => var::VALUE.of(self.names.declare(name)),
            None => {
                let warning = "this definition is skipped: start it with a name of letters and digits, then `=`";
                self.warnings.push((warning.to_owned(), directive.line));
                // Its value is still worked out, since the draws that follow depend on it.
                var::DISCARDED
            }
        };
        let is_read = name.is_some_and(|name| self.mentioned.contains(name));
        // One plain call whose result is never read is a leftover: its script may well be gone.
        let is_leftover = !is_read && value.matches('(').count() == 1;
        self.emitter(directive.line, block).excusing_script(is_leftover).assign(target, kind, &expression);
    }

    /// Nothing if the loop names no variable.
    fn for_loop(&mut self, directive: &Directive, phase: Phase, block: &mut Block) -> Option<Step> {
        let (name, values) = split_name(directive.text(0).trim_ascii_start());
        let variable = var::VALUE.of(is_name(name).then(|| self.names.declare(name))?);
        let values = self.script_text(values, directive.line, phase, block);
        Some(Step::for_loop(For::parse(&format!("{variable} {values}")), self.block(&directive.body, phase)))
    }
}
