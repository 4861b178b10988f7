//! WIMS's dialect of PARI/GP.

use std::fmt::Write;
use std::sync::LazyLock;

use super::{after_prompts, disable_name, plain_ascii, unwrap};
use crate::text::pattern::Pattern;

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
        push_shortened(&mut results, value, precision);
        results.push('\n');
    }
    results
}

/// Drops the trailing zeros of each real, and turns the negligible ones into `0.0`.
fn push_shortened(out: &mut String, value: &str, precision: u32) {
    let mut rest = value;
    while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
        out.push_str(&rest[..start]);
        let length = rest[start..].find(|c: char| !c.is_ascii_digit() && c != '.');
        let (number, after) = rest[start..].split_at(length.unwrap_or(rest.len() - start));
        rest = after;
        if let Some(after_exponent) = skip_negligible(number, after, precision) {
            out.push_str("0.0");
            rest = after_exponent;
        } else if number.contains('.') {
            let short = number.trim_end_matches('0');
            let keeps_one_zero = short.ends_with('.') && short.len() < number.len();
            out.push_str(&number[..short.len() + usize::from(keeps_one_zero)]);
        } else {
            out.push_str(number);
        }
    }
    out.push_str(rest);
}

/// If the exponent that starts `after` makes `mantissa` rounding noise, the text beyond it.
fn skip_negligible<'a>(mantissa: &str, after: &'a str, precision: u32) -> Option<&'a str> {
    static NEGATIVE_EXPONENT: Pattern = Pattern::new(r"^\s*[Ee]-([0-9]+)");
    let ([digits], rest) = NEGATIVE_EXPONENT.split(after)?;
    let exponent: u64 = digits.parse().ok()?;
    let threshold = u64::from(precision) * if mantissa.starts_with('0') { 1 } else { 2 };
    (mantissa.get(1..2) == Some(".") && precision > 8 && exponent > threshold).then_some(rest)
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
    fn forbidden_parts_are_disabled_inside_names() {
        assert_eq!(rewrite("a_1+subplot é"), "aK1+subpJot  ");
    }
}
