//! Variables and arrays.

use super::strings::comparable;
use super::{Builtin, function, nothing, special, truth};
use crate::metahtml::machine::{Call, Flow, Machine};
use crate::runtime::usage::Interpreter;

pub(super) const TAGS: &[Builtin] = &[
    special("set-var", |m, call| assign(m, call, true)),
    special("set-var-verbatim", |m, call| assign(m, call, false)),
    special("get-var", |m, call| joined(m, call).and_then(|text| m.rescan(text))),
    special("get-var-eval", |m, call| joined(m, call).and_then(|text| m.rescan(text))),
    special("get-var-once", print_values),
    function("unset-var", &[], |m, v| {
        nothing(v.positional.iter().try_for_each(|name| m.replace(name, None).map(drop)))
    }),
    function("var-exists", &[], |m, v| truth(m.variable(v.at(0)).is_some())),
    function("array-size", &[], |m, v| Ok(m.items(v.at(0)).len().to_string())),
    function("array-append", &[], |m, v| {
        let end = m.items(v.at(1)).len();
        nothing(m.set_item(v.at(1), end, v.at(0).to_owned()))
    }),
    function("array-member", &["caseless"], |m, v| {
        let (caseless, size) = (v.flag("caseless", 2), m.variable(v.at(1)).map_or(0, |array| array.size()));
        m.budget().work(size)?;
        let wanted = comparable(v.at(0), caseless);
        let found = m.items(v.at(1)).iter().position(|item| comparable(item, caseless) == wanted);
        Ok(found.map(|index| index.to_string()).unwrap_or_default())
    }),
];

fn assign(machine: &mut Machine<'_, '_>, call: &Call<'_>, evaluates: bool) -> Flow {
    for argument in &call.tag.arguments {
        let name = machine.evaluate_source(argument.key.as_ref().unwrap_or(&argument.value))?;
        let value = match argument.key {
            None => String::new(),
            Some(_) if evaluates => machine.evaluate_source(&argument.value)?,
            Some(_) => argument.value.text.clone(),
        };
        machine.set(&name, value)?;
    }
    Ok(())
}

fn print_values(machine: &mut Machine<'_, '_>, call: &Call<'_>) -> Flow {
    for argument in &call.tag.arguments {
        let name = machine.evaluate(Some(argument))?;
        let value = machine.get(&name);
        machine.write(&value)?;
    }
    Ok(())
}

fn joined(machine: &mut Machine<'_, '_>, call: &Call<'_>) -> Flow<String> {
    machine.capture(|machine| print_values(machine, call))
}
