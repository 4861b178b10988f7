//! Numbers. An operand that is not a number names a variable.

use std::cmp::Ordering;

use super::{Builtin, function, nothing, truth};
use crate::error::Result;
use crate::metahtml::machine::{Machine, Values};
use crate::metahtml::variables::parse_number;

type Operation = fn(f64, f64) -> f64;

pub(super) const TAGS: &[Builtin] = &[
    function("add", &[], |m, v| fold(m, v, |a, b| a + b)),
    function("sub", &[], |m, v| fold(m, v, |a, b| a - b)),
    function("mul", &[], |m, v| fold(m, v, |a, b| a * b)),
    function("div", &[], |m, v| fold(m, v, |a, b| a / b)),
    function("mod", &[], |m, v| fold(m, v, |a, b| a % b)),
    function("eq", &[], |m, v| compare(m, v, Ordering::Equal)),
    function("lt", &[], |m, v| compare(m, v, Ordering::Less)),
    function("gt", &[], |m, v| compare(m, v, Ordering::Greater)),
    function("increment", &["by"], |m, v| advance(m, v, |a, b| a + b)),
    function("decrement", &["by"], |m, v| advance(m, v, |a, b| a - b)),
    function("random", &[], |m, v| {
        let most = m.integer(v.at(0)).unwrap_or(i64::MAX).clamp(1, 1 << 31) - 1;
        Ok(m.runtime.random.up_to(most as u32).to_string())
    }),
];

fn apply(left: &str, right: &str, operation: Operation) -> String {
    match operation(parse_number(left).unwrap_or(0.0), parse_number(right).unwrap_or(0.0)) {
        result if !result.is_finite() => "0".to_owned(),
        result if left.contains('.') || right.contains('.') => format!("{result:.2}"),
        // Adding zero turns -0 into 0.
        result => format!("{:.0}", result.trunc() + 0.0),
    }
}

fn fold(machine: &mut Machine<'_, '_>, values: &Values, operation: Operation) -> Result<String> {
    let operands = values.positional.iter().map(|operand| machine.numeral(operand).unwrap_or_else(|| "0".to_owned()));
    Ok(operands.reduce(|left, right| apply(&left, &right, operation)).unwrap_or_else(|| "0".to_owned()))
}

fn compare(machine: &mut Machine<'_, '_>, values: &Values, wanted: Ordering) -> Result<String> {
    let [left, right] = [0, 1].map(|place| machine.number(values.at(place)).unwrap_or(0.0));
    truth(left.partial_cmp(&right) == Some(wanted))
}

fn advance(machine: &mut Machine<'_, '_>, values: &Values, operation: Operation) -> Result<String> {
    let by = machine.numeral(values.keyword("by").unwrap_or("1")).unwrap_or_default();
    let old = Some(machine.get(values.at(0))).filter(|old| parse_number(old).is_some()).unwrap_or_default();
    nothing(machine.set(values.at(0), apply(&old, &by, operation)))
}
