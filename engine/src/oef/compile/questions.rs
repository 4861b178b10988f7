//! Compiling `\answer`, `\choice`, `\condition` and `\feedback`.

use super::definitions::{Type, sides};
use super::functions::text;
use super::{Compiler, prose};
use crate::oef::answers::Kind;
use crate::oef::needs::Need;
use crate::oef::program::{Block, Step};
use crate::oef::source::Directive;
use crate::oef::variables::{self as var, Numbered};
use crate::text::lists::{first_word, is_name_byte, single_space};
use crate::wims::commands::Value;
use crate::wims::condition::Condition;
use crate::wims::template::Template;

/// The arguments of a question, once those that start with `type=`, `option=` or `weight=` are set apart.
#[derive(Default)]
struct Arguments<'d> {
    plain: Vec<&'d str>,
    kind: &'d str,
    options: &'d str,
    weight: &'d str,
}

impl<'d> Arguments<'d> {
    fn new(texts: impl IntoIterator<Item = &'d str>) -> Self {
        let mut arguments = Self::default();
        for text in texts.into_iter().map(str::trim_ascii_start) {
            let (name, value) = text.split_once('=').unwrap_or_default();
            match &*name.trim_ascii_end().to_ascii_lowercase() {
                "type" => arguments.kind = first_word(value),
                "option" | "options" => arguments.options = value,
                "weight" => arguments.weight = value,
                _ => arguments.plain.push(text),
            }
        }
        arguments
    }

    fn of(directive: &'d Directive) -> Self {
        Self::new(directive.arguments.iter().map(|argument| argument.text.as_str()))
    }

    fn get(&self, place: usize) -> &'d str {
        self.plain.get(place).copied().unwrap_or("")
    }
}

fn set(block: &mut Block, line: u32, variables: Numbered, number: usize, value: Value) {
    block.push((line, Step::Set(variables.of(number).name(), value)));
}

impl Compiler {
    fn settings(
        &mut self,
        arguments: &Arguments<'_>,
        [option, weight]: [Numbered; 2],
        number: usize,
        line: u32,
        block: &mut Block,
    ) {
        let options = self.names.resolve(arguments.options);
        // The `;` that ends an entity or parts an index is no separator, but WIMS takes it for one.
        set(block, line, option, number, text(&options.replace([',', ';'], " ")));
        set(block, line, weight, number, text(&self.names.resolve(arguments.weight)));
    }

    pub(super) fn answer(&mut self, directive: &Directive, number: usize, block: &mut Block) {
        let (first, second) = sides(directive);
        let others = directive.arguments.iter().skip(2).map(|argument| argument.text.as_str());
        let (arguments, line) = (Arguments::new([first, second].into_iter().chain(others)), directive.line);
        let type_name = self.names.resolve(arguments.kind);
        let kind = Kind::named(&type_name);
        if kind.is_none() && !type_name.contains('$') {
            self.needs.push((Need::AnswerType(type_name.clone()), line));
        }
        set(block, line, var::REPLY_TYPE, number, text(&type_name));
        self.settings(&arguments, [var::REPLY_OPTIONS, var::REPLY_WEIGHT], number, line, block);
        let prompt = single_space(self.names.resolve(arguments.get(0)).trim_ascii());
        set(block, line, var::REPLY_PROMPT, number, text(prompt.strip_suffix('=').unwrap_or(&prompt)));
        let good = match self.analysed(arguments.get(1)) {
            Some(marker) => text(&marker),
            None => match kind {
                Some(Kind::Numeric) => Type::Real,
                Some(Kind::Function | Kind::Range | Kind::Equation) => Type::Function,
                _ => Type::Text,
            }
            .value(&self.names.resolve(arguments.get(1))),
        };
        set(block, line, var::REPLY_EXPECTED, number, good);
    }

    /// A name never defined, in place of the expected answer, receives what the learner gives.
    fn analysed(&mut self, expected: &str) -> Option<String> {
        let expected = expected.strip_prefix('\\')?;
        let (name, options) = expected.split_at(expected.find(';').unwrap_or(expected.len()));
        let name = name.trim_ascii_end();
        if name.is_empty() || !name.bytes().all(is_name_byte) || self.names.number(name).is_some() {
            return None;
        }
        let options = self.names.resolve(options);
        let number = self.names.declare(name);
        self.names.kept.insert(number);
        Some(format!("?analyze {number}{options}"))
    }

    pub(super) fn choice(&mut self, directive: &Directive, number: usize, block: &mut Block) {
        let arguments = Arguments::of(directive);
        self.settings(&arguments, [var::CHOICE_OPTIONS, var::CHOICE_WEIGHT], number, directive.line, block);
        for (place, part) in [var::CHOICE_PROMPT, var::CHOICE_RIGHT, var::CHOICE_WRONG].into_iter().enumerate() {
            set(block, directive.line, part, number, text(&self.names.resolve(arguments.get(place))));
        }
    }

    pub(super) fn condition(&mut self, directive: &Directive, number: usize, block: &mut Block) {
        let (arguments, line) = (Arguments::of(directive), directive.line);
        let (name, test) =
            if arguments.get(1).is_empty() { ("", arguments.get(0)) } else { (arguments.get(0), arguments.get(1)) };
        self.settings(&arguments, [var::CONDITION_OPTIONS, var::CONDITION_WEIGHT], number, line, block);
        let test = self.test(test, line, block);
        let (mut held, mut failed) = (Block::new(), Block::new());
        set(&mut held, line, var::CONDITION_HOLDS, number, text("1"));
        set(&mut failed, line, var::CONDITION_HOLDS, number, text("0"));
        block.push((line, Step::choice(Condition::parse(&test, true), held, failed)));
        set(block, line, var::CONDITION_NAME, number, text(&self.names.resolve_with_answers(name)));
    }

    pub(super) fn test(&mut self, source: &str, line: u32, block: &mut Block) -> String {
        let test = self.names.resolve_with_answers(source);
        self.hoist(&test, Type::Real, line, block)
    }

    pub(super) fn feedback(&mut self, directive: &Directive, block: &mut Block) {
        let test = self.test(directive.text(0), directive.line, block);
        let message = self.names.resolve_with_answers(directive.text(1));
        let line = directive.arguments.last().map_or(directive.line, |argument| argument.line);
        let mut body = vec![(line, Step::Print(Template::parse(r#"<div class="oef_feedbacks">"#)))];
        body.extend(prose::compile(&message, line, &mut self.needs));
        body.push((line, Step::Print(Template::parse("</div>"))));
        // A choice is a text, even when it looks like a number.
        block.push((
            directive.line,
            Step::choice(Condition::parse(&test, !test.contains("$m_choice")), body, Block::new()),
        ));
    }
}
