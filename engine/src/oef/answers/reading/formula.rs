//! The grammar of a typed formula. It writes the formula out with every product and argument explicit.

use super::Refusal;
use super::tokens::{Spaced, Token};
use super::vocabulary::Vocabulary;
use crate::text::brackets::declose;

const DEEPEST: usize = 64;
const CIRCULAR: [&str; 4] = ["sin", "cos", "tan", "tg"];
/// What `sin^-1` and its like stand for.
const INVERSES: [(&str, &str); 7] = [
    ("sin", "asin"),
    ("cos", "acos"),
    ("tan", "atan"),
    ("tg", "atan"),
    ("sinh", "asinh"),
    ("cosh", "acosh"),
    ("tanh", "atanh"),
];

/// How tightly a part of a formula holds together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Signed,
    Product,
    Power,
    Atom,
}

/// Typed parentheses stay, since some types mark the written form. Braces become parentheses only where needed.
struct Part {
    text: String,
    binding: Binding,
}

impl Part {
    fn atom(text: String) -> Self {
        Self { text, binding: Binding::Atom }
    }

    fn at_least(self, binding: Binding) -> String {
        if self.binding < binding { format!("({})", self.text) } else { self.text }
    }

    fn product(self, operator: &str, right: Self) -> Self {
        let binding = if self.binding == Binding::Signed { Binding::Signed } else { Binding::Product };
        let right = right.at_least(if operator == "/" { Binding::Power } else { Binding::Product });
        Self { text: format!("{}{operator}{right}", self.at_least(Binding::Signed)), binding }
    }

    fn raised(self, exponent: Self) -> Self {
        let text = format!("{}^{}", self.at_least(Binding::Atom), exponent.at_least(Binding::Power));
        Self { text, binding: Binding::Power }
    }
}

type Parsed = Result<Part, Refusal>;

struct Parser<'p> {
    tokens: &'p [Spaced],
    at: usize,
    depth: usize,
    /// Whether a bar after a value ends an absolute value, rather than starting one.
    is_between_bars: bool,
    vocabulary: &'p Vocabulary,
}

pub(super) fn parse(tokens: &[Spaced], vocabulary: &Vocabulary) -> Result<String, Refusal> {
    if let Some(fraction) = mixed_number(tokens) {
        return Ok(fraction);
    }
    let mut parser = Parser { tokens, at: 0, depth: 0, is_between_bars: false, vocabulary };
    let formula = parser.relation()?;
    if parser.peek(0).is_some() { Err(parser.unexpected()) } else { Ok(formula.text) }
}

fn without_braces(tokens: &[Spaced]) -> impl Iterator<Item = &Token> {
    tokens.iter().map(|(token, _)| token).filter(|token| !matches!(token, Token::Sign("{" | "}")))
}

/// An answer such as `1 1/2`, as one fraction.
fn mixed_number(tokens: &[Spaced]) -> Option<String> {
    let tokens = Vec::from_iter(without_braces(tokens));
    let (sign, tokens) = tokens.strip_prefix(&[&Token::Sign("-")]).map_or(("", &tokens[..]), |rest| ("-", rest));
    let [Token::Number(whole), Token::Number(above), Token::Sign("/"), Token::Number(below)] = tokens else {
        return None;
    };
    let [whole, above, below] = [whole, above, below].map(|number| number.parse::<u32>().ok().map(u128::from));
    let (whole, above, below) = (whole?, above?, below?);
    (above < below).then(|| format!("{sign}{}/{below}", whole * below + above))
}

impl<'p> Parser<'p> {
    fn peek(&self, ahead: usize) -> Option<&'p Token> {
        self.tokens.get(self.at + ahead).map(|(token, _)| token)
    }

    fn is_spaced(&self) -> bool {
        self.tokens.get(self.at).is_some_and(|(_, is_spaced)| *is_spaced)
    }

    fn sign_among(&self, signs: &[&str]) -> Option<&'static str> {
        if let Some(Token::Sign(sign)) = self.peek(0) { signs.contains(sign).then_some(sign) } else { None }
    }

    fn take(&mut self, signs: &[&str]) -> Option<&'static str> {
        self.sign_among(signs).inspect(|_| self.at += 1)
    }

    fn unexpected(&self) -> Refusal {
        match self.peek(0) {
            Some(Token::Sign(",")) => Refusal::new("stray_comma"),
            Some(Token::Sign(sign)) => Refusal::quoting("missing_operand", sign),
            Some(_) => Refusal::new("not_formula"),
            None => Refusal::new("unfinished"),
        }
    }

    fn starts_operand(&self) -> bool {
        match self.peek(0) {
            Some(Token::Sign("|")) => !self.is_between_bars,
            Some(Token::Sign(sign)) => matches!(*sign, "(" | "[" | "{"),
            other => other.is_some(),
        }
    }

    fn relation(&mut self) -> Parsed {
        let mut left = self.sum()?;
        while let Some(relation) = self.take(&["=", "<", ">", "<=", ">="]) {
            left = Part { text: format!("{}{relation}{}", left.text, self.sum()?.text), binding: Binding::Sum };
        }
        Ok(left)
    }

    /// The one sign that a run of signs comes to.
    fn signs(&mut self) -> Option<&'static str> {
        std::iter::from_fn(|| self.take(&["+", "-"])).reduce(|left, right| if left == right { "+" } else { "-" })
    }

    fn sum(&mut self) -> Parsed {
        let (sign, mut sum) = (self.signs(), self.product()?);
        if sign == Some("-") {
            sum = Part { text: format!("-{}", sum.at_least(Binding::Product)), binding: Binding::Signed };
        }
        while let Some(sign) = self.signs() {
            let term = self.product()?.at_least(Binding::Product);
            sum = Part { text: format!("{}{sign}{term}", sum.text), binding: Binding::Sum };
        }
        Ok(sum)
    }

    fn product(&mut self) -> Parsed {
        let mut product = self.power()?;
        loop {
            product = match self.take(&["*", "/"]) {
                Some(operator) => product.product(operator, self.signed_power()?),
                None if !self.starts_operand() => return Ok(product),
                None if self.are_numbers_adjacent() => return Err(Refusal::new("adjacent_numbers")),
                None => product.product("*", self.power()?),
            };
        }
    }

    /// Whether a number or a fraction of numbers follows a number, with no sign between them.
    fn are_numbers_adjacent(&self) -> bool {
        let next = Vec::from_iter(without_braces(&self.tokens[self.at..]).take(3));
        let is_fraction = matches!(next[..], [Token::Number(_), Token::Sign("/"), Token::Number(_)]);
        matches!(self.tokens[..self.at].last(), Some((Token::Number(_), _)))
            && (is_fraction || matches!(self.peek(0), Some(Token::Number(_))))
    }

    fn signed_power(&mut self) -> Parsed {
        let (sign, power) = (self.signs(), self.power()?);
        if sign != Some("-") {
            return Ok(power);
        }
        Ok(Part { text: format!("-{}", power.at_least(Binding::Power)), binding: Binding::Power })
    }

    fn power(&mut self) -> Parsed {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(Refusal::new("too_long"));
        }
        let mut power = self.operand()?;
        while self.take(&["!"]).is_some() {
            power = Part::atom(power.at_least(Binding::Atom) + "!");
        }
        if self.take(&["^"]).is_some() {
            let exponent = self.signed_power()?;
            let is_bare = matches!(self.tokens[..self.at].last(), Some((Token::Number(_) | Token::Variable(_), _)));
            if power.text == "e" && is_bare && matches!(self.peek(0), Some(Token::Variable(_))) && !self.is_spaced() {
                return Err(Refusal::new("exponent_brackets"));
            }
            power = power.raised(exponent);
        }
        self.depth -= 1;
        Ok(power)
    }

    fn operand(&mut self) -> Parsed {
        let token = self.peek(0).filter(|_| self.starts_operand() || self.sign_among(&["|"]).is_some());
        let token = token.ok_or_else(|| self.unexpected())?;
        self.at += 1;
        let has_lists = self.vocabulary.has_lists;
        Ok(match token {
            Token::Variable(name) if has_lists && self.take(&["["]).is_some() => {
                Part::atom(format!("{name}[{}]", self.enclosed("]", true)?.text))
            }
            Token::Number(text) | Token::Variable(text) => Part::atom(text.clone()),
            Token::Function(name) => self.call(name)?,
            Token::Logarithm(base) => {
                let argument = self.argument("log")?;
                Part { text: format!("log({argument})/log({base})"), binding: Binding::Product }
            }
            Token::Sign("{") => self.enclosed("}", false)?,
            Token::Sign("|") => Part::atom(format!("abs({})", self.enclosed("|", false)?.text)),
            Token::Sign("[") if has_lists => Part::atom(format!("[{}]", self.enclosed("]", true)?.text)),
            Token::Sign("[") => Part::atom(format!("({})", self.enclosed("]", false)?.text)),
            Token::Sign(_) => Part::atom(format!("({})", self.enclosed(")", has_lists)?.text)),
        })
    }

    fn enclosed(&mut self, closing: &str, may_be_list: bool) -> Parsed {
        let outer = std::mem::replace(&mut self.is_between_bars, closing == "|");
        let mut inside = self.relation()?;
        while may_be_list && self.take(&[","]).is_some() {
            inside.text += &format!(",{}", self.relation()?.text);
        }
        self.is_between_bars = outer;
        self.take(&[closing]).map(|_| inside).ok_or_else(|| self.unexpected())
    }

    fn call(&mut self, name: &str) -> Parsed {
        let exponent = self.take(&["^"]).map(|_| self.signed_power()).transpose()?;
        let argument = self.argument(name)?;
        let value = if name == "cbrt" {
            Part { text: format!("({argument})^(1/3)"), binding: Binding::Power }
        } else {
            Part::atom(format!("{name}({argument})"))
        };
        match exponent {
            Some(exponent) if declose(&exponent.text) == "-1" => {
                let inverse = INVERSES.iter().find(|(function, _)| *function == name);
                let (_, inverse) = inverse.ok_or_else(|| Refusal::quoting("inverse_or_reciprocal", name))?;
                Ok(Part::atom(format!("{inverse}({argument})")))
            }
            Some(exponent) => Ok(value.raised(exponent)),
            None => Ok(value),
        }
    }

    fn argument(&mut self, function: &str) -> Result<String, Refusal> {
        match self.take(&["(", "["]) {
            Some(opening) => Ok(self.enclosed(if opening == "(" { ")" } else { "]" }, true)?.text),
            None => self.bare_argument(function),
        }
    }

    /// An argument with no brackets is one term, as in `sin 2x`. Where its end is in doubt, the learner is asked.
    fn bare_argument(&mut self, function: &str) -> Result<String, Refusal> {
        let doubt = || Refusal::quoting("argument_brackets", function);
        if !self.starts_operand() && self.sign_among(&["-", "|"]).is_none() {
            return Err(doubt());
        }
        let is_delimited = self.sign_among(&["{", "|"]).is_some();
        let is_fraction = self.sign_among(&["{"]).is_some() && self.peek(1) == Some(&Token::Sign("{"));
        if is_delimited && !is_fraction {
            self.depth += 1;
            let argument = if self.depth > DEEPEST { Err(Refusal::new("too_long")) } else { self.operand() };
            self.depth -= 1;
            return Ok(argument?.text);
        }
        let (is_root, is_circular) = (matches!(function, "sqrt" | "cbrt"), CIRCULAR.contains(&function));
        let mut is_number = matches!(self.peek(0), Some(Token::Number(_)));
        let mut argument = self.signed_power()?;
        loop {
            let ends_with_pi = argument.text.ends_with("pi");
            let is_next_function = matches!(self.peek(1), Some(Token::Function(_) | Token::Logarithm(_)));
            let operator = match (self.peek(0), self.peek(1)) {
                (Some(Token::Variable(name)), _) if name == "e" || is_root && name == "i" => break,
                (Some(Token::Variable(_)), _) if is_root => return Err(doubt()),
                (Some(Token::Variable(name)), _) if !self.is_spaced() || ends_with_pi || name == "pi" => "",
                (Some(Token::Variable(_)), _) if is_number && is_circular => "",
                (Some(Token::Sign("*" | "/")), _) if is_root || is_next_function => break,
                (Some(Token::Sign("*")), _) if is_circular && (is_number || ends_with_pi) => "*",
                (Some(Token::Sign("/")), Some(Token::Number(_))) if is_circular && ends_with_pi => "/",
                (Some(Token::Sign("/")), Some(Token::Variable(name))) if *name == argument.text => break,
                (Some(Token::Sign("/")), _) => return Err(doubt()),
                (Some(Token::Variable(_) | Token::Sign("*" | "(")), _) if is_number && !is_root => return Err(doubt()),
                _ => break,
            };
            self.at += operator.len();
            argument = argument.product(if operator == "/" { "/" } else { "*" }, self.power()?);
            is_number = false;
        }
        Ok(argument.text)
    }
}
