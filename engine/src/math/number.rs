//! Numbers as text, the way C reads and prints them.

use std::fmt::Write;

/// C's conversion to `int` on x86: truncation, and the lowest value for what does not fit.
pub(crate) fn to_int(value: f64) -> i32 {
    if value.abs() < 2_147_483_648.0 { value as i32 } else { i32::MIN }
}

/// C's `atoi`: the integer that the text starts with, or 0.
#[inline]
pub(crate) fn leading_int(text: &str) -> i32 {
    let text = text.trim_ascii_start();
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    let digits = digits.bytes().take_while(u8::is_ascii_digit);
    let size = digits.fold(0_i64, |sum, digit| sum.saturating_mul(10).saturating_add(i64::from(digit - b'0')));
    (if text.starts_with('-') { -size } else { size }) as i32
}

/// C's `strtod` on an unsigned number: its value and its length, which is 0 if there is none.
#[inline]
pub(crate) fn leading_number(text: &[u8]) -> (f64, usize) {
    short_decimal(text).unwrap_or_else(|| any_number(text))
}

/// The powers of ten that a float holds exactly.
const POWERS_OF_TEN: [f64; 23] = {
    let (mut powers, mut place) = ([1.0; 23], 1);
    while place < powers.len() {
        powers[place] = powers[place - 1] * 10.0;
        place += 1;
    }
    powers
};

/// A number of up to 15 digits with no exponent. The quotient of two exact floats is correctly rounded.
#[inline]
fn short_decimal(text: &[u8]) -> Option<(f64, usize)> {
    let (mut digits, mut point, mut length) = (0_i64, None, 0);
    for &byte in text {
        match byte {
            _ if length > 15 => return None,
            b'0'..=b'9' if length < 15 => digits = digits * 10 + i64::from(byte - b'0'),
            b'.' if point.is_none() && length > 0 => point = Some(length),
            b'0'..=b'9' | b'e' | b'E' | b'x' | b'X' | b'.' => return None,
            _ => break,
        }
        length += 1;
    }
    let value = point.map_or(digits as f64, |point| digits as f64 / POWERS_OF_TEN[length - point - 1]);
    Some((value, length))
}

/// The value of a text that is one number, with or without a minus sign.
#[inline]
pub(crate) fn plain_number(text: &str) -> Option<f64> {
    let (sign, digits) = text.as_bytes().strip_prefix(b"-").map_or((1.0, text.as_bytes()), |digits| (-1.0, digits));
    let (value, length) = leading_number(digits);
    (length > 0 && length == digits.len()).then_some(sign * value)
}

fn any_number(text: &[u8]) -> (f64, usize) {
    let run = |from: usize, is_digit: fn(&u8) -> bool| from + text[from..].iter().take_while(|b| is_digit(b)).count();
    if text.len() > 2 && text[..2].eq_ignore_ascii_case(b"0x") && text[2].is_ascii_hexdigit() {
        let end = run(2, u8::is_ascii_hexdigit);
        let digits = text[2..end].iter().filter_map(|&digit| char::from(digit).to_digit(16));
        return (digits.fold(0.0, |sum, digit| sum * 16.0 + f64::from(digit)), end);
    }
    let whole = run(0, u8::is_ascii_digit);
    let mut end = if text.get(whole) == Some(&b'.') { run(whole + 1, u8::is_ascii_digit) } else { whole };
    if whole == 0 && end <= 1 {
        return (0.0, 0);
    }
    if matches!(text.get(end), Some(b'e' | b'E')) {
        let digits = end + 1 + usize::from(matches!(text.get(end + 1), Some(b'+' | b'-')));
        if text.get(digits).is_some_and(u8::is_ascii_digit) {
            end = run(digits, u8::is_ascii_digit);
        }
    }
    let parsed = std::str::from_utf8(&text[..end]).ok().and_then(|number| number.parse().ok());
    (parsed.unwrap_or(f64::NAN), end)
}

#[inline]
pub(crate) fn push_int(out: &mut String, value: impl Into<i64>) {
    let value = value.into();
    let mut push = |digits: i64| out.push(char::from(b'0' + (digits % 10) as u8));
    match value {
        0..10 => push(value),
        10..100 => [value / 10, value].into_iter().for_each(push),
        100..1000 => [value / 100, value / 10, value].into_iter().for_each(push),
        _ => out.push_str(itoa::Buffer::new().format(value)),
    }
}

/// Appends a number as WIMS prints it: small integers in full, the rest with `precision` digits.
#[inline]
pub(crate) fn push_number(out: &mut String, value: f64, precision: usize) {
    if value.abs() < 1e6 && f64::from(value as i32) == value {
        push_int(out, value as i32);
    } else if value.is_nan() {
        out.push_str("NaN");
    } else if value.is_infinite() {
        out.push_str(if value > 0.0 { "Inf" } else { "-Inf" });
    } else {
        push_general(out, value, precision);
    }
}

pub(crate) fn format_number(value: f64, precision: usize) -> String {
    let mut out = String::new();
    push_number(&mut out, value, precision);
    out
}

/// Appends a finite number as C's `%.{precision}g` does.
pub(crate) fn push_general(out: &mut String, value: f64, precision: usize) {
    let precision = precision.max(1);
    if value.is_sign_negative() {
        out.push('-');
    }
    let (mut quick, slow) = (itoa::Buffer::new(), &mut String::new());
    let (digits, exponent) = match scaled_digits(value.abs(), precision) {
        Some((digits, exponent)) => (quick.format(digits), exponent),
        None => significant_digits(value.abs(), precision, slow),
    };
    let digits = digits.trim_end_matches('0');
    let zeros = |out: &mut String, count: usize| out.extend(std::iter::repeat_n('0', count));
    if digits.is_empty() {
        out.push('0');
    } else if exponent < -4 || exponent >= precision as i32 {
        let (first, rest) = digits.split_at(1);
        let point = if rest.is_empty() { "" } else { "." };
        let _ = write!(out, "{first}{point}{rest}e{exponent:+03}");
    } else if exponent < 0 {
        out.push_str("0.");
        zeros(out, (-exponent - 1) as usize);
        out.push_str(digits);
    } else if let Some((whole, fraction)) = digits.split_at_checked(exponent as usize + 1) {
        out.push_str(whole);
        if !fraction.is_empty() {
            out.push('.');
            out.push_str(fraction);
        }
    } else {
        out.push_str(digits);
        zeros(out, exponent as usize + 1 - digits.len());
    }
}

/// The first `count` digits of `size`, correctly rounded, and the power of ten of the first.
fn significant_digits(size: f64, count: usize, digits: &mut String) -> (&str, i32) {
    let _ = write!(digits, "{size:.*e}", count - 1);
    let mark = digits.find('e').unwrap_or(digits.len());
    let exponent = digits.get(mark + 1..).map_or(0, leading_int);
    digits.truncate(mark);
    digits.retain(|digit| digit != '.');
    (digits, exponent)
}

/// The same by one multiplication, unless its rounding error could change a digit.
fn scaled_digits(size: f64, count: usize) -> Option<(i64, i32)> {
    let past = *POWERS_OF_TEN[..13].get(count)?;
    let scale = |exponent: i32| {
        let shift = count as i32 - 1 - exponent;
        let power = POWERS_OF_TEN.get(shift.unsigned_abs() as usize)?;
        Some(if shift < 0 { size / power } else { size * power })
    };
    // 1233/4096 is about log10(2), so this is the exponent or one less.
    let guess = (((size.to_bits() >> 52) as i32 - 1023) * 1233) >> 12;
    let exponent = guess + i32::from(scale(guess)? >= past);
    let scaled = scale(exponent)?;
    let digits = (scaled + 0.5) as i64;
    let is_sure = (scaled - digits as f64).abs() < 0.499 && (past / 10.0..past - 1.0).contains(&scaled);
    is_sure.then_some((digits, exponent))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_print_as_in_c() {
        let cases = [
            (1e8, 8, "1e+08"),
            (12_345_678.0, 8, "12345678"),
            (1e7, 8, "10000000"),
            (0.000_123_456_789, 4, "0.0001235"),
            (-0.000_012_5, 8, "-1.25e-05"),
            (99.999, 3, "100"),
            (0.125, 2, "0.12"),
            (-0.0, 8, "0"),
            (1e100, 8, "1e+100"),
        ];
        for (value, precision, printed) in cases {
            assert_eq!(format_number(value, precision), printed);
        }
    }

    #[test]
    fn a_number_ends_where_c_ends_it() {
        assert_eq!(leading_number(b"1.5e3x"), (1500.0, 5));
        assert_eq!(leading_number(b"2e+"), (2.0, 1));
        assert_eq!(leading_number(b"0x1F"), (31.0, 4));
        assert_eq!(leading_number(b"5."), (5.0, 2));
        assert_eq!(leading_number(b"."), (0.0, 0));
    }
}
