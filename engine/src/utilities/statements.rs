//! `mathexp`: takes apart the statements of a deduction.
//!
//! Each line is a statement. A leading `>` marks a hypothesis, and a leading `<` a goal.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::math::number::leading_number;
use crate::text::brackets::closing;

const DEEPEST: usize = 100;
/// What scripts look for when a statement cannot be read.
const UNREADABLE: &str = "ERROR";

/// From the loosest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    List,
    Implication,
    Or,
    And,
    Not,
    Inequality,
    Equation,
    Addition,
    Multiplication,
}

/// An operator comes before those that it starts with.
const OPERATORS: [(&str, Level); 19] = [
    (",", Level::List),
    (";", Level::List),
    ("<=>", Level::Implication),
    ("=>", Level::Implication),
    ("or", Level::Or),
    ("and", Level::And),
    ("not", Level::Not),
    ("<>", Level::Equation),
    ("!=", Level::Equation),
    ("==", Level::Equation),
    ("<=", Level::Inequality),
    (">=", Level::Inequality),
    ("<", Level::Inequality),
    (">", Level::Inequality),
    ("=", Level::Equation),
    ("+", Level::Addition),
    ("-", Level::Addition),
    ("*", Level::Multiplication),
    ("/", Level::Multiplication),
];

/// A part of a line, cut at its loosest operators.
struct Expression {
    span: Range<usize>,
    /// `None` if no operator stands outside its brackets.
    level: Option<Level>,
    operators: Vec<Range<usize>>,
    /// Its operands, or else the insides of its brackets.
    parts: Vec<Expression>,
    /// Whether it is one pair of parentheses and their inside.
    is_group: bool,
}

impl Expression {
    /// `None` if its brackets do not match, or are nested too deeply.
    fn parse(line: &str, span: Range<usize>, depth: usize) -> Option<Self> {
        let start = span.end - line[span.clone()].trim_start().len();
        let span = start..start + line[span].trim().len();
        let (mut found, mut groups, mut at) = (Vec::new(), Vec::new(), span.start);
        while at < span.end {
            let rest = &line[at..span.end];
            let mut length = token_length(rest);
            if rest.starts_with(['(', '[', '{']) {
                length = closing(rest, 0).filter(|_| depth < DEEPEST)? + 1;
                groups.push(at + 1..at + length - 1);
            } else if rest.starts_with([')', ']', '}']) {
                return None;
            } else if let Some((_, level)) = OPERATORS.iter().find(|(sign, _)| *sign == &rest[..length]) {
                let is_sign = *level == Level::Addition && line[span.start..at].trim_end().ends_with(['*', '/', '^']);
                found.extend((!is_sign).then_some((*level, at..at + length)));
            }
            at += length;
        }
        let level = found.iter().map(|(level, _)| *level).min();
        let operators = Vec::from_iter(found.into_iter().filter(|found| Some(found.0) == level).map(|found| found.1));
        let is_group = line[span.clone()].starts_with('(') && groups[0].end + 1 == span.end;
        let spans = if level.is_some() { between(&span, &operators) } else { groups };
        let parts = spans.into_iter().map(|part| Self::parse(line, part, depth + 1)).collect::<Option<_>>()?;
        Some(Self { span, level, operators, parts, is_group })
    }

    /// Those of its parts that are of `level`, innermost first, and itself last.
    fn all_of(&self, level: Level) -> Vec<&Self> {
        let inner = self.parts.iter().flat_map(|part| part.all_of(level));
        inner.chain((self.level == Some(level)).then_some(self)).collect()
    }

    /// Its operands and operators as items.
    fn cut(&self, line: &str) -> String {
        let operators = self.operators.iter().map(|operator| format!(",{},", &line[operator.clone()]));
        let pieces = between(&self.span, &self.operators).into_iter().zip(operators.chain([String::new()]));
        pieces.map(|(operand, operator)| format!("{}{operator}", &line[operand])).collect()
    }

    fn without_brackets(&self) -> &Self {
        match &self.parts[..] {
            [inside] if self.is_group => inside.without_brackets(),
            _ => self,
        }
    }

    /// `None` for a chain such as `a<b<c`.
    fn negation(&self, line: &str, is_in_conjunction: bool) -> Option<String> {
        let bare = self.without_brackets();
        let joined = |word, is_conjunction| {
            let parts = bare.parts.iter().map(|part| part.negation(line, is_conjunction));
            Some(parts.collect::<Option<Vec<_>>>()?.join(word))
        };
        Some(match (bare.level, &bare.operators[..], &bare.parts[..]) {
            (Some(Level::Or), ..) => joined(" and ", true)?,
            (Some(Level::And), ..) if is_in_conjunction => format!("({})", joined(" or ", false)?),
            (Some(Level::And), ..) => joined(" or ", false)?,
            (Some(Level::Not), _, [_, denied]) => {
                let denied = if is_in_conjunction { denied } else { denied.without_brackets() };
                line[denied.span.clone()].to_owned()
            }
            (Some(Level::Inequality | Level::Equation), [sign], _) => {
                let (left, right) = (&line[bare.span.start..sign.start], &line[sign.end..bare.span.end]);
                format!("{left}{}{right}", opposite(&line[sign.clone()]))
            }
            (Some(Level::Inequality | Level::Equation), ..) => return None,
            _ => format!("not({})", &line[bare.span.clone()]),
        })
    }
}

fn opposite(sign: &str) -> &'static str {
    match sign {
        "<" => ">=",
        ">" => "<=",
        "<=" => ">",
        ">=" => "<",
        "=" | "==" => "!=",
        _ => "=",
    }
}

fn between(span: &Range<usize>, operators: &[Range<usize>]) -> Vec<Range<usize>> {
    let starts = [span.start].into_iter().chain(operators.iter().map(|operator| operator.end));
    starts
        .zip(operators.iter().map(|operator| operator.start).chain([span.end]))
        .map(|(start, end)| start..end)
        .collect()
}

/// The length of the number, word or sign that opens `text`.
fn token_length(text: &str) -> usize {
    match text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()) {
        _ if text.starts_with(|c: char| c.is_ascii_digit()) => leading_number(text.as_bytes()).1.max(1),
        0 => OPERATORS
            .iter()
            .find(|(sign, _)| text.starts_with(sign))
            .map_or(text.ceil_char_boundary(1), |(sign, _)| sign.len()),
        word => word,
    }
}

/// The first line of a call.
enum Task {
    Negate,
    Select(Selection),
}

struct Selection {
    level: Level,
    tells_places: bool,
    is_cut: bool,
    /// If set, only whole statements count, and not those with the other mark.
    side: Option<char>,
}

impl Task {
    fn parse(line: &str) -> Option<Self> {
        let words = Vec::from_iter(line.split_whitespace());
        let (verb, kind, options) = match words[..] {
            ["not"] => return Some(Self::Negate),
            [verb @ ("extract" | "cut"), kind, ref options @ ..] => (verb, kind, options),
            _ => return None,
        };
        let level = match kind {
            "inequality" => Level::Inequality,
            "equation" => Level::Equation,
            "addition" => Level::Addition,
            "multiplication" => Level::Multiplication,
            _ => return None,
        };
        let side = options.iter().find_map(|option| option.chars().next().filter(|mark| "<>".contains(*mark)));
        let (tells_places, is_cut) = (verb == "extract", !options.contains(&"nocomma"));
        Some(Self::Select(Selection { level, tells_places, is_cut, side }))
    }
}

impl Selection {
    fn apply(&self, statement: &Expression, line: &str, number: usize, mark: Option<char>) -> Vec<String> {
        let mut found = statement.all_of(self.level);
        if let Some(side) = self.side {
            found.retain(|found| found.span == statement.span && mark.is_none_or(|mark| mark == side));
        }
        let print = |found: &Expression| {
            let text = if self.is_cut { found.cut(line) } else { line[found.span.clone()].to_owned() };
            let [start, end] = [found.span.start, found.span.end].map(|at| line[..at].chars().count());
            if self.tells_places { format!("{number} {start} {end}, {text}") } else { text }
        };
        found.into_iter().map(print).collect()
    }
}

pub(crate) fn run(text: &str, budget: &mut Budget) -> Result<String> {
    let mut lines = text.split(['\n', '\t']);
    let task = Task::parse(lines.next().unwrap_or("")).ok_or_else(|| {
        Error::script(
            "mathexp does `not`, or `extract` or `cut` of an inequality, equation, addition or multiplication",
        )
    })?;
    let mut printed = String::new();
    for (number, line) in (1..).zip(lines).filter(|(_, line)| !line.trim().is_empty()) {
        budget.work(line.len() * DEEPEST)?;
        let mark = line.trim_start().chars().next().filter(|mark| "<>".contains(*mark));
        let start = mark.and_then(|mark| line.find(mark)).map_or(0, |at| at + 1);
        let results = Expression::parse(line, start..line.len(), 0).and_then(|statement| match &task {
            Task::Negate => Some(vec![format!("{} {}", line[..start].trim(), statement.negation(line, false)?)]),
            Task::Select(selection) => Some(selection.apply(&statement, line, number, mark)),
        });
        let Some(results) = results else { return Ok(printed + UNREADABLE) };
        printed.extend(results.into_iter().map(|result| result + "\n"));
        budget.check_value(printed.len())?;
    }
    printed.pop();
    Ok(printed)
}
