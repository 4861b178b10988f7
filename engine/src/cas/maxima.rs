//! WIMS's dialect of Maxima.

use std::fmt::Write;
use std::sync::LazyLock;

use super::{after_prompts, disable_name, plain_ascii, unwrap};

const DEFAULT_PRECISION: u32 = 20;

/// Scripts are lower-cased, so only lower-case names are defined.
pub(super) const PRELUDE: &str = "\
    [display2d, nolabels, fpprec] : [false, true, 20]$
    [keepfloat, letrat, logabs, simpsum, triginverses] : [true, true, true, true, true]$
    [rombergit, rombergmin, rombergtol] : [13, 5, 1e-6]$
    [e, i, pi] : [%e, %i, %pi]$
    [ln, sgn, tg, cotan, ctg, ch, sh, th] : [log, sign, tan, cot, cot, cosh, sinh, tanh]$
    [arccos, arcsin, arctan, arctg] : [acos, asin, atan, atan]$
    [argch, argsh, argth] : [acosh, asinh, atanh]$
    log2(x) := log(x)/log(2)$
    log10(x) := log(x)/log(10)$
    lg(x) := log10(x)$
";

/// OEF exercises also expect factored results, and sums that start with their terms in `x`.
/// An order cannot be undone, so it must be part of the prelude.
pub(super) static EXERCISE_PRELUDE: LazyLock<String> = LazyLock::new(|| {
    let settings = "[maxposex, maxnegex, factlim, ratfac, prederror] : [20, 20, 6, true, false]$";
    format!("{PRELUDE}{settings}\nordergreat(x, y, z, t)$\n")
});

pub(super) fn setup(seed: u32, precision: u32, may_use: impl Fn(&str) -> bool) -> String {
    let mut setup = String::new();
    if may_use("random") {
        let _ = writeln!(setup, "set_random_state(make_random_state({seed}))$");
    }
    if precision != DEFAULT_PRECISION {
        let _ = writeln!(setup, "fpprec:{precision}$");
    }
    setup
}

pub(super) fn rewrite(script: &str) -> String {
    let mut script = plain_ascii(script).replace('?', " ").to_ascii_lowercase();
    script.truncate(script.trim_end().len());
    if !script.is_empty() && !script.ends_with(';') {
        script.push(';');
    }
    for part in ["batch", "debug", "file", "load", "plot", "store"] {
        disable_name(&mut script, part, |_, _| true);
    }
    let is_part_of_name = |c: char| c.is_ascii_alphanumeric();
    for word in ["bug", "demo", "describe", "example", "save", "stringout", "system"] {
        disable_name(&mut script, word, |before, after| {
            !before.ends_with(is_part_of_name) && !after.starts_with(is_part_of_name)
        });
    }
    script
}

/// One line for each prompt of the transcript: all that follows its first output label.
pub(super) fn results(transcript: &str) -> String {
    let mut results = String::with_capacity(transcript.len());
    for answer in after_prompts(transcript, "(%i") {
        let labelled = answer.iter().position(|line| line.starts_with("(%o")).unwrap_or(answer.len());
        let answer = answer[labelled..].join(" ").replace('%', " ").to_ascii_lowercase();
        let value = answer.split_once(')').map_or("", |(_label, value)| value.trim());
        push_with_plain_exponents(&mut results, unwrap(value, "[", ']'));
        results.push('\n');
    }
    results
}

/// Turns the bigfloats `1.5b3` and `1.5b0` into `1.5E3` and `1.5`.
fn push_with_plain_exponents(out: &mut String, value: &str) {
    let is_digit = |c: char| c.is_ascii_digit();
    let mut pieces = value.split('b');
    out.push_str(pieces.next().unwrap_or(""));
    for piece in pieces {
        let is_exponent = out.ends_with(is_digit) && piece.starts_with(|c| is_digit(c) || c == '-');
        match piece.strip_prefix('0') {
            Some(rest) if is_exponent && !rest.starts_with(is_digit) => out.push_str(rest),
            _ => out.extend([if is_exponent { "E" } else { "b" }, piece]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_prompt_gives_one_tidy_line() {
        let transcript = "(%i2) \nrat: replaced\n(%o2) [2*%PI,1.5b0,2.0b-3,b1]\n(%i3) \nerror\n(%i4) \n(%o4) a\n  +b\n";
        assert_eq!(results(transcript), "2* pi,1.5,2.0E-3,b1\n\na   +b\n");
    }

    #[test]
    fn scripts_are_lowered_ended_and_disabled() {
        assert_eq!(rewrite("System(A_1?)+systems+profile "), "sJstem(ak1 )+systems+profJle;");
    }
}
