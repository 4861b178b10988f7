//! TeX to MathML Core, which browsers render with no script.

mod normalize;
mod tokens;
mod vocabulary;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::LazyLock;

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};

use crate::text::html;

const LONGEST_FORMULA: usize = 50_000;
/// The most commands, groups and scripts in a formula, any of which can nest.
const MOST_CONSTRUCTS: usize = 8_000;
/// The converter recurses with no limit of its own, so it is lent a stack for the worst case.
const STACK_PER_CONSTRUCT: usize = if cfg!(debug_assertions) { 96 << 10 } else { 8 << 10 };

/// Starts the text that stands for `\field{N}`. It is in Unicode's private area.
const FIELD_MARK: char = '\u{e000}';

static STRICT: LazyLock<Option<LatexToMathML>> = LazyLock::new(|| converter(false));
static LENIENT: LazyLock<Option<LatexToMathML>> = LazyLock::new(|| converter(true));

/// Why a formula cannot be rendered.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub(crate) struct TexError(String);

/// A `<math>` element for `tex`, which may be LaTeX, plain TeX or a careless mix of them.
pub(crate) fn tex_to_mathml(tex: &str) -> Result<String, TexError> {
    convert(&STRICT, tex)
}

/// Like [`tex_to_mathml`], but shows unknown commands by name, and a broken formula as its source.
pub(crate) fn tex_to_html(tex: &str) -> String {
    tex_to_mathml(tex).or_else(|_| convert(&LENIENT, tex)).unwrap_or_else(|error| {
        let (title, source) = (html::escape(&error.0), html::escape(&html::unescape(tex)));
        format!("<code class=\"tex-source\" title=\"{title}\">{source}</code>")
    })
}

/// Puts `field(N)`, which is HTML, wherever the formula said `\field{N}`.
pub(crate) fn fill_fields(mathml: &str, mut field: impl FnMut(usize) -> String) -> String {
    let mut pieces = mathml.split(FIELD_MARK);
    let mut filled = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        let rest = piece.trim_start_matches(|c: char| c.is_ascii_digit());
        if let Ok(number) = piece[..piece.len() - rest.len()].parse() {
            filled += &field(number);
        }
        filled += rest;
    }
    filled
}

fn converter(ignore_unknown_commands: bool) -> Option<LatexToMathML> {
    let config = MathCoreConfig { ignore_unknown_commands, allow_unreliable_rendering: true, ..Default::default() };
    LatexToMathML::new(config).ok()
}

/// Chromium gives a bracket that may stretch the width of its largest form, even around one line.
fn without_idle_stretching(latex: String) -> String {
    let plain =
        latex.replace("\\left(", "(").replace("\\right)", ")").replace("\\left (", "(").replace("\\right )", ")");
    let is_flat = plain
        .split('\\')
        .skip(1)
        .all(|command| ["times", "cdot", "pi", ",", " "].iter().any(|flat| command.starts_with(flat)));
    if is_flat { plain } else { latex }
}

fn convert(converter: &Option<LatexToMathML>, tex: &str) -> Result<String, TexError> {
    let converter = converter.as_ref().ok_or_else(|| TexError("the converter did not start".to_owned()))?;
    if tex.len() > LONGEST_FORMULA {
        return Err(TexError(format!("the formula is longer than {LONGEST_FORMULA} bytes")));
    }
    let latex = without_idle_stretching(normalize::normalize(&html::unescape(tex))?);
    let constructs = latex.bytes().filter(|byte| b"\\{^_".contains(byte)).count();
    if constructs > MOST_CONSTRUCTS {
        return Err(TexError(format!("the formula has more than {MOST_CONSTRUCTS} commands and groups")));
    }
    let stack = (constructs + 8) * STACK_PER_CONSTRUCT;
    // The converter panics where a command takes a table's separator for its argument. It keeps no state.
    let run = AssertUnwindSafe(|| converter.convert_with_local_state(&latex, MathDisplay::Inline));
    let converted = stacker::maybe_grow(stack, stack, || catch_unwind(run))
        .map_err(|_| TexError("the formula is not well formed".to_owned()))?;
    // The position in the converter's message refers to the normalized text, so it is left out.
    let without_position =
        |message: String| message.split_once(": ").map_or(message.clone(), |(_, cause)| cause.to_owned());
    let mathml = converted.map_err(|error| TexError(without_position(error.to_string())))?.mathml;
    if !has_only_inert_tags(&mathml) {
        return Err(TexError("a name in the formula holds `<`".to_owned()));
    }
    // WIMS sets every formula in display style, even within a line.
    let mathml = mathml.replacen("<math>", "<math displaystyle=\"true\">", 1);
    Ok(vocabulary::apply_decorations(mark_primes(mask_phantoms(mathml))))
}

/// A phantom only takes room, and often stands for the answer. Its digits and letters become others of about their width.
fn mask_phantoms(mathml: String) -> String {
    if !mathml.contains("<mphantom") {
        return mathml;
    }
    let (mut out, mut depth) = (String::with_capacity(mathml.len()), 0_usize);
    for piece in mathml.split_inclusive('>') {
        let (text, tag) = piece.split_at(piece.find('<').unwrap_or(piece.len()));
        let mask = |c: char| match c {
            '0'..='9' => '0',
            _ if c.is_uppercase() => 'N',
            _ if c.is_alphabetic() => 'n',
            _ => c,
        };
        out += &if depth > 0 {
            html::escape(&String::from_iter(html::unescape(text).chars().map(mask)))
        } else {
            text.to_owned()
        };
        out += tag;
        depth =
            (depth + usize::from(tag.starts_with("<mphantom"))).saturating_sub(tag.starts_with("</mphantom").into());
    }
    out
}

/// Chromium sets a prime too small and too high, and a style sheet cannot select one by its text.
fn mark_primes(mathml: String) -> String {
    const PRIMES: [&str; 3] = ["′", "″", "‴"];
    PRIMES.iter().fold(mathml, |mathml, prime| match mathml.contains(prime) {
        true => mathml.replace(&format!("<mo>{prime}</mo></msu"), &format!("<mo class=\"prime\">{prime}</mo></msu")),
        false => mathml,
    })
}

/// The converter does not escape every name that it copies, so its output is checked.
fn has_only_inert_tags(mathml: &str) -> bool {
    const ELEMENTS: [&str; 26] = [
        "mi",
        "mo",
        "mn",
        "mrow",
        "math",
        "mtext",
        "mfrac",
        "msub",
        "msup",
        "msubsup",
        "msqrt",
        "mroot",
        "mspace",
        "mtable",
        "mtr",
        "mtd",
        "mover",
        "munder",
        "munderover",
        "mstyle",
        "mpadded",
        "mphantom",
        "merror",
        "menclose",
        "mmultiscripts",
        "mprescripts",
    ];
    mathml.split('<').skip(1).all(|piece| {
        let Some((tag, _)) = piece.split_once('>') else { return false };
        let (name, attributes) = tag.split_once(' ').unwrap_or((tag, ""));
        let is_inert = |attribute: &str| {
            let name = attribute.trim_matches([' ', '/']).trim_end_matches('=');
            name.bytes().all(|byte| byte.is_ascii_lowercase()) && !name.starts_with("on") && name != "href"
        };
        ELEMENTS.contains(&name.trim_matches('/')) && attributes.split('"').step_by(2).all(is_inert)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_same(loose: &str, strict: &str) {
        assert_eq!(tex_to_mathml(loose).unwrap(), tex_to_mathml(strict).unwrap(), "{loose}");
    }

    #[test]
    fn a_fraction_becomes_mathml() {
        let expected = "<math displaystyle=\"true\"><mfrac><mn>1</mn><mi>x</mi></mfrac></math>";
        assert_eq!(tex_to_mathml(r"\frac{1}{x}").unwrap(), expected);
    }

    #[test]
    fn plain_tex_means_what_its_latex_does() {
        assert_same(r"1+{a+b \over c}", r"1+{\frac{a+b}{c}}");
        assert_same(r"\left(n \choose k\right)", r"\left(\binom{n}{k}\right)");
        assert_same(r"\pmatrix{1\over 2&b\cr c&d\cr}", r"\begin{pmatrix}\frac{1}{2}&b\\c&d\end{pmatrix}");
        assert_same(r"{\rm d}x \in \RR", r"{\mathrm{d}}x \in \mathbb{R}");
        assert_same(r"\root 3 \of {x}", r"\sqrt[3]{x}");
        assert_same(r"\hbox{si $x>0$ et}", r"{\text{si }x>0\text{ et}}");
        assert_same(r"\special{color=red}x", r"\color{#ff0000}x");
    }

    #[test]
    fn a_phantom_keeps_its_room_and_not_its_content() {
        assert_same(r"7+\phantom{42x<\text{Rome}}+5", r"7+\phantom{13y<\text{Oslo}}+5");
        assert!(tex_to_mathml(r"\phantom{42}+57").unwrap().contains("57"));
    }

    #[test]
    fn careless_tex_is_mended() {
        assert_same(r"$$\left( x^10$$", r"\left(x^{10}\right.");
        assert_same(r"a \right]", r"\left. a\right]");
        assert_same(r"\left{ \frac{1}{2 \right}}", r"\left\{\frac{1}{2}\right\}");
        assert_same("x &lt; 5% H_2_g", r"x<5\% H_{2}_{g}");
        assert_same("1,5", "1{,}5");
        assert_same(r"\matrix{a&'\cr ^2&b}", r"\matrix{a&{}'\cr {}^2&b}");
    }

    #[test]
    fn a_switch_ends_with_its_cell() {
        assert_same(r"\matrix{\color{red}a&b\cr c&d}", r"\matrix{{\color{red}a}&b\cr c&d}");
        assert_same(r"\matrix{a\special{color=red}\\ b}", r"\matrix{a{\color{red}}\\ b}");
        assert!(tex_to_mathml(r"\matrix{\displaystyle a&\bf b\\ \scriptstyle c&d}").is_ok());
    }

    #[test]
    fn no_command_before_a_separator_hides_the_formula() {
        let commands =
            [r"\color{red}", r"\displaystyle", r"\large", r"\bf", r"\sqrt", r"\frac1", r"\not", r"\vec", "x^"];
        for (command, separator) in commands.iter().flat_map(|command| [(command, "&"), (command, r"\\")]) {
            let html = tex_to_html(&format!(r"\begin{{array}}{{cc}}1 {command} {separator} 73\end{{array}}"));
            assert!(html.contains("73"), "{command} {separator}: {html}");
        }
    }

    #[test]
    fn text_never_becomes_markup() {
        for tex in [
            r"\text{<img src=x>}",
            r"\nosuch<img>",
            r"\frac<img",
            r#"\color{"><img>}x"#,
            r"\href{<img}{<img}",
            r"\operatorname{<img}",
            r"\operatorname{<mi/onclick=f><img>}",
            r"\ref{<img}\tag{<img}",
        ] {
            assert!(!tex_to_html(tex).contains("<img"), "{tex}");
        }
    }

    #[test]
    fn a_fault_is_named_and_the_formula_stays_readable() {
        assert!(tex_to_mathml(r"\nosuch+1").unwrap_err().to_string().contains("nosuch"));
        assert!(tex_to_html(r"\nosuch+1").contains("nosuch"));
        assert!(tex_to_html(r"x<\frac").ends_with(r">x&lt;\frac</code>"));
    }

    #[test]
    fn depth_and_size_are_bounded() {
        assert!(tex_to_mathml(&"{".repeat(1000)).is_err());
        assert!(tex_to_mathml(&r"\frac1".repeat(MOST_CONSTRUCTS + 1)).is_err());
        assert!(tex_to_mathml(&(r"\frac1".repeat(MOST_CONSTRUCTS - 1) + "2")).is_ok());
    }

    #[test]
    fn a_field_takes_the_callers_markup() {
        let mathml = tex_to_mathml(r"\frac{\field{12}}{2}").unwrap();
        let filled = fill_fields(&mathml, |number| format!("<input name=\"reply{number}\">"));
        assert!(filled.contains("<mfrac><mtext><input name=\"reply12\"></mtext>"), "{filled}");
    }
}
