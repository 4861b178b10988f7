//! `!texmath`: sets a program's formula as TeX.
//!
//! Exercises compare and cut up the result, so its spaces are as WIMS leaves them.

use super::scan::{split_char, split_scientific, split_token, starts_with_alphanumeric, starts_with_letter};
use super::symbols::is_greek;
use crate::error::{Error, Result};
use crate::text::brackets::{closing, declose, find_outside, is_balanced, split_group};
use crate::text::lists::single_space;

const DEEPEST: usize = 100;

pub(crate) fn texmath(formula: &str) -> Result<String> {
    if formula.contains(['{', '}', '\\']) {
        return Ok(matrix_environments(formula));
    }
    let mut packed = formula.replace(" !=", "*neq*");
    packed.retain(|c| !c.is_ascii_whitespace());
    if !is_balanced(&packed) {
        return Err(Error::script(format!("the brackets of the formula `{formula}` do not match")));
    }
    let mut writer = Writer { out: String::new(), depth: 0 };
    writer.formula(&packed.replace("**", "^"))?;
    Ok(single_space(writer.out.trim_ascii_end()))
}

/// Rewrites plain TeX's `\matrix{…}` and `\pmatrix{…}` as environments.
fn matrix_environments(tex: &str) -> String {
    let mut tex = tex.to_owned();
    for name in ["matrix", "pmatrix"] {
        let opening = format!("\\{name}{{");
        let mut from = 0;
        while let Some(start) = tex[from..].find(&opening).map(|at| from + at) {
            let Some(end) = closing(&tex, start + opening.len() - 1) else { break };
            tex.replace_range(end..=end, &format!("\\end{{{name}}}"));
            tex.replace_range(start..start + opening.len(), &format!("\\begin{{{name}}}"));
            from = start;
        }
    }
    tex
}

/// How far right a factor stands. Those that rank above the whole denominator leave the fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Integer,
    Decimal,
    Name,
    Group,
    Call,
}

#[derive(Debug, Clone, Copy)]
struct Factor<'a> {
    text: &'a str,
    divides: bool,
}

impl Factor<'_> {
    fn rank(&self) -> Rank {
        match self.text.as_bytes() {
            digits if digits.iter().all(u8::is_ascii_digit) => Rank::Integer,
            [b'0'..=b'9' | b'.', ..] => Rank::Decimal,
            [b'(', ..] => Rank::Group,
            other if other.contains(&b'(') => Rank::Call,
            _ => Rank::Name,
        }
    }
}

/// A term as a sign and its factors, without those that are 1.
#[derive(Debug, Default)]
struct Product<'a> {
    negative: bool,
    factors: Vec<Factor<'a>>,
}

impl<'a> Product<'a> {
    /// `inverted` is set inside parentheses, whose single term joins the product around it.
    fn collect(&mut self, mut text: &'a str, inverted: Option<bool>) {
        while !text.is_empty() {
            let signed = text.trim_start_matches(['*', '/']);
            let divides = text[..text.len() - signed.len()].contains('/') != inverted.unwrap_or(false);
            let unsigned = signed.trim_start_matches(['+', '-']);
            self.negative ^= signed[..signed.len() - unsigned.len()].matches('-').count() % 2 == 1;
            let (factor, rest) = unsigned.split_at(operand_length(unsigned, b"*/"));
            match parenthesised(factor).filter(|inside| inverted.is_none() && is_one_term(inside)) {
                Some(inside) => self.collect(inside, Some(divides)),
                None if factor.is_empty() => return,
                None if factor == "1" => {}
                None => self.factors.push(Factor { text: factor, divides }),
            }
            text = rest;
        }
    }
}

fn parenthesised(text: &str) -> Option<&str> {
    split_group(text).filter(|(_, rest)| text.starts_with('(') && rest.is_empty()).map(|(inside, _)| inside)
}

/// The length of what stands before the next sign, relation, separator or byte of `stops`.
fn operand_length(text: &str, stops: &[u8]) -> usize {
    let mut at = 0;
    while let Some(&byte) = text.as_bytes().get(at) {
        at = match byte {
            _ if b"+-<>=,;".contains(&byte) || stops.contains(&byte) => break,
            b'(' | b'[' => closing(text, at).unwrap_or(at) + 1,
            b'*' | b'/' | b'^' => text.len() - text[at + 1..].trim_start_matches(['+', '-']).len(),
            _ if byte.is_ascii_alphanumeric() || byte == b'.' => at + split_token(&text[at..]).0.len(),
            _ => at + 1,
        };
    }
    at
}

/// The first term, with the relation or separator and the signs before it, and the rest.
fn split_term(text: &str) -> (&str, &str) {
    let body = text.strip_prefix([',', ';', '<']).unwrap_or(text).trim_start_matches(['+', '-', '=', '>']);
    text.split_at(text.len() - body.len() + operand_length(body, b""))
}

fn is_one_term(text: &str) -> bool {
    !text.is_empty() && split_term(text).1.is_empty() && !text.starts_with([',', ';', '<', '>', '='])
}

/// The TeX for the relation or separator that `term` starts with, and the rest.
fn split_lead(term: &str) -> Option<(&str, &str)> {
    let after_equals = term.get(1..)?.trim_start_matches('=');
    let has_equals = after_equals.len() + 1 < term.len();
    let arrow_tip = after_equals.strip_prefix('>');
    Some(match (term.as_bytes()[0], arrow_tip) {
        (b'<', Some(rest)) if has_equals => ("\\iff ", rest),
        (b'<', Some(rest)) => ("\\neq ", rest),
        (b'<', None) => (if has_equals { "\\le " } else { " < " }, after_equals),
        (b'>', _) => (if has_equals { "\\ge " } else { " > " }, after_equals),
        (b'=', Some(rest)) => ("\\Rightarrow ", rest),
        (b'=', None) => ("=", after_equals),
        (b',' | b';', _) => term.split_at(1),
        (b'-', _) => ("\\to ", term.trim_start_matches('-').strip_prefix('>')?),
        _ => return None,
    })
}

enum Notation<'a> {
    /// An operator name, which takes a power before its argument.
    Operator(&'a str),
    Upright(&'a str),
    Fenced(&'a str, &'a str),
    Series(&'a str),
    Integral,
}

fn notation(function: &str) -> Option<Notation<'_>> {
    use Notation::{Fenced, Integral, Operator, Series, Upright};
    Some(match function {
        "sin" | "cos" | "tan" | "exp" | "ln" | "log" => Operator(function),
        "ch" | "sh" | "th" | "cth" | "tg" | "ctg" | "sec" | "csc" | "lg" | "det" | "erf" | "sgn" | "sign" | "Arg" => {
            Upright(function)
        }
        "asin" => Upright("arcsin"),
        "acos" => Upright("arccos"),
        "atan" => Upright("arctg"),
        "sinh" => Upright("sh"),
        "cosh" => Upright("ch"),
        "tanh" => Upright("th"),
        "cotanh" => Upright("cth"),
        "cot" | "cotan" => Upright("ctg"),
        "asinh" => Upright("Argsh"),
        "acosh" => Upright("Argch"),
        "atanh" => Upright("Argth"),
        "arg" => Upright("Arg"),
        "sqrt" => Fenced("\\sqrt{", "}"),
        "abs" => Fenced("\\left|", "\\right|"),
        "conj" | "conjugate" => Fenced("\\overline{", "}"),
        "sum" | "Sum" => Series("sum"),
        "prod" | "Prod" | "product" => Series("prod"),
        "int" | "Int" | "integrate" => Integral,
        _ => return None,
    })
}

struct Writer {
    out: String,
    depth: usize,
}

impl Writer {
    fn write(&mut self, parts: &[&str]) {
        self.out.extend(parts.iter().copied());
    }

    fn formula(&mut self, mut text: &str) -> Result<()> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(Error::limit(format!("a formula is nested more than {DEEPEST} deep")));
        }
        let mut first = true;
        while !text.is_empty() {
            let (term, rest) = split_term(text);
            self.term(term, first)?;
            (text, first) = (rest, false);
        }
        self.depth -= 1;
        Ok(())
    }

    fn fenced(&mut self, opening: &str, inside: &str, closing: &str) -> Result<()> {
        self.out.push_str(opening);
        self.formula(inside)?;
        self.out.push_str(closing);
        Ok(())
    }

    fn term(&mut self, term: &str, first: bool) -> Result<()> {
        let lead = split_lead(term);
        let (relation, body) = lead.unwrap_or(("", term));
        self.out.push_str(relation);
        if body.is_empty() {
            return Ok(());
        }
        let mut product = Product::default();
        product.collect(body, None);
        if product.negative {
            self.out.push_str(" -");
        } else if !first && lead.is_none() {
            self.out.push_str(" +");
        }
        let mut factors = product.factors;
        if factors.is_empty() {
            self.out.push_str("1 ");
        }
        factors.sort_by_key(|factor| factor.rank().min(Rank::Name));
        let bar = factors.iter().filter(|factor| factor.divides).map(Factor::rank).max();
        let (beside, fraction): (Vec<_>, Vec<_>) = factors.into_iter().partition(|factor| Some(factor.rank()) > bar);
        if bar.is_some() {
            let (below, above): (Vec<_>, Vec<_>) = fraction.into_iter().partition(|factor| factor.divides);
            self.out.push_str(if above.is_empty() { " {\\frac{ 1" } else { " {\\frac{" });
            self.fraction_part(&above)?;
            self.out.push_str(" }{ ");
            self.fraction_part(&below)?;
            self.out.push_str("}} ");
        }
        self.factors(&beside, bar.is_some())
    }

    fn fraction_part(&mut self, factors: &[Factor<'_>]) -> Result<()> {
        match factors.first().filter(|_| factors.len() == 1).and_then(|only| parenthesised(only.text)) {
            Some(inside) => self.formula(inside),
            None => self.factors(factors, false),
        }
    }

    fn factors(&mut self, factors: &[Factor<'_>], follows_fraction: bool) -> Result<()> {
        for (index, factor) in factors.iter().enumerate() {
            if index > 0 {
                self.out.push(' ');
            }
            if (index > 0 || follows_fraction) && factor.rank() <= Rank::Decimal {
                self.out.push_str("\\times ");
            }
            // More than one operand is left only where a product sign was not typed.
            let mut rest = factor.text;
            while !rest.is_empty() {
                let marks = self.operand(rest)?;
                rest = self.marks(marks)?;
            }
        }
        Ok(())
    }

    /// Writes the operand that `text` starts with, and gives back what follows it.
    fn operand<'t>(&mut self, text: &'t str) -> Result<&'t str> {
        if let Some((inside, rest)) = split_group(text) {
            if text.starts_with('(') {
                self.fenced(" \\left(", inside, "\\right) ")?;
            } else if find_outside(inside, ",").or_else(|| find_outside(inside, ";")).is_some() {
                self.matrix(inside)?;
            } else {
                self.fenced(" \\left[", inside, "\\right] ")?;
            }
            return Ok(rest);
        }
        if !(starts_with_alphanumeric(text) || text.starts_with('.')) {
            let (sign, rest) = if text.starts_with('^') { ("", text) } else { split_char(text) };
            self.out.push_str(if sign == "%" { "\\%" } else { sign });
            return Ok(rest);
        }
        let rest = split_token(text).1.trim_start_matches(['\'', '"', '!']);
        let token = &text[..text.len() - rest.len()];
        if !starts_with_letter(token) {
            match split_scientific(token) {
                Some((mantissa, power)) => self.write(&[mantissa, " \\times 10^{", &power, "}"]),
                None => self.out.push_str(token),
            }
            return Ok(rest);
        }
        if let Some((argument, rest)) = split_group(rest).filter(|_| rest.starts_with('(')) {
            return self.call(token, argument, rest);
        }
        self.name(token);
        let Some(index) = rest.strip_prefix('_') else { return Ok(rest) };
        let (index, rest) = split_group(index).filter(|_| index.starts_with('(')).unwrap_or(split_token(index));
        self.write(&["_{", declose(index), "}"]);
        Ok(rest)
    }

    fn name(&mut self, name: &str) {
        if name.len() == 1 {
            return self.out.push_str(name);
        }
        let letters = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let (stem, index) =
            name.split_at(if letters.bytes().all(|b| b.is_ascii_alphabetic()) { letters.len() } else { name.len() });
        match stem {
            "NN" | "ZZ" | "QQ" | "RR" | "CC" => self.write(&["\\mathbb{", &stem[1..], "} "]),
            "inf" | "Inf" | "infinity" | "infty" => self.out.push_str("\\infty "),
            "PI" => self.out.push_str("\\pi "),
            _ if matches!(stem, "aleph" | "neq") || is_greek(stem) => self.write(&["\\", stem, " "]),
            _ => self.write(&[stem, " "]),
        }
        match index.len() {
            0 => {}
            1 => self.write(&["_", index, " "]),
            _ => self.write(&["_{", index, "} "]),
        }
    }

    fn call<'t>(&mut self, function: &str, argument: &str, mut rest: &'t str) -> Result<&'t str> {
        match notation(function) {
            Some(Notation::Operator(name)) => self.write(&[" \\", name]),
            Some(Notation::Upright(name)) => self.write(&[" \\rm{", name, "}"]),
            Some(Notation::Fenced(opening, closing)) => {
                self.out.push(' ');
                return self.fenced(opening, argument, closing).map(|()| rest);
            }
            Some(Notation::Series(sign)) => return self.big_operator(sign, argument).map(|()| rest),
            Some(Notation::Integral) => return self.big_operator("int", argument).map(|()| rest),
            None => {
                self.name(function);
                return self.fenced(" \\left(", argument, "\\right) ").map(|()| rest);
            }
        }
        rest = self.marks(rest)?;
        self.fenced(" \\left(", argument, "\\right)").map(|()| rest)
    }

    /// Writes primes, factorials and the power, which takes all that is left.
    fn marks<'t>(&mut self, text: &'t str) -> Result<&'t str> {
        let rest = text.trim_start_matches(['!', '\'', '"']);
        self.out.push_str(&text[..text.len() - rest.len()]);
        let Some(power) = rest.strip_prefix('^') else { return Ok(rest) };
        match parenthesised(power) {
            // Such parentheses mark the order of a derivative.
            Some(order) if order.chars().all(|c| c.is_ascii_alphanumeric() || c == '.') => {
                self.fenced(" ^{(", order, ")} ")?;
            }
            None if power.len() == 1 => self.write(&["^", power, " "]),
            inside => self.fenced(" ^{", inside.unwrap_or(power), "} ")?,
        }
        Ok("")
    }

    /// `sum(term, k=1, n)`, and likewise products and integrals.
    fn big_operator(&mut self, sign: &str, arguments: &str) -> Result<()> {
        fn cut<'t>(text: &'t str, separators: &[&str]) -> (&'t str, &'t str) {
            let at = separators.iter().filter_map(|separator| find_outside(text, separator)).min();
            at.map_or((text, ""), |at| (&text[..at], &text[at + 1..]))
        }
        let (body, rest) = cut(arguments, &[","]);
        let (variable, rest) = cut(rest, &[",", "="]);
        let (low, high) = cut(rest, &[","]);
        let is_integral = sign == "int";
        self.write(&["\\", sign, " "]);
        if is_integral && !low.is_empty() {
            self.fenced("_{", low, "}")?;
        } else if !is_integral && !variable.is_empty() {
            self.write(&["_{", variable]);
            self.fenced(if low.is_empty() { "" } else { "=" }, low, "}")?;
        }
        if !high.is_empty() {
            self.fenced("^{", high, "}")?;
        }
        self.as_one_term(body)?;
        if is_integral && !variable.is_empty() {
            self.out.push_str("\\,\\textrm{d}");
            self.as_one_term(variable)?;
        }
        Ok(())
    }

    fn as_one_term(&mut self, text: &str) -> Result<()> {
        if split_term(text).1.is_empty() { self.formula(text) } else { self.fenced("\\left(", text, "\\right)") }
    }

    fn matrix(&mut self, cells: &str) -> Result<()> {
        self.out.push_str(" \\begin{pmatrix}");
        let (mut start, mut at) = (0, 0);
        while let Some(&byte) = cells.as_bytes().get(at) {
            if let b',' | b';' = byte {
                self.fenced("", &cells[start..at], if byte == b',' { " &" } else { "\\cr " })?;
                start = at + 1;
            }
            at = closing(cells, at).unwrap_or(at) + 1;
        }
        self.fenced("", &cells[start..], " \\end{pmatrix}")
    }
}
