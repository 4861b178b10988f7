//! The library scripts that are built in. The module's and the school's own come first.

mod axes;
mod integral;
mod matrices;
mod statistics;

use crate::error::Result;
use crate::math::units::Quantity;
use crate::oef::variables as var;
use crate::text::lists::{first_word, item, items};
use crate::wims::machine::Machine;

/// From a script's parameter to its `$slib_out`.
type Script = fn(&mut Machine<'_>, &str) -> Result<String>;

pub(super) fn built_in(path: &str) -> Option<Script> {
    Some(match path.strip_prefix("slib/")?.split_once('/')? {
        ("oef", "env") => |machine, name| var::environment(machine, first_word(name)),
        ("function", "integrate") => integral::integrate,
        ("text", "sigunits") => significant_digits,
        ("draw", "repere") => axes::draw,
        ("stat", name) => return statistics::named(name),
        ("matrix", name) => return matrices::named(name),
        _ => return None,
    })
}

/// The value of each item of `parameter`, or its default where it is empty.
fn numbers<const N: usize>(machine: &mut Machine<'_>, parameter: &str, mut defaults: [f64; N]) -> Result<[f64; N]> {
    for (value, given) in defaults.iter_mut().zip(items(parameter)).filter(|(_, given)| !given.is_empty()) {
        *value = machine.evaluate(given)?;
    }
    Ok(defaults)
}

fn list(machine: &Machine<'_>, values: impl IntoIterator<Item = f64>) -> String {
    Vec::from_iter(values.into_iter().map(|value| machine.format(value))).join(",")
}

fn ask(machine: &mut Machine<'_>, program: &str, script: &str) -> Result<String> {
    Ok(machine.exec(program, script)?.trim_ascii().to_owned())
}

/// `quantity, digits`, then perhaps a power of ten to write it with, then perhaps another unit.
fn significant_digits(machine: &mut Machine<'_>, parameter: &str) -> Result<String> {
    let [quantity, digits, power, unit] = std::array::from_fn(|place| item(parameter, place + 1));
    let wish = format!("{quantity}#{}:{unit}", if digits.is_empty() { "3" } else { digits });
    let shown = Quantity::parse(&wish).map(|quantity| quantity.scientific()).unwrap_or_default();
    Ok(match (shown.parse::<f64>(), power.parse::<i32>()) {
        (Ok(value), Ok(0)) => machine.format(value),
        (Ok(value), Ok(power)) => format!("{}e{power}", machine.format(value / 10_f64.powi(power))),
        _ => shown,
    })
}
