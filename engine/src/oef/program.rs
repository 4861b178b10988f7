//! A compiled part of an exercise, and how it runs.

use crate::error::Result;
use crate::wims::commands::{Action, Value};
use crate::wims::condition::Condition;
use crate::wims::loops::For;
use crate::wims::machine::Machine;
use crate::wims::script::{Kind, Script};
use crate::wims::template::Template;
use crate::wims::variables::Name;

/// The rare large parts are boxed: a server keeps thousands of exercises.
pub(super) enum Step {
    Set(Name, Value),
    Print(Template),
    Act(Action),
    If(Box<(Condition, Steps, Steps)>),
    While(Box<Condition>, Steps),
    /// A faulty loop is an error only if it runs.
    For(Box<Result<For>>, Steps),
    Exit,
}

/// Steps, each with its source line.
pub(super) type Block = Vec<(u32, Step)>;
/// A block that is complete.
type Steps = Box<[(u32, Step)]>;

/// Moves the steps, since an allocator may not shrink in place.
fn complete(mut block: Block) -> Steps {
    let mut exact = Block::with_capacity(block.len());
    exact.append(&mut block);
    exact.into()
}

impl Step {
    pub(super) fn choice(condition: Condition, body: Block, otherwise: Block) -> Self {
        Self::If(Box::new((condition, complete(body), complete(otherwise))))
    }

    pub(super) fn while_loop(condition: Condition, body: Block) -> Self {
        Self::While(condition.into(), complete(body))
    }

    pub(super) fn for_loop(header: Result<For>, body: Block) -> Self {
        Self::For(header.into(), complete(body))
    }
}

pub(super) enum Program {
    Compiled {
        file: Box<str>,
        kind: Kind,
        block: Steps,
    },
    /// A section of a `.def` file.
    Shipped(Box<Script>),
}

impl Program {
    /// Nothing for an empty block.
    pub(super) fn compiled(file: &str, kind: Kind, block: Block) -> Option<Self> {
        (!block.is_empty()).then(|| Self::Compiled { file: file.into(), kind, block: complete(block) })
    }

    pub(super) fn run(&self, machine: &mut Machine<'_>) -> Result<()> {
        match self {
            Self::Shipped(script) => machine.run(script),
            Self::Compiled { file, kind, block } => {
                machine.runtime.enter()?;
                let outer = std::mem::replace(&mut machine.printing, *kind == Kind::Page);
                run_block(block, file, machine)?;
                machine.printing = outer;
                machine.runtime.leave();
                Ok(())
            }
        }
    }
}

/// Tells whether the part goes on.
fn run_block(block: &[(u32, Step)], file: &str, machine: &mut Machine<'_>) -> Result<bool> {
    for (line, step) in block {
        let here = |error: crate::Error| error.at(file, *line);
        machine.runtime.budget.step().map_err(here)?;
        machine.tainted = false;
        match step {
            Step::Set(name, value) => {
                let mut value = value(machine).map_err(here)?;
                value.truncate(value.len() - usize::from(value.ends_with('\n')));
                machine.assign(name.borrowed(), value).map_err(here)?;
            }
            Step::Print(template) => machine.print_line(template).map_err(here)?,
            Step::Act(action) => action(machine).map_err(here)?,
            Step::If(choice) => {
                let (condition, body, otherwise) = &**choice;
                let chosen = if condition.holds(machine).map_err(here)? { body } else { otherwise };
                if !run_block(chosen, file, machine)? {
                    return Ok(false);
                }
            }
            Step::While(condition, body) => {
                while machine.runtime.budget.step().and_then(|()| condition.holds(machine)).map_err(here)? {
                    run_block(body, file, machine)?;
                }
            }
            Step::For(header, body) => {
                let header = Result::as_ref(header).map_err(|error| here(error.clone()))?;
                let mut progress = header.start(machine).map_err(here)?;
                while let Some(current) = &mut progress {
                    if !run_block(body, file, machine)? {
                        return Ok(false);
                    }
                    if !machine.runtime.budget.step().and_then(|()| header.advance(current, machine)).map_err(here)? {
                        break;
                    }
                }
            }
            Step::Exit => return Ok(false),
        }
    }
    Ok(true)
}
