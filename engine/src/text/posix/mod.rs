//! POSIX regular expressions, with GNU's extensions.
//!
//! The `regex` crate cannot stand in: scripts rely on back-references and on the longest
//! alternative winning.

mod matcher;
mod parser;

use std::ops::Range;
use std::rc::Rc;

pub(crate) use self::parser::class_test;
use self::parser::{Anchor, Node, Set};

/// Patterns that compile to more instructions than this are refused.
const LARGEST_PROGRAM: usize = 20_000;

#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub(crate) struct PatternError(&'static str);

#[derive(Debug, Clone)]
enum Step {
    Char(char),
    Set(Rc<Set>),
    Assert(Anchor),
    /// Notes the position in a slot: two for each group.
    Save(usize),
    Reference(usize),
    /// Tries the next step, then this one.
    Fork(usize),
    Jump(usize),
    Accept,
}

#[derive(Debug, Clone)]
pub(crate) struct Pattern {
    steps: Vec<Step>,
    groups: usize,
    has_references: bool,
    caseless: bool,
}

/// Where each group matched, in bytes. Group 0 is the whole match.
#[derive(Debug, Clone)]
pub(crate) struct Captures(Vec<Option<usize>>);

impl Captures {
    pub(crate) fn group(&self, number: usize) -> Option<Range<usize>> {
        let (start, end) = ((*self.0.get(2 * number)?)?, (*self.0.get(2 * number + 1)?)?);
        (start <= end).then_some(start..end)
    }

    pub(crate) fn whole(&self) -> Range<usize> {
        self.group(0).unwrap_or_default()
    }
}

impl Pattern {
    /// A basic expression, as sed reads it.
    pub(crate) fn basic(source: &str) -> Result<Self, PatternError> {
        Self::compile(parser::parse(source, false)?, false)
    }

    /// An extended expression. `caseless` concerns ASCII letters only.
    pub(crate) fn extended(source: &str, caseless: bool) -> Result<Self, PatternError> {
        Self::compile(parser::parse(source, true)?, caseless)
    }

    /// A whole name, in which `*` is any text and `?` any character.
    pub(crate) fn wildcards(source: &str) -> Result<Self, PatternError> {
        let parts = source.chars().map(|c| match c {
            '*' => Node::Repeat(Box::new(Set::any()), 0, None),
            '?' => Set::any(),
            _ => Node::Char(c),
        });
        let nodes = [Node::Anchor(Anchor::Start)].into_iter().chain(parts).chain([Node::Anchor(Anchor::End)]);
        Self::compile((Node::Sequence(nodes.collect()), 0), false)
    }

    /// About how many bytes compiling it took.
    pub(crate) fn size(&self) -> usize {
        size_of_val(&self.steps[..])
    }

    fn compile((tree, groups): (Node, usize), caseless: bool) -> Result<Self, PatternError> {
        let mut pattern = Self { steps: Vec::new(), groups, has_references: false, caseless };
        pattern.emit(&Node::Group(0, Box::new(tree)))?;
        pattern.steps.push(Step::Accept);
        Ok(pattern)
    }

    /// The number of groups, the whole match aside.
    pub(crate) fn groups(&self) -> usize {
        self.groups
    }

    fn emit(&mut self, node: &Node) -> Result<(), PatternError> {
        if self.steps.len() > LARGEST_PROGRAM {
            return Err(PatternError("the pattern is too large"));
        }
        match node {
            Node::Char(c) => self.steps.push(Step::Char(*c)),
            Node::Set(set) => self.steps.push(Step::Set(set.clone())),
            Node::Anchor(anchor) => self.steps.push(Step::Assert(*anchor)),
            Node::Reference(group) => {
                self.has_references = true;
                self.steps.push(Step::Reference(*group));
            }
            Node::Group(number, inside) => {
                self.steps.push(Step::Save(2 * number));
                self.emit(inside)?;
                self.steps.push(Step::Save(2 * number + 1));
            }
            Node::Sequence(nodes) => nodes.iter().try_for_each(|node| self.emit(node))?,
            Node::Choice(branches) => {
                let mut exits = Vec::new();
                for branch in &branches[..branches.len() - 1] {
                    let fork = self.reserve();
                    self.emit(branch)?;
                    exits.push(self.reserve());
                    self.steps[fork] = Step::Fork(self.steps.len());
                }
                self.emit(&branches[branches.len() - 1])?;
                for exit in exits {
                    self.steps[exit] = Step::Jump(self.steps.len());
                }
            }
            // Takes a step, so that repeating it meets the limit on size.
            Node::Repeat(_, _, Some(0)) => self.steps.push(Step::Jump(self.steps.len() + 1)),
            Node::Repeat(inside, least, most) => {
                (0..*least).try_for_each(|_| self.emit(inside))?;
                let mut forks = Vec::new();
                for _ in *least..most.unwrap_or(least + 1) {
                    forks.push(self.reserve());
                    self.emit(inside)?;
                }
                if most.is_none() {
                    self.steps.push(Step::Jump(forks[0]));
                }
                for fork in forks {
                    self.steps[fork] = Step::Fork(self.steps.len());
                }
            }
        }
        Ok(())
    }

    fn reserve(&mut self) -> usize {
        self.steps.push(Step::Accept);
        self.steps.len() - 1
    }
}
