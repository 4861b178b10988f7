//! Formulas pasted as TeX.

use super::Refusal;
use crate::math::rawmath::is_numeric_function;
use crate::math::symbols::symbol;
use crate::text::brackets::split_group;

const DEEPEST: usize = 32;
/// How a typed `$` arrives.
const DOLLAR: &str = "&#36;";

/// The formula with signs in place of its commands. Its braces still group.
pub(super) fn without_commands(text: &str) -> Result<String, Refusal> {
    let between_dollars = text.strip_prefix(DOLLAR).and_then(|text| text.strip_suffix(DOLLAR));
    let text = between_dollars.map_or(text, |text| text.trim_start_matches(DOLLAR).trim_end_matches(DOLLAR));
    Ok(convert(&text.replace(DOLLAR, "＄").replace("{,}", ",").replace('~', " "), 0)?.trim().to_owned())
}

/// A group without its braces, a command or a character; then the rest.
fn split_argument(text: &str) -> Result<(&str, &str), Refusal> {
    let text = text.trim_start();
    match text.chars().next().ok_or(Refusal::new("unfinished"))? {
        '{' => split_group(text).ok_or(Refusal::new("brackets")),
        '\\' => Ok(text.split_at(1 + command_length(&text[1..]))),
        c => Ok(text.split_at(c.len_utf8())),
    }
}

fn command_length(text: &str) -> usize {
    let letters = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    if letters > 0 { letters } else { text.chars().next().map_or(0, char::len_utf8) }
}

fn convert(text: &str, depth: usize) -> Result<String, Refusal> {
    if depth > DEEPEST {
        return Err(Refusal::new("too_long"));
    }
    let (mut out, mut rest, mut is_in_matrix) = (String::new(), text, false);
    loop {
        let before = &rest[..rest.find('\\').unwrap_or(rest.len())];
        out += &if is_in_matrix { before.replace('&', " , ").replace('\n', " ") } else { before.to_owned() };
        let Some(command) = rest[before.len()..].strip_prefix('\\') else { return Ok(out) };
        let name;
        (name, rest) = command.split_at(command_length(command));
        let degree = split_group(rest).filter(|_| name == "sqrt" && rest.starts_with('['));
        rest = degree.map_or(rest, |(_, after)| after);
        let mut argument = || {
            let inside;
            (inside, rest) = split_argument(rest)?;
            convert(inside, depth + 1)
        };
        let replacement = match (name, degree) {
            ("frac" | "dfrac" | "tfrac" | "cfrac", _) => format!("{{{{{}}}/{{{}}}}}", argument()?, argument()?),
            ("sqrt", None) => format!(" sqrt({})", argument()?),
            ("sqrt", Some((degree, _))) => format!("{{{{{}}}^(1/{{{}}})}}", argument()?, convert(degree, depth + 1)?),
            ("binom", _) => format!(" binomial({}, {})", argument()?, argument()?),
            ("text" | "textrm" | "mathrm" | "mathit" | "mathbf" | "operatorname" | "mbox", _) => argument()?,
            ("begin" | "end", _) if argument()?.ends_with("matrix") => {
                is_in_matrix = name == "begin";
                if is_in_matrix { "[" } else { "]" }.to_owned()
            }
            _ => sign(name).ok_or_else(|| Refusal::quoting("unknown_command", &format!("\\{name}")))?,
        };
        if name == "circ" {
            out.truncate(out.trim_end_matches(['^', '{']).len());
            rest = rest.strip_prefix('}').unwrap_or(rest);
        }
        out += &replacement;
    }
}

/// What a command with no argument stands for.
fn sign(name: &str) -> Option<String> {
    let sign = match name {
        "left" | "right" | "big" | "Big" | "bigl" | "bigr" | "Bigl" | "Bigr" | "displaystyle" | "!" => "",
        "(" | ")" | "[" | "]" => "",
        "," | ";" | ":" | " " | "quad" | "qquad" => " ",
        "{" | "}" | "%" => name,
        "\\" => ";",
        "cdot" | "ast" => "*",
        "vert" | "lvert" | "rvert" => "|",
        "circ" | "degree" => "°",
        "mp" => "∓",
        "varnothing" => "∅",
        _ if is_numeric_function(name) => return Some(format!(" {name}")),
        _ => return symbol(name).filter(|symbol| symbol.chars().count() == 1 && !symbol.is_ascii()).map(Into::into),
    };
    Some(sign.to_owned())
}
