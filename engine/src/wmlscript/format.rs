//! `String.format`.

use super::value::Value;
use crate::error::Result;
use crate::limits::Budget;
use crate::text::lists::characters;

/// Past this many decimals, every single-precision float has only zeros.
const EXACT_DECIMALS: usize = 150;

struct Specifier {
    width: usize,
    precision: Option<usize>,
    kind: char,
}

/// `None` is the invalid value.
pub(super) fn format(layout: &Value, value: &Value, budget: &Budget) -> Result<Option<String>> {
    let Some(layout) = layout.to_text().filter(|_| *value != Value::Invalid) else { return Ok(None) };
    let (mut rest, mut out, mut value) = (&*layout, String::new(), Some(value));
    while let Some((before, after)) = rest.split_once('%') {
        out.push_str(before);
        if let Some(after) = after.strip_prefix('%') {
            out.push('%');
            rest = after;
            continue;
        }
        let Some((specifier, after)) = Specifier::parse(after) else { return Ok(None) };
        if let Some(value) = value.take() {
            let zeros = specifier.precision.filter(|_| specifier.kind != 's').unwrap_or(0);
            budget.check_output(specifier.width.max(zeros))?;
            let Some(text) = specifier.apply(value) else { return Ok(None) };
            out.push_str(&text);
        }
        rest = after;
    }
    Ok(Some(out + rest))
}

fn number(text: &str) -> (usize, &str) {
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    (if digits.is_empty() { 0 } else { digits.parse().unwrap_or(usize::MAX) }, rest)
}

impl Specifier {
    fn parse(text: &str) -> Option<(Self, &str)> {
        let (width, rest) = number(text);
        let precision = rest.strip_prefix('.').map(number);
        let rest = precision.map_or(rest, |(_, rest)| rest);
        let kind = rest.chars().next().filter(|kind| matches!(kind, 'd' | 'f' | 's'))?;
        let precision = precision.map(|(precision, _)| precision);
        let is_ignored = kind == 's' && precision.is_some_and(|precision| width > precision);
        Some((Self { width: if is_ignored { 0 } else { width }, precision, kind }, &rest[1..]))
    }

    fn apply(&self, value: &Value) -> Option<String> {
        let text = match self.kind {
            'd' => {
                let integer = value.to_truncated()?;
                let digits = if integer == 0 { String::new() } else { integer.unsigned_abs().to_string() };
                let zeros = "0".repeat(self.precision.unwrap_or(1).saturating_sub(digits.len()));
                [if integer < 0 { "-" } else { "" }, &zeros, &digits].concat()
            }
            'f' => {
                let decimals = self.precision.unwrap_or(6);
                let exact = decimals.min(EXACT_DECIMALS);
                format!("{:.exact$}{}", value.to_float()?, "0".repeat(decimals - exact))
            }
            _ => characters(&value.to_text()?, 0, self.precision.unwrap_or(usize::MAX)).to_owned(),
        };
        Some(" ".repeat(self.width.saturating_sub(text.chars().count())) + &text)
    }
}
