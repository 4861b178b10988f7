//! Cutting a formula into numbers, names and signs.

use super::Refusal;
use super::numerals::digit_count;
use super::vocabulary::{Vocabulary, is_constant_or_greek, is_name_character};
use crate::math::symbols::greek_name;

const SIGNS: [&str; 21] =
    ["<=", ">=", "**", "+", "-", "*", "/", ":", "^", "!", "|", "(", ")", "[", "]", "{", "}", ",", "=", "<", ">"];

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Token {
    Number(String),
    Variable(String),
    Function(String),
    /// A logarithm, with its base.
    Logarithm(String),
    Sign(&'static str),
}

/// A token, and whether a space comes before it.
pub(super) type Spaced = (Token, bool);

/// `has_variables` tells that `2e-1` may mean `2*e-1`, and that the `x` of `2x3` is no multiplication sign.
pub(super) fn split(text: &str, vocabulary: &Vocabulary, has_variables: bool) -> Result<Vec<Spaced>, Refusal> {
    let text = spell_letters(text, vocabulary);
    let (mut tokens, mut rest) = (Vec::<Spaced>::new(), text.trim().trim_end_matches('.'));
    loop {
        let is_spaced = rest.starts_with(char::is_whitespace);
        rest = rest.trim_start();
        let Some(first) = rest.chars().next() else { return Ok(tokens) };
        let last = tokens.last().map(|(token, _)| token);
        let follows_value = matches!(last, Some(Token::Number(_) | Token::Variable(_) | Token::Sign(")" | "}")));
        let is_before_digit = digit_count(rest[first.len_utf8()..].trim_start()) > 0;
        let (token, length) = match first {
            '.' if follows_value => (Token::Sign("*"), 1),
            'x' | 'X' if follows_value && is_before_digit && !has_variables => (Token::Sign("*"), 1),
            '0'..='9' => number(rest, has_variables)?,
            '.' if digit_count(&rest[1..]) > 0 => number(rest, has_variables)?,
            'a'..='z' | 'A'..='Z' => name(rest, vocabulary)?,
            _ => match SIGNS.into_iter().find(|sign| rest.starts_with(sign)) {
                Some("**") => (Token::Sign("^"), 2),
                Some(":") => (Token::Sign("/"), 1),
                Some(sign) => (Token::Sign(sign), sign.len()),
                None => return Err(Refusal::quoting("odd_character", &rest[..first.len_utf8()])),
            },
        };
        tokens.push((token, is_spaced));
        rest = &rest[length..];
    }
}

/// Gives Greek letters and infinity their names, and takes the braces off a plain index.
fn spell_letters(text: &str, vocabulary: &Vocabulary) -> String {
    let (mut out, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        let index = rest.strip_prefix('{').and_then(|inside| inside.split_once('}')).filter(|_| c == '_');
        let infinity = || if vocabulary.mentions("infinity") { "infinity" } else { "inf" };
        if let Some((index, after)) = index.filter(|(index, _)| index.chars().all(is_name_character)) {
            out.extend(["_", index, " "]);
            rest = after;
        } else if let Some(name) = greek_name(c).or_else(|| (c == '∞').then(infinity)) {
            out.extend(out.ends_with(is_name_character).then_some(' '));
            out.push_str(name);
            out.extend(rest.starts_with(char::is_alphanumeric).then_some(' '));
        } else {
            out.push(c);
        }
    }
    out.replace("arc ", "arc").replace("Arc ", "arc").replace('"', "''")
}

fn number(text: &str, has_variables: bool) -> Result<(Token, usize), Refusal> {
    let whole = digit_count(text);
    let decimals = text[whole..].strip_prefix('.').map_or(0, digit_count);
    let (mantissa, rest) = text.split_at(if decimals > 0 { whole + 1 + decimals } else { whole });
    let mantissa = if whole == 0 { format!("0{mantissa}") } else { mantissa.to_owned() };
    let exponent = rest.trim_start().strip_prefix(['e', 'E']).unwrap_or("");
    let exponent = if digit_count(exponent.trim_start()) > 0 { exponent.trim_start() } else { exponent };
    let sign = usize::from(exponent.starts_with(['+', '-']));
    let (power, after) = exponent.split_at(sign + digit_count(&exponent[sign..]));
    if power.len() == sign {
        return Ok((Token::Number(mantissa), text.len() - rest.len()));
    }
    let written = &text[..text.len() - after.len()];
    if has_variables && decimals == 0 && !written.contains('E') && matches!(power, "-1" | "+1" | "-2" | "+2") {
        return Err(Refusal::quoting("exponent_or_e", written));
    }
    Ok((Token::Number(format!("{mantissa}e{power}")), written.len()))
}

fn name(text: &str, vocabulary: &Vocabulary) -> Result<(Token, usize), Refusal> {
    if let Some(base) = text.strip_prefix("log_") {
        let length = digit_count(base).max(base.starts_with(|c: char| c.is_ascii_alphabetic()).into());
        if length > 0 {
            return Ok((Token::Logarithm(base[..length].to_owned()), "log_".len() + length));
        }
    }
    let (word, after) = text.split_at(text.len() - text.trim_start_matches(is_name_character).len());
    let is_called = after.trim_start().starts_with('(');
    let has_digits = word.contains(|c: char| c.is_ascii_digit());
    if is_called && vocabulary.is_other_function(word) {
        return Ok((Token::Function(word.to_owned()), word.len()));
    }
    if let Some(function) = vocabulary.usual_function(word).filter(|_| is_called || !has_digits) {
        return Ok((Token::Function(function), word.len()));
    }
    let spelt = vocabulary.spelling(word);
    if vocabulary.expects(&spelt) {
        return Ok((Token::Variable(spelt), word.len()));
    }
    if let Some(length) = vocabulary.first_factor(word) {
        let first = &word[..length];
        return Ok((
            vocabulary.usual_function(first).map_or(Token::Variable(first.to_owned()), Token::Function),
            length,
        ));
    }
    let is_known = is_constant_or_greek(word);
    match () {
        () if is_called && word.len() > 1 && !is_known => Err(Refusal::quoting("unknown_function", word)),
        () if has_digits && !word.contains('_') && !vocabulary.mentions(word) => {
            Err(Refusal::quoting("digit_after_letter", word))
        }
        () => Ok((Token::Variable(spelt), word.len())),
    }
}
