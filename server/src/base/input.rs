//! Checks on what people type, shared by the use cases.

use crate::base::error::{Error, Result};
pub use crate::base::names::{LONGEST_NAME, folded};

/// The name and value pairs of a query or form, in order.
pub type Parameters = Vec<(String, String)>;

/// One line of text, trimmed, which may be empty.
pub fn optional_line<'a>(field: &'static str, text: &'a str, longest: usize) -> Result<&'a str> {
    let text = text.trim();
    if text.chars().count() > longest {
        Err(Error::invalid(field, "error-too-long", longest))
    } else if text.contains(char::is_control) {
        Err(Error::invalid(field, "error-control-character", ""))
    } else {
        Ok(text)
    }
}

/// A name or title, trimmed.
pub fn name<'a>(field: &'static str, text: &'a str) -> Result<&'a str> {
    match optional_line(field, text, LONGEST_NAME)? {
        "" => Err(Error::invalid(field, "error-required", "")),
        name => Ok(name),
    }
}

pub fn number(field: &'static str, value: f64, largest: f64) -> Result<f64> {
    if (0.0..=largest).contains(&value) { Ok(value) } else { Err(Error::invalid(field, "error-number-range", largest)) }
}

pub fn from_one(field: &'static str, value: f64, largest: f64) -> Result<f64> {
    if (1.0..=largest).contains(&value) { Ok(value) } else { Err(Error::invalid(field, "error-from-one", largest)) }
}

/// What is not a number is in no range, and so is refused with the range that was wanted.
pub fn parse_number(text: &str) -> f64 {
    text.trim().replace(',', ".").parse().unwrap_or(f64::NAN)
}

pub fn parse_query(query: &[u8]) -> Result<Parameters> {
    // Names are trimmed because WIMS writes its links as `?a=1&+b=2`.
    let pairs = form_urlencoded::parse(query).map(|(name, value)| (name.trim().to_owned(), value.into_owned()));
    let parameters: Parameters = pairs.collect();
    // PostgreSQL's text cannot hold one.
    if parameters.iter().any(|(name, value)| name.contains('\0') || value.contains('\0')) {
        return Err(Error::invalid("", "error-request", "NUL"));
    }
    Ok(parameters)
}

pub fn encode_query<N: AsRef<str>, V: AsRef<str>>(parameters: &[(N, V)]) -> String {
    form_urlencoded::Serializer::new(String::new()).extend_pairs(parameters).finish()
}

/// The last value sent under `name`, or nothing.
pub fn parameter<'a>(parameters: &'a [(String, String)], name: &str) -> &'a str {
    parameters.iter().rev().find(|(sent, _)| sent == name).map_or("", |(_, value)| value)
}
