//! From source to [`Exercise`].
//!
//! The parts are compiled in the order in which they run, whatever their order in the file,
//! because a name only means a variable once it has been defined.

mod arguments;
mod blocks;
mod builtins;
pub(super) mod document;
mod emitter;
mod expression;
mod fields;
mod names;
mod prose;
pub(super) mod shipped;
mod types;
mod verdicts;

use hashbrown::HashSet;

use self::blocks::Phase;
use self::names::Names;
use super::exercise::{Exercise, Header};
use super::needs::Need;
use super::program::{Block, Program};
use super::round::Field;
use super::source::{self, Argument, Directive};
use crate::error::{Error, Result};
use crate::text::lists::{single_space, split_name};
use crate::wims::script::Kind;

const MOST_FIELDS: usize = 1000;

struct Compiler {
    names: Names,
    needs: Vec<(Need, u32)>,
    warnings: Vec<(String, u32)>,
    /// Every name that follows a backslash in the source.
    mentioned: HashSet<String>,
}

pub(super) fn compile(file: &str, source: &str) -> Result<Exercise> {
    let tree = source::parse(file, source)?;
    let directives = source::flatten(&tree);
    let named = |names: &[&str]| -> Vec<&Directive> {
        directives.iter().copied().filter(|directive| names.contains(&directive.name.as_str())).collect()
    };
    let only = |names: &[&str]| match named(names)[..] {
        [first, second, ..] => {
            let message = format!("line {} already has `\\{}`: keep only one", first.line, first.name);
            Err(Error::script(message).at(file, second.line))
        }
        ref found => Ok(found.first().copied()),
    };
    let no_statement = || Error::script("the exercise has no question: add `\\statement{…}`").at(file, 1);
    let (statement, steps) = (only(&["statement"])?.ok_or_else(no_statement)?, only(&["steps", "nextstep"])?);
    let questions = named(&["answer", "reply", "choice"]);
    if let Some(extra) = questions.get(MOST_FIELDS) {
        return Err(
            Error::limit(format!("an exercise has at most {MOST_FIELDS} answers and choices")).at(file, extra.line)
        );
    }
    let program = |kind, block| Program::compiled(file, kind, block);

    let mentioned = source.split('\\').skip(1).map(|piece| split_name(piece).0.to_owned()).collect();
    let mut compiler = Compiler { names: Names::new(), needs: Vec::new(), warnings: Vec::new(), mentioned };
    let header = compiler.header(&directives);
    let mut draw = compiler.block(&tree, Phase::Draw);
    if let Some(steps) = steps {
        compiler.steps(steps, &mut draw);
    }
    named(&["plot"]).into_iter().for_each(|plot| compiler.plot(plot, &mut draw));
    (1..).zip(named(&["answer", "reply"])).for_each(|(number, answer)| compiler.answer(answer, number, &mut draw));
    (1..).zip(named(&["choice"])).for_each(|(number, choice)| compiler.choice(choice, number, &mut draw));
    compiler.names.end_draw();

    let statement_line = statement.line;
    let statement = compiler.prose(statement.arguments.first(), header.get("format").eq_ignore_ascii_case("tex"));
    let [hint, help, solution] = ["hint", "help", "solution"]
        .map(|name| compiler.prose(named(&[name]).last().and_then(|last| last.arguments.first()), false));
    let analysis = compiler.block(&tree, Phase::Analysis);
    let (mut feedback, mut conditions) = (Block::new(), Block::new());
    named(&["feedback"]).into_iter().for_each(|directive| compiler.feedback(directive, &mut feedback));
    named(&["conditions"]).into_iter().for_each(|list| compiler.counted_conditions(list, &mut conditions));
    let tests = named(&["condition"]);
    (1..).zip(&tests).for_each(|(number, test)| compiler.condition(test, number, &mut conditions));

    Ok(Exercise {
        file: file.to_owned(),
        header,
        fields: Field::number(questions.iter().map(|field| field.name == "choice")),
        field_lines: questions.iter().map(|field| field.line).collect(),
        statement_line,
        condition_count: tests.len(),
        has_open_steps: steps.is_some_and(|steps| steps.name == "nextstep"),
        draw: program(Kind::Variables, draw),
        statement: program(Kind::Page, statement),
        hint: program(Kind::Page, hint),
        help: program(Kind::Page, help),
        solution: program(Kind::Page, solution),
        analysis: program(Kind::Variables, analysis),
        feedback: program(Kind::Page, feedback),
        conditions: program(Kind::Variables, conditions),
        kept: compiler.names.kept,
        names: compiler.names.all.join(" "),
        needs: compiler.needs,
        warnings: compiler.warnings,
    })
}

impl Compiler {
    fn header(&mut self, directives: &[&Directive]) -> Header {
        let mut header = Header::default();
        for directive in directives {
            let (name, value) = (directive.name.as_str(), directive.text(0));
            match name {
                "css" | "credits" | "observation" => header.set(name, &single_space(&self.names.resolve(value))),
                "range" => {
                    let (low, high) = value.split_once("..").unwrap_or_default();
                    header.set("leftrange", low);
                    header.set("rightrange", high);
                }
                "author" | "email" | "computeanswer" | "precision" | "format" | "language" => {
                    header.set(name, value);
                }
                _ if name.starts_with("title") => header.set(name, &single_space(value)),
                _ => {}
            }
        }
        header
    }

    fn prose(&mut self, argument: Option<&Argument>, is_tex: bool) -> Block {
        let Some(argument) = argument.filter(|argument| !argument.text.trim_ascii().is_empty()) else {
            return Block::new();
        };
        let source = if is_tex { prose::from_plain_tex(&argument.text) } else { argument.text.clone() };
        prose::compile(&self.names.resolve(&source), argument.line, &mut self.needs)
    }
}
