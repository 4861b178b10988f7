//! Cutting sets, vectors and matrices into their members.

use super::Refusal;
use super::numerals::{Notation, digit_count};
use super::vocabulary::is_name_character;
use crate::text::brackets::{declose, split_group};

const CONJUNCTIONS: [&str; 4] = ["or", "and", "ou", "et"];

/// Cuts a text at the characters outside brackets that `is_cut` accepts, given their place. Empty pieces are dropped.
fn split_outside(text: &str, is_cut: impl Fn(usize, char) -> bool) -> Vec<&str> {
    let (mut pieces, mut depth, mut start) = (Vec::new(), 0, 0);
    for (at, c) in text.char_indices() {
        depth += i32::from(matches!(c, '(' | '[' | '{')) - i32::from(matches!(c, ')' | ']' | '}'));
        if depth == 0 && is_cut(at, c) {
            pieces.push(text[start..at].trim());
            start = at + c.len_utf8();
        }
    }
    pieces.push(text[start..].trim());
    pieces.retain(|piece| !piece.is_empty());
    pieces
}

fn split_at_any<'t>(text: &'t str, separators: &[char]) -> Vec<&'t str> {
    split_outside(text, |_, c| separators.contains(&c))
}

/// Cuts a text at the commas that cannot be decimal.
fn split_at_list_commas(text: &str) -> Vec<&str> {
    let is_between_digits = |at| text[..at].ends_with(|c: char| c.is_ascii_digit()) && digit_count(&text[at + 1..]) > 0;
    split_outside(text, |at, c| c == ',' && !is_between_digits(at))
}

fn comma_count(text: &str) -> usize {
    split_at_any(text, &[',']).len().saturating_sub(1)
}

/// The members that spaces part, unless the spaces belong to a formula or to a number such as `12 000`.
fn split_at_spaces(text: &str) -> Option<Vec<&str>> {
    let words = split_at_any(text, &[' ', '\t', '\n']);
    let is_unfinished = |word: &&str| {
        word.ends_with(['+', '-', '*', '/', '^', '=', ',', '×', '±'])
            || word.starts_with(['*', '/', '^', '=', ',', '×'])
            || word.starts_with('0') && digit_count(word) == 3
    };
    (words.len() > 1 && !words.iter().any(is_unfinished)).then_some(words)
}

/// The members of a list. `are_formulas` tells that a space between them may be a product.
pub(super) fn members(list: &str, notation: Notation, are_formulas: bool) -> Result<Vec<&str>, Refusal> {
    let by_semicolons = split_at_any(list, &[';']);
    let by_commas = split_at_any(list, &[',']);
    if by_semicolons.first().is_some_and(|first| first.len() < list.trim().len()) {
        let members = Vec::from_iter(by_semicolons.into_iter().flat_map(split_at_list_commas));
        let has_list = |member: &&str| comma_count(member) > 0 && member.contains('.');
        return if members.iter().any(has_list) { Err(Refusal::new("list_commas")) } else { Ok(members) };
    }
    let pieces = split_at_list_commas(list);
    let is_numeral = |word: &&str| word.chars().all(|c| c.is_ascii_digit() || "+-.,/".contains(c));
    if let Some(words) = split_at_spaces(list).filter(|_| pieces.len() == 1) {
        let may_be_formula =
            !words.iter().all(is_numeral) && !words[1..].iter().all(|word| word.starts_with(['+', '-']));
        if words.iter().all(|word| comma_count(word) <= 1) && !(are_formulas && may_be_formula) {
            return Ok(words);
        }
    }
    let may_be_decimals = pieces.len() < by_commas.len()
        && !list.contains('.')
        && pieces.iter().all(|piece| comma_count(piece) <= 1)
        && list.contains(", ")
        && (notation.has_decimal_comma || by_commas.len() == 2 * pieces.len());
    let has_padded_member = by_commas.iter().skip(1).any(|member| member.starts_with('0') && digit_count(member) > 1);
    if may_be_decimals || has_padded_member && pieces.len() < by_commas.len() {
        return Err(Refusal::new("list_commas"));
    }
    Ok(by_commas)
}

/// What follows `x =`, `x_1 =` or `f(x) =`.
pub(super) fn after_label(text: &str) -> Option<&str> {
    let (label, value) = text.split_once(['=', '∈', '≈'])?;
    let label = label.trim();
    let name = label.split_once('(').filter(|(_, inside)| inside.ends_with(')')).map_or(label, |(name, _)| name);
    let is_name = name.chars().count() <= 5
        && name.chars().all(|c| is_name_character(c) || c.is_alphanumeric() || "{}".contains(c))
        && !name.starts_with(|c: char| c.is_ascii_digit());
    (is_name && !value.contains('=')).then_some(value.trim())
}

/// The members of a set of values, which may be typed as solutions: `x = -1 or x = 2`, `S = {±2}`.
pub(super) fn solutions(
    text: &str,
    notation: Notation,
    has_labels: bool,
    are_formulas: bool,
) -> Result<Vec<String>, Refusal> {
    let unlabelled = |text| after_label(text).filter(|_| has_labels).unwrap_or(text);
    let list = if unlabelled(text).starts_with('{') { unlabelled(text) } else { text };
    let list = declose(list).replace("+/-", "±");
    let list = list.strip_prefix("+-").map_or(list.clone(), |rest| format!("±{rest}"));
    let is_conjunction = |word: &str| CONJUNCTIONS.contains(&&*word.to_lowercase());
    let has_conjunction = list.split(' ').count() > 2 && list.split(' ').any(is_conjunction);
    let words =
        Vec::from_iter(list.split(' ').map(|word| if has_conjunction && is_conjunction(word) { ";" } else { word }));
    let list = words.join(" ");
    // `1,2 et 3` and `x=1,5` may hold a decimal number or two integers.
    let pieces = split_at_any(&list, &[';']);
    let is_doubtful = match pieces[..] {
        [only] => notation.has_decimal_comma && after_label(only).is_some() && comma_count(only) == 1,
        [first, last] => has_conjunction && !first.contains('=') && comma_count(last) == 0,
        _ => false,
    };
    if is_doubtful && split_at_list_commas(pieces[0]).len() <= comma_count(pieces[0]) {
        return Err(Refusal::new("list_commas"));
    }
    let mut values = Vec::new();
    for member in members(&list, notation, are_formulas)?.into_iter().filter(|member| !matches!(*member, "∅" | "Ø"))
    {
        let member = after_label(member).filter(|_| has_labels).unwrap_or(member);
        values.push(member.trim_start_matches('±').trim().replace('±', "+").replace('∓', "-"));
        values.extend(member.contains(['±', '∓']).then(|| member.replace('±', "-").replace('∓', "+")));
    }
    Ok(values)
}

/// Whether a set of texts is made of numbers, rather than of words that may themselves be "or" and "and".
pub(super) fn holds_no_words(text: &str) -> bool {
    let mut words = text.split(|c: char| !c.is_alphabetic());
    text.contains(|c: char| c.is_ascii_digit())
        && words.all(|word| word.chars().count() < 2 || CONJUNCTIONS.contains(&word))
}

/// The rows of `1,2;3,4`, of `[[1,2],[3,4]]`, or of a matrix typed with one row a line.
pub(super) fn rows(text: &str, notation: Notation) -> Result<Vec<Vec<&str>>, Refusal> {
    let inside = declose(text);
    let by_lines = split_at_any(inside, &['\n']);
    let rows = match nested_rows(inside, notation) {
        Some(rows) => rows,
        None if by_lines.len() > 1 => by_lines,
        None => split_at_any(inside, &[';']),
    };
    rows.into_iter().map(|row| members(declose(row.trim_end_matches([';', ',', ' '])), notation, false)).collect()
}

/// The rows of a matrix if each has brackets of its own. Parentheses around one value are only parentheses.
fn nested_rows(mut text: &str, notation: Notation) -> Option<Vec<&str>> {
    let mut rows = Vec::new();
    while !text.is_empty() {
        let (row, rest) = split_group(text)?;
        if !text.starts_with('[') && members(row, notation, true).is_ok_and(|members| members.len() < 2) {
            return None;
        }
        rows.push(row.trim());
        text = rest.trim_start_matches([',', ';', ' ', '\n']);
    }
    Some(rows)
}
