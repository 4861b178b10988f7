//! Lists and structures. Each function names a variable, which it reads or changes in place.

use std::sync::Arc;

use super::Builtin;
use crate::error::{Error, Result};
use crate::opus::machine::{Flow, Machine, fault};
use crate::opus::syntax::Expression;
use crate::opus::value::{DEEPEST, Fields, Type, Value, checked_name, join};
use crate::runtime::usage::Interpreter;
use crate::text::inert::plain;

pub(super) fn find(name: &str) -> Option<Builtin> {
    Some(match name {
        "EXPLODE" => (2..=2, |m, a| {
            let (name, text) = (m.name(&a[0])?, m.text(&a[1])?);
            m.set(name, Value::string(text).convert(Type::List)?)
        }),
        "IMPLODE" => (2..=2, |m, a| {
            let (name, spaced) = (m.name(&a[0])?, m.bool(&a[1])?);
            Ok(Value::string(join(m.searched_list(&name)?, if spaced { " " } else { "" })?))
        }),
        "LENGTH" => (1..=1, |m, a| match m.named(&a[0])? {
            Value::List(items) => Ok(Value::count(items.len())),
            Value::Struct(fields) => Ok(Value::count(fields.len())),
            other => Err(other.mismatch("a LIST or a STRUCT").into()),
        }),
        "FIRST" => (1..=1, |m, a| Ok(at(list(m.named(&a[0])?)?, 0)?.clone())),
        "LAST" => (1..=1, |m, a| Ok(last(list(m.named(&a[0])?)?)?.clone())),
        "NTH" => (2..=2, |m, a| {
            let (name, offset) = (m.name(&a[0])?, m.int(&a[1])?);
            Ok(at(list(m.variable(&name)?)?, offset)?.clone())
        }),
        "APPEND" => (2..=2, insert),
        "INSERT" => (3..=3, insert),
        "DELETE" => (2..=2, |m, a| {
            let (name, wanted) = (m.name(&a[0])?, m.int(&a[1])?);
            let items = Arc::make_mut(m.searched_list(&name)?);
            items.remove(offset(wanted, items.len())?);
            Ok(Value::default())
        }),
        "FIND" => (3..=3, |m, a| {
            let (name, text, exact) = (m.name(&a[0])?, m.text(&a[1])?, m.bool(&a[2])?);
            Ok(position(m.searched_list(&name)?, &text, exact)?.map_or(Value::Int(-1), Value::count))
        }),
        "SORT" => (2..=2, sort),

        "GETPROP" => (2..=2, |m, a| {
            let (name, field) = (m.name(&a[0])?, m.text(&a[1])?);
            let fields = m.searched_fields(&name)?;
            Ok(fields[field_place(fields, &field)?].1.clone())
        }),
        "SETPROP" => (3..=3, set_field),
        "APPENDPROP" => (2..=2, set_field),
        "FIRSTPROP" => (1..=1, |m, a| Ok(Value::string(&*at(fields(m.named(&a[0])?)?, 0)?.0))),
        "LASTPROP" => (1..=1, |m, a| Ok(Value::string(&*last(fields(m.named(&a[0])?)?)?.0))),
        "NTHPROP" => (2..=2, |m, a| {
            let (name, offset) = (m.name(&a[0])?, m.int(&a[1])?);
            Ok(Value::string(&*at(fields(m.variable(&name)?)?, offset)?.0))
        }),
        "DELPROP" => (2..=2, |m, a| {
            let (name, which) = (m.name(&a[0])?, m.evaluate(&a[1])?);
            let fields = Arc::make_mut(m.searched_fields(&name)?);
            fields.remove(match which {
                Value::Int(wanted) => offset(wanted, fields.len())?,
                field => field_place(fields, &field.text()?)?,
            });
            Ok(Value::default())
        }),
        _ => return None,
    })
}

pub(super) fn list(value: &mut Value) -> Result<&mut Arc<Vec<Value>>> {
    if let Value::List(items) = value { Ok(items) } else { Err(value.mismatch("a LIST")) }
}

fn fields(value: &mut Value) -> Result<&mut Arc<Fields>> {
    if let Value::Struct(fields) = value { Ok(fields) } else { Err(value.mismatch("a STRUCT")) }
}

impl Machine<'_, '_> {
    /// A variable, for a function that goes through all of it.
    fn searched(&mut self, name: &str) -> Result<&mut Value> {
        let size = self.variable(name)?.size();
        self.budget().work(size)?;
        self.variable(name)
    }

    fn searched_list(&mut self, name: &str) -> Result<&mut Arc<Vec<Value>>> {
        list(self.searched(name)?)
    }

    fn searched_fields(&mut self, name: &str) -> Result<&mut Arc<Fields>> {
        fields(self.searched(name)?)
    }

    /// A value that is to go inside another.
    fn part(&mut self, expression: &Expression) -> Flow {
        let value = self.evaluate(expression)?;
        if value.depth() >= DEEPEST {
            return Err(Error::limit(format!("lists and structures nest more than {DEEPEST} deep")).into());
        }
        Ok(value)
    }
}

fn offset(wanted: i32, count: usize) -> Result<usize> {
    let outside = || Error::script(format!("there is no offset {wanted} among {count}, counted from 0"));
    usize::try_from(wanted).ok().filter(|&offset| offset < count).ok_or_else(outside)
}

fn at<T>(items: &[T], wanted: i32) -> Result<&T> {
    Ok(&items[offset(wanted, items.len())?])
}

fn last<T>(items: &[T]) -> Result<&T> {
    items.last().ok_or_else(|| Error::script("it is empty, so it has no last part"))
}

fn comparable(text: &str, exact: bool) -> String {
    if exact { plain(text).into_owned() } else { plain(text).to_lowercase() }
}

fn position(items: &[Value], text: &str, exact: bool) -> Result<Option<usize>> {
    let wanted = comparable(text, exact);
    for (place, item) in items.iter().enumerate() {
        if comparable(&item.text()?, exact) == wanted {
            return Ok(Some(place));
        }
    }
    Ok(None)
}

fn insert(machine: &mut Machine<'_, '_>, arguments: &[Expression]) -> Flow {
    let (name, mut value) = (machine.name(&arguments[0])?, machine.part(&arguments[1])?);
    let place = arguments.get(2).map(|place| machine.evaluate(place)).transpose()?;
    let items = if place.is_some() { machine.searched_list(&name)? } else { list(machine.variable(&name)?)? };
    if let Some(first) = items.first() {
        value = value.convert(first.kind())?;
    }
    let place = match place {
        None => items.len(),
        Some(Value::Int(wanted)) => offset(wanted, items.len() + 1)?,
        Some(after) => {
            1 + position(items, &after.text()?, true)?.ok_or_else(|| after.mismatch("an element of the list"))?
        }
    };
    let size = value.size();
    Arc::make_mut(items).insert(place, value);
    machine.stored(size)
}

fn sort_by<K: Ord>(items: &mut Vec<Value>, key: impl Fn(&Value) -> Result<K>) -> Flow {
    let mut keyed = items.iter().map(|item| Ok((key(item)?, item.clone()))).collect::<Result<Vec<_>>>()?;
    keyed.sort_by(|left, right| left.0.cmp(&right.0));
    *items = keyed.into_iter().map(|(_, item)| item).collect();
    Ok(Value::default())
}

fn sort(machine: &mut Machine<'_, '_>, arguments: &[Expression]) -> Flow {
    let (name, flag) = (machine.name(&arguments[0])?, machine.text(&arguments[1])?);
    let items = Arc::make_mut(machine.searched_list(&name)?);
    match &*flag {
        "s" | "i" => sort_by(items, |item| Ok(comparable(&item.text()?, flag == "s"))),
        "n" => sort_by(items, Value::int),
        _ => fault(format!("SORT takes the flag s, i or n, not `{}`", plain(&flag))),
    }
}

fn field_place(fields: &Fields, name: &str) -> Result<usize> {
    let missing = || Error::script(format!("the structure has no field `{}`", plain(name)));
    fields.iter().position(|(known, _)| known == name).ok_or_else(missing)
}

/// Without a value, adds an empty field.
fn set_field(machine: &mut Machine<'_, '_>, arguments: &[Expression]) -> Flow {
    let (name, field) = (machine.name(&arguments[0])?, machine.text(&arguments[1])?);
    let value = arguments.get(2).map(|value| machine.part(value)).transpose()?;
    let size = 64 + checked_name(&field)?.len() + value.as_ref().map_or(0, Value::size);
    let fields = Arc::make_mut(machine.searched_fields(&name)?);
    match (field_place(fields, &field), value) {
        (Ok(place), Some(value)) => fields[place].1 = value,
        (Ok(_), None) => return fault(format!("the structure already has a field `{field}`")),
        (Err(_), value) => fields.push((field, value.unwrap_or_default())),
    }
    machine.stored(size)
}
