//! Compiling what is shown: the statement, hint, help, solution and feedback.

use crate::oef::needs::Need;
use crate::oef::program::{Block, Step};
use crate::oef::{canvas, media, page};
use crate::text::brackets::{closing, split_group};
use crate::text::lists::{first_word, single_space, split_name};
use crate::wims::condition::Condition;
use crate::wims::extension::Native;
use crate::wims::loops::For;
use crate::wims::template::Template;

const DEEPEST: usize = 48;

/// Compiles a text whose own variables are already resolved.
pub(super) fn compile(text: &str, line: u32, needs: &mut Vec<(Need, u32)>) -> Block {
    Prose { needs, depth: 0 }.block(text, line)
}

/// A statement in `\format{tex}` as one in HTML: only its formulas and paragraphs are kept.
pub(super) fn from_plain_tex(text: &str) -> String {
    let text = text.replace("$$", "$").replace("\t\t", "\t\t<p>");
    let mark =
        |(place, piece): (usize, &str)| if place % 2 == 1 { format!("\\({{}}{piece}\\)") } else { piece.to_owned() };
    text.split('$').enumerate().map(mark).collect()
}

struct Prose<'p> {
    needs: &'p mut Vec<(Need, u32)>,
    depth: usize,
}

/// The inside of the braces that come next, and what follows them.
fn braces(text: &str) -> Option<(&str, &str)> {
    Some(text.trim_ascii_start()).filter(|text| text.starts_with('{')).and_then(split_group)
}

/// Cuts a formula that opens `text` with a bracket. It ends at the matching one, or at `\)`.
fn formula(text: &str) -> Option<(&str, &str)> {
    let (closed, mark) = (closing(text, 0), if text.starts_with('(') { "\\)" } else { "\\}" });
    let end = text[..closed.unwrap_or(text.len())].find(mark).map(|at| at + 1).or(closed)?;
    Some((text[1..end].strip_suffix('\\').unwrap_or(&text[1..end]), &text[end + 1..]))
}

/// In a test or a loop's head, any `\name` is a variable.
fn with_variables(text: &str) -> String {
    let mut pieces = text.split('\\');
    let first = pieces.next().unwrap_or("").to_owned();
    pieces.fold(first, |out, piece| out + if split_name(piece).0.is_empty() { "\\" } else { "$m_" } + piece)
}

fn call(native: Native, argument: &str) -> Step {
    let argument = Template::parse(argument);
    Step::Act(Box::new(move |machine| {
        let argument = machine.expand(&argument)?;
        native(machine, argument.trim_ascii())
    }))
}

impl Prose<'_> {
    fn block(&mut self, text: &str, first_line: u32) -> Block {
        let (mut block, mut pending, mut rest) = (Block::new(), String::new(), text);
        let (mut line, mut pending_line) = (first_line, first_line);
        while let Some(at) = rest.find('\\') {
            pending.push_str(&rest[..at]);
            line += rest[..at].matches('\t').count() as u32;
            let source = &rest[at + 1..];
            if let Some((step, after)) = self.construct(source, line) {
                block.push((pending_line, Step::Print(Template::parse(&std::mem::take(&mut pending)))));
                block.push((line, step));
                line += source[..source.len() - after.len()].matches('\t').count() as u32;
                (rest, pending_line) = (after, line);
            } else {
                pending.push_str(if source.starts_with(|c: char| c.is_ascii_alphanumeric()) { "$m_" } else { "\\" });
                rest = source.strip_prefix('\\').unwrap_or(source);
            }
        }
        block.push((pending_line, Step::Print(Template::parse(&(pending + rest)))));
        block
    }

    /// Compiles `inside`, which is a part of `source`, itself starting at `line`.
    fn inner(&mut self, source: &str, (inside, after): (&str, &str), line: u32) -> Block {
        let before = &source[..source.len() - after.len() - inside.len() - 1];
        self.depth += 1;
        let block = self.block(inside, line + before.matches('\t').count() as u32);
        self.depth -= 1;
        block
    }

    /// The construct that `source` starts with, just after a backslash, and the text after it.
    fn construct<'t>(&mut self, source: &'t str, line: u32) -> Option<(Step, &'t str)> {
        if source.starts_with(['(', '{']) {
            let (formula, after) = formula(source)?;
            let formula = single_space(&formula.replace("&lt;", " < ").replace("&gt;", " > ")).trim_ascii().to_owned();
            return Some((Step::Act(Box::new(move |machine| machine.insert_math(&formula))), after));
        }
        let (name, after_name) = split_name(source);
        if name == "exit" {
            return Some((Step::Exit, after_name));
        }
        let (first, after_first) = braces(after_name).filter(|_| self.depth < DEEPEST)?;
        let second = braces(after_first);
        let (options, after_options) = second.unwrap_or(("", after_first));
        Some(match name {
            "if" | "ifval" => {
                let body = self.inner(source, second?, line);
                let third = braces(after_options);
                let otherwise = third.map(|third| self.inner(source, third, line)).unwrap_or_default();
                let test = Condition::parse(&with_variables(first), name == "ifval");
                (Step::choice(test, body, otherwise), third.map_or(after_options, |(_, after)| after))
            }
            "for" => {
                let head = For::parse(&format!("m_{}", with_variables(first.trim_ascii_start())));
                (Step::for_loop(head, self.inner(source, second?, line)), after_options)
            }
            "embed" => (call(page::embed, first), after_first),
            "special" => (call(page::special, first), after_first),
            "img" => (call(media::image, &format!("{first} {options}")), after_options),
            "audio" => (call(media::audio, &format!("{first} {options}")), after_options),
            "slib" => {
                let script = Some(first_word(first)).filter(|script| !script.contains('$'));
                self.needs.extend(script.map(|script| (Need::Script(format!("slib/{script}")), line)));
                (call(media::print_library_call, &format!("{first} {options}")), after_options)
            }
            "draw" => (call(media::draw, &format!("{first}\n{}", second?.0)), after_options),
            "canvasdraw" => (call(canvas::print, &format!("{first}\n{}", second?.0)), after_options),
            "drawtikz" => {
                self.needs.push((Need::Program(name.to_owned()), line));
                let program = name.to_owned();
                let script = Template::parse(&format!("size {first}\n{}", second?.0));
                let run = move |machine: &mut crate::wims::machine::Machine<'_>| {
                    let script = machine.expand(&script)?;
                    machine.exec(&program, &script).and_then(|markup| machine.write(&markup))
                };
                (Step::Act(Box::new(run)), after_options)
            }
            _ => return None,
        })
    }
}
