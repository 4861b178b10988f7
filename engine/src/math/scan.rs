//! Finding names and numbers in a formula.

use crate::text::lists::head_and_rest;

/// The name or number that `text` starts with, and the rest.
///
/// A name may hold digits, points and primes; a number may have an exponent, even after spaces.
pub(crate) fn split_token(text: &str) -> (&str, &str) {
    fn after_digits(text: &str) -> &str {
        text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.')
    }
    let rest = if text.starts_with(|c: char| c.is_ascii_alphabetic()) {
        text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '.' || c == '\'')
    } else {
        let rest = after_digits(text);
        let exponent = rest.trim_ascii_start().strip_prefix(['e', 'E']).map(str::trim_ascii_start);
        let digits = exponent.map(|exponent| exponent.strip_prefix(['+', '-']).unwrap_or(exponent));
        match digits {
            Some(digits) if rest.len() < text.len() && starts_with_digit(digits) => after_digits(digits),
            _ => rest,
        }
    };
    text.split_at(text.len() - rest.len())
}

pub(crate) fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

pub(crate) fn starts_with_letter(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
}

pub(crate) fn starts_with_alphanumeric(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphanumeric())
}

/// The first character, and the rest.
pub(crate) fn split_char(text: &str) -> (&str, &str) {
    text.split_at(text.chars().next().map_or(0, char::len_utf8))
}

/// A number's mantissa and its power of ten, without a plus sign or leading zeros.
pub(crate) fn split_scientific(number: &str) -> Option<(&str, String)> {
    let (mantissa, power) = number.split_once(['e', 'E'])?;
    let (sign, digits) = power.strip_prefix('-').map_or(("", power), |digits| ("-", digits));
    let digits = digits.trim_start_matches(['0', '+']);
    Some((mantissa, format!("{sign}{}", if digits.is_empty() { "0" } else { digits })))
}

/// The distinct names of a formula in order, functions too unless told otherwise.
pub(crate) fn names(formula: &str, with_functions: bool) -> Vec<&str> {
    let mut seen = hashbrown::HashSet::new();
    let mut found = Vec::new();
    let mut rest = formula;
    while let Some(at) = rest.find(|c: char| c.is_ascii_alphabetic()) {
        let follows_digit = rest[..at].ends_with(|c: char| c.is_ascii_digit());
        let (name, after) = split_token(&rest[at..]);
        let is_function = after.trim_ascii_start().starts_with('(');
        if !follows_digit && (with_functions || !is_function) && seen.insert(name) {
            found.push(name);
        }
        rest = after;
    }
    found
}

/// `!varlist`.
pub(crate) fn list_names(argument: &str) -> String {
    match head_and_rest(argument) {
        ("nofn", formula) => names(formula, false).join(","),
        _ => names(argument, true).join(","),
    }
}
