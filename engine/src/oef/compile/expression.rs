//! The tree of an OEF expression, and its parser.
//!
//! An expression is free text in which some words, followed by parentheses, are calls. The parser
//! is given a text whose variables are already resolved. It never fails: what is not a call is text.

use super::builtins::{self, Grammar, Numbers, Operation};
use crate::text::brackets::{declose, find_outside, split_group};
use crate::text::lists::{first_word, raw_items, split_name};
use crate::wims::condition::Condition;

/// What stands after the `=` of a definition.
pub(super) enum Expression<'s> {
    Plain(Text<'s>),
    /// `test ? then : otherwise`.
    Conditional {
        test: Text<'s>,
        then: Text<'s>,
        otherwise: Option<Text<'s>>,
    },
}

pub(super) struct Text<'s>(pub(super) Vec<Piece<'s>>);

pub(super) enum Piece<'s> {
    Written(&'s str),
    Call(Call<'s>),
}

pub(super) enum Call<'s> {
    /// Any function that takes its argument in one piece.
    Apply(Operation, Text<'s>),
    /// `randint(first..last)`, or `randint(first)`.
    Range { numbers: Numbers, first: Text<'s>, last: Option<Text<'s>> },
    /// `item(places, list)`.
    Items { places: Text<'s>, list: Text<'s> },
    /// `row(places, matrix)`.
    Rows { places: Text<'s>, matrix: Text<'s> },
    /// `row(column 1 > 0, matrix)`.
    RowsWhere { test: Text<'s>, matrix: Text<'s> },
    /// `column(places, matrix)`.
    Columns { places: Text<'s>, matrix: Text<'s> },
    /// `position(item, list)`.
    Position { item: Text<'s>, list: Text<'s> },
    /// `evalue(formula, x=1, y=2)`.
    Substitute { formula: Text<'s>, bindings: Vec<Binding<'s>> },
    /// `solve(equation, x=0..1)`.
    Solve { equation: Text<'s>, interval: Text<'s> },
    /// `slib(name parameter)`.
    Script(Text<'s>),
    /// `wims(name argument)`.
    Command(Text<'s>),
}

/// `name=value`. One with no `=` has an empty name.
pub(super) struct Binding<'s> {
    pub(super) name: Text<'s>,
    pub(super) value: Text<'s>,
}

impl<'s> Expression<'s> {
    pub(super) fn parse(source: &'s str) -> Self {
        // A question mark is only punctuation unless a test stands before it. Two together mark a gap to fill.
        let is_test = |text| Condition::parse(text, true).is_well_formed();
        let Some((test, branches)) = cut(source, "?").filter(|(test, after)| !after.starts_with('?') && is_test(test))
        else {
            return Self::Plain(Text::argument(source));
        };
        let (then, otherwise) = cut(branches, ":").map_or((branches, None), |(then, other)| (then, Some(other)));
        Self::Conditional {
            test: Text::parse(test),
            then: Text::argument(then),
            otherwise: otherwise.map(Text::argument),
        }
    }
}

impl<'s> Text<'s> {
    /// The recursion is as deep as the brackets, which the source's reader has bounded.
    pub(super) fn parse(source: &'s str) -> Self {
        let (mut pieces, mut unclaimed, mut rest) = (Vec::new(), source, source);
        while let Some(start) = rest.find(|c: char| c.is_ascii_alphanumeric()) {
            let (word, after_word) = split_name(&rest[start..]);
            let Some((call, after_call)) = Call::parse(word, after_word) else {
                rest = after_word;
                continue;
            };
            let before = &unclaimed[..unclaimed.len() - word.len() - after_word.len()];
            pieces.extend([Piece::Written(before), Piece::Call(call)]);
            (unclaimed, rest) = (after_call, after_call);
        }
        pieces.push(Piece::Written(unclaimed));
        Self(pieces)
    }

    /// Spaces before an argument are layout. Those after it are a part of it.
    fn argument(source: &'s str) -> Self {
        Self::parse(source.trim_ascii_start())
    }

    /// The parts one after the other, with `separator` between them.
    fn joined(parts: impl IntoIterator<Item = &'s str>, separator: &'static str) -> Self {
        let pieces =
            parts.into_iter().flat_map(|part| [Piece::Written(separator)].into_iter().chain(Self::parse(part).0));
        Self(pieces.skip(1).collect())
    }

    pub(super) fn has_call(&self) -> bool {
        self.0.iter().any(|piece| matches!(piece, Piece::Call(_)))
    }

    /// Whether `word` is written outside any call.
    fn mentions(&self, word: &str) -> bool {
        self.0.iter().any(|piece| matches!(piece, Piece::Written(text) if text.contains(word)))
    }
}

impl<'s> Call<'s> {
    /// The call that `name` starts, if it is a function and parentheses follow, and the text after it.
    fn parse(name: &str, after_name: &'s str) -> Option<(Self, &'s str)> {
        let group = Some(after_name.trim_ascii_start()).filter(|text| text.starts_with('('))?;
        let grammar = builtins::grammar(name)?;
        let (inside, after) = split_group(group)?;
        Some((Self::with_arguments(grammar, inside), after))
    }

    fn with_arguments(grammar: Grammar, inside: &'s str) -> Self {
        let pair = || cut(inside, ",");
        let selection = || {
            let (places, list) = pair().unwrap_or((inside, ""));
            (Text::parse(declose(places)), Text::argument(list))
        };
        let unchanged = || Self::Apply(Operation::Copy, Text::argument(inside));
        match grammar {
            Grammar::Whole(operation) => Self::Apply(operation, Text::argument(inside)),
            Grammar::Verbatim => Self::Apply(Operation::Copy, Text(vec![Piece::Written(inside.trim_ascii_start())])),
            Grammar::RangeOrList(numbers) => Self::random(numbers, inside),
            Grammar::Items => {
                let (places, list) = selection();
                Self::Items { places, list }
            }
            Grammar::Rows => match selection() {
                (test, matrix) if test.mentions("column") => Self::RowsWhere { test, matrix },
                (places, matrix) => Self::Rows { places, matrix },
            },
            Grammar::Columns => {
                let (places, matrix) = selection();
                Self::Columns { places, matrix }
            }
            Grammar::Position => pair().map_or_else(unchanged, |(item, list)| Self::Position {
                item: Text::parse(item),
                list: Text::parse(list),
            }),
            Grammar::Substitution => pair().map_or_else(unchanged, |(formula, bindings)| Self::Substitute {
                formula: Text::argument(formula),
                bindings: raw_items(bindings).map(Binding::parse).collect(),
            }),
            Grammar::Equation => {
                let (equation, interval) = pair().unwrap_or((inside, ""));
                Self::Solve { equation: Text::parse(equation), interval: Text::parse(interval) }
            }
            Grammar::Integral => Self::integral(inside),
            Grammar::Script => Self::script(inside.trim_ascii_start()),
            Grammar::Command => Self::command(inside),
        }
    }

    /// Whichever of `..` and `,` is written first tells a range from a list. With neither, it is one bound.
    fn random(numbers: Numbers, inside: &'s str) -> Self {
        let mut depth = 0_i32;
        let separator = inside.match_indices(['(', ')', ',', '.']).find(|&(at, mark)| {
            depth += i32::from(mark == "(") - i32::from(mark == ")");
            depth == 0 && (mark == "," || inside[at..].starts_with(".."))
        });
        match separator {
            Some((_, ",")) => Self::Apply(Operation::Command("randitem"), Text::argument(inside)),
            Some((at, _)) => {
                Self::Range { numbers, first: Text::parse(&inside[..at]), last: Some(Text::parse(&inside[at + 2..])) }
            }
            None => Self::Range { numbers, first: Text::parse(inside), last: None },
        }
    }

    /// The library's script takes `f, x=a..b` as `f, x, a, b`.
    fn integral(inside: &'s str) -> Self {
        let (mut parts, mut rest) = (Vec::new(), inside);
        for mark in ["=", ".."] {
            if let Some((part, after)) = cut(rest, mark) {
                parts.push(part);
                rest = after;
            }
        }
        let mut text = Text::joined(parts.into_iter().chain([rest]), ",");
        text.0.insert(0, Piece::Written("function/integrate "));
        Self::Script(text)
    }

    /// A command's name must be written out. Anything else is left as it is.
    fn command(inside: &'s str) -> Self {
        let text = Text::argument(inside);
        match text.0.first() {
            Some(Piece::Written(start)) if start.starts_with(|c: char| c.is_ascii_alphabetic()) => Self::Command(text),
            _ => Self::Apply(Operation::Copy, text),
        }
    }

    /// A comma may end the script's name, as a space does.
    fn script(inside: &'s str) -> Self {
        let parts = cut(inside, ",").filter(|(name, _)| name.len() < first_word(inside).len());
        Self::Script(parts.map_or_else(|| Text::parse(inside), |parts| Text::joined(<[_; 2]>::from(parts), " ")))
    }
}

impl<'s> Binding<'s> {
    fn parse(source: &'s str) -> Self {
        let (name, value) = cut(source, "=").unwrap_or(("", source));
        Self { name: Text::parse(name), value: Text::parse(value) }
    }
}

/// What stands before and after the first `mark` outside brackets.
fn cut<'s>(text: &'s str, mark: &str) -> Option<(&'s str, &'s str)> {
    find_outside(text, mark).map(|at| (&text[..at], &text[at + mark.len()..]))
}
