//! `defun`, `define-tag` and `defmacro`.

use std::rc::Rc;

use super::machine::{Call, Flow, Machine, Stop, Values};
use super::syntax::Source;
use super::variables::{Package, Variable};
use crate::runtime::usage::Interpreter;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Function,
    Tag,
    Macro,
}

pub(super) struct Definition {
    kind: Kind,
    parameters: Parameters,
    body: Source,
    /// Whether the body holds a `%0` or the like, and so is new text at each call.
    is_template: bool,
}

#[derive(Default)]
struct Parameters {
    positional: Vec<String>,
    keywords: Vec<String>,
    rest: Option<String>,
    body: Option<String>,
}

/// The placeholder that `text`, which follows a `%`, starts with.
fn placeholder(text: &str) -> Option<&str> {
    let digit = text.get(..1).filter(|first| first.as_bytes()[0].is_ascii_digit());
    digit.or(["attributes", "body"].into_iter().find(|name| text.starts_with(name)))
}

pub(super) fn define(machine: &mut Machine<'_, '_>, call: &Call<'_>, kind: Kind) -> Flow {
    let values = machine.values(call, &["whitespace"])?;
    let (mut parameters, mut section) = (Parameters::default(), String::new());
    for word in values.positional.iter().skip(1).cloned() {
        match &*section {
            _ if word.starts_with('&') => section = word.to_ascii_lowercase(),
            "&key" => parameters.keywords.push(word),
            "&rest" => parameters.rest = Some(word),
            "&body" => parameters.body = Some(word),
            _ => parameters.positional.push(word),
        }
    }
    let text = &call.source.text[call.body.clone()];
    let deletes =
        values.keyword("whitespace").map_or(kind == Kind::Function, |mode| mode.eq_ignore_ascii_case("delete"));
    let body = Source::new(if deletes { text.lines().map(str::trim_ascii_start).collect() } else { text.to_owned() });
    let is_template = body.text.split('%').skip(1).any(|after| placeholder(after).is_some());
    let (name, definition) = (values.at(0).to_ascii_lowercase(), Definition { kind, parameters, body, is_template });
    let size = name.len() + definition.size();
    machine.definitions.insert(name, Rc::new(definition));
    Ok(machine.note_stored(size)?)
}

impl Definition {
    pub(super) fn is_block(&self) -> bool {
        self.kind == Kind::Macro
    }

    pub(super) fn size(&self) -> usize {
        let names = self.parameters.positional.iter().chain(&self.parameters.keywords);
        size_of::<Self>() + self.body.size() + names.map(|name| size_of::<String>() + name.len()).sum::<usize>()
    }

    pub(super) fn call(&self, machine: &mut Machine<'_, '_>, call: &Call<'_>) -> Flow {
        let bindings = self.bindings(machine, call)?;
        let filled = self.is_template.then(|| self.fill(machine, call)).transpose()?;
        if self.kind == Kind::Function {
            machine.locals.push(Package::new());
        }
        let mut hidden = Vec::new();
        for (name, items) in bindings {
            let old = machine.replace(name, Some(Variable::new(items)))?;
            machine.hold(old.as_ref().map_or(0, Variable::size))?;
            hidden.push((name, old));
        }
        let done = machine.run_whole(filled.as_ref().unwrap_or(&self.body));
        for (name, old) in hidden.into_iter().rev() {
            machine.replace(name, old)?;
        }
        if self.kind == Kind::Function {
            machine.locals.pop();
        }
        if let Err(Stop::Return(last)) = done { machine.write(&last) } else { done }
    }

    /// Arguments are evaluated only if there is a parameter to take them, since `%0` would run them again.
    fn bindings(&self, machine: &mut Machine<'_, '_>, call: &Call<'_>) -> Flow<Vec<(&str, Vec<String>)>> {
        let Parameters { positional, keywords, rest, body } = &self.parameters;
        let takes_none = positional.is_empty() && keywords.is_empty() && rest.is_none();
        let values = if takes_none { Values::default() } else { machine.values(call, keywords)? };
        let placed = positional.iter().enumerate().map(|(place, name)| (name, values.at(place)));
        let keyed = keywords.iter().map(|name| (name, values.keyword(name).unwrap_or("")));
        machine.hold(keyed.clone().map(|(_, value)| value.len()).sum())?;
        let mut bindings: Vec<_> = placed.chain(keyed).map(|(name, value)| (&**name, vec![value.to_owned()])).collect();
        if let Some(name) = rest {
            let others = values.positional.get(positional.len()..).unwrap_or(&[]);
            bindings.push((name, if name.ends_with("[]") { others.to_vec() } else { vec![others.join(" ")] }));
        }
        if let Some(name) = body {
            bindings.push((name, vec![machine.capture(|machine| machine.run(call.source, call.body.clone()))?]));
        }
        Ok(bindings)
    }

    fn fill(&self, machine: &mut Machine<'_, '_>, call: &Call<'_>) -> Flow<Source> {
        let (mut pieces, written) = (self.body.text.split('%'), &call.source.text);
        let mut text = pieces.next().unwrap_or("").to_owned();
        for piece in pieces {
            let name = placeholder(piece).unwrap_or("");
            match (name, name.parse::<usize>()) {
                (_, Ok(place)) => text.extend(call.tag.arguments.get(place).map(|argument| argument.unevaluated())),
                ("attributes", _) => text.push_str(written[call.tag.inside.clone()].trim_ascii()),
                ("body", _) => text.push_str(&written[call.body.clone()]),
                _ => text.push('%'),
            }
            text.push_str(&piece[name.len()..]);
            machine.budget().check_output(text.len())?;
        }
        machine.parse(text)
    }
}
