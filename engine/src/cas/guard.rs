//! Telling a learner's formula from a program.

use crate::math::rawmath::is_numeric_function;
use crate::text::lists::split_name;
use crate::text::pattern::Pattern;

/// The functions of school mathematics that the evaluator lacks.
const FUNCTIONS: &str = "conj conjugate real imag re im arg realpart imagpart mod gamma sec csc cot acot";
/// The words that act with no parenthesis after them.
const KEYWORDS: &str = "do for while unless thru step if then else quit input breakpoint";
const OCTAVE_CONSTANTS: &str = "pi Inf inf NaN nan";
const LARGEST_EXPONENT: f64 = 2000.0;
static HUGE_FACTORIAL: Pattern = Pattern::new("!!|[0-9]{4}!");

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// A text as it is searched for pieces of code.
pub(crate) fn squeezed(text: &str) -> String {
    text.to_ascii_lowercase().replace(char::is_whitespace, "")
}

/// The pieces of `text`, [`squeezed`], that PARI/GP or Maxima would run rather than calculate with.
pub(crate) fn code_in(text: &str) -> Vec<String> {
    let (text, mut pieces, mut depth) = (text.to_ascii_lowercase(), Vec::new(), 0_usize);
    let mut rest = &text[..];
    while let Some(first) = rest.chars().next() {
        let (name, after) =
            if first.is_ascii_alphabetic() { split_name(rest) } else { rest.split_at(first.len_utf8()) };
        let is_call = first.is_ascii_alphabetic() && name.len() > 1 && after.trim_start().starts_with('(');
        match name {
            "[" => depth += 1,
            "]" => depth = depth.saturating_sub(1),
            ";" if depth > 0 => {}
            ";" | ":" | "\"" | "\\" | "?" | "\n" => {
                pieces.push(name.trim().to_owned() + &squeezed(after).chars().take(2).collect::<String>())
            }
            _ if is_call && (name.starts_with("rand") || !is_numeric_function(name)) && !is_among(FUNCTIONS, name) => {
                pieces.push(format!("{name}("));
            }
            _ if is_among(KEYWORDS, name) => pieces.push(name.to_owned()),
            _ => {}
        }
        rest = after;
        if pieces.len() >= 64 {
            // Too many to list: the empty piece is found in every script.
            return vec![String::new()];
        }
    }
    pieces.retain(|piece| piece.len() > 1);
    pieces
}

/// Whether Octave could do more with `text` than calculate. Unlike the others, it calls a function by its bare name,
/// takes the words that follow for strings, and has other quotes and comments.
pub(crate) fn is_octave_command(text: &str) -> bool {
    let is_function = |name: &str| {
        let is_variable = name.bytes().skip(1).all(|byte| byte.is_ascii_digit());
        let is_formula = is_numeric_function(name) && !name.starts_with("rand") || is_among(OCTAVE_CONSTANTS, name);
        !is_variable && !is_formula && !is_among(FUNCTIONS, name)
    };
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let assigns =
        ["==", "<=", ">=", "!="].iter().fold(text.to_owned(), |text, test| text.replace(test, "")).contains('=');
    assigns
        || text.contains(['\'', '%', '#', '@'])
        || words.map(|word| word.trim_start_matches(|c: char| c.is_ascii_digit())).any(is_function)
}

/// Whether `script` holds `text`, with or without its spaces, other than within a longer word.
pub(crate) fn holds(script: &str, text: &str) -> bool {
    let is_letter = |c: char| c.is_ascii_alphabetic();
    let joins = |left: &str, right: &str| left.ends_with(is_letter) && right.starts_with(is_letter);
    let has = |script: &str, text: &str| {
        script
            .match_indices(text)
            .any(|(at, _)| !joins(&script[..at], text) && !joins(text, &script[at + text.len()..]))
    };
    has(script, text) || has(&squeezed(script), &squeezed(text))
}

/// Whether a formula holds a power or a factorial that would take an algebra system all its time.
pub(crate) fn is_huge(formula: &str, mut value_of: impl FnMut(&str) -> f64) -> bool {
    let is_huge_power = |(at, _): (usize, &str)| {
        let (exponent, mut depth) = (&formula[at + 1..], 0);
        let end = exponent.char_indices().find(|&(place, c)| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth < 0 || depth == 0 && place > 0 && "+-*/,=".contains(c)
        });
        value_of(&exponent[..end.map_or(exponent.len(), |(end, _)| end)]).abs() > LARGEST_EXPONENT
    };
    formula.match_indices('^').any(is_huge_power) || HUGE_FACTORIAL.is_match(formula)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_hold_no_code() {
        for formula in ["sqrt(2)*x^2", "f(x)=ln(x)", "[1,2;3,4]", "x<3", "f'(x)", "Exp (1)"] {
            assert_eq!(code_in(formula), [""; 0], "{formula}");
        }
    }

    #[test]
    fn bare_names_quotes_and_assignments_are_commands_for_octave() {
        for formula in ["2*pi", "sqrt(x1)/2", "1.5e-3", "[1,2;3,4]", "x<=3"] {
            assert!(!is_octave_command(formula), "{formula}");
        }
        for command in ["who", "disp a", "1,exit", "a=1", "1)%", "1'", "rand"] {
            assert!(is_octave_command(command), "{command}");
        }
    }

    #[test]
    fn an_answer_is_not_found_within_a_word() {
        assert!(holds("2*1,who", "1, who") && holds("if who end", "who") && holds("21,who", "1,who"));
        assert!(!holds("pkg list statistics", "is"));
    }

    #[test]
    fn calls_statements_and_strings_are_code() {
        assert_eq!(code_in("1+System (\"ls\")"), ["system(", "\"ls", "\")"]);
        assert_eq!(code_in("1);kill(all"), [";ki", "kill("]);
        assert_eq!(code_in("while true do 1"), ["while", "do"]);
    }
}
