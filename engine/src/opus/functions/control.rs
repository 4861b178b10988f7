//! Evaluation, variables, conditions, loops, user functions, errors and the request.

use std::sync::Arc;

use super::{ANY, Builtin};
use crate::limits::check_size;
use crate::opus::machine::{Flow, Function, Machine, Stop, fault};
use crate::opus::request::query_string;
use crate::opus::syntax::Expression;
use crate::opus::value::{Type, Value, checked_name, is_name};
use crate::runtime::links;
use crate::runtime::usage::Interpreter;
use crate::text::{html, inert};

/// Each keeps its parsed body, which no other limit counts.
const MOST_FUNCTIONS: usize = 1000;

pub(super) fn find(name: &str) -> Option<Builtin> {
    Some(match name {
        "EVAL" => (1..=1, |m, a| match &a[0] {
            Expression::Word(Value::Str(word)) if is_name(word) => Ok(m.variable(word)?.clone()),
            Expression::Word(word @ Value::Bool(_)) => Ok(m.lookup(&word.text()?).unwrap_or(word).clone()),
            other => m.evaluate(other),
        }),
        "SIDE" => {
            (0..=ANY, |m, a| a.iter().try_for_each(|e| m.evaluate_briefly(e).map(drop)).map(|()| Value::default()))
        }
        "EXEC" => (1..=1, |m, a| m.text_or_variable(&a[0]).and_then(|source| m.run_text(&source))),
        "COM" => (0..=0, |_, _| Ok(Value::default())),

        "VAR" => (2..=3, declare),
        "ISVAR" => (1..=1, |m, a| m.unchecked_name(&a[0]).map(|name| Value::Bool(m.lookup(&name).is_some()))),
        "ASSIGN" => (2..=2, |m, a| {
            let (name, value) = (m.name(&a[0])?, m.evaluate(&a[1])?);
            let value = value.convert(m.variable(&name)?.kind())?;
            m.set(name, value)
        }),

        "EQ" => (2..=2, |m, a| are_equal(m, a).map(Value::Bool)),
        "NE" => (2..=2, |m, a| Ok(Value::Bool(!are_equal(m, a)?))),
        "LT" => (2..=2, |m, a| Ok(Value::Bool(m.int(&a[0])? < m.int(&a[1])?))),
        "GT" => (2..=2, |m, a| Ok(Value::Bool(m.int(&a[0])? > m.int(&a[1])?))),
        "AND" => (2..=2, |m, a| Ok(Value::Bool(m.bool(&a[0])? && m.bool(&a[1])?))),
        "OR" => (2..=2, |m, a| Ok(Value::Bool(m.bool(&a[0])? || m.bool(&a[1])?))),
        "NOT" => (1..=1, |m, a| Ok(Value::Bool(!m.bool(&a[0])?))),

        "IF" => (2..=3, |m, a| {
            let branch = a.get(if m.bool(&a[0])? { 1 } else { 2 });
            branch.map_or(Ok(Value::default()), |branch| m.evaluate_briefly(branch))
        }),
        "FOR" => (4..=4, |m, a| m.evaluate_briefly(&a[0]).and_then(|_| repeat(m, &a[1], Some(&a[2]), &a[3]))),
        "WHILE" => (2..=2, |m, a| repeat(m, &a[0], None, &a[1])),
        "SWITCH" => (2..=ANY, |m, a| {
            let number = m.int(&a[0])?;
            match usize::try_from(number).ok().and_then(|index| a[1..].get(index)) {
                Some(chosen) => m.evaluate_briefly(chosen),
                None => fault(format!("SWITCH has the results 0 to {}, not {number}", a.len() - 2)),
            }
        }),

        "FTN" => (2..=ANY, define),
        "ISFTN" => (1..=1, |m, a| m.unchecked_name(&a[0]).map(|name| Value::Bool(is_defined(m, &name)))),
        "REMOVEFTN" => (1..=1, |m, a| {
            let name = m.name(&a[0])?;
            let removed = m.functions.remove(&name).map(|_| Ok(Value::default()));
            removed.unwrap_or_else(|| fault(format!("there is no user function `{name}` to remove")))
        }),

        "ERRDETECT" => (1..=1, |m, a| {
            m.flags.counts_errors = m.bool(&a[0])?;
            Ok(Value::default())
        }),
        "ERRCT" => (0..=0, |m, _| Ok(Value::Int(m.errors))),
        "RESETERR" => (0..=0, |m, _| {
            m.errors = 0;
            Ok(Value::default())
        }),

        "VERSION" => (0..=0, |_, _| Ok(Value::string("1.0"))),
        "CGIHEADER" => (1..=2, header),
        "GETENV" => (1..=1, environment),
        "WIMSFORM" => (1..=1, |m, a| m.text(&a[0]).and_then(|cmd| Ok(Value::string(links::form(m.runtime, &cmd)?)))),
        "WIMSURL" => (1..=1, |m, a| m.text(&a[0]).and_then(|cmd| Ok(Value::string(links::url(m.runtime, &cmd)?)))),
        "WIMSESCAPE" => (1..=1, |m, a| Ok(Value::string(html::escape(&m.text(&a[0])?)))),
        _ => return None,
    })
}

fn declare(machine: &mut Machine<'_, '_>, arguments: &[Expression]) -> Flow {
    let (name, kind) = (machine.name(&arguments[0])?, Type::parse(&machine.text(&arguments[1])?)?);
    let value = match arguments.get(2) {
        Some(value) => machine.evaluate(value)?.convert(kind)?,
        None => kind.default_value(),
    };
    machine.declare(name, value)
}

fn are_equal(machine: &mut Machine<'_, '_>, arguments: &[Expression]) -> Flow<bool> {
    let (left, right) = (machine.evaluate(&arguments[0])?, machine.evaluate(&arguments[1])?);
    if left.kind() != right.kind() {
        return Err(right.mismatch(&format!("another {} to compare", left.kind().name())).into());
    }
    Ok(left == right)
}

fn repeat(machine: &mut Machine<'_, '_>, condition: &Expression, step: Option<&Expression>, body: &Expression) -> Flow {
    let mut out = String::new();
    while machine.bool(condition)? {
        machine.budget().step()?;
        let value = machine.evaluate_briefly(body)?;
        machine.append(&mut out, &value)?;
        step.map(|step| machine.evaluate_briefly(step)).transpose()?;
    }
    Ok(Value::string(out))
}

fn is_defined(machine: &Machine<'_, '_>, name: &str) -> bool {
    machine.functions.contains_key(name) || super::find(name).is_some()
}

fn define(machine: &mut Machine<'_, '_>, arguments: &[Expression]) -> Flow {
    let (name, last) = (machine.name(&arguments[0])?, arguments.len() - 1);
    if is_defined(machine, &name) {
        return fault(format!("the function `{name}` is already defined"));
    }
    let mut function = Function { parameters: Vec::new(), result: None, body: arguments[last].clone() };
    for (place, declaration) in arguments[1..last].iter().enumerate() {
        match machine.text(declaration)?.split_ascii_whitespace().collect::<Vec<_>>()[..] {
            [kind] if place == 0 => function.result = Some(Type::parse(kind)?),
            [name, kind] => function.parameters.push((checked_name(name)?.to_owned(), Type::parse(kind)?)),
            _ => return fault(format!("write each parameter of `{name}` as \"name TYPE\"")),
        }
    }
    if machine.functions.len() >= MOST_FUNCTIONS {
        return Err(crate::Error::limit(format!("more than {MOST_FUNCTIONS} functions are defined")).into());
    }
    machine.functions.insert(name, Arc::new(function));
    Ok(Value::default())
}

fn header(machine: &mut Machine<'_, '_>, arguments: &[Expression]) -> Flow {
    let (kind, url) = (machine.text(&arguments[0])?, arguments.get(1).map(|url| machine.text(url)).transpose()?);
    match (&*kind, url) {
        ("HTML" | "PLAIN", _) => machine.is_plain_text = kind == "PLAIN",
        ("URL", Some(url)) if url.contains(['\r', '\n']) => return fault("a URL cannot hold a line break"),
        ("URL", Some(url)) => {
            check_size("the URL", url.len(), 8192)?;
            return Err(Stop::Redirect(url));
        }
        _ => return fault("write [CGIHEADER HTML], [CGIHEADER PLAIN] or [CGIHEADER URL address]"),
    }
    Ok(Value::default())
}

fn environment(machine: &mut Machine<'_, '_>, arguments: &[Expression]) -> Flow {
    let request = machine.runtime.request;
    let method = request.variables.iter().find(|(name, _)| name == "httpd_REQUEST_METHOD");
    Ok(match &*machine.text(&arguments[0])? {
        "QUERY_STRING" => Value::string(inert::mark(&query_string(request))),
        "REQUEST_METHOD" => Value::string(method.map_or("GET", |(_, method)| method)),
        "SCRIPT_NAME" => Value::string(request.endpoint.as_str()),
        _ => Value::default(),
    })
}
