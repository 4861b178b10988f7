//! The commands that WIMS's authors use and the converter lacks.

/// What to write instead of a command with no argument of its own.
pub(super) fn replacement(command: &str) -> Option<&'static str> {
    Some(match command {
        "NN" => r"\mathbb{N}",
        "ZZ" => r"\mathbb{Z}",
        "DD" => r"\mathbb{D}",
        "QQ" => r"\mathbb{Q}",
        "RR" => r"\mathbb{R}",
        "CC" => r"\mathbb{C}",
        "lpar" | "lparen" => "(",
        "rpar" | "rparen" => ")",
        "lbracket" => "[",
        "rbracket" => "]",
        "lang" => r"\langle ",
        "rang" => r"\rangle ",
        "infinity" => r"\infty ",
        "empty" => r"\emptyset ",
        "union" => r"\cup ",
        "intersection" => r"\cap ",
        "integral" => r"\int ",
        "product" => r"\prod ",
        "less" => "<",
        "greater" => ">",
        "equal" => "=",
        "plus" => "+",
        "minus" => "-",
        "percent" => r"\%",
        "euro" | "Euro" | "EUR" => r"\text{€}",
        "degree" | "degre" | "degres" | "textdegree" => r"\text{°}",
        "Celcius" | "Celsius" | "celsius" => r"\text{°C}",
        "Fahrenheit" => r"\text{°F}",
        "Arg" => r"\operatorname{Arg}",
        "ch" => r"\operatorname{ch}",
        "sh" => r"\operatorname{sh}",
        "tg" => r"\operatorname{tg}",
        "cotan" => r"\operatorname{cotan}",
        // Chromium sets the small arrow of `\vec` beside its letter.
        "vec" | "widevec" => r"\overrightarrow ",
        "widebar" | "closure" => r"\overline ",
        "sfrac" | "nicefrac" => r"\tfrac ",
        "Bbb" => r"\mathbb ",
        "mathfr" | "frak" => r"\mathfrak ",
        "bold" | "Bf" => r"\mathbf ",
        "emph" => r"\mathit ",
        "medspace" => r"\:",
        "thickspace" => r"\;",
        "negspace" => r"\!",
        "space" | "enskip" | "\n" | "\t" | "\r" | "\u{a0}" => r"\ ",
        "tiny" | "scriptsize" | "footnotesize" | "small" | "normalsize" | "large" | "Large" | "LARGE" | "huge"
        | "Huge" | "textsize" | "nonumber" | "notag" | "hfill" | "hfil" | "noindent" | "relax" | "strut"
        | "smallskip" | "medskip" | "bigskip" | "par" | "(" | ")" | "[" | "]" | "/" | "-" | "" => "",
        _ => return None,
    })
}

/// The command that has the effect of a font switch such as `\rm`.
pub(super) fn font(switch: &str) -> Option<&'static str> {
    Some(match switch {
        "rm" => r"\mathrm{",
        "bf" | "boldmath" => r"\mathbf{",
        "it" | "sl" | "em" | "mit" => r"\mathit{",
        "cal" => r"\mathcal{",
        "sf" => r"\mathsf{",
        "tt" => r"\mathtt{",
        _ => return None,
    })
}

/// How a fraction starts, for a command such as `\over` that stands between its two parts.
pub(super) fn infix_fraction(command: &str) -> Option<&'static str> {
    Some(match command {
        "over" => r"\frac{",
        "choose" => r"\binom{",
        "atop" => r"\genfrac{}{}{0pt}{}{",
        "brack" => r"\genfrac{[}{]}{0pt}{}{",
        "brace" => r"\genfrac{\{}{\}}{0pt}{}{",
        _ => return None,
    })
}

pub(super) fn text_style(command: &str) -> Option<&'static str> {
    Some(match command {
        "text" | "hbox" | "mbox" | "textrm" | "textnormal" | "textup" | "textsf" => "text",
        "textbf" => "textbf",
        "textit" | "textsl" => "textit",
        "texttt" => "texttt",
        _ => return None,
    })
}

/// The converter's environment that is nearest to `name`.
pub(super) fn environment(name: &str) -> &'static str {
    const KNOWN: [&str; 8] = ["array", "cases", "matrix", "pmatrix", "bmatrix", "Bmatrix", "vmatrix", "Vmatrix"];
    match name.trim().trim_end_matches('*') {
        "align" | "aligned" | "split" | "eqalign" => "aligned",
        "tabular" => "array",
        "dcases" => "cases",
        name => KNOWN.into_iter().find(|known| *known == name).unwrap_or("matrix"),
    }
}

pub(super) fn is_delimiter(command: &str) -> bool {
    let sided = command.strip_prefix(['l', 'r']).unwrap_or("");
    matches!(command, "{" | "}" | "|" | "vert" | "Vert" | "backslash" | "uparrow" | "downarrow" | "updownarrow")
        || matches!(sided, "brace" | "brack" | "angle" | "floor" | "ceil" | "vert" | "Vert" | "group" | "lbracket")
        || command == "rrbracket"
}

/// The combining mark of a text accent such as `\'`.
pub(super) fn accent(command: &str) -> Option<char> {
    Some(match command {
        "`" => '\u{300}',
        "'" => '\u{301}',
        "^" => '\u{302}',
        "~" => '\u{303}',
        "\"" => '\u{308}',
        "c" => '\u{327}',
        _ => return None,
    })
}

/// MathML Core has no enclosures. Each is passed through the converter as a colour that nobody
/// would choose, then turned into its style.
const DECORATIONS: [(&[&str], &str, &str); 3] = [
    (&["hline"], "010203", "border-bottom:0.05em solid;"),
    (&["boxed", "fbox"], "010201", "border:0.06em solid;padding:0.2em;"),
    (
        &["cancel", "bcancel", "xcancel"],
        "010202",
        "background:linear-gradient(to top left,transparent 47%,currentcolor 49% 51%,transparent 53%);",
    ),
];

/// The colour that stands for an enclosing command.
pub(super) fn decoration(command: &str) -> Option<&'static str> {
    DECORATIONS.iter().find(|(commands, ..)| commands.contains(&command)).map(|(_, colour, _)| *colour)
}

pub(super) fn apply_decorations(mathml: String) -> String {
    if !mathml.contains("color:#0102") {
        return mathml;
    }
    DECORATIONS.iter().fold(mathml, |mathml, (_, colour, style)| mathml.replace(&format!("color:#{colour};"), style))
}
