//! Rewrites the TeX that WIMS accepts as the well-formed LaTeX that the converter wants.

use std::fmt::Write;

use super::tokens::{Token, Tokens};
use super::{FIELD_MARK, TexError, vocabulary};

const DEEPEST_NESTING: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Formula,
    Braces,
    /// From `\left` to `\right`.
    Fence,
    /// An environment. Plain TeX's, such as `\matrix{…}`, end at a brace.
    Table {
        name: &'static str,
        ends_at_brace: bool,
    },
}

/// A construct that is still open.
struct Scope {
    kind: Kind,
    /// Where it starts in the output.
    opened_at: usize,
    /// Where its content, or its current cell, starts in the output.
    start: usize,
    /// The braces opened by `\over` and by font switches, which last until the cell ends.
    open_braces: usize,
    /// The text command in force, unless this is mathematics.
    text_style: Option<&'static str>,
    /// Between `$` signs within text.
    in_dollars: bool,
    /// The scripts that the latest symbol has been given, and where the last one ends.
    scripts: (String, usize),
}

struct Normalizer<'a> {
    tokens: Tokens<'a>,
    out: String,
    scope: Scope,
    outer: Vec<Scope>,
}

pub(super) fn normalize(tex: &str) -> Result<String, TexError> {
    let out = String::with_capacity(tex.len() * 2);
    let mut normalizer =
        Normalizer { tokens: Tokens { rest: tex }, out, scope: Scope::new(Kind::Formula, 0, 0), outer: Vec::new() };
    while let Some(token) = normalizer.tokens.next() {
        match token {
            Token::Command(name) => normalizer.command(name),
            Token::Char(c) => normalizer.character(c),
        }
        if normalizer.outer.len() > DEEPEST_NESTING {
            return Err(TexError(format!("the formula nests more than {DEEPEST_NESTING} groups")));
        }
    }
    normalizer.close_inside(|kind| kind == Kind::Formula);
    normalizer.end_cell();
    Ok(normalizer.out)
}

impl Scope {
    fn new(kind: Kind, opened_at: usize, start: usize) -> Self {
        Self {
            kind,
            opened_at,
            start,
            open_braces: 0,
            text_style: None,
            in_dollars: false,
            scripts: (String::new(), 0),
        }
    }

    fn text_style(&self) -> Option<&'static str> {
        self.text_style.filter(|_| !self.in_dollars)
    }
}

fn is_table(kind: Kind) -> bool {
    matches!(kind, Kind::Table { .. })
}

impl Normalizer<'_> {
    fn open(&mut self, kind: Kind, opening: &str) {
        let scope = Scope::new(kind, self.out.len(), self.out.len() + opening.len());
        self.out.push_str(opening);
        self.outer.push(std::mem::replace(&mut self.scope, scope));
    }

    fn end_cell(&mut self) {
        self.out.extend(std::iter::repeat_n('}', std::mem::take(&mut self.scope.open_braces)));
    }

    /// Closes the innermost scope. `delimiter` is for a fence.
    fn close(&mut self, delimiter: &str) {
        self.end_cell();
        match self.scope.kind {
            Kind::Formula => {}
            Kind::Braces => self.out.push('}'),
            Kind::Fence => self.out.extend([r"\right", delimiter]),
            Kind::Table { name, .. } => self.close_table(name),
        }
        if let Some(outer) = self.outer.pop() {
            let closed = std::mem::replace(&mut self.scope, outer);
            // The group was a script's argument if it opened where that script's sign ended.
            if self.scope.scripts.1 == closed.opened_at {
                self.scope.scripts.1 = self.out.len();
            }
        }
    }

    /// Leaves out an empty last row. A rule above such a row becomes the table's lower border.
    fn close_table(&mut self, name: &str) {
        let rows = self.out.trim_end();
        let unruled = rows.strip_suffix(r"\hline").map(str::trim_end);
        let has_rule = unruled.is_some();
        let rows = unruled.unwrap_or(rows);
        self.out.truncate(rows.strip_suffix(r"\\").unwrap_or(rows).len());
        self.out.extend([r" \end{", name, "}"]);
        if has_rule {
            let table = self.out.split_off(self.scope.opened_at);
            self.out.push('{');
            self.set_colour(vocabulary::decoration("hline").unwrap_or_default());
            self.out.extend([&table, "}"]);
        }
    }

    /// Closes what was left open within the nearest `wanted` scope. False if there is none.
    fn close_inside(&mut self, wanted: impl Fn(Kind) -> bool) -> bool {
        let exists = wanted(self.scope.kind) || self.outer.iter().any(|scope| wanted(scope.kind));
        while exists && !wanted(self.scope.kind) {
            self.close(".");
        }
        exists
    }

    fn character(&mut self, c: char) {
        match (c, self.scope.text_style()) {
            ('{', style) => {
                self.open(Kind::Braces, "{");
                self.scope.text_style = style;
            }
            ('}', _) => {
                if self.close_inside(|kind| matches!(kind, Kind::Braces | Kind::Table { ends_at_brace: true, .. })) {
                    self.close(".");
                }
            }
            ('$', _) => self.scope.in_dollars ^= true,
            (FIELD_MARK, _) => {}
            (_, Some(style)) => self.text(c, style),
            ('^' | '_', _) => self.script(c),
            ('&', _) => self.next_cell("&"),
            ('%' | '#', _) => self.out.extend(['\\', c]),
            (',', _) if self.is_between_digits() => self.out.push_str("{,}"),
            ('\u{a0}', _) => self.out.push_str(r"\ "),
            ('²', _) => self.out.push_str("{}^2"),
            ('³', _) => self.out.push_str("{}^3"),
            ('’', _) => self.out.push('\''),
            ('°' | '€' | '"' | '`' | '«' | '»', _) => {
                self.out.extend([r"\text{", c.encode_utf8(&mut [0; 4]), "}"])
            }
            _ if c.is_control() => self.out.push(' '),
            _ => self.out.push(c),
        }
    }

    fn is_between_digits(&self) -> bool {
        let is_digit = |c: char| c.is_ascii_digit();
        self.out.ends_with(is_digit) && self.tokens.rest.starts_with(is_digit)
    }

    /// Writes the run of text that starts with `first`.
    fn text(&mut self, first: char, style: &str) {
        self.out.extend([r"\", style, "{"]);
        let run = self.tokens.read_while(|c| !matches!(c, '\\' | '{' | '}' | '$' | FIELD_MARK));
        for c in std::iter::once(first).chain(run.chars()) {
            match c {
                '%' | '#' | '&' | '_' => self.out.extend(['\\', c]),
                '^' => self.out.push('ˆ'),
                _ if c.is_control() => self.out.push(' '),
                _ => self.out.push(c),
            }
        }
        self.out.push('}');
    }

    /// Writes `^` or `_`. As in WIMS, a whole number counts as one symbol: `x^10`.
    fn script(&mut self, sign: char) {
        let (signs, end) = &mut self.scope.scripts;
        if !self.out.get(*end..).is_some_and(|since| since.trim().is_empty()) {
            signs.clear();
        } else if signs.contains(sign) {
            signs.clear();
            self.out.push_str("{}");
        }
        signs.push(sign);
        self.out.push(sign);
        self.tokens.skip_spaces();
        let rest = self.tokens.rest;
        let digits = rest.strip_prefix('-').unwrap_or(rest);
        let after_number = digits.trim_start_matches(|c: char| c.is_ascii_digit());
        let length = match rest.chars().next() {
            _ if after_number.len() < digits.len() => Some(rest.len() - after_number.len()),
            None | Some('}' | '&' | '^' | '_' | '$') => Some(0),
            Some(c) => c.is_ascii_alphabetic().then_some(1),
        };
        if let Some(length) = length {
            self.out.extend(["{", &rest[..length], "}"]);
            self.tokens.rest = &rest[length..];
        }
        *end = self.out.len();
    }

    fn next_cell(&mut self, separator: &str) {
        if self.close_inside(is_table) {
            self.end_cell();
            self.out.push_str(separator);
            self.scope.start = self.out.len();
            // The converter would set a script on the separator itself, and lose the cell.
            if self.tokens.rest.trim_start().starts_with(['\'', '’', '^', '_']) {
                self.out.push_str("{}");
            }
        } else {
            self.out.push_str(r"\ ");
        }
    }

    fn command(&mut self, name: &str) {
        match name {
            "left" => {
                let opening = format!(r"\left{}", self.delimiter());
                self.open(Kind::Fence, &opening);
            }
            "right" => self.right(),
            "begin" => {
                let environment = vocabulary::environment(self.tokens.argument());
                self.open_table(environment, false);
            }
            "end" => {
                self.tokens.argument();
                if self.close_inside(is_table) {
                    self.close(".");
                }
            }
            "matrix" | "pmatrix" | "bmatrix" | "vmatrix" | "cases" | "eqalign" if self.tokens.eat('{') => {
                self.open_table(vocabulary::environment(name), true);
            }
            "substack" if self.tokens.eat('{') => self.open_table("matrix", true),
            "\\" | "cr" | "newline" | "tabularnewline" => {
                let mut after_spacing = self.tokens.clone();
                if after_spacing
                    .option()
                    .is_some_and(|length| ["pt", "mm", "cm", "em", "ex"].iter().any(|unit| length.ends_with(unit)))
                {
                    self.tokens = after_spacing;
                }
                self.next_cell(r"\\ ");
            }
            "hline" if is_table(self.scope.kind) => {
                self.out.push_str(r"\hline ");
                self.scope.start = self.out.len();
            }
            "hline" => {}
            "root" => self.out.push_str(r"\sqrt["),
            "of" => self.out.push(']'),
            "hskip" | "kern" | "mkern" | "mskip" => {
                self.out.push_str(if self.tokens.skip_length() { r"\;" } else { "" })
            }
            "vskip" => drop(self.tokens.skip_length()),
            "vspace" | "noalign" | "label" | "cline" | "href" => drop(self.tokens.argument()),
            "field" => {
                let number = self.tokens.argument().trim().parse::<usize>().unwrap_or(0);
                let _ = write!(self.out, r"\text{{{FIELD_MARK}{number}}}");
            }
            "special" => {
                if let Some((_, colour)) = self.tokens.argument().split_once('=') {
                    self.switch_colour(colour);
                }
            }
            "color" => {
                let colour = self.colour_argument();
                self.switch_colour(&colour);
            }
            "displaystyle" | "textstyle" | "scriptstyle" | "scriptscriptstyle" => {
                self.confine_switch();
                self.listed_command(name);
            }
            "textcolor" => {
                let colour = self.colour_argument();
                self.open_coloured(&colour);
            }
            _ => self.listed_command(name),
        }
    }

    fn listed_command(&mut self, name: &str) {
        if let Some(replacement) = vocabulary::replacement(name) {
            self.out.push_str(replacement);
        } else if let Some(opening) = vocabulary::infix_fraction(name) {
            self.end_cell();
            self.out.insert_str(self.scope.start, opening);
            self.out.push_str("}{");
            self.scope.open_braces = 1;
        } else if let Some(font) = vocabulary::font(name) {
            self.tokens.skip_spaces();
            self.out.push_str(font);
            self.scope.open_braces += 1;
        } else if let Some(style) = vocabulary::text_style(name) {
            if self.tokens.eat('{') {
                self.open_text(style);
            }
        } else if let Some(colour) = vocabulary::decoration(name) {
            self.open_coloured(colour);
        } else if let Some(accent) = vocabulary::accent(name) {
            let braced = self.tokens.argument().chars().next();
            let next = || self.tokens.next().map(|token| if let Token::Char(c) = token { c } else { 'i' });
            let letter = braced.or_else(next).filter(|c| c.is_alphabetic()).unwrap_or(' ');
            let _ = write!(self.out, r"\text{{{letter}{accent}}}");
        } else if name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            self.out.extend([r"\", name, if self.tokens.rest.starts_with(['*', '[', '{']) { "" } else { " " }]);
        } else if "{}|,;:!> %#&_$".contains(name) {
            self.out.extend([r"\", name]);
        } else {
            // A stray backslash, usually before the value of a variable.
            name.chars().for_each(|c| self.character(c));
        }
    }

    fn open_text(&mut self, style: &'static str) {
        let plain_length = self.tokens.rest.find(['\\', '{', '}', '$']);
        let mut chars = self.tokens.rest.chars();
        match (chars.next(), plain_length.and_then(|at| self.tokens.rest[at..].strip_prefix('}'))) {
            // A lone run needs no group around it.
            (Some(first), Some(after)) if first != '}' && first != FIELD_MARK => {
                self.tokens.rest = chars.as_str();
                self.text(first, style);
                self.tokens.rest = after;
            }
            _ => {
                self.open(Kind::Braces, "{");
                self.scope.text_style = Some(style);
            }
        }
    }

    fn open_table(&mut self, name: &'static str, ends_at_brace: bool) {
        let mut opening = format!(r"\begin{{{name}}}");
        if name == "array" {
            self.tokens.option();
            let columns = self.tokens.argument().replace("p{", "l{");
            let outside_braces = columns.split(['{', '}']).step_by(2).flat_map(str::chars);
            let columns: String = outside_braces.filter(|c| "lcr|".contains(*c)).collect();
            let _ = write!(opening, "{{{}}}", if columns.contains(['l', 'c', 'r']) { &columns } else { "c" });
        }
        self.open(Kind::Table { name, ends_at_brace }, &opening);
    }

    /// Reads what follows `\left` or `\right`.
    fn delimiter(&mut self) -> String {
        self.tokens.skip_spaces();
        let mut after = self.tokens.clone();
        let delimiter = match after.next() {
            Some(Token::Char(c @ ('(' | ')' | '[' | ']' | '|' | '/' | '.'))) => c.to_string(),
            Some(Token::Char(c @ ('{' | '}'))) => format!(r"\{c}"),
            Some(Token::Char('<') | Token::Command("lang")) => r"\langle ".to_owned(),
            Some(Token::Char('>') | Token::Command("rang")) => r"\rangle ".to_owned(),
            Some(Token::Command("mid")) => "|".to_owned(),
            Some(Token::Command(name)) if vocabulary::is_delimiter(name) => format!(r"\{name} "),
            Some(Token::Command(name)) => match vocabulary::replacement(name) {
                Some(bracket @ ("(" | ")" | "[" | "]")) => bracket.to_owned(),
                _ => return ".".to_owned(),
            },
            _ => return ".".to_owned(),
        };
        self.tokens = after;
        delimiter
    }

    fn right(&mut self) {
        let delimiter = self.delimiter();
        let kinds = std::iter::once(&self.scope).chain(self.outer.iter().rev()).map(|scope| scope.kind);
        let has_left = kinds.take_while(|kind| !is_table(*kind)).any(|kind| kind == Kind::Fence);
        if has_left && self.close_inside(|kind| kind == Kind::Fence) {
            self.close(&delimiter);
        } else {
            self.end_cell();
            self.out.insert_str(self.scope.start, r"\left.");
            self.out.extend([r"\right", &delimiter]);
        }
    }

    /// Reads `{name}`, `[rgb]{1,0,0}` and the like, as a CSS colour.
    fn colour_argument(&mut self) -> String {
        let (model, value) = (self.tokens.option(), self.tokens.argument());
        match model {
            Some("RGB") => format!("rgb({value})"),
            Some("rgb") => {
                let percent = |part: &str| format!("{}%", part.trim().parse::<f64>().unwrap_or(0.0) * 100.0);
                format!("rgb({})", value.split(',').map(percent).collect::<Vec<_>>().join(","))
            }
            _ => value.to_owned(),
        }
    }

    /// An unknown colour changes nothing.
    fn set_colour(&mut self, css: &str) {
        if let Ok(colour) = csscolorparser::parse(css) {
            let [red, green, blue, _] = colour.to_rgba8();
            let _ = write!(self.out, r"\color[RGB]{{{red},{green},{blue}}}");
        }
    }

    /// A switch lasts until its cell ends. The converter would carry it over the separators.
    fn confine_switch(&mut self) {
        if is_table(self.scope.kind) {
            self.out.push('{');
            self.scope.open_braces += 1;
        }
    }

    fn switch_colour(&mut self, css: &str) {
        self.confine_switch();
        self.set_colour(css);
    }

    fn open_coloured(&mut self, css: &str) {
        let style = self.scope.text_style();
        if self.tokens.eat('{') {
            self.open(Kind::Braces, "{");
            self.scope.text_style = style;
            self.set_colour(css);
            self.scope.start = self.out.len();
        }
    }
}
