//! Compiling what is said of the answers: conditions and feedback.

use super::Compiler;
use super::arguments::Arguments;
use super::blocks::Phase;
use super::fields::set;
use crate::oef::program::{Block, Step};
use crate::oef::source::Directive;
use crate::oef::variables as var;
use crate::wims::condition::Condition;
use crate::wims::template::Template;

impl Compiler {
    /// `\conditions`, which lists those that count.
    pub(super) fn counted_conditions(&mut self, directive: &Directive, block: &mut Block) {
        let list = self.head(directive, Phase::Analysis, block);
        block.push((directive.line, set(var::CONDITIONS, &list)));
    }

    pub(super) fn condition(&mut self, directive: &Directive, number: usize, block: &mut Block) {
        let (arguments, line) = (Arguments::of(directive), directive.line);
        let (description, test) = match arguments.unnamed() {
            [test, next] if next.trim_ascii().is_empty() => ("", test),
            [description, test] => (description, test),
        };
        let test = Condition::parse(&self.script_text(test, line, Phase::Analysis, block), true);
        let outcome = |holds| vec![(line, set(var::CONDITION_HOLDS.of(number), holds))];
        block.push((line, Step::choice(test, outcome("1"), outcome("0"))));
        block.push((line, set(var::CONDITION_NAME.of(number), &self.names.resolve_with_answers(description))));
        let parts = [(var::CONDITION_OPTIONS, &*arguments.options), (var::CONDITION_WEIGHT, arguments.weight)];
        block.extend(self.describe(number, line, &parts));
    }

    pub(super) fn feedback(&mut self, directive: &Directive, block: &mut Block) {
        let test = self.head(directive, Phase::Analysis, block);
        // A choice is a text, which cannot be compared as a number.
        let test = Condition::parse(&test, !test.contains("$m_choice"));
        let markup = |tag| (directive.line, Step::Print(Template::parse(tag)));
        let mut remark = vec![markup(r#"<div class="oef_feedbacks">"#)];
        remark.extend(self.prose(directive.arguments.get(1), false));
        remark.push(markup("</div>"));
        block.push((directive.line, Step::choice(test, remark, Block::new())));
    }
}
