//! Parsing a file into instructions.

use hashbrown::HashMap;

use super::commands::{self, Action, Value};
use super::condition::Condition;
use super::loops::For;
use super::template::{Part, Template};
use super::variables::Name;
use crate::error::{Error, Result};
use crate::text::lists::{first_word, head_and_rest, logical_lines};

/// How the lines that are not commands are read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// They are printed.
    Page,
    /// They assign.
    Variables,
}

pub(crate) struct Script {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    pub(super) instructions: Vec<Instruction>,
    /// The source line of each instruction.
    pub(super) lines: Vec<u32>,
    labels: HashMap<String, usize>,
    /// The first `:*`, which catches every label not met before it.
    wildcard: Option<usize>,
}

/// Jump targets are places in [`Script::instructions`].
pub(super) enum Instruction {
    Print(Template),
    Assign {
        target: Target,
        source: Source,
        only_if_empty: bool,
    },
    Act(Action),
    If {
        condition: Condition,
        otherwise: usize,
    },
    Else {
        end: usize,
    },
    EndIf,
    While {
        condition: Condition,
        end: usize,
    },
    EndWhile,
    /// A faulty loop still has to pair with its `!next` when it is skipped.
    For {
        header: Result<For>,
        end: usize,
    },
    Next,
    /// Which end applies depends on the innermost running loop.
    Break {
        for_end: usize,
        while_end: usize,
    },
    Goto {
        label: Template,
        known: Option<usize>,
    },
    Read {
        argument: Template,
        how: Reading,
    },
    Exit,
    /// An error only if the line runs.
    Fault(Error),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    AsCaller,
    AsVariables,
    AsDefinitions,
    AndExit,
}

pub(super) enum Target {
    Fixed(Name),
    Computed(Template),
}

pub(super) enum Source {
    Text(Template),
    /// `$[…]` alone, with its formula.
    Number(Template),
    Command(Value),
}

impl Script {
    pub(crate) fn parse(name: &str, text: &str, kind: Kind) -> Self {
        Self::from_lines(name, logical_lines(text), kind)
    }

    pub(crate) fn from_lines(name: &str, lines: impl IntoIterator<Item = (u32, impl AsRef<str>)>, kind: Kind) -> Self {
        let (instructions, labels) = (Vec::new(), HashMap::new());
        let mut script = Self { name: name.to_owned(), kind, instructions, lines: Vec::new(), labels, wildcard: None };
        for (number, line) in lines {
            if let Some(instruction) = script.parse_line(line.as_ref()) {
                script.instructions.push(instruction);
                script.lines.push(number);
            }
        }
        script.resolve_jumps();
        script
    }

    fn parse_line(&mut self, line: &str) -> Option<Instruction> {
        let marked = line.trim_start_matches([' ', '\t', '\u{a0}']);
        if let Some(command) = marked.strip_prefix('!') {
            let is_command = command.starts_with(|c: char| c.is_ascii_alphabetic());
            return is_command.then(|| self.parse_command(command)).flatten();
        }
        if let Some(label) = marked.strip_prefix(':') {
            let place = self.instructions.len();
            if label.starts_with('*') {
                self.wildcard.get_or_insert(place);
            } else if self.wildcard.is_none() {
                let label = label.split([' ', '\t', '\n']).next().unwrap_or("");
                self.labels.entry(label.to_owned()).or_insert(place);
            }
            return None;
        }
        match self.kind {
            Kind::Page => Some(Instruction::Print(Template::parse(line))),
            Kind::Variables if marked.starts_with('#') => None,
            Kind::Variables => parse_assignment(line, false),
        }
    }

    fn parse_command(&self, command: &str) -> Option<Instruction> {
        let (name, argument) = head_and_rest(command);
        let read = |how| Instruction::Read { argument: Template::parse(argument), how };
        Some(match name {
            "set" | "let" | "def" | "define" => parse_assignment(argument, false)?,
            "default" => parse_assignment(argument, true)?,
            "if" | "ifval" | "ifvalue" => {
                Instruction::If { condition: Condition::parse(argument, name != "if"), otherwise: 0 }
            }
            "else" => Instruction::Else { end: 0 },
            "endif" => Instruction::EndIf,
            "while" | "whileval" | "whilevalue" => {
                Instruction::While { condition: Condition::parse(argument, name != "while"), end: 0 }
            }
            "endwhile" => Instruction::EndWhile,
            "for" => Instruction::For { header: For::parse(argument), end: 0 },
            "next" => Instruction::Next,
            "break" => Instruction::Break { for_end: 0, while_end: 0 },
            "goto" => Instruction::Goto { label: Template::parse(argument), known: None },
            "exit" | "return" => Instruction::Exit,
            "read" | "include" | "input" => read(Reading::AsCaller),
            "readproc" => read(Reading::AsVariables),
            "readdef" | "defread" => read(Reading::AsDefinitions),
            "changeto" => read(Reading::AndExit),
            "comment" | "rem" | "remark" | "nocache" => return None,
            _ => commands::statement(name, argument, self.kind)
                .transpose()?
                .map_or_else(Instruction::Fault, Instruction::Act),
        })
    }

    pub(super) fn label(&self, label: &str) -> Option<usize> {
        self.labels.get(first_word(label)).copied().or(self.wildcard)
    }

    /// For each place, the place after the first `stop` that no nested block claims.
    /// Blocks need not be well formed: scripts jump in and out of them.
    fn block_ends(&self, opens: Test, closes: Test, stops: Test) -> Vec<usize> {
        let count = self.instructions.len();
        let (mut closed, mut stopped) = (vec![count; count + 1], vec![count; count + 1]);
        for (place, instruction) in self.instructions.iter().enumerate().rev() {
            let next = if opens(instruction) { closed[place + 1] } else { place + 1 };
            closed[place] = if closes(instruction) { next } else { closed[next] };
            stopped[place] = if closes(instruction) || stops(instruction) { next } else { stopped[next] };
        }
        stopped
    }

    fn resolve_jumps(&mut self) {
        use Instruction::{Break, Else, EndIf, EndWhile, For, Goto, If, Next, While};
        let ifs = self.block_ends(|i| matches!(i, If { .. }), |i| matches!(i, EndIf), |i| matches!(i, Else { .. }));
        let whiles = self.block_ends(|i| matches!(i, While { .. }), |i| matches!(i, EndWhile), |_| false);
        let fors = self.block_ends(|i| matches!(i, For { .. }), |i| matches!(i, Next), |_| false);
        let mut instructions = std::mem::take(&mut self.instructions);
        for (next, instruction) in (1..).zip(&mut instructions) {
            match instruction {
                If { otherwise: end, .. } | Else { end } => *end = ifs[next],
                While { end, .. } => *end = whiles[next],
                For { end, .. } => *end = fors[next],
                Break { for_end, while_end } => (*for_end, *while_end) = (fors[next], whiles[next]),
                Goto { label, known } => *known = label.as_literal().and_then(|label| self.label(label)),
                _ => {}
            }
        }
        instructions.shrink_to_fit();
        self.instructions = instructions;
    }
}

type Test = fn(&Instruction) -> bool;

fn parse_assignment(text: &str, only_if_empty: bool) -> Option<Instruction> {
    let (name, value) = text.split_once('=')?;
    let name = Template::parse(first_word(name));
    let target = name.as_literal().map(Name::owned).map_or(Target::Computed(name.clone()), Target::Fixed);
    let value = value.trim_ascii_start();
    let source = match value.strip_prefix('!') {
        Some(command) => Source::Command(commands::value(command)),
        None => {
            let text = Template::parse(value);
            if let [Part::Number(formula)] = &*text.parts {
                Source::Number(Template::clone(formula))
            } else {
                Source::Text(text)
            }
        }
    };
    Some(Instruction::Assign { target, source, only_if_empty })
}
