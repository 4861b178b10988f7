//! The forms of a polynomial that `litexp` can ask for.

use super::algebra::{ask, is_zero};
use super::{Kind, Question};
use crate::error::Result;
use crate::math::scan::names;
use crate::text::brackets::declose;
use crate::wims::machine::Machine;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Expanded,
    Factored,
}

pub(super) fn wanted_form(question: &Question) -> Option<Form> {
    let forms = [("polexpand", Form::Expanded), ("polfactor", Form::Factored)];
    forms
        .into_iter()
        .find(|(option, _)| question.kind == Some(Kind::Litexp) && question.has(option))
        .map(|(_, form)| form)
}

/// Cuts a formula at the operators that stand outside parentheses. A leading sign is dropped.
fn split<'f>(formula: &'f str, operators: &[char]) -> Vec<&'f str> {
    let mut depth = 0;
    let is_cut = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0 && operators.contains(&c)
    };
    formula.strip_prefix(['+', '-']).unwrap_or(formula).split(is_cut).collect()
}

/// A base and its whole exponent, which must be 2 or more if it is written.
fn power(factor: &str) -> Option<(&str, u32)> {
    match split(factor, &['^'])[..] {
        [base] => Some((base, 1)),
        [base, exponent] => Some((base, exponent.parse().ok().filter(|exponent| *exponent > 1)?)),
        _ => None,
    }
}

/// Whether each term is a number then powers of distinct variables, and no two terms are alike.
pub(super) fn is_expanded(formula: &str) -> bool {
    let mut seen = Vec::new();
    for term in split(formula, &['+', '-']) {
        let factors = split(term, &['*']);
        let has_coefficient = names(factors[0], true).is_empty() && !factors[0].contains('(');
        let powers = factors[usize::from(has_coefficient)..].iter().map(|factor| power(factor.split('/').next()?));
        let Some(mut powers) = powers.collect::<Option<Vec<_>>>() else { return false };
        powers.sort_unstable();
        let are_variables = powers.iter().all(|(base, _)| names(base, true) == [*base]);
        if !are_variables || powers.windows(2).any(|pair| pair[0].0 == pair[1].0) || seen.contains(&powers) {
            return false;
        }
        seen.push(powers);
    }
    true
}

/// Whether a formula is a product of distinct, expanded, irreducible factors, with one constant
/// at most, or with constants that are distinct primes if `factors_constant`.
pub(super) fn is_factored(machine: &mut Machine<'_>, formula: &str, factors_constant: bool) -> Result<bool> {
    let is_sum = split(formula, &['+', '-']).len() > 1;
    let factors =
        if is_sum { vec![Some((formula, 1))] } else { split(formula, &['*']).into_iter().map(power).collect() };
    let Some(factors) = factors.into_iter().collect::<Option<Vec<_>>>() else { return Ok(false) };
    let bases = Vec::from_iter(factors.iter().map(|(base, _)| declose(base)));
    let (constants, others): (Vec<&str>, Vec<&str>) = bases.iter().partition(|base| names(base, true).is_empty());
    let is_idle = constants.contains(&"1") && bases.len() > 1;
    if is_idle || constants.len() > 1 && !factors_constant || !others.iter().all(|base| is_expanded(base)) {
        return Ok(false);
    }
    let mut tests = Vec::new();
    for (place, base) in bases.iter().enumerate() {
        if !constants.contains(base) {
            tests.push(format!(
                "block([f:factor({base})],if not atom(f) and op(f)=\"-\" then f:-f,atom(f) or op(f)=\"+\")"
            ));
        } else if factors_constant {
            tests.push(format!("primep(abs({base}))"));
        }
        tests.extend(bases[..place].iter().map(|earlier| format!("is(expand(({base})^2-({earlier})^2)#0)")));
    }
    let [failures] = ask(machine, [&format!("length(delete(true,[{}]))", tests.join(","))])?;
    Ok(is_zero(&failures))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_expanded_polynomial_has_no_like_terms_and_no_parenthesis() {
        assert!(["-3*x^2+x-1", "7", "x*y+2*x", "3/2*x+1"].into_iter().all(is_expanded));
        assert!(!["x+x", "2*(x+1)", "x*3", "x*x", "x^1", "2*3*x", "1+x+2"].into_iter().any(is_expanded));
    }
}
