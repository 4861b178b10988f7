//! Integers, which wrap at 32 bits.

use super::Builtin;
use super::strings::above;
use crate::opus::machine::{Flow, Machine, fault};
use crate::opus::syntax::Expression;
use crate::opus::value::Value;

pub(super) fn find(name: &str) -> Option<Builtin> {
    Some(match name {
        "INC" => (1..=1, |m, a| advance(m.named(&a[0])?, 1)),
        "DEC" => (1..=1, |m, a| advance(m.named(&a[0])?, -1)),
        "ADD" => (2..=2, |m, a| Ok(Value::Int(m.int(&a[0])?.wrapping_add(m.int(&a[1])?)))),
        "SUB" => (2..=2, |m, a| Ok(Value::Int(m.int(&a[0])?.wrapping_sub(m.int(&a[1])?)))),
        "MULT" => (2..=2, |m, a| Ok(Value::Int(m.int(&a[0])?.wrapping_mul(m.int(&a[1])?)))),
        "DIV" => (2..=2, |m, a| Ok(Value::Int(m.int(&a[0])?.wrapping_div(divisor(m, &a[1])?)))),
        "MOD" => (2..=2, |m, a| Ok(Value::Int(m.int(&a[0])?.wrapping_rem(divisor(m, &a[1])?)))),
        "BITAND" => (2..=2, |m, a| Ok(Value::Int(m.int(&a[0])? & m.int(&a[1])?))),
        "BITOR" => (2..=2, |m, a| Ok(Value::Int(m.int(&a[0])? | m.int(&a[1])?))),
        "BITNOT" => (1..=1, |m, a| Ok(Value::Int(!m.int(&a[0])?))),
        "BITLEFT" => (2..=2, |m, a| shift(m, a, u32::unbounded_shl)),
        "BITRIGHT" => (2..=2, |m, a| shift(m, a, u32::unbounded_shr)),
        "RAND" => (0..=0, |m, _| Ok(Value::Int(m.runtime.random.up_to(32_767) as i32))),
        _ => return None,
    })
}

fn advance(variable: &mut Value, by: i32) -> Flow {
    let Value::Int(number) = variable else { return Err(variable.mismatch("an INT variable").into()) };
    *number = number.wrapping_add(by);
    Ok(variable.clone())
}

fn divisor(machine: &mut Machine<'_, '_>, number: &Expression) -> Flow<i32> {
    machine.int(number).and_then(|number| if number == 0 { fault("division by zero") } else { Ok(number) })
}

fn shift(machine: &mut Machine<'_, '_>, arguments: &[Expression], shift: fn(u32, u32) -> u32) -> Flow {
    Ok(Value::Int(shift(machine.int(&arguments[0])? as u32, above(machine, &arguments[1], 0)? as u32) as i32))
}
