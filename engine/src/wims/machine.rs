//! Running instructions.

use std::borrow::Cow;

use super::commands::programs::Sessions;
use super::loops::{For, Progress};
use super::page::PageWriter;
use super::script::{Instruction, Kind, Reading, Script, Source, Target};
use super::variables::{Name, Variables};
use crate::error::{Error, Result};
use crate::limits::check_size;
use crate::oef;
use crate::package::Form;
use crate::runtime::Runtime;
use crate::runtime::files::File;
use crate::text::lists::{first_word, head_and_rest};

/// A `!goto` out of a loop leaves it open; this bounds how many can pile up.
const MOST_OPEN_LOOPS: usize = 64;
/// Larger buffers are not reused, or a short value would pin their memory.
const LARGEST_SPARE: usize = 1024;

/// The interpreter's state during one request.
pub(crate) struct Machine<'a> {
    pub(crate) runtime: Runtime<'a>,
    pub(crate) variables: Variables,
    pub(crate) page: PageWriter,
    pub(crate) sessions: Sessions,
    pub(crate) oef: Box<oef::Session>,
    /// The significant digits of printed numbers.
    pub(crate) precision: usize,
    /// Whether the current instruction has read a tainted variable.
    pub(crate) tainted: bool,
    /// Whether `!detrust` is in force.
    pub(crate) distrusted: bool,
    /// Whether the file being run is a page.
    pub(crate) printing: bool,
    /// Set by a command that ends the current file.
    pub(crate) exiting: bool,
    /// The query that `!restart` asked for, which ends every file.
    pub(crate) restart: Option<String>,
    /// How many values are being substituted, one inside the other.
    pub(super) nesting: usize,
    spare: Vec<String>,
}

/// A loop in progress, with the place it goes back to.
enum Loop<'s> {
    While(usize),
    For(usize, &'s For, Progress),
}

impl<'a> Machine<'a> {
    pub(crate) fn new(runtime: Runtime<'a>) -> Self {
        Self {
            runtime,
            variables: Variables::with_room(200),
            page: PageWriter::default(),
            sessions: Sessions::default(),
            oef: Box::default(),
            precision: 8,
            tainted: false,
            distrusted: false,
            printing: false,
            exiting: false,
            restart: None,
            nesting: 0,
            spare: Vec::new(),
        }
    }

    /// An empty string, with a used buffer if one is at hand.
    #[inline]
    pub(crate) fn buffer(&mut self) -> String {
        self.spare.pop().unwrap_or_else(|| String::with_capacity(32))
    }

    #[inline]
    pub(crate) fn recycle(&mut self, mut buffer: String) {
        if self.spare.len() < 16 && (32..=LARGEST_SPARE).contains(&buffer.capacity()) {
            buffer.clear();
            self.spare.push(buffer);
        }
    }

    #[inline]
    pub(crate) fn recycle_all<const N: usize>(&mut self, texts: [Cow<'_, str>; N]) {
        for text in texts {
            if let Cow::Owned(buffer) = text {
                self.recycle(buffer);
            }
        }
    }

    pub(crate) fn lookup(&self, name: Name<&str>) -> Option<Cow<'_, str>> {
        self.variables.get(name).map(|variable| Cow::from(&variable.value)).or_else(|| self.preset(name.text))
    }

    /// A variable's value as it is stored, with no substitution.
    pub(crate) fn value(&self, name: &str) -> Cow<'_, str> {
        self.lookup(Name::new(name)).unwrap_or_default()
    }

    /// A copy of the stored value, which passes its taint on.
    pub(crate) fn fetch(&mut self, name: &str) -> String {
        self.tainted |= self.variables.get(Name::new(name)).is_some_and(|variable| variable.tainted);
        self.value(name).into_owned()
    }

    /// A variable as a script reads it: substituted, and passing its taint on.
    pub(crate) fn resolved(&mut self, name: &str) -> Result<String> {
        let mut value = String::new();
        self.push_variable(Name::new(name), &mut value)?;
        Ok(value)
    }

    /// The value of a setting that applies once, which is then emptied.
    pub(crate) fn take(&mut self, name: &str) -> String {
        let value = self.fetch(name);
        if !value.is_empty() {
            self.define(name, "");
        }
        value
    }

    /// Sets a variable for the engine, even a reserved one.
    pub(crate) fn define(&mut self, name: &str, value: impl Into<String>) {
        self.variables.set(Name::new(name), value.into(), self.tainted);
    }

    /// Sets a variable for a script, which has no effect on a reserved or invalid name.
    #[inline]
    pub(crate) fn assign(&mut self, name: Name<&str>, mut value: String) -> Result<()> {
        if name.is_special && !self.accepts(name, &value) {
            return Ok(());
        }
        self.runtime.budget.check_value(value.len())?;
        if value.capacity() > LARGEST_SPARE.max(2 * value.len()) {
            value.shrink_to_fit();
        }
        if let Some(old) = self.variables.set(name, value, self.tainted) {
            self.recycle(old);
        }
        check_size("the memory of the variables", self.variables.bytes(), self.runtime.budget.limits.memory)
    }

    pub(crate) fn set(&mut self, name: &str, value: impl Into<String>) -> Result<()> {
        self.assign(Name::new(name), value.into())
    }

    /// Runs the file `name`, and tells whether there is one.
    pub(crate) fn read(&mut self, name: &str, parameter: &str, kind: Kind) -> Result<bool> {
        self.read_as(name, parameter, kind, false)
    }

    fn read_as(&mut self, name: &str, parameter: &str, kind: Kind, definitions_only: bool) -> Result<bool> {
        if let Some(native) = oef::native(name).filter(|_| !self.runtime.module.files.contains(name)) {
            self.runtime.enter()?;
            let outer = std::mem::replace(&mut self.printing, kind == Kind::Page);
            native(self, parameter)?;
            self.printing = outer;
            self.runtime.leave();
            return Ok(true);
        }
        let Some(file) = self.runtime.find(name)? else {
            let Some(built_in) = oef::slib::built_in(name) else { return Ok(false) };
            let result = built_in(self, parameter)?;
            return self.set("slib_out", result).map(|()| true);
        };
        let form = if kind == Kind::Page { Form::Page } else { Form::Variables };
        let Some(script) = file.parsed(form, |text| Script::parse(name, &text, kind))? else { return Ok(false) };
        // A written file may hold what learners typed, so its commands never run.
        let is_data =
            definitions_only || (matches!(file, File::Written(_)) && !self.runtime.module.files.contains(name));
        let outer_taint = self.tainted;
        let outer = self.variables.get(Name::new("wims_read_parm")).map(|old| (old.value.clone(), old.tainted));
        self.define("wims_read_parm", parameter);
        if is_data { self.run_definitions(&script) } else { self.run(&script) }?;
        let (value, tainted) = outer.unwrap_or_default();
        self.variables.set(Name::new("wims_read_parm"), value, tainted);
        self.tainted = outer_taint;
        Ok(true)
    }

    pub(crate) fn run(&mut self, script: &Script) -> Result<()> {
        self.runtime.enter()?;
        let outer = (self.printing, self.distrusted, self.runtime.grants);
        self.printing = script.kind == Kind::Page;
        let (mut place, mut loops) = (0, Vec::new());
        while let Some(instruction) = script.instructions.get(place) {
            let next = self.step(script, instruction, place, &mut loops);
            place = next.map_err(|error| error.at(&script.name, script.lines[place]))?;
        }
        (self.printing, self.distrusted, self.runtime.grants) = outer;
        self.runtime.leave();
        Ok(())
    }

    /// Runs one instruction, and gives the place of the next.
    #[inline]
    fn step<'s>(
        &mut self,
        script: &Script,
        instruction: &'s Instruction,
        place: usize,
        loops: &mut Vec<Loop<'s>>,
    ) -> Result<usize> {
        const END: usize = usize::MAX;
        self.runtime.budget.step()?;
        self.tainted = false;
        let next = place + 1;
        match instruction {
            Instruction::Print(template) => self.print_line(template)?,
            Instruction::Assign { target, source, only_if_empty } => {
                self.run_assignment(target, source, *only_if_empty)?
            }
            Instruction::Act(action) => {
                action(self)?;
                if std::mem::take(&mut self.exiting) {
                    return Ok(END);
                }
            }
            Instruction::If { condition, otherwise } => {
                return Ok(if condition.holds(self)? { next } else { *otherwise });
            }
            Instruction::Else { end } => return Ok(*end),
            Instruction::EndIf => {}
            Instruction::While { condition, end } => {
                if !condition.holds(self)? {
                    return Ok(*end);
                }
                open_loop(loops, Loop::While(place))?;
            }
            Instruction::EndWhile => {
                let Some(Loop::While(start)) = loops.pop() else {
                    return Err(Error::script("this `!endwhile` ends no `!while`"));
                };
                return Ok(start);
            }
            Instruction::For { header, end } => {
                let header = header.as_ref().map_err(Error::clone)?;
                let Some(progress) = header.start(self)? else { return Ok(*end) };
                open_loop(loops, Loop::For(next, header, progress))?;
            }
            Instruction::Next => {
                let Some(Loop::For(body, header, progress)) = loops.last_mut() else {
                    return Err(Error::script("this `!next` ends no `!for`"));
                };
                if header.advance(progress, self)? {
                    return Ok(*body);
                }
                loops.pop();
            }
            Instruction::Break { for_end, while_end } => {
                return Ok(match loops.pop() {
                    Some(Loop::For(..)) => *for_end,
                    Some(Loop::While(_)) => *while_end,
                    None => next,
                });
            }
            Instruction::Goto { known: Some(target), .. } => return Ok(*target),
            Instruction::Goto { label, .. } => {
                let label = self.expand(label)?;
                let missing = || Error::script(format!("this file has no label `:{}`", first_word(&label)));
                return script.label(&label).ok_or_else(missing);
            }
            Instruction::Read { argument, how } => {
                let argument = self.expand(argument)?;
                let (name, parameter) = head_and_rest(argument.trim_ascii_end());
                let kind = if let Reading::AsCaller | Reading::AndExit = how { script.kind } else { Kind::Variables };
                self.read_as(name, parameter, kind, *how == Reading::AsDefinitions)?;
                if *how == Reading::AndExit || self.restart.is_some() {
                    return Ok(END);
                }
            }
            Instruction::Exit => return Ok(END),
            Instruction::Fault(error) => return Err(error.clone()),
        }
        Ok(next)
    }

    #[inline]
    fn run_assignment(&mut self, target: &Target, source: &Source, only_if_empty: bool) -> Result<()> {
        let mut computed = String::new();
        let name = match target {
            Target::Fixed(name) => name.borrowed(),
            Target::Computed(template) => {
                computed = self.expand_owned(template)?;
                Name::new(first_word(&computed))
            }
        };
        if only_if_empty && self.lookup(name).is_some_and(|value| !value.is_empty()) {
            return Ok(());
        }
        let value = match source {
            Source::Text(template) => self.expand_owned(template)?,
            Source::Command(command) => {
                let mut value = command(self)?;
                value.truncate(value.len() - usize::from(value.ends_with('\n')));
                value
            }
        };
        self.assign(name, value)?;
        self.recycle(computed);
        Ok(())
    }

    /// Runs a file that may only print and assign plain values, and that sees no variable.
    fn run_definitions(&mut self, script: &Script) -> Result<()> {
        let hidden = std::mem::take(&mut self.variables);
        let mut definitions = Vec::new();
        for (instruction, &line) in script.instructions.iter().zip(&script.lines) {
            self.runtime.budget.step()?;
            let done = match instruction {
                Instruction::Print(template) => self.print_line(template),
                Instruction::Assign { target: Target::Fixed(name), source: Source::Text(template), .. } => {
                    self.expand_owned(template).map(|value| definitions.push((name.borrowed(), value)))
                }
                Instruction::Assign { .. } => Err(Error::script("a file of definitions can only set plain values")),
                _ => break,
            };
            done.map_err(|error| error.at(&script.name, line))?;
        }
        self.variables = hidden;
        let mut allowed = definitions.into_iter().filter(|(name, _)| !name.is_special);
        allowed.try_for_each(|(name, value)| self.assign(name, value))
    }
}

fn open_loop<'s>(loops: &mut Vec<Loop<'s>>, opened: Loop<'s>) -> Result<()> {
    if loops.len() >= MOST_OPEN_LOOPS {
        return Err(Error::limit(format!("more than {MOST_OPEN_LOOPS} loops are open; is a `!next` missing?")));
    }
    loops.push(opened);
    Ok(())
}
