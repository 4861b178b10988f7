//! The functions of `bc -l`, by their series.

use bigdecimal::{BigDecimal, One, Signed, ToPrimitive, Zero};

use super::Stop;
use super::arithmetic::{MOST_DIGITS, Outcome, length, quotient, too_long};
use crate::error::Error;
use crate::limits::Budget;

/// Extra decimals, which absorb what the terms of a series lose.
const GUARD: i64 = 20;

/// Takes the argument and the decimals that are wanted.
type Function = fn(&BigDecimal, i64, &mut Budget) -> Outcome;

pub(super) fn named(name: &str) -> Outcome<Function> {
    Ok(match name {
        "length" => |x, _, _| Ok(length(x).into()),
        "scale" => |x, _, _| Ok(x.fractional_digit_count().into()),
        "sqrt" => |x, scale, _| match x.is_negative() {
            true => Err(Stop::Complaint("square root of a negative number")),
            false if x.is_one() => Ok(1.into()),
            false => Ok(root(x, scale.max(x.fractional_digit_count()))),
        },
        "s" => |x, scale, budget| wave(x, 1, scale, budget),
        "c" => |x, scale, budget| wave(x, 0, scale, budget),
        "a" => |x, scale, budget| Ok(arctangent(x, scale + GUARD, budget)?.with_scale(scale)),
        "e" => exponential,
        "l" => logarithm,
        _ => {
            let known = "sqrt, s, c, a, e, l, length and scale";
            return Err(Error::script(format!("the calculator has no function `{name}`: it has {known}")).into());
        }
    })
}

fn root(x: &BigDecimal, scale: i64) -> BigDecimal {
    BigDecimal::new(x.with_scale(2 * scale).into_bigint_and_scale().0.sqrt(), scale)
}

/// Sums terms of which the nth is the one before it, times `factor`, times the fraction `ratio(n)`.
fn series(
    first: BigDecimal,
    factor: &BigDecimal,
    ratio: impl Fn(i64) -> (i64, i64),
    scale: i64,
    budget: &mut Budget,
) -> Outcome {
    let (mut sum, mut term, mut count) = (BigDecimal::zero(), first, 0);
    while !term.is_zero() {
        budget.check_time()?;
        sum += &term;
        count += 1;
        let (above, below) = ratio(count);
        term = quotient(&(term * factor * above), &below.into(), scale);
    }
    Ok(sum)
}

/// The series that starts at `x^first_power`: the cosine for 0, and the sine for 1.
fn wave(x: &BigDecimal, first_power: i64, scale: i64, budget: &mut Budget) -> Outcome {
    let working = scale + GUARD + length(x);
    let turn = arctangent(&1.into(), working, budget)? * 8;
    let angle = x - quotient(x, &turn, 0) * turn;
    let first = if first_power == 0 { 1.into() } else { angle.clone() };
    let ratio = |n| (-1, (2 * n + first_power) * (2 * n + first_power - 1));
    Ok(series(first, &angle.square(), ratio, working, budget)?.with_scale(scale))
}

fn arctangent(x: &BigDecimal, scale: i64, budget: &mut Budget) -> Outcome {
    // Halving the angle three times brings the tangent below 0.2.
    let half = |x: BigDecimal, _| quotient(&x, &(root(&(x.square() + 1), scale) + 1), scale);
    let small = (0..3).fold(x.clone(), half);
    Ok(series(small.clone(), &small.square(), |n| (1 - 2 * n, 2 * n + 1), scale, budget)? * 8)
}

fn exponential(x: &BigDecimal, scale: i64, budget: &mut Budget) -> Outcome {
    let size = x.abs().to_i64().filter(|size| *size <= 2 * MOST_DIGITS).ok_or_else(too_long)?;
    let grown = series(1.into(), &x.abs(), |n| (1, n), scale + GUARD + size / 2, budget)?;
    Ok(if x.is_negative() { quotient(&1.into(), &grown, scale) } else { grown.with_scale(scale) })
}

fn logarithm(x: &BigDecimal, scale: i64, budget: &mut Budget) -> Outcome {
    if !x.is_positive() {
        return Err(Stop::Complaint("logarithm of a number that is not positive"));
    }
    let working = scale + GUARD + x.fractional_digit_count();
    // Each square root halves the logarithm, and the series is quick near 1.
    let (mut near_one, mut multiple) = (x.clone(), 2_u64);
    while (&near_one - BigDecimal::one()).abs() * 4 > 1 {
        (near_one, multiple) = (root(&near_one, working), multiple * 2);
    }
    let small = quotient(&(&near_one - BigDecimal::one()), &(&near_one + BigDecimal::one()), working);
    let sum = series(small.clone(), &small.square(), |n| (2 * n - 1, 2 * n + 1), working, budget)?;
    Ok((sum * multiple).with_scale(scale))
}
