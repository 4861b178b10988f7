//! The libraries by name, and those that are not about strings.

use std::cmp::Ordering;

use super::machine::{Machine, Stop};
use super::strings;
use super::value::{Unary, Value, float_length, integer_length, is_space};
use crate::error::{Error, Result};
use crate::math::random::Random;
use crate::runtime::Runtime;
use crate::runtime::links;
use crate::runtime::usage::Interpreter;
use crate::text::html;
use crate::text::inert::plain;

/// `None` is the invalid value.
pub(super) type Answer = Result<Option<Value>, Stop>;

/// A function receives exactly as many arguments as [`find`] says.
#[derive(Clone, Copy)]
pub(super) enum Builtin {
    Pure(fn(&[Value]) -> Option<Value>),
    Acting(fn(&mut Machine<'_, '_>, &[Value]) -> Answer),
}

/// IANA's number for UTF-8.
const UTF_8: i32 = 106;

/// A function's number of arguments, and its code.
pub(super) fn find(library: &str, name: &str) -> Option<(usize, Builtin)> {
    use Builtin::{Acting, Pure};
    Some(match (library, name) {
        ("Lang", "abs") => (1, Pure(|v| if v[0].to_exact()? < 0.0 { Unary::Minus } else { Unary::Plus }.apply(&v[0]))),
        ("Lang", "min") => (2, Pure(|v| first_unless(v, Ordering::Greater))),
        ("Lang", "max") => (2, Pure(|v| first_unless(v, Ordering::Less))),
        ("Lang", "parseInt") => (1, Pure(|v| parse_integer(&v[0].to_text()?))),
        ("Lang", "parseFloat") => (1, Pure(|v| parse_float(&v[0].to_text()?))),
        ("Lang", "isInt") => (1, Pure(|v| Some(Value::Boolean(parse_integer(&v[0].to_text()?).is_some())))),
        ("Lang", "isFloat") => (1, Pure(|v| Some(Value::Boolean(parse_float(&v[0].to_text()?).is_some())))),
        ("Lang", "maxInt") => (0, Pure(|_| Some(Value::Integer(i32::MAX)))),
        ("Lang", "minInt") => (0, Pure(|_| Some(Value::Integer(i32::MIN)))),
        ("Lang", "float") => (0, Pure(|_| Some(Value::Boolean(true)))),
        ("Lang", "characterSet") => (0, Pure(|_| Some(Value::Integer(UTF_8)))),
        ("Lang", "exit") => (1, Acting(|_, v| Err(Stop::Exit(v[0].clone())))),
        ("Lang", "abort") => {
            (1, Acting(|_, v| Err(Error::script(format!("aborted: {}", plain(&v[0].shown()))).into())))
        }
        ("Lang", "random") => (1, Acting(|machine, v| Ok(random(machine, &v[0])))),
        ("Lang", "seed") => (1, Acting(|machine, v| Ok(seed(machine, &v[0])))),

        ("Float", "int") => (1, Pure(|v| v[0].to_truncated().map(Value::Integer))),
        ("Float", "floor") => (1, Pure(|v| Value::whole(v[0].to_exact()?.floor()))),
        ("Float", "ceil") => (1, Pure(|v| Value::whole(v[0].to_exact()?.ceil()))),
        ("Float", "round") => (1, Pure(|v| Value::whole((v[0].to_exact()? + 0.5).floor()))),
        ("Float", "pow") => (2, Pure(|v| Value::float(libm::pow(v[0].to_exact()?, v[1].to_exact()?) as f32))),
        ("Float", "sqrt") => (1, Pure(|v| Value::float(v[0].to_float()?.sqrt()))),
        ("Float", "maxFloat") => (0, Pure(|_| Value::float(f32::MAX))),
        ("Float", "minFloat") => (0, Pure(|_| Value::float(f32::MIN_POSITIVE))),

        ("String", _) => return strings::find(name),

        ("WMLBrowser", "getVar") => (1, Acting(|machine, v| Ok(get_variable(machine, &v[0])))),
        ("WMLBrowser", "setVar") => (2, Acting(set_variable)),

        ("Wims", "form") => (1, Acting(|machine, v| markup(machine, &v[0], links::form))),
        ("Wims", "url") => (1, Acting(|machine, v| markup(machine, &v[0], links::url))),
        ("Wims", "escape") => (1, Pure(|v| Some(Value::string(html::escape(&v[0].to_text()?))))),
        _ => return None,
    })
}

fn first_unless(pair: &[Value], order: Ordering) -> Option<Value> {
    pair[usize::from(pair[0].compare_numbers(&pair[1])? == order)].to_number()
}

fn parse_integer(text: &str) -> Option<Value> {
    let text = text.trim_start_matches(is_space);
    text[..integer_length(text)?].parse().ok().map(Value::Integer)
}

fn parse_float(text: &str) -> Option<Value> {
    let text = text.trim_start_matches(is_space);
    Value::float(text[..float_length(text)?].parse().ok()?)
}

fn random(machine: &mut Machine<'_, '_>, most: &Value) -> Option<Value> {
    let most = u32::try_from(most.to_truncated()?).ok()?;
    let random = machine.own_random.as_mut().unwrap_or(&mut machine.runtime.random);
    Value::whole(random.up_to(most).into())
}

/// A negative seed returns to the attempt's stream, which a learner cannot predict.
fn seed(machine: &mut Machine<'_, '_>, seed: &Value) -> Option<Value> {
    machine.own_random = u32::try_from(seed.to_truncated()?).ok().map(Random::new);
    Some(Value::string(""))
}

fn variable_name(name: &Value) -> Option<String> {
    let is_name = |name: &String| {
        name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    Some(name.to_text()?.into_owned()).filter(is_name)
}

fn get_variable(machine: &Machine<'_, '_>, name: &Value) -> Option<Value> {
    Some(Value::string(machine.context.get(&variable_name(name)?).map_or("", String::as_str)))
}

fn set_variable(machine: &mut Machine<'_, '_>, arguments: &[Value]) -> Answer {
    let Some((name, text)) = variable_name(&arguments[0]).zip(arguments[1].to_text()) else { return Ok(None) };
    let size = 64 + name.len() + text.len();
    machine.context.insert(name, text.into_owned());
    machine.note_stored(size)?;
    Ok(Some(Value::Boolean(true)))
}

fn markup(machine: &Machine<'_, '_>, command: &Value, build: fn(&Runtime<'_>, &str) -> Result<String>) -> Answer {
    Ok(command.to_text().map(|command| build(machine.runtime, &command)).transpose()?.map(Value::string))
}
