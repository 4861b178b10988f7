//! From the source of a document's block to steps. Definitions are OEF's, and may stand anywhere in the text.

mod syntax;

use self::syntax::Scope;
use super::emitter::Emitter;
use super::expression::Expression;
use super::types::Type;
use crate::error::Result;
use crate::oef::document::{GIVEN_NAMES, PARAMETER_COUNT, inclusion, links};
use crate::oef::program::{Block, Program, Step};
use crate::oef::{canvas, media};
use crate::text::lists::{head_and_rest, single_space, split_name};
use crate::wims::condition::Condition;
use crate::wims::loops::For;
use crate::wims::machine::Machine;
use crate::wims::script::Kind;
use crate::wims::template::Template;

const DEEPEST: usize = 32;
/// The end of each is sought through the whole text, so after this many the rest is taken as plain.
const MOST_UNCLOSED: usize = 50;

/// What cannot be read as a command is shown as it is, so every source compiles. Nothing for an empty one.
pub(in crate::oef) fn compile(file: &str, source: &str) -> Option<Program> {
    let parameters = (1..=PARAMETER_COUNT).map(|number| format!("parm{number}"));
    let scope = Scope(parameters.chain(GIVEN_NAMES.map(|(name, _)| name.to_owned())).collect());
    let source = source.replace(|c: char| c == '\r' || c <= '\u{6}', "");
    let line_starts = source.match_indices('\n').map(|(at, _)| at + 1).collect();
    let mut compiler = Compiler { source: &source, line_starts, scope, depth: 0, unclosed: 0 };
    Program::compiled(file, Kind::Page, compiler.block(&source))
}

struct Compiler<'s> {
    source: &'s str,
    line_starts: Vec<usize>,
    scope: Scope,
    depth: usize,
    unclosed: usize,
}

fn most_arguments(command: &str) -> Option<usize> {
    Some(match command {
        "def" | "define" | "calcform" => 1,
        "for" | "while" | "reload" | "href" | "draw" | "canvasdraw" | "slib" => 2,
        "exercise" | "tool" | "doc" | "help" | "adm" => 2,
        "if" | "ifval" | "fold" | "form" | "docform" | "tooltip" => 3,
        "link" | "ref" | "embed" => 4,
        "comment" => usize::MAX,
        _ => return None,
    })
}

/// Prints a script's text, with no line break after it: it may stop in the middle of a word.
fn print(text: &str) -> Step {
    let template = Template::parse(text);
    Step::Act(Box::new(move |machine| {
        machine.print_line(&template)?;
        machine.page.body.pop();
        Ok(())
    }))
}

/// Definitions take a tab for a line break.
fn on_one_line(text: &str) -> String {
    text.replace('\t', " ").replace('\n', "\t")
}

impl<'s> Compiler<'s> {
    /// The line on which a part of the source starts.
    fn line(&self, part: &str) -> u32 {
        let at = part.as_ptr().addr().saturating_sub(self.source.as_ptr().addr());
        self.line_starts.partition_point(|&start| start <= at) as u32 + 1
    }

    fn block(&mut self, mut rest: &'s str) -> Block {
        let (mut block, mut pending, mut pending_line) = (Block::new(), String::new(), self.line(rest));
        self.depth += 1;
        while let Some(at) = rest.find(['\\', '$']) {
            let (mark, source) = rest[at..].split_at(1);
            pending += &rest[..at];
            let mut steps = Block::new();
            if mark == "$" {
                (pending, rest) = (pending + "&#36;", source);
            } else if let Some(after) = self.construct(source, &mut steps) {
                block.extend((!pending.is_empty()).then(|| (pending_line, print(&std::mem::take(&mut pending)))));
                block.append(&mut steps);
                (rest, pending_line) = (after, self.line(after));
            } else {
                rest = self.variable(source, &mut pending);
            }
        }
        pending += rest;
        block.extend((!pending.is_empty()).then(|| (pending_line, print(&pending))));
        self.depth -= 1;
        block
    }

    /// Adds to `out` the variable, symbol or backslash that `source` starts with, and gives what follows.
    fn variable(&self, source: &'s str, out: &mut String) -> &'s str {
        let (name, after) = split_name(source);
        if name.is_empty() {
            let after = source.strip_prefix('\\').unwrap_or(source);
            *out += if after.starts_with('(') { "&#92;" } else { "\\" };
            return after;
        }
        let (index, after) = after.split_at(if self.scope.takes_index(name) { syntax::index_length(after) } else { 0 });
        *out += &self.scope.resolve(&format!("\\{name}{index}"));
        after
    }

    /// Compiles the formula or command that `source` starts with, just after a backslash, and gives what follows.
    fn construct(&mut self, source: &'s str, block: &mut Block) -> Option<&'s str> {
        if self.depth > DEEPEST || self.unclosed > MOST_UNCLOSED {
            return None;
        }
        let (line, (name, after_name)) = (self.line(source), split_name(source));
        let found = if source.starts_with('(') {
            syntax::formula(source).map(|(formula, after)| (vec![formula], after))
        } else {
            let most = most_arguments(name).filter(|_| after_name.trim_ascii_start().starts_with('{'))?;
            syntax::arguments(after_name, most)
        };
        self.unclosed += usize::from(found.is_none());
        let (arguments, after) = found?;
        self.command(name, std::array::from_fn(|place| arguments.get(place).copied().unwrap_or("")), line, block);
        Some(after)
    }

    /// A step that gives its arguments, once substituted, to `native`.
    fn call<const N: usize>(&self, native: fn(&mut Machine<'_>, [&str; N]) -> Result<()>, texts: [&str; N]) -> Step {
        let templates = texts.map(|text| Template::parse(&self.scope.resolve(text)));
        Step::Act(Box::new(move |machine| {
            let mut values = [const { String::new() }; N];
            for (value, template) in values.iter_mut().zip(&templates) {
                *value = machine.expand_owned(template)?;
            }
            native(machine, values.each_ref().map(|value| value.trim_ascii()))
        }))
    }

    /// The steps of a text that may be left out, in which case `default` stands for it.
    fn text_or(&mut self, text: &'s str, line: u32, default: Step) -> Block {
        if text.trim_ascii().is_empty() { vec![(line, default)] } else { self.block(text.trim_ascii()) }
    }

    /// A formula is the command with no name.
    fn command(&mut self, name: &str, [first, second, third, fourth]: [&'s str; 4], line: u32, block: &mut Block) {
        let (opening, content, closing) = match name {
            "def" | "define" => return self.definition(first, line, block),
            "fold" => return self.fold([first, second, third], line, block),
            "link" | "ref" => {
                let title = self.call(links::block_title, [first]);
                (self.call(links::open_block, [first, third, fourth]), self.text_or(second, line, title), "</a>")
            }
            "reload" => {
                // Authors show an icon of WIMS's theme.
                let text = if first.contains("gifs/") { "" } else { first };
                let default = self.call(links::reload_text, []);
                (self.call(links::open_reload, [second]), self.text_or(text, line, default), "</a>")
            }
            "exercise" | "tool" | "doc" | "help" | "adm" => {
                let title = self.call(links::module_title, [first]);
                (self.call(links::open_module, [first]), self.text_or(second, line, title), "</a>")
            }
            "href" => {
                let file = print(&self.scope.resolve(first));
                (self.call(links::open_file, [first]), self.text_or(second, line, file), "</a>")
            }
            "form" | "docform" => (self.call(links::open_form, [first, second]), self.block(third), "</form>"),
            "tooltip" if !first.trim_ascii().is_empty() => {
                let mut content = self.block(first);
                content.push((line, print(r#"<span role="tooltip">"#)));
                content.extend(self.block(if third.is_empty() { second } else { third }));
                (print(r#"<span class="oef-tip" tabindex="0">"#), content, "</span></span>")
            }
            _ => return block.extend(self.single_step(name, [first, second, third, fourth]).map(|step| (line, step))),
        };
        block.extend([(line, opening)].into_iter().chain(content).chain([(line, print(closing))]));
    }

    /// Nothing for a command that shows nothing.
    fn single_step(&mut self, name: &str, [first, second, third, fourth]: [&'s str; 4]) -> Option<Step> {
        let head = |compiler: &Self| compiler.scope.resolve(&single_space(first));
        Some(match name {
            "" => {
                let formula = single_space(&first.replace("&lt;", " < ").replace("&gt;", " > ").replace('$', "&#36;"));
                Step::Act(Box::new(move |machine| machine.insert_math(formula.trim_ascii())))
            }
            "if" | "ifval" => {
                Step::choice(Condition::parse(&head(self), name == "ifval"), self.block(second), self.block(third))
            }
            "while" => Step::while_loop(Condition::parse(&head(self), false), self.block(second)),
            "for" => {
                let (variable, values) = split_name(first.trim_ascii_start().trim_start_matches('\\'));
                let head = For::parse(&format!("m_{variable} {}", self.scope.resolve(&single_space(values))));
                self.scope.0.insert(variable.to_owned());
                Step::for_loop(head, self.block(second))
            }
            "embed" => self.call(inclusion::embed, [first, second, third, fourth]),
            "draw" => self.call(|machine, [source]| media::draw(machine, source), [&format!("{first}\n{second}")]),
            "canvasdraw" => {
                self.call(|machine, [source]| canvas::print(machine, source), [&format!("{first}\n{second}")])
            }
            "slib" => self.call(inclusion::library_script, [first, &on_one_line(second)]),
            "calcform" => self.call(inclusion::unavailable, [first]),
            _ => return None,
        })
    }

    /// `TYPE name = value`. With no type it is a text, and with no name it is skipped.
    fn definition(&mut self, source: &str, line: u32, block: &mut Block) {
        let source = on_one_line(source);
        let Some((declared, value)) = source.split_once('=') else { return };
        let (word, rest) = head_and_rest(declared.trim_ascii());
        let (kind, name) = if rest.is_empty() { (None, word) } else { (Type::named(word), rest) };
        let (name, _) = split_name(name.trim_start_matches('\\'));
        if !name.is_empty() {
            self.scope.0.insert(name.to_owned());
            let value = self.scope.resolve(value);
            let (target, kind) = (format!("m_{name}"), kind.unwrap_or(Type::Text));
            Emitter::new(block, &mut Vec::new(), line).assign_named(&target, kind, &Expression::parse(&value));
        }
    }

    fn fold(&mut self, [name, title, content]: [&'s str; 3], line: u32, block: &mut Block) {
        // Authors also write `\fold{\embed{name}}`.
        let embedded = name.trim_ascii().strip_prefix("\\embed{").and_then(|rest| rest.strip_suffix('}'));
        let name = embedded.unwrap_or(name).trim_ascii();
        block.push((line, print(r#"<details class="doc-fold"><summary>"#)));
        let default = self.call(inclusion::fold_title, [name]);
        block.extend(self.text_or(title, line, default));
        block.push((line, print("</summary><div>")));
        block.extend(if name.is_empty() {
            self.block(content)
        } else {
            vec![(line, self.call(inclusion::fold, [name]))]
        });
        block.push((line, print("</div></details>")));
    }
}
