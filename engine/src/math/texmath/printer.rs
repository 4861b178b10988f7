//! Writes a formula's tree as TeX.

use super::product::Product;
use super::tree::{Atom, Call, Clause, Complexity, Exponent, Factor, Link, Notation, Range, Term, sole_term};
use super::vocabulary;
use crate::math::scan::split_scientific;

pub(super) fn print(clauses: &[Clause<'_>], source_length: usize) -> String {
    let mut printer = Printer { tex: String::with_capacity(4 * source_length) };
    printer.clauses(clauses);
    printer.tex.truncate(printer.tex.trim_ascii_end().len());
    printer.tex
}

struct Printer {
    tex: String,
}

impl Printer {
    /// Two spaces that meet become one.
    #[inline]
    fn write(&mut self, text: &str) {
        self.tex += text.strip_prefix(' ').filter(|_| self.tex.ends_with(' ')).unwrap_or(text);
    }

    fn write_all<const N: usize>(&mut self, texts: [&str; N]) {
        texts.into_iter().for_each(|text| self.write(text));
    }

    fn clauses(&mut self, clauses: &[Clause<'_>]) {
        self.separated(clauses, ",", ";");
    }

    /// The last clause's link is left out, so that part of a list can be written.
    fn separated(&mut self, clauses: &[Clause<'_>], comma: &'static str, semicolon: &'static str) {
        let mut link = "";
        for clause in clauses {
            self.write(link);
            clause.terms.iter().enumerate().for_each(|(place, term)| self.term(term, place == 0));
            link = link_tex(clause, comma, semicolon);
        }
    }

    fn between(&mut self, opening: &str, clauses: &[Clause<'_>], closing: &str) {
        self.write(opening);
        self.clauses(clauses);
        self.write(closing);
    }

    fn term(&mut self, term: &Term<'_>, is_first: bool) {
        let product = Product::of(term);
        if product.is_negative {
            self.write(" -");
        } else if !is_first {
            self.write(" +");
        }
        let has_fraction = !product.denominator.is_empty();
        if has_fraction {
            self.write(r" {\frac{");
            self.fraction_part(&product.numerator);
            self.write(" }{ ");
            self.fraction_part(&product.denominator);
            self.write("}} ");
        } else if product.trailing.is_empty() {
            self.write("1 ");
        }
        self.factors(&product.trailing, has_fraction);
    }

    fn fraction_part(&mut self, factors: &[&Factor<'_>]) {
        match factors {
            [] => self.write(" 1"),
            // The bar does the work of the parentheses.
            [factor] if let Some(clauses) = factor.parenthesized() => self.clauses(clauses),
            _ => self.factors(factors, false),
        }
    }

    fn factors(&mut self, factors: &[&Factor<'_>], follows_fraction: bool) {
        for (place, factor) in factors.iter().enumerate() {
            if place > 0 || follows_fraction {
                self.write(if factor.complexity <= Complexity::Numeric { r" \times " } else { " " });
            }
            factor.atoms.iter().for_each(|atom| self.atom(atom));
        }
    }

    fn atom(&mut self, atom: &Atom<'_>) {
        match atom {
            Atom::Number(number) => match split_scientific(number) {
                Some((mantissa, power)) => self.write_all([mantissa, r" \times 10^{", &power, "}"]),
                None => self.write(number),
            },
            Atom::Name(name) => self.name(name),
            Atom::Subscript(subscript) => self.write_all(["_{", subscript, "}"]),
            Atom::Power(exponent) => self.exponent(exponent),
            Atom::Parentheses(clauses) => self.between(r" \left(", clauses, r"\right) "),
            Atom::Brackets(cells)
                if cells.iter().any(|cell| matches!(cell.link, Some(Link::Comma | Link::Semicolon))) =>
            {
                self.write(r" \begin{pmatrix}");
                self.separated(cells, " &", r"\cr ");
                self.write(r" \end{pmatrix}");
            }
            Atom::Brackets(clauses) => self.between(r" \left[", clauses, r"\right] "),
            Atom::Call(call) => self.call(call),
            Atom::Other("%") => self.write(r"\%"),
            Atom::Other(character) => self.write(character),
        }
    }

    /// Digits that end a word are its index.
    fn name(&mut self, name: &str) {
        if name.len() == 1 {
            return self.write(name);
        }
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_word = stem.bytes().all(|byte| byte.is_ascii_alphabetic());
        let (stem, index) = if is_word { name.split_at(stem.len()) } else { (name, "") };
        match vocabulary::symbol(stem) {
            Some(command) => self.write_all([r"\", command, " "]),
            None => self.write_all([stem, " "]),
        }
        match index.len() {
            0 => {}
            1 => self.write_all(["_", index, " "]),
            _ => self.write_all(["_{", index, "} "]),
        }
    }

    fn exponent(&mut self, Exponent { source, term }: &Exponent<'_>) {
        if source.len() == 1 {
            return self.write_all(["^", source, " "]);
        }
        self.write(" ^{");
        match &term.factors[..] {
            [] if source.is_empty() => {}
            [factor] if let Some(clauses) = factor.parenthesized().filter(|_| factor.source == *source) => {
                // Around a single word or number they are meant to show, as in the derivative f^(n).
                let is_word = |text: &str| text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'.');
                let is_order = matches!(clauses, [clause] if is_word(clause.source));
                if is_order { self.between("(", clauses, ")") } else { self.clauses(clauses) }
            }
            _ => self.term(term, true),
        }
        self.write("} ");
    }

    fn call(&mut self, Call { notation, arguments, marks, exponent }: &Call<'_>) {
        match *notation {
            Notation::Prefix(name) => {
                self.write_all([" ", name, marks]);
                exponent.iter().for_each(|exponent| self.exponent(exponent));
                return self.between(r" \left(", arguments, r"\right)");
            }
            Notation::Around(opening, closing) => {
                self.write(" ");
                self.between(opening, arguments, closing);
            }
            Notation::Series(sign) => self.series(sign, &Range::of(arguments)),
            Notation::Integral => self.integral(&Range::of(arguments)),
        }
        self.write(marks);
    }

    fn series(&mut self, sign: &str, range: &Range<'_, '_>) {
        self.write(sign);
        if let Some((last, others)) = range.variable.split_last() {
            self.write("_{");
            others
                .iter()
                .for_each(|clause| self.write_all([clause.source, link_tex(clause, ",", ";").trim_ascii_start()]));
            self.write(last.source);
            self.bound("=", range.from, "");
            self.write("}");
        }
        self.bound("^{", range.to, "}");
        self.operand(range.operand);
    }

    fn integral(&mut self, range: &Range<'_, '_>) {
        self.write(r"\int ");
        self.bound("_{", range.from, "}");
        self.bound("^{", range.to, "}");
        self.operand(range.operand);
        if !range.variable.is_empty() {
            self.write(r"\,\textrm{d}");
            self.operand(range.variable);
        }
    }

    fn bound(&mut self, opening: &str, clauses: &[Clause<'_>], closing: &str) {
        if !clauses.is_empty() {
            self.between(opening, clauses, closing);
        }
    }

    fn operand(&mut self, clauses: &[Clause<'_>]) {
        match sole_term(clauses) {
            Some(term) => self.term(term, true),
            None => self.bound(r"\left(", clauses, r"\right)"),
        }
    }
}

fn link_tex(clause: &Clause<'_>, comma: &'static str, semicolon: &'static str) -> &'static str {
    match clause.link {
        Some(Link::Comma) => comma,
        Some(Link::Semicolon) => semicolon,
        Some(Link::Equals) => "=",
        Some(Link::Relation(tex)) => tex,
        None => "",
    }
}
