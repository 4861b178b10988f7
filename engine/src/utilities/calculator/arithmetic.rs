//! The numbers of `bc`. Each has its own count of decimals, and a result is cut, never rounded.

use bigdecimal::{BigDecimal, Pow, ToPrimitive, Zero};

use super::{SYNTAX, Stop};
use crate::error::Error;

pub(super) type Outcome<T = BigDecimal> = Result<T, Stop>;

pub(super) const MOST_DIGITS: i64 = 5000;

pub(super) fn too_long() -> Stop {
    Error::limit(format!("the calculator's numbers have at most {MOST_DIGITS} digits")).into()
}

pub(super) fn bounded(value: BigDecimal) -> Outcome {
    if length(&value) > MOST_DIGITS { Err(too_long()) } else { Ok(value) }
}

pub(super) fn length(value: &BigDecimal) -> i64 {
    (value.digits() as i64).max(value.fractional_digit_count())
}

pub(super) fn parse(text: &str) -> Outcome {
    if text.len() as i64 > MOST_DIGITS {
        return Err(too_long());
    }
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    Ok(BigDecimal::new([whole, fraction].concat().parse().map_err(|_| SYNTAX)?, fraction.len() as i64))
}

/// With no zero before the point.
pub(super) fn print(value: &BigDecimal) -> String {
    match value.abs() {
        size if size.is_zero() => "0".to_owned(),
        size if size < 1 => value.to_plain_string().replacen("0.", ".", 1),
        _ => value.to_plain_string(),
    }
}

/// The divisor must not be zero.
pub(super) fn quotient(dividend: &BigDecimal, divisor: &BigDecimal, scale: i64) -> BigDecimal {
    let (digits, decimals) = divisor.as_bigint_and_scale();
    BigDecimal::new(dividend.with_scale(scale + decimals).into_bigint_and_scale().0 / &*digits, scale)
}

pub(super) fn apply(operator: &str, left: &BigDecimal, right: &BigDecimal, scale: i64) -> Outcome {
    let decimals = [left, right].map(BigDecimal::fractional_digit_count);
    let most = decimals[0].max(decimals[1]);
    let truth = |holds: bool| BigDecimal::from(u8::from(holds));
    Ok(match operator {
        "+" => (left + right).with_scale(most),
        "-" => (left - right).with_scale(most),
        "*" => (left * right).with_scale((decimals[0] + decimals[1]).min(most.max(scale))),
        "/" | "%" if right.is_zero() => return Err(Stop::Complaint("division by zero")),
        "/" => quotient(left, right, scale),
        "%" => (left - quotient(left, right, scale) * right).with_scale(decimals[0].max(scale + decimals[1])),
        "^" => power(left, right.to_i32().ok_or_else(too_long)?, scale)?,
        "==" => truth(left == right),
        "!=" => truth(left != right),
        "<=" => truth(left <= right),
        ">=" => truth(left >= right),
        "<" => truth(left < right),
        _ => truth(left > right),
    })
}

fn power(base: &BigDecimal, exponent: i32, scale: i64) -> Outcome {
    let ((digits, decimals), count) = (base.as_bigint_and_scale(), exponent.unsigned_abs());
    // The exact power is cut afterwards, so it may be longer than a result.
    if length(base) * i64::from(count) > 20 * MOST_DIGITS {
        return Err(too_long());
    }
    let exact = BigDecimal::new(Pow::pow(&*digits, count), decimals * i64::from(count));
    if exponent < 0 {
        return apply("/", &1.into(), &exact, scale);
    }
    Ok(exact.with_scale(exact.fractional_digit_count().min(scale.max(decimals))))
}
