//! The syntax of POSIX patterns.

use std::rc::Rc;

use super::{LARGEST_PROGRAM, PatternError};

const DEEPEST: usize = 50;
const LARGEST_COUNT: usize = 1000;

#[derive(Debug, Clone, Copy)]
pub(super) enum Anchor {
    Start,
    End,
    WordStart,
    WordEnd,
    WordEdge,
    NoWordEdge,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Set {
    negated: bool,
    ranges: Vec<(char, char)>,
    classes: Vec<fn(&char) -> bool>,
}

impl Set {
    fn of_class(class: fn(&char) -> bool, negated: bool) -> Node {
        Node::Set(Self { negated, ranges: Vec::new(), classes: vec![class] }.into())
    }

    pub(super) fn any() -> Node {
        Node::Set(Self { negated: true, ..Self::default() }.into())
    }

    pub(super) fn contains(&self, c: char, caseless: bool) -> bool {
        let has = |c: char| {
            self.ranges.iter().any(|&(low, high)| (low..=high).contains(&c))
                || self.classes.iter().any(|class| class(&c))
        };
        (has(c) || caseless && (has(c.to_ascii_lowercase()) || has(c.to_ascii_uppercase()))) != self.negated
    }
}

pub(super) fn is_word(c: &char) -> bool {
    c.is_ascii_alphanumeric() || *c == '_'
}

/// The test for `[:name:]`, in the C locale.
pub(crate) fn class_test(name: &str) -> Option<fn(&char) -> bool> {
    Some(match name {
        "alpha" => char::is_ascii_alphabetic,
        "digit" => char::is_ascii_digit,
        "alnum" => char::is_ascii_alphanumeric,
        "upper" => char::is_ascii_uppercase,
        "lower" => char::is_ascii_lowercase,
        "space" => char::is_ascii_whitespace,
        "punct" => char::is_ascii_punctuation,
        "xdigit" => char::is_ascii_hexdigit,
        "graph" => char::is_ascii_graphic,
        "cntrl" => char::is_ascii_control,
        "print" => |c| (' '..='~').contains(c),
        "blank" => |c| matches!(c, ' ' | '\t'),
        _ => return None,
    })
}

#[derive(Debug, Clone)]
pub(super) enum Node {
    Char(char),
    /// Shared, since a count repeats it.
    Set(Rc<Set>),
    Anchor(Anchor),
    Reference(usize),
    Group(usize, Box<Node>),
    Sequence(Vec<Node>),
    /// At least one branch.
    Choice(Vec<Node>),
    Repeat(Box<Node>, usize, Option<usize>),
}

struct Parser<'a> {
    rest: &'a str,
    groups: usize,
    depth: usize,
    /// Whether operators are written without a backslash.
    extended: bool,
    open_groups: usize,
}

type Parsed<T> = Result<T, PatternError>;

/// The tree of a pattern and its number of groups.
pub(super) fn parse(source: &str, extended: bool) -> Parsed<(Node, usize)> {
    if source.len() > LARGEST_PROGRAM {
        return Err(PatternError("the pattern is too large"));
    }
    let mut parser = Parser { rest: source, groups: 0, depth: 0, extended, open_groups: 0 };
    let tree = parser.choice()?;
    if parser.rest.is_empty() { Ok((tree, parser.groups)) } else { Err(PatternError("a `)` closes no group")) }
}

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Option<char> {
        let mut chars = self.rest.chars();
        let next = chars.next();
        self.rest = chars.as_str();
        next
    }

    /// What follows `symbol` if it comes next as an operator.
    fn after_operator(&self, symbol: char) -> Option<&'_ str> {
        // In an extended expression, a `)` that closes nothing is a character.
        let is_operator = !(self.extended && symbol == ')' && self.open_groups == 0);
        let rest = if self.extended { self.rest } else { self.rest.strip_prefix('\\')? };
        rest.strip_prefix(symbol).filter(|_| is_operator)
    }

    fn eat_operator(&mut self, symbol: char) -> bool {
        let left = self.after_operator(symbol).map(str::len);
        left.map(|left| self.rest = &self.rest[self.rest.len() - left..]).is_some()
    }

    fn at_branch_end(&self) -> bool {
        self.rest.is_empty() || self.after_operator('|').or(self.after_operator(')')).is_some()
    }

    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > DEEPEST { Err(PatternError("the pattern is nested too deeply")) } else { Ok(()) }
    }

    fn choice(&mut self) -> Parsed<Node> {
        let mut branches = vec![self.sequence()?];
        while self.eat_operator('|') {
            branches.push(self.sequence()?);
        }
        Ok(Node::Choice(branches))
    }

    fn sequence(&mut self) -> Parsed<Node> {
        let mut nodes = Vec::new();
        if !self.extended && self.eat("^") {
            nodes.push(Node::Anchor(Anchor::Start));
        }
        while !self.at_branch_end() {
            let depth = self.depth;
            let mut node = self.atom()?;
            while let Some((least, most)) = self.repetition()? {
                self.deepen()?;
                node = Node::Repeat(Box::new(node), least, most);
            }
            self.depth = depth;
            nodes.push(node);
        }
        Ok(Node::Sequence(nodes))
    }

    fn repetition(&mut self) -> Parsed<Option<(usize, Option<usize>)>> {
        Ok(if self.eat("*") {
            Some((0, None))
        } else if self.eat_operator('+') {
            Some((1, None))
        } else if self.eat_operator('?') {
            Some((0, Some(1)))
        } else if self.eat_operator('{') {
            let least = self.count();
            let most = if self.eat(",") { self.count() } else { least };
            let least = least.unwrap_or(0);
            let bounded = least <= most.unwrap_or(LARGEST_COUNT) && most.unwrap_or(0) <= LARGEST_COUNT;
            if !(self.eat_operator('}') && bounded) {
                return Err(PatternError("a count in braces is malformed"));
            }
            Some((least, most))
        } else {
            None
        })
    }

    fn count(&mut self) -> Option<usize> {
        let after = self.rest.trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = &self.rest[..self.rest.len() - after.len()];
        self.rest = after;
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
    }

    fn atom(&mut self) -> Parsed<Node> {
        if self.eat_operator('(') {
            self.deepen()?;
            self.groups += 1;
            self.open_groups += 1;
            let group = Node::Group(self.groups, Box::new(self.choice()?));
            let is_closed = self.eat_operator(')');
            self.open_groups -= 1;
            return if is_closed { Ok(group) } else { Err(PatternError("a group is not closed")) };
        }
        Ok(match self.next() {
            Some('.') => Set::any(),
            Some('*' | '+' | '?' | '{') if self.extended => return Err(PatternError("a repetition follows nothing")),
            Some('^') if self.extended => Node::Anchor(Anchor::Start),
            Some('[') => Node::Set(self.set()?.into()),
            Some('$') if self.extended || self.at_branch_end() => Node::Anchor(Anchor::End),
            Some('\\') => self.escape()?,
            other => Node::Char(other.unwrap_or_default()),
        })
    }

    fn escape(&mut self) -> Parsed<Node> {
        Ok(match self.next().ok_or(PatternError("the pattern ends with a backslash"))? {
            digit @ '1'..='9' => match digit as usize - '0' as usize {
                group if group <= self.groups => Node::Reference(group),
                _ => return Err(PatternError("a back-reference names no group")),
            },
            letter @ ('w' | 'W') => Set::of_class(is_word, letter == 'W'),
            letter @ ('s' | 'S') => Set::of_class(char::is_ascii_whitespace, letter == 'S'),
            '<' => Node::Anchor(Anchor::WordStart),
            '>' => Node::Anchor(Anchor::WordEnd),
            'b' => Node::Anchor(Anchor::WordEdge),
            'B' => Node::Anchor(Anchor::NoWordEdge),
            '`' => Node::Anchor(Anchor::Start),
            '\'' => Node::Anchor(Anchor::End),
            other if self.extended => Node::Char(other),
            'n' => Node::Char('\n'),
            't' => Node::Char('\t'),
            'r' => Node::Char('\r'),
            other => Node::Char(other),
        })
    }

    fn set(&mut self) -> Parsed<Set> {
        let unclosed = PatternError("a `[` is not closed");
        let mut set = Set { negated: self.eat("^"), ..Set::default() };
        // A `]` that comes first is a member.
        while (set.ranges.is_empty() && set.classes.is_empty()) || !self.eat("]") {
            if self.eat("[:") {
                let (name, rest) = self.rest.split_once(":]").ok_or(unclosed.clone())?;
                set.classes.push(class_test(name).ok_or(PatternError("a character class is unknown"))?);
                self.rest = rest;
                continue;
            }
            let low = self.member().ok_or(unclosed.clone())?;
            let is_range = !self.rest.starts_with("-]") && self.eat("-");
            let high = if is_range { self.member().ok_or(unclosed.clone())? } else { low };
            if high < low {
                return Err(PatternError("a range is reversed"));
            }
            set.ranges.push((low, high));
        }
        Ok(set)
    }

    fn member(&mut self) -> Option<char> {
        // In the C locale, `[.x.]` and `[=x=]` are just `x`.
        if let [b'[', mark @ (b'.' | b'='), c, again, b']', ..] = self.rest.as_bytes()
            && mark == again
        {
            self.rest = &self.rest[5..];
            return Some(char::from(*c));
        }
        let escaped = [("\\n", '\n'), ("\\t", '\t')].into_iter().find(|(escape, _)| !self.extended && self.eat(escape));
        escaped.map(|(_, c)| c).or_else(|| self.next())
    }
}
