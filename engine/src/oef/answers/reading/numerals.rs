//! Numbers as people write them: digit groups, decimal commas and powers of ten.

use super::Refusal;
use super::characters::is_raised;
use crate::text::pattern::Pattern;

const TAKE_TWO_ARGUMENTS: [&str; 6] = ["max", "min", "pow", "gcd", "lcm", "binomial"];

/// What a comma or a point between digits may mean.
#[derive(Debug, Clone, Copy)]
pub(super) struct Notation {
    /// Whether the exercise's language writes decimals with a comma.
    pub(super) has_decimal_comma: bool,
    /// Whether commas inside brackets part items.
    pub(super) has_lists: bool,
    /// Whether a number cannot be raised to a power here, so that `3.10^8` has one meaning.
    pub(super) has_no_powers: bool,
}

pub(super) fn digit_count(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

fn starts_power(text: &str) -> bool {
    text.starts_with(|c| c == '^' || is_raised(c))
}

fn starts_power_of_ten(text: &str) -> bool {
    text.strip_prefix("10").is_some_and(starts_power)
}

/// Writes each number with a decimal point and no groups, and with `*` before its power of ten.
pub(super) fn standardize(text: &str, notation: Notation) -> Result<String, Refusal> {
    let (mut out, mut rest, mut are_lists) = (String::with_capacity(text.len()), text, Vec::new());
    while let Some(c) = rest.chars().next() {
        let takes_commas = are_lists.last() != Some(&true);
        if !c.is_ascii_digit() {
            rest = &rest[c.len_utf8()..];
            match c {
                '(' | '[' => {
                    are_lists.push(notation.has_lists || TAKE_TWO_ARGUMENTS.iter().any(|name| out.ends_with(name)));
                }
                ')' | ']' => _ = are_lists.pop(),
                _ => {}
            }
            let opens_number = c == ',' && digit_count(rest) > 0 && matches!(&*out, "" | "-");
            out.push(if opens_number { '.' } else { c });
            continue;
        }
        let (written, after) = rest.split_at(numeral_length(rest, takes_commas, !out.ends_with('^')));
        let mantissa = written.strip_suffix(".10").filter(|_| starts_power(after));
        if mantissa.is_some_and(|mantissa| may_be_decimal(mantissa, notation)) {
            return Err(Refusal::quoting("point_before_ten", written));
        }
        out += &numeral(mantissa.unwrap_or(written), notation)?;
        let factor = after.trim_start().trim_start_matches(['x', 'X', '.']).trim_start();
        rest = if mantissa.is_some() {
            out += "*10";
            after
        } else if starts_power_of_ten(factor) {
            out.push('*');
            factor
        } else {
            after
        };
    }
    Ok(out)
}

/// Whether `mantissa.10^n` may be a power of a decimal number, as in compound interest.
fn may_be_decimal(mantissa: &str, notation: Notation) -> bool {
    let is_whole = digit_count(mantissa) == mantissa.len();
    is_whole && !notation.has_no_powers && (!notation.has_decimal_comma || matches!(mantissa, "0" | "1"))
}

/// The length of the digits, marks and groups that `text` starts with.
fn numeral_length(text: &str, takes_commas: bool, takes_groups: bool) -> usize {
    let (mut length, mut is_decimal) = (digit_count(text), false);
    let mut group = length;
    while let Some(&separator) = text.as_bytes().get(length).filter(|byte| byte.is_ascii()) {
        let after = &text[length + 1..];
        let next = digit_count(after);
        let continues = match separator {
            b'.' => true,
            b',' => takes_commas,
            b' ' | b'\'' if !takes_groups || starts_power_of_ten(after) => false,
            b' ' | b'\'' if is_decimal => group == 3 && next <= 4,
            b' ' | b'\'' => group <= 3 && next == 3 && !text.starts_with('0'),
            _ => false,
        };
        if !continues || next == 0 {
            break;
        }
        is_decimal |= matches!(separator, b'.' | b',');
        (length, group) = (length + 1 + next, next);
    }
    length
}

fn are_thousands(groups: &[&str]) -> bool {
    matches!(groups, [first, others @ ..]
        if first.len() <= 3 && !first.starts_with('0') && others.iter().all(|group| group.len() == 3))
}

fn numeral(written: &str, notation: Notation) -> Result<String, Refusal> {
    let bare = written.replace([' ', '\''], "");
    let (marks, groups) = (Vec::from_iter(bare.matches(['.', ','])), Vec::from_iter(bare.split(['.', ','])));
    let (Some((last, earlier)), Some((decimals, whole))) = (marks.split_last(), groups.split_last()) else {
        return Ok(bare);
    };
    let may_part_thousands = *last == "," && !notation.has_decimal_comma && bare == written && are_thousands(&groups);
    match earlier {
        [] if may_part_thousands => Err(Refusal::quoting("thousands_or_decimals", written)),
        [] => Ok(bare.replace(',', ".")),
        _ if earlier.iter().all(|mark| mark == last) && are_thousands(&groups) => Ok(groups.concat()),
        _ if !earlier.contains(last) && are_thousands(whole) => Ok(format!("{}.{decimals}", whole.concat())),
        _ => Err(Refusal::quoting("unclear_number", written)),
    }
}

/// Splits a leading `3*10^8` or `3*10^(-8)` into its mantissa, its exponent and the rest. `10^8` has no mantissa.
pub(super) fn split_power_of_ten(text: &str) -> Option<(&str, i32, &str)> {
    static POWER: Pattern = Pattern::new(r"^(?:([+-]*[0-9.]*)\s*\*\s*)?10\^(?:[({]([^)}]*)[)}]|([+-]?[0-9]+))");
    let ([mantissa, enclosed, bare], rest) = POWER.split(text)?;
    let exponent = if bare.is_empty() { enclosed.trim() } else { bare };
    Some((mantissa, exponent.parse().ok()?, rest))
}
