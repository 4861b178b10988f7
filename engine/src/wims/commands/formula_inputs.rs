//! `\input{width}{number}{style}{text}{is read-only}`, which puts a field in a formula for the page's script to read.

use crate::text::html::escape;
use crate::text::pattern::Pattern;

static ARGUMENTS: Pattern =
    Pattern::new(r"^\s*\{\s*(\d{1,2})\s*\}\s*\{\s*(\d{1,4})\s*\}\s*\{([^{}]*)\}\s*\{([^{}]*)\}\s*\{\s*([01])\s*\}");
/// A learner's text may reach a formula, so a style can only give colours and a font.
static DECLARATION: Pattern = Pattern::new(r"^\s*(color|background-color|text-align|font-\w+)\s*:[-\w\s#.%]*$");

/// The formula with `\field{N}` for each of them, and the markup of those fields. `name` is read out before a field's number.
pub(super) fn take(tex: &str, name: &str) -> (String, Vec<String>) {
    let mut pieces = tex.split(r"\input");
    let (mut left, mut fields) = (pieces.next().unwrap_or("").to_owned(), Vec::new());
    for piece in pieces {
        let Some(([width, number, style, text, is_fixed], rest)) = ARGUMENTS.split(piece) else {
            left.extend([r"\input", piece]);
            continue;
        };
        let style = Vec::from_iter(style.split(';').filter(|declaration| DECLARATION.is_match(declaration))).join(";");
        let (text, fixed, place) = (escape(text), if is_fixed == "1" { " readonly" } else { "" }, fields.len());
        left += &format!(r" \field{{{place}}} {rest}");
        fields.push(format!(
            r#"<input type="text" id="mathml{number}" value="{text}" size="{width}" style="{style}" aria-label="{name} {}"{fixed}>"#,
            place + 1
        ));
    }
    (left, fields)
}
