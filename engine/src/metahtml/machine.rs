//! Running a page.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use super::definitions::Definition;
use super::syntax::{Argument, Opening, Source, Tag};
use super::tags::{self, Code};
use super::variables::{Package, Variable};
use crate::error::{Error, Result};
use crate::host::package::Form;
use crate::limits::Budget;
use crate::runtime::Runtime;
use crate::runtime::language::{self, Global, Outcome, Output, Program, Start};
use crate::runtime::usage::{Interpreter, Usage};
use crate::text::inert::SEPARATOR;

pub(super) enum Stop {
    Fault(Error),
    Break,
    Return(String),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Fault(error)
    }
}

pub(super) type Flow<T = ()> = Result<T, Stop>;

pub(super) struct Machine<'r, 'a> {
    pub(super) runtime: &'r mut Runtime<'a>,
    pub(super) globals: Package,
    /// One for each `defun` that is running.
    pub(super) locals: Vec<Package>,
    pub(super) definitions: HashMap<String, Rc<Definition>>,
    /// The file being run, which `include` starts from.
    pub(super) file: String,
    /// The page so far, then the arguments being worked out.
    out: String,
    usage: Usage,
}

/// A tag that is running.
pub(super) struct Call<'s> {
    pub(super) source: &'s Source,
    pub(super) tag: &'s Tag,
    /// Empty for a simple tag.
    pub(super) body: Range<usize>,
}

/// The evaluated arguments of a tag.
#[derive(Default)]
pub(super) struct Values {
    pub(super) positional: Vec<String>,
    keywords: Vec<(String, String)>,
}

pub(super) fn is_true(text: &str) -> bool {
    !text.trim_ascii().is_empty()
}

impl Values {
    pub(super) fn at(&self, place: usize) -> &str {
        self.positional.get(place).map_or("", String::as_str)
    }

    pub(super) fn keyword(&self, name: &str) -> Option<&str> {
        self.keywords.iter().rev().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
    }

    /// Whether `name=true` was given, or `name` alone after the `fixed` first arguments.
    pub(super) fn flag(&self, name: &str, fixed: usize) -> bool {
        self.keyword(name).is_some_and(is_true)
            || self.positional.iter().skip(fixed).any(|word| word.eq_ignore_ascii_case(name))
    }
}

impl Argument {
    /// Its key, if that is one of `known`. Any other `a=b` is plain text.
    pub(super) fn keyword(&self, known: &[impl AsRef<str>]) -> Option<&str> {
        let key = self.key.as_ref()?.text.as_str();
        known.iter().any(|known| known.as_ref().eq_ignore_ascii_case(key)).then_some(key)
    }

    pub(super) fn unevaluated(&self) -> String {
        self.key.iter().flat_map(|key| [&*key.text, "="]).chain([&*self.value.text]).collect()
    }
}

pub(super) fn run(runtime: &mut Runtime<'_>, start: Start<'_>) -> Result<Outcome> {
    let saved = start
        .saved
        .into_iter()
        .map(|(name, items)| (name, items.split_terminator(SEPARATOR).map(str::to_owned).collect()));
    let given = start.given.into_iter().map(|(name, text)| (name, vec![text]));
    let globals = saved.chain(given).map(|(name, items)| (name, Variable::new(items))).collect();
    let (locals, definitions, file, out, usage) = Default::default();
    let mut machine = Machine { runtime, globals, locals, definitions, file, out, usage };
    match match start.program {
        Program::File(path) => machine.run_file(path),
        Program::Text(text) => machine.run_whole(&Source::written(None, text)),
    } {
        Ok(()) | Err(Stop::Break) => {}
        Err(Stop::Return(last)) => machine.out.push_str(&last),
        Err(Stop::Fault(error)) => return Err(error),
    }
    let globals = machine.globals.into_iter().map(|(name, Variable { items, .. })| {
        let saved = items.iter().flat_map(|item| item.chars().chain([SEPARATOR])).collect();
        (name, Global { saved, text: items.into_iter().next().unwrap_or_default() })
    });
    Ok(Outcome { output: Output::Html(machine.out), globals: globals.collect() })
}

impl Interpreter for Machine<'_, '_> {
    fn meters(&mut self) -> (&mut Budget, &mut Usage) {
        (&mut self.runtime.budget, &mut self.usage)
    }

    fn memory(&self) -> usize {
        let variables =
            self.locals.iter().flatten().chain(&self.globals).map(|(name, value)| name.len() + value.size());
        variables.chain(self.definitions.iter().map(|(name, definition)| name.len() + definition.size())).sum()
    }
}

impl Machine<'_, '_> {
    pub(super) fn write(&mut self, text: &str) -> Flow {
        self.runtime.budget.work(text.len())?;
        self.runtime.budget.check_output(self.out.len() + text.len())?;
        self.out.push_str(text);
        Ok(())
    }

    /// What `work` prints, which is kept from the page.
    pub(super) fn capture(&mut self, work: impl FnOnce(&mut Self) -> Flow) -> Flow<String> {
        let start = self.out.len();
        let done = work(self);
        let text = self.out.split_off(start);
        self.hold(size_of::<String>() + text.len())?;
        done.map(|()| text)
    }

    pub(super) fn run_file(&mut self, path: &str) -> Flow {
        let source = language::load(self.runtime, path, Form::MetaHtml, |text| Ok(Source::written(Some(path), text)))?;
        self.runtime.enter()?;
        let outer = std::mem::replace(&mut self.file, path.to_owned());
        let done = self.run_whole(&source);
        self.file = outer;
        self.runtime.leave();
        done
    }

    /// Prints a value, running the tags in it. Typed text has none: its brackets are inert.
    pub(super) fn rescan(&mut self, text: String) -> Flow {
        let source = self.parse(text)?;
        self.run_whole(&source)
    }

    /// A source that is held until the running tag ends.
    pub(super) fn parse(&mut self, text: String) -> Flow<Source> {
        self.hold(Source::size_for(&text))?;
        Ok(Source::new(text))
    }

    pub(super) fn run_whole(&mut self, source: &Source) -> Flow {
        self.run(source, source.whole())
    }

    pub(super) fn run(&mut self, source: &Source, range: Range<usize>) -> Flow {
        let (mut copied, mut next) = (range.start, source.first_opening(range.start));
        while let Some(opening) = source.openings.get(next).filter(|opening| opening.at < range.end) {
            next += 1;
            let ran = self.run_tag(source, opening, copied..range.end).map_err(|stop| match stop {
                Stop::Fault(error) => source.locate(error, opening.at).into(),
                jump => jump,
            });
            if let Some(end) = ran? {
                (copied, next) = (end, source.first_opening(end));
            }
        }
        self.write(&source.text[copied..range.end])
    }

    /// If a defined tag opens here, prints what is `pending` before it, runs it and gives its end.
    fn run_tag(&mut self, source: &Source, opening: &Opening, pending: Range<usize>) -> Flow<Option<usize>> {
        let definition = self.definitions.get(&opening.name).cloned();
        let is_block = match (&definition, opening.builtin) {
            (Some(definition), _) => definition.is_block(),
            (None, Some(builtin)) => matches!(builtin.code, Code::Block(_)),
            (None, None) => return Ok(None),
        };
        let budget = &mut self.runtime.budget;
        let Some(tag) = source.tag(opening, budget)? else { return Ok(None) };
        if definition.is_none() && tags::is_html_element(&opening.name, tag) {
            return Ok(None);
        }
        let extent = if is_block { source.body(opening, tag, budget)? } else { Some((0..0, tag.inside.end + 1)) };
        let Some((body, end)) = extent.filter(|(_, end)| *end <= pending.end) else { return Ok(None) };
        self.write(&source.text[pending.start..opening.at])?;
        let call = Call { source, tag, body };
        self.nested(|machine| match (definition, opening.builtin.map(|builtin| &builtin.code)) {
            (Some(definition), _) => definition.call(machine, &call),
            (None, Some(Code::Special(code) | Code::Block(code))) => code(machine, &call),
            (None, Some(Code::Function(keywords, code))) => {
                let values = machine.values(&call, keywords)?;
                let result = code(machine, &values)?;
                machine.write(&result)
            }
            (None, None) => Ok(()),
        })?;
        Ok(Some(end))
    }

    pub(super) fn print(&mut self, argument: &Argument) -> Flow {
        if let Some(key) = &argument.key {
            self.run_whole(key)?;
            self.write("=")?;
        }
        self.run_whole(&argument.value)
    }

    pub(super) fn evaluate(&mut self, argument: Option<&Argument>) -> Flow<String> {
        self.capture(|machine| argument.map_or(Ok(()), |argument| machine.print(argument)))
    }

    pub(super) fn evaluate_source(&mut self, source: &Source) -> Flow<String> {
        self.capture(|machine| machine.run_whole(source))
    }

    pub(super) fn values(&mut self, call: &Call<'_>, keywords: &[impl AsRef<str>]) -> Flow<Values> {
        let mut values = Values::default();
        for argument in &call.tag.arguments {
            match argument.keyword(keywords) {
                Some(key) => values.keywords.push((key.to_owned(), self.evaluate_source(&argument.value)?)),
                None => values.positional.push(self.evaluate(Some(argument))?),
            }
        }
        Ok(values)
    }
}
