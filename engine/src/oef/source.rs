//! Reading an `.oef` file into directives.

use crate::error::{Error, Result};
use crate::text::brackets::closing;
use crate::text::lists::split_name;

const DEEPEST: usize = 48;
const DEEPEST_BRACKETS: i32 = 200;

/// The text between a pair of braces, in which a tab stands for each line break.
#[derive(Debug, Clone, Default)]
pub(super) struct Argument {
    pub(super) text: String,
    pub(super) line: u32,
}

/// `\name{…}{…}`, with the blocks that follow it if it is a test or a loop.
#[derive(Debug)]
pub(super) struct Directive {
    pub(super) name: String,
    pub(super) line: u32,
    pub(super) arguments: Vec<Argument>,
    pub(super) body: Vec<Directive>,
    pub(super) otherwise: Vec<Directive>,
    pub(super) is_after_statement: bool,
}

impl Directive {
    /// An argument that is not there is empty.
    pub(super) fn text(&self, place: usize) -> &str {
        self.arguments.get(place).map_or("", |argument| &argument.text)
    }
}

/// Every directive, those of blocks included, in the order of the file.
pub(super) fn flatten(directives: &[Directive]) -> Vec<&Directive> {
    directives.iter().flat_map(|each| [vec![each], flatten(&each.body), flatten(&each.otherwise)].concat()).collect()
}

fn most_arguments(name: &str) -> usize {
    match name {
        "answer" | "reply" | "choice" => 5,
        "condition" => 4,
        "plot" => 3,
        "if" | "ifval" | "while" | "for" => 1,
        _ => 2,
    }
}

/// Text outside directives is a comment, and so is a group in braces.
pub(super) fn parse(file: &str, text: &str) -> Result<Vec<Directive>> {
    let text = text.replace(|c: char| c == '\r' || c <= '\u{6}', " ");
    let line_starts = text.match_indices('\n').map(|(at, _)| at + 1).collect();
    let mut reader = Reader { file, text: &text, line_starts, has_met_statement: false };
    reader.check_brackets()?;
    reader.block(0, text.len(), 0)
}

struct Reader<'t> {
    file: &'t str,
    text: &'t str,
    line_starts: Vec<usize>,
    has_met_statement: bool,
}

impl Reader<'_> {
    fn line(&self, at: usize) -> u32 {
        self.line_starts.partition_point(|&start| start <= at) as u32 + 1
    }

    fn check_brackets(&self) -> Result<()> {
        let mut at = 0;
        while let Some(found) = self.text[at..].find(['(', '[', '{', ')', ']', '}']) {
            let opens = self.text[at + found..].starts_with(['(', '[', '{']);
            let end = opens.then(|| closing(self.text, at + found)).flatten();
            at = end.ok_or_else(|| self.unmatched(at + found))? + 1;
        }
        // Each level of brackets may be read once more, so this keeps compiling linear.
        let mut depth = 0;
        let too_deep = self.text.bytes().position(|byte| {
            depth += i32::from(b"([{".contains(&byte)) - i32::from(b")]}".contains(&byte));
            depth > DEEPEST_BRACKETS
        });
        let refusal = |at| {
            Error::limit(format!("brackets are nested more than {DEEPEST_BRACKETS} deep")).at(self.file, self.line(at))
        };
        too_deep.map(refusal).map_or(Ok(()), Err)
    }

    /// Names the likeliest culprit in the group that starts at `start`.
    fn unmatched(&self, start: usize) -> Error {
        let mut open = Vec::new();
        let mut culprit = None;
        for (at, bracket) in self.text[start..].match_indices(['(', '[', '{', ')', ']', '}']) {
            let Some(kind) = [")", "]", "}"].iter().position(|known| *known == bracket) else {
                open.push((start + at, bracket));
                continue;
            };
            let is_mate = |(_, opener): &(usize, &str)| *opener == ["(", "[", "{"][kind];
            if open.pop_if(|last| is_mate(last)).is_none() {
                culprit =
                    Some(open.last().copied().filter(|_| open.iter().any(is_mate)).unwrap_or((start + at, bracket)));
                break;
            }
        }
        let (at, bracket) = culprit.or(open.pop()).unwrap_or((start, "{"));
        let code = bracket.bytes().next().unwrap_or_default();
        Error::script(format!(
            "this `{bracket}` has no mate: add one, or write `&#{code};` for a bracket that stands alone"
        ))
        .at(self.file, self.line(at))
    }

    /// The inside of the braces that come next, if only white space stands before them.
    fn group(&self, from: usize, end: usize) -> Result<Option<(usize, usize)>> {
        let open = end - self.text[from..end].trim_ascii_start().len();
        if !self.text[open..end].starts_with('{') {
            return Ok(None);
        }
        let close = closing(&self.text[..end], open).ok_or_else(|| self.unmatched(open))?;
        Ok(Some((open + 1, close)))
    }

    fn block(&mut self, mut at: usize, end: usize, depth: usize) -> Result<Vec<Directive>> {
        if depth > DEEPEST {
            return Err(
                Error::script(format!("blocks are nested more than {DEEPEST} deep")).at(self.file, self.line(at))
            );
        }
        let mut directives = Vec::new();
        while let Some(found) = self.text[at..end].find(['\\', '{']) {
            at += found;
            if let Some((_, close)) = self.group(at, end)? {
                at = close + 1;
                continue;
            }
            let (name, _) = split_name(&self.text[at + 1..end]);
            let mut directive = Directive {
                name: name.to_owned(),
                line: self.line(at),
                arguments: Vec::new(),
                body: Vec::new(),
                otherwise: Vec::new(),
                is_after_statement: self.has_met_statement,
            };
            at += 1 + name.len();
            while directive.arguments.len() < most_arguments(name)
                && let Some((start, close)) = self.group(at, end)?
            {
                let text = self.text[start..close].replace('\t', " ").replace('\n', "\t");
                directive.arguments.push(Argument { text, line: self.line(start) });
                at = close + 1;
            }
            if directive.arguments.is_empty() {
                continue;
            }
            self.has_met_statement |= name == "statement";
            let blocks = match name {
                "if" | "ifval" => 2,
                "while" | "for" => 1,
                _ => 0,
            };
            for block in [&mut directive.body, &mut directive.otherwise].into_iter().take(blocks) {
                if let Some((start, close)) = self.group(at, end)? {
                    *block = self.block(start, close, depth + 1)?;
                    at = close + 1;
                }
            }
            directives.push(directive);
        }
        Ok(directives)
    }
}
