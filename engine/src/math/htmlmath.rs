//! `!htmlmath`: sets a formula on one line, in HTML or in light TeX, keeping its order.

use super::rawmath::{Doubts, looks_like_tex, tidy};
use super::scan::{
    split_char, split_scientific, split_token, starts_with_alphanumeric, starts_with_digit, starts_with_letter,
};
use super::symbols::{spelled_symbol, symbol};
use crate::text::brackets::{Brackets, declose, split_group};

const DEEPEST: usize = 40;

/// Signs as they stand in HTML, longest first, with their TeX names.
const SIGNS: [(&str, &str); 14] = [
    ("&lt;==&gt;", "Longleftrightarrow"),
    ("&lt;---&gt;", "longleftrightarrow"),
    ("&lt;--&gt;", "leftrightharpoons"),
    ("&lt;=&gt;", "Leftrightarrow"),
    ("&lt;-&gt;", "leftrightarrow"),
    ("&lt;==", "Longleftarrow"),
    ("==&gt;", "Longrightarrow"),
    ("--&gt;", "longrightarrow"),
    ("&lt;=", "le"),
    ("&gt;=", "ge"),
    ("=&gt;", "Rightarrow"),
    ("-&gt;", "rightarrow"),
    ("&lt;- ", "leftarrow"),
    (" !=", "neq"),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Markup {
    Html,
    Tex,
}

pub(crate) fn linear_formula(formula: &str, markup: Markup) -> String {
    let tidied = if looks_like_tex(formula) { formula.to_owned() } else { tidy(formula, &mut Doubts::default()) };
    let mut writer =
        Writer { out: String::new(), brackets: Brackets::new(&tidied), markup, after_operand: false, depth: 0 };
    writer.formula(&tidied);
    writer.out.trim_ascii_end().to_owned()
}

struct Writer<'f> {
    brackets: Brackets<'f>,
    out: String,
    markup: Markup,
    /// Whether a name, a bracket or a power was just closed.
    after_operand: bool,
    depth: usize,
}

impl Writer<'_> {
    fn pick(&self, html: &'static str, tex: &'static str) -> &'static str {
        if self.markup == Markup::Html { html } else { tex }
    }

    fn formula(&mut self, mut text: &str) {
        self.depth += 1;
        while !text.is_empty() {
            let after_operand = std::mem::take(&mut self.after_operand);
            text = if let Some((sign, name)) = SIGNS.iter().find(|(sign, _)| text.starts_with(sign)) {
                self.symbol(name);
                &text[sign.len()..]
            } else if starts_with_letter(text) {
                self.name(text)
            } else if starts_with_digit(text) {
                self.number(text)
            } else {
                self.sign(text, after_operand)
            };
        }
        self.depth -= 1;
    }

    fn symbol(&mut self, name: &str) {
        match (self.markup, name) {
            (Markup::Tex, _) => self.out.extend(["\\", name, " "]),
            (Markup::Html, "times") => self.out.push_str("&times;"),
            (Markup::Html, "div") => self.out.push_str("&divide;"),
            (Markup::Html, _) => self.out.push_str(&symbol(name).unwrap_or_default()),
        }
    }

    fn sign<'t>(&mut self, text: &'t str, after_operand: bool) -> &'t str {
        let (sign, rest) = split_char(text);
        let next = if matches!(sign, "^" | "*" | "/") { rest.trim_ascii_start() } else { rest };
        match sign {
            "^" if self.depth < DEEPEST => return self.power(next),
            "_" if self.depth < DEEPEST => {
                let (index, rest) =
                    self.brackets.split_group(rest).filter(|_| rest.starts_with('(')).unwrap_or(split_token(rest));
                self.script(self.pick("<sub>", "_{"), declose(index), self.pick("</sub>", "}"));
                return rest;
            }
            "*" | "/" if is_unit_factor(next) || (sign == "/" && is_lone_one(next)) => {
                self.after_operand = after_operand;
                return next[1..].trim_ascii_start();
            }
            "*" if starts_with_digit(next) => {
                self.symbol("times");
                return next;
            }
            "*" if after_operand && starts_with_alphanumeric(next) => self.out.push(' '),
            "*" => {}
            "=" if rest.starts_with('-') && !self.out.ends_with('<') => self.out.push_str("= "),
            "<" | "&" => {
                let end = if sign == "<" { memchr::memchr(b'>', rest.as_bytes()) } else { entity_end(rest) };
                let (markup, rest) = rest.split_at(end.map_or(0, |end| end + 1));
                self.out.extend([sign, markup]);
                self.after_operand = markup.ends_with('>');
                return rest;
            }
            "'" => return &text[self.primes(text)..],
            _ => {
                self.out.push_str(sign);
                self.after_operand = sign == ")";
            }
        }
        rest
    }

    fn primes(&mut self, text: &str) -> usize {
        let count = text.bytes().take_while(|&byte| byte == b'\'').count();
        self.out.extend([self.pick("<i><tt>", ""), &text[..count], self.pick("</tt></i>", "")]);
        count
    }

    fn script(&mut self, opening: &str, inside: &str, closing: &str) {
        self.out.push_str(opening);
        self.formula(inside);
        self.out.push_str(closing);
        self.after_operand = true;
    }

    fn power<'t>(&mut self, text: &'t str) -> &'t str {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text).trim_ascii_start();
        let mut after_group = |text| self.brackets.split_group(text).map(|(_, rest)| rest);
        let rest = if unsigned.starts_with(['(', '{']) {
            after_group(unsigned).unwrap_or("")
        } else {
            let rest = split_token(unsigned).1.trim_ascii_start();
            let is_call = starts_with_letter(unsigned) && rest.starts_with('(');
            after_group(rest).filter(|_| is_call).unwrap_or(rest)
        };
        let power = &text[..text.len() - rest.len()];
        // `f^(4)` keeps its parentheses: it is a derivative.
        let inside = split_group(power).map(|(inside, _)| inside).filter(|_| power.starts_with('('));
        let bare = inside.filter(|inside| !inside.chars().all(|c| c.is_ascii_alphanumeric()));
        self.script(self.pick("<sup>", "^{"), bare.unwrap_or(power), self.pick("</sup>", "}"));
        rest
    }

    fn number<'t>(&mut self, text: &'t str) -> &'t str {
        let (number, rest) = split_token(text);
        if is_unit_factor(text) && !self.out.trim_ascii_end().ends_with(['/', '.']) {
            let rest = rest.trim_ascii_start();
            return rest.strip_prefix('*').unwrap_or(rest);
        }
        match split_scientific(number) {
            Some((mantissa, power)) => {
                let times = self.pick(" &times; 10<sup>", " \\times 10^{");
                self.out.extend([mantissa, times, &power, self.pick("</sup>", "}")]);
                self.after_operand = true;
            }
            None => self.out.push_str(number),
        }
        rest
    }

    fn name<'t>(&mut self, text: &'t str) -> &'t str {
        let (name, rest) = split_token(text);
        self.after_operand = true;
        if let Some(symbol) = spelled_symbol(name).filter(|_| !self.out.ends_with('\\')) {
            self.symbol(symbol);
            return rest;
        }
        let (stem, index) = name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let mut left = stem;
        while !left.is_empty() {
            let letters = left.bytes().take_while(u8::is_ascii_alphabetic).count();
            let after = if letters < left.len() || !index.is_empty() { &left[letters..] } else { rest };
            let is_word = letters > 5
                || (letters > 1 && (after.trim_ascii_start().starts_with([';', '(']) || starts_with_digit(after)));
            let length = if left.starts_with('\'') {
                self.primes(left)
            } else if letters == 0 || is_word {
                self.out.push_str(&left[..letters.max(1)]);
                letters.max(1)
            } else {
                self.out.extend([self.pick("<i>", ""), &left[..letters], self.pick("</i>", "")]);
                letters
            };
            left = &left[length..];
        }
        if !index.is_empty() {
            self.out.extend([self.pick("<sub>", "_{"), index, self.pick("</sub>", "}")]);
        }
        rest
    }
}

/// Whether `text` starts with a coefficient of 1, which is not written.
fn is_unit_factor(text: &str) -> bool {
    let (number, rest) = split_token(text);
    let next = rest.trim_ascii_start();
    number == "1" && (next.starts_with('*') || starts_with_letter(next))
}

fn is_lone_one(text: &str) -> bool {
    let (number, rest) = split_token(text);
    number == "1" && !rest.trim_ascii_start().starts_with(['^', '_', '<'])
}

fn entity_end(after_ampersand: &str) -> Option<usize> {
    let length = after_ampersand.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'#').count();
    after_ampersand[length..].starts_with(';').then_some(length)
}
