//! An exercise's own variables. The script variable `valN` holds the Nth.

use std::collections::{BTreeSet, HashMap};
use std::fmt::Write;

use crate::oef::variables as var;
use crate::text::brackets::split_group;
use crate::text::lists::split_name;

const PREDEFINED: [&str; 5] = ["imagedir", "confparm1", "confparm2", "confparm3", "confparm4"];
const DEEPEST_INDEX: usize = 32;

/// The names defined so far.
#[derive(Debug)]
pub(super) struct Names {
    pub(super) all: Vec<String>,
    numbers: HashMap<String, usize>,
    /// The ones that must outlive the draw.
    pub(super) kept: BTreeSet<usize>,
    /// How many names there were when the definitions of the draw ended.
    drawn: Option<usize>,
}

impl Names {
    pub(super) fn new() -> Self {
        let all = PREDEFINED.map(str::to_owned);
        Self { numbers: all.iter().cloned().zip(1..).collect(), all: all.into(), kept: BTreeSet::new(), drawn: None }
    }

    pub(super) fn number(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    pub(super) fn declare(&mut self, name: &str) -> usize {
        self.number(name).unwrap_or_else(|| {
            self.all.push(name.to_owned());
            self.numbers.insert(name.to_owned(), self.all.len());
            self.all.len()
        })
    }

    /// From now on, a variable of the draw that is read is one to keep.
    pub(super) fn end_draw(&mut self) {
        self.drawn = Some(self.all.len());
    }

    /// Turns an author's text into a script's: known names become references, `$` and `!` inert.
    pub(super) fn resolve(&mut self, text: &str) -> String {
        self.resolve_nested(text, 0)
    }

    /// Like [`resolve`](Self::resolve), for a text that can also name the learner's answers.
    pub(super) fn resolve_with_answers(&mut self, text: &str) -> String {
        let text = self.resolve(text);
        let mut pieces = text.split('\\');
        let mut out = pieces.next().unwrap_or("").to_owned();
        for piece in pieces {
            let stems = ["reply", "result", "choice", "step", "sc_reply", "sc_choice"];
            let is_answer = !out.ends_with('\\') && stems.iter().any(|stem| piece.starts_with(stem));
            out.extend([if is_answer { "$m_" } else { "\\" }, piece]);
        }
        out
    }

    fn resolve_nested(&mut self, mut rest: &str, depth: usize) -> String {
        let mut out = String::with_capacity(rest.len());
        while let Some(at) = rest.find(['$', '!', '\\']) {
            let (mark, after) = rest[at..].split_at(1);
            out.push_str(&rest[..at]);
            rest = after;
            let (name, after_name) = split_name(rest);
            match (mark, self.number(name)) {
                // Left as written, it would make a broken link that shows the file's name.
                ("$" | "\\", None) if name == "module_dir" && after_name.starts_with('/') => {
                    out.push_str("$(module_dir)");
                    rest = after_name;
                }
                ("$", _) => out.push_str("&#36;"),
                ("!", _) if rest.starts_with(|c: char| c.is_ascii_alphanumeric()) => out.push_str("&#33;"),
                ("\\", _) if rest.starts_with('\\') => {
                    out.push_str("\\\\");
                    rest = &rest[1..];
                }
                ("\\", Some(number)) => {
                    self.kept.extend(self.drawn.filter(|drawn| number <= *drawn).map(|_| number));
                    let variable = var::VALUE.of(number);
                    let is_indexed = after_name.starts_with('[') && depth < DEEPEST_INDEX;
                    rest = after_name;
                    let _ = match split_group(after_name).filter(|_| is_indexed) {
                        Some((index, after_index)) => {
                            rest = after_index;
                            write!(out, "$({variable}[{}])", self.resolve_nested(index, depth + 1).replace('\\', "$m_"))
                        }
                        None => write!(out, "${variable}"),
                    };
                }
                _ => out.push_str(mark),
            }
        }
        out + rest
    }
}
