//! Compiling what an exercise asks: its answers and choices, their steps, and the curve beside them.

use super::Compiler;
use super::arguments::Arguments;
use super::expression::Expression;
use super::types::Type;
use crate::oef::answers::Kind;
use crate::oef::needs::Need;
use crate::oef::program::{Block, Step};
use crate::oef::source::Directive;
use crate::oef::variables::{self as var, Numbered, Variable};
use crate::text::lists::{first_word, single_space, split_name};
use crate::wims::commands::Value;

/// The step that gives `variable` a script's text.
pub(super) fn set(variable: Variable, text: &str) -> Step {
    Step::Set(variable.name(), Type::Text.value(text.trim_ascii_start()))
}

/// How the expected answer is worked out, for an answer type as the source writes it.
fn expected_type(type_name: &str) -> Type {
    match Kind::named(type_name) {
        Some(Kind::Numeric) => Type::Real,
        Some(Kind::Range | Kind::Function | Kind::Equation) => Type::Function,
        _ => Type::Text,
    }
}

impl Compiler {
    /// The steps that describe one answer, choice or condition. In its parts, nothing is a call.
    pub(super) fn describe(&mut self, number: usize, line: u32, parts: &[(Numbered, &str)]) -> Block {
        parts.iter().map(|(part, source)| (line, set(part.of(number), &self.names.resolve(source)))).collect()
    }

    pub(super) fn answer(&mut self, directive: &Directive, number: usize, block: &mut Block) {
        let arguments = Arguments::of(directive);
        let [prompt, expected] = arguments.unnamed();
        let prompt = single_space(prompt.trim_ascii_end());
        let parts = [
            // The page adds its own `=` where the type calls for one.
            (var::REPLY_PROMPT, prompt.strip_suffix('=').unwrap_or(&prompt)),
            (var::REPLY_TYPE, arguments.type_name),
            (var::REPLY_OPTIONS, &arguments.options),
            (var::REPLY_WEIGHT, arguments.weight),
        ];
        block.extend(self.describe(number, directive.line, &parts));
        let type_name = first_word(arguments.type_name);
        let expected = self.expected(expected, type_name);
        block.push((directive.line, Step::Set(var::REPLY_EXPECTED.of(number).name(), expected)));
        let type_name = Some(type_name).filter(|name| !name.is_empty() && !name.contains('\\'));
        self.needs.extend(type_name.map(|name| (Need::AnswerType(name.to_owned()), directive.line)));
    }

    /// A name that was never defined, alone or before a `;`, is a variable that receives the answer.
    fn expected(&mut self, source: &str, type_name: &str) -> Value {
        let (name, rest) = source.trim_ascii_start().strip_prefix('\\').map(split_name).unwrap_or_default();
        let rest = rest.trim_ascii_start();
        if name.is_empty() || self.names.number(name).is_some() || !(rest.is_empty() || rest.starts_with(';')) {
            return expected_type(type_name).value(self.names.resolve(source).trim_ascii_start());
        }
        let rest = self.names.resolve(rest);
        Type::Text.value(&format!("?analyze {}{rest}", self.names.declare(name)))
    }

    pub(super) fn choice(&mut self, directive: &Directive, number: usize, block: &mut Block) {
        let arguments = Arguments::of(directive);
        let [prompt, right, wrong] = arguments.unnamed();
        let parts = [
            (var::CHOICE_PROMPT, prompt),
            (var::CHOICE_RIGHT, right),
            (var::CHOICE_WRONG, wrong),
            (var::CHOICE_OPTIONS, &arguments.options),
            (var::CHOICE_WEIGHT, arguments.weight),
        ];
        block.extend(self.describe(number, directive.line, &parts));
    }

    /// `\steps` or `\nextstep`.
    pub(super) fn steps(&mut self, directive: &Directive, block: &mut Block) {
        let source = self.names.resolve(directive.text(0));
        let list = Expression::parse(&source);
        self.emitter(directive.line, block).assign(var::STEPS, Type::Text, &list);
        // Kept unsubstituted, to be read again after each step. A test or a call could not be made again then.
        let is_plain = matches!(&list, Expression::Plain(text) if !text.has_call());
        if directive.name == "nextstep" && is_plain {
            block.push((directive.line, set(var::NEXT_STEP, &source.replace('$', "$$"))));
        }
    }

    /// The curve is the last argument that is not a setting.
    pub(super) fn plot(&mut self, directive: &Directive, block: &mut Block) {
        if let Some(curve) = directive.arguments.iter().rfind(|argument| !argument.text.contains('=')) {
            let source = self.names.resolve(&curve.text);
            self.emitter(directive.line, block).assign(var::CURVE, Type::Function, &Expression::parse(&source));
        }
    }
}
