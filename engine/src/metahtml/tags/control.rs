//! Conditions, loops, definitions, other files, and the way back to the attempt.

use super::strings::comparable;
use super::{Builtin, block, function, special, truth};
use crate::host::package::Form;
use crate::metahtml::definitions::{Kind, define};
use crate::metahtml::machine::{Call, Flow, Machine, Stop, is_true};
use crate::metahtml::syntax::Argument;
use crate::runtime::links;
use crate::runtime::tree::resolve;
use crate::runtime::usage::Interpreter;
use crate::text::html;

pub(super) const TAGS: &[Builtin] = &[
    special("if", |m, call| {
        let holds = test(m, call)?;
        choose(m, call.tag.arguments.iter().skip(1), holds)
    }),
    special("ifeq", |m, call| compare(m, call, true)),
    special("ifneq", |m, call| compare(m, call, false)),
    block("when", |m, call| if test(m, call)? { m.run(call.source, call.body.clone()) } else { Ok(()) }),
    block("while", |m, call| {
        while m.nested(|m| Ok::<_, Stop>(test(m, call)? && turn(m, call)?))? {}
        Ok(())
    }),
    block("foreach", for_each),
    special("break", |_, _| Err(Stop::Break)),
    special("return", |m, call| Err(Stop::Return(m.evaluate(call.tag.arguments.first())?))),
    special("concat", |m, call| call.tag.arguments.iter().try_for_each(|argument| m.print(argument))),
    special("prog", |m, call| {
        let inside = &call.tag.inside;
        m.run(call.source, (inside.start + 1).min(inside.end)..inside.end)
    }),
    special("and", |m, call| first_or_last(m, call, false)),
    special("or", |m, call| first_or_last(m, call, true)),
    function("not", &[], |_, v| truth(!is_true(v.at(0)))),
    block("comment", |_, _| Ok(())),
    special("include", include),
    block("defun", |m, call| define(m, call, Kind::Function)),
    block("define-tag", |m, call| define(m, call, Kind::Tag)),
    block("defmacro", |m, call| define(m, call, Kind::Macro)),
    function("wims::form", &[], |m, v| links::form(m.runtime, v.at(0))),
    function("wims::url", &[], |m, v| links::url(m.runtime, v.at(0))),
    function("wims::escape", &[], |_, v| Ok(html::escape(v.at(0)))),
];

fn test(machine: &mut Machine<'_, '_>, call: &Call<'_>) -> Flow<bool> {
    Ok(is_true(&machine.evaluate(call.tag.arguments.first())?))
}

fn choose<'s>(machine: &mut Machine<'_, '_>, mut branches: impl Iterator<Item = &'s Argument>, first: bool) -> Flow {
    branches.nth(usize::from(!first)).map_or(Ok(()), |branch| machine.print(branch))
}

fn compare(machine: &mut Machine<'_, '_>, call: &Call<'_>, wants_equal: bool) -> Flow {
    let (options, others): (Vec<_>, Vec<_>) =
        call.tag.arguments.iter().partition(|argument| argument.keyword(&["caseless"]).is_some());
    let mut others = others.into_iter();
    let (left, right) = (machine.evaluate(others.next())?, machine.evaluate(others.next())?);
    let caseless = options.last().map(|option| machine.evaluate_source(&option.value)).transpose()?;
    let caseless = caseless.is_some_and(|value| is_true(&value));
    choose(machine, others, (comparable(&left, caseless) == comparable(&right, caseless)) == wants_equal)
}

/// Prints the first value whose truth is `decisive`, or else the last, if it is true.
fn first_or_last(machine: &mut Machine<'_, '_>, call: &Call<'_>, decisive: bool) -> Flow {
    let mut value = String::new();
    for argument in &call.tag.arguments {
        value = machine.evaluate(Some(argument))?;
        if is_true(&value) == decisive {
            break;
        }
    }
    if is_true(&value) { machine.rescan(value) } else { Ok(()) }
}

/// Runs a loop's body once, and tells whether to go on.
fn turn(machine: &mut Machine<'_, '_>, call: &Call<'_>) -> Flow<bool> {
    match machine.run(call.source, call.body.clone()) {
        Err(Stop::Break) => Ok(false),
        done => done.map(|()| true),
    }
}

fn for_each(machine: &mut Machine<'_, '_>, call: &Call<'_>) -> Flow {
    let values = machine.values(call, &["start", "end", "step", "iter"])?;
    let items = machine.items(values.at(1)).to_vec();
    machine.hold(items.iter().map(|item| size_of::<String>() + item.len()).sum())?;
    let [start, end, step] = ["start", "end", "step"].map(|key| machine.integer(values.keyword(key)?));
    let (step, last) = (step.filter(|&step| step != 0).unwrap_or(1), items.len() as i64 - 1);
    let mut index = if step > 0 { start.unwrap_or(0).max(0) } else { start.unwrap_or(last).min(last) };
    while let Some(item) = usize::try_from(index).ok().and_then(|index| items.get(index)) {
        if end.is_some_and(|end| if step > 0 { index >= end } else { index <= end }) {
            break;
        }
        machine.set(values.at(0), item.clone())?;
        values.keyword("iter").map(|name| machine.set(name, index.to_string())).transpose()?;
        if !machine.nested(|machine| turn(machine, call))? {
            break;
        }
        index = index.saturating_add(step);
    }
    Ok(())
}

fn include(machine: &mut Machine<'_, '_>, call: &Call<'_>) -> Flow {
    let values = machine.values(call, &["verbatim", "alt"])?;
    // Nothing lies outside the module, so a path that leaves it is a missing file.
    let path = resolve(&machine.file, values.at(0)).unwrap_or_default();
    match machine.runtime.current_file(&path)? {
        None => machine.write(values.keyword("alt").unwrap_or("")),
        Some(file) if values.flag("verbatim", 1) => {
            machine.write(&file.parsed(Form::Data, |text| text)?.unwrap_or_default())
        }
        Some(_) => machine.run_file(&path),
    }
}
