//! WIMS's dialect of PARI/GP.

use std::fmt::Write;
use std::sync::LazyLock;

use super::{after_prompts, disable_name, plain_ascii, unwrap};

/// With fewer digits than this, a small real may well be meant.
const LEAST_PRECISION_TO_ROUND: u32 = 9;

/// Each GP function, and the other names that scripts know it by.
const ALIASES: &[(&str, &[&str])] = &[
    ("Euler", &["euler"]),
    ("Pi", &["pi", "PI"]),
    ("acos", &["arccos"]),
    ("acosh", &["argch", "Argch"]),
    ("asin", &["arcsin"]),
    ("asinh", &["argsh", "Argsh"]),
    ("atan", &["arctan", "arctg"]),
    ("atanh", &["argth", "Argth"]),
    ("cosh", &["ch"]),
    ("cotan", &["cot", "ctg"]),
    ("log", &["ln"]),
    ("random", &["RANDOM", "parirandom"]),
    ("round", &["rint"]),
    ("sign", &["sgn"]),
    ("sinh", &["sh"]),
    ("solve", &["SOLVE", "parisolve"]),
    ("tan", &["tg"]),
    ("tanh", &["th"]),
];

/// The names that a script may redefine, so each session defines them anew.
const DEFINITIONS: &[(&str, &str)] = &[
    ("i", "=I"),
    ("e", "=exp(1)"),
    ("E", "=exp(1)"),
    ("sec", "(x)=1/cos(x)"),
    ("csc", "(x)=1/sin(x)"),
    ("lg", "(x)=log(x)/log(10)"),
    ("log10", "(x)=log(x)/log(10)"),
    // Base 10 is what WIMS computes, and exercises were written against its results.
    ("log2", "(x)=log(x)/log(10)"),
];

pub(super) static PRELUDE: LazyLock<String> = LazyLock::new(|| {
    let aliases = ALIASES.iter().flat_map(|(name, aliases)| aliases.iter().map(move |alias| (alias, name)));
    aliases
        .fold("default(output,0)\n".to_owned(), |prelude, (alias, name)| prelude + &format!("alias({alias},{name})\n"))
});

pub(super) fn setup(seed: u32, precision: u32, series_length: u32, may_use: impl Fn(&str) -> bool) -> String {
    let mut setup =
        format!("setrand({seed});default(realprecision,{precision});default(seriesprecision,{series_length});\n");
    for (name, definition) in DEFINITIONS.iter().filter(|(name, _)| may_use(name)) {
        let _ = writeln!(setup, "{name}{definition};");
    }
    setup
}

pub(super) fn rewrite(script: &str) -> String {
    let mut script = plain_ascii(script);
    for part in ["plot", "write", "help"] {
        disable_name(&mut script, part, |_, _| true);
    }
    script
}

/// One line for each input of the transcript.
pub(super) fn results(transcript: &str, precision: u32) -> String {
    let mut results = String::with_capacity(transcript.len());
    for answer in after_prompts(transcript, "? ") {
        let answer = answer.join(" ");
        let value = unwrap(unwrap(unwrap(answer.trim(), "Mat(", ')'), "Vecsmall(", ')'), "[", ']');
        push_tidied(&mut results, value, precision);
        results.push('\n');
    }
    results
}

/// Copies `value`, less the trailing zeros of its reals, and with `0.0` for those that are only rounding errors.
fn push_tidied(out: &mut String, mut value: &str, precision: u32) {
    while let Some(start) = value.find(|c: char| c.is_ascii_digit()) {
        out.push_str(&value[..start]);
        let (mantissa, rest) = split_while(&value[start..], |c| c.is_ascii_digit() || c == '.');
        let (kept, rest) = match negative_exponent(rest) {
            Some((exponent, rest)) if is_rounding_error(mantissa, exponent, precision) => ("0.0", rest),
            _ => (without_trailing_zeros(mantissa), rest),
        };
        out.push_str(kept);
        value = rest;
    }
    out.push_str(value);
}

fn split_while(text: &str, wanted: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !wanted(c)).unwrap_or(text.len()))
}

/// The 38 of a leading `E-38`, and what follows it. GP may print a space before the `E`.
fn negative_exponent(text: &str) -> Option<(u64, &str)> {
    let unsigned = text.trim_ascii_start().strip_prefix(['E', 'e'])?.strip_prefix('-')?;
    let (digits, rest) = split_while(unsigned, |c| c.is_ascii_digit());
    Some((digits.parse().ok()?, rest))
}

/// GP prints an inexact zero as `0.E-38`. Any other real must be far smaller to pass for zero.
fn is_rounding_error(mantissa: &str, negative_exponent: u64, precision: u32) -> bool {
    let digits = u64::from(precision);
    match mantissa.as_bytes() {
        _ if precision < LEAST_PRECISION_TO_ROUND => false,
        [b'0', b'.', ..] => negative_exponent > digits,
        [_, b'.', ..] => negative_exponent > 2 * digits,
        _ => false,
    }
}

/// One zero stays after the point, so that a real still looks like one.
fn without_trailing_zeros(mantissa: &str) -> &str {
    let Some(point) = mantissa.rfind('.') else { return mantissa };
    let length = mantissa.trim_end_matches('0').len().max(point + 2);
    mantissa.get(..length).unwrap_or(mantissa)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_input_gives_one_tidy_line() {
        let transcript = "? a;\n? m\nMat([1.500,20,2.00])\n? v\n[1]*[2]\n? z\n0.E-38+1.0E-41*x+3.10E-30\n";
        assert_eq!(results(transcript, 20), "\n1.5,20,2.0\n[1]*[2]\n0.0+0.0*x+3.1E-30\n");
    }

    #[test]
    fn what_passes_for_zero_depends_on_the_precision() {
        let transcript = "? v\n0.E-9,0.E-10,1.50 E-18,-1.50 E-19,12.0E-99,1E-99,1.0E99,100,2.\n";
        assert_eq!(results(transcript, 9), "0.E-9,0.0,1.5 E-18,-0.0,12.0E-99,1E-99,1.0E99,100,2.\n");
        assert_eq!(results("? v\n0.E-99,1.50E-99\n", 8), "0.E-99,1.5E-99\n");
    }

    #[test]
    fn forbidden_parts_are_disabled_inside_names() {
        assert_eq!(rewrite("a_1+subplot é"), "aK1+subpJot  ");
    }
}
