//! `slib/function/integrate`: exact by Maxima, or approximate by PARI/GP.

use super::ask;
use crate::error::Result;
use crate::math::scan::names;
use crate::text::lists::{item, words};
use crate::wims::machine::Machine;

/// `function, variable`, then `from, to` for a definite integral, then perhaps `numeric`.
pub(super) fn integrate(machine: &mut Machine<'_>, parameter: &str) -> Result<String> {
    let [function, variable, from, to, options] = std::array::from_fn(|place| item(parameter, place + 1));
    let integrand =
        Integrand { function: machine.rawmath(function), variable: if variable.is_empty() { "x" } else { variable } };
    if from.is_empty() || to.is_empty() {
        return integrand.antiderivative(machine);
    }
    let bounds = [from, to];
    let wants_exact = words(options).all(|option| option != "numeric");
    let exact = if wants_exact { integrand.exact(machine, bounds)? } else { String::new() };
    if is_real_closed_form(&exact) || !are_numbers(machine, bounds) {
        return Ok(exact);
    }
    integrand.approximate(machine, bounds)
}

struct Integrand<'p> {
    function: String,
    variable: &'p str,
}

impl Integrand<'_> {
    fn antiderivative(&self, machine: &mut Machine<'_>) -> Result<String> {
        ask(machine, "maxima", &format!("integrate({},{})", self.function, self.variable))
    }

    fn exact(&self, machine: &mut Machine<'_>, [from, to]: [&str; 2]) -> Result<String> {
        ask(machine, "maxima", &format!("integrate({},{},{from},{to})", self.function, self.variable))
    }

    fn approximate(&self, machine: &mut Machine<'_>, [from, to]: [&str; 2]) -> Result<String> {
        ask(machine, "pari", &format!("intnum({}={from},{to},{})", self.variable, self.function))
    }
}

/// Maxima gives nothing when it fails or has a question, hands back an integral that it cannot do,
/// and writes some real values with `i`, which an exercise cannot evaluate.
fn is_real_closed_form(value: &str) -> bool {
    !value.is_empty() && !names(value, true).iter().any(|name| matches!(*name, "integrate" | "i"))
}

fn are_numbers(machine: &mut Machine<'_>, bounds: [&str; 2]) -> bool {
    bounds.into_iter().all(|bound| machine.evaluate(bound).is_ok_and(f64::is_finite))
}
