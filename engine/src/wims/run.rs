//! Running files and their instructions.

use super::extension::{Attached, Extension};
use super::loops::{For, Progress};
use super::machine::Machine;
use super::script::{Instruction, Kind, Reading, Script, Source, Target};
use super::variables::Name;
use crate::error::{Error, Result};
use crate::host::package::Form;
use crate::limits::check_size;
use crate::runtime::files::File;
use crate::text::lists::{first_word, head_and_rest};

/// A `!goto` out of a loop leaves it open; this bounds how many can pile up.
const MOST_OPEN_LOOPS: usize = 64;

/// A loop in progress, with the place it goes back to.
enum Loop<'s> {
    While(usize),
    For(usize, &'s For, Progress),
}

impl Loop<'_> {
    fn size(&self) -> usize {
        if let Self::For(.., progress) = self { progress.size() } else { 0 }
    }
}

impl Machine<'_> {
    /// Runs the file `name`, and tells whether there is one.
    pub(crate) fn read(&mut self, name: &str, parameter: &str, kind: Kind) -> Result<bool> {
        self.read_as(name, parameter, kind, false)
    }

    fn read_as(&mut self, name: &str, parameter: &str, kind: Kind, definitions_only: bool) -> Result<bool> {
        if let Some(native) = Attached::script(name).filter(|_| !self.runtime.module.files.contains(name)) {
            self.runtime.enter()?;
            let outer = std::mem::replace(&mut self.printing, kind == Kind::Page);
            native(self, parameter).map_err(|error| self.extension.locate(error))?;
            self.printing = outer;
            self.runtime.leave();
            return Ok(true);
        }
        let Some(file) = self.runtime.find(name)? else {
            let Some(built_in) = Attached::library_script(name) else { return Ok(false) };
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
        let outer = (self.printing, self.distrusted, self.runtime.grants, self.listed);
        self.printing = script.kind == Kind::Page;
        let (mut place, mut loops) = (0, Vec::new());
        while let Some(instruction) = script.instructions.get(place) {
            let next = self.step(script, instruction, place, &mut loops);
            place = next.map_err(|error| error.at(&script.name, script.lines[place]))?;
        }
        (self.printing, self.distrusted, self.runtime.grants, self.listed) = outer;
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
                self.open_loop(loops, Loop::While(place))?;
            }
            Instruction::EndWhile => {
                let Some(Loop::While(start)) = self.close_loop(loops) else {
                    return Err(Error::script("this `!endwhile` ends no `!while`"));
                };
                return Ok(start);
            }
            Instruction::For { header, end } => {
                let header = header.as_ref().map_err(Error::clone)?;
                let Some(progress) = header.start(self)? else { return Ok(*end) };
                self.open_loop(loops, Loop::For(next, header, progress))?;
            }
            Instruction::Next => {
                let Some(Loop::For(body, header, progress)) = loops.last_mut() else {
                    return Err(Error::script("this `!next` ends no `!for`"));
                };
                if header.advance(progress, self)? {
                    return Ok(*body);
                }
                self.close_loop(loops);
            }
            Instruction::Break { for_end, while_end } => {
                return Ok(match self.close_loop(loops) {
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
        match target {
            Target::Fixed(name) => self.assign_from(name.borrowed(), source, only_if_empty),
            Target::Computed(template) => {
                let computed = self.expand_owned(template)?;
                self.assign_from(Name::new(first_word(&computed)), source, only_if_empty)?;
                self.recycle(computed);
                Ok(())
            }
        }
    }

    #[inline]
    fn assign_from(&mut self, name: Name<&str>, source: &Source, only_if_empty: bool) -> Result<()> {
        if only_if_empty && self.lookup(name).is_some_and(|value| !value.is_empty()) {
            return Ok(());
        }
        let value = match source {
            Source::Text(template) => self.expand_owned(template)?,
            Source::Number(formula) => return self.number(formula).and_then(|value| self.assign_number(name, value)),
            Source::Command(command) => {
                let mut value = command(self)?;
                value.truncate(value.len() - usize::from(value.ends_with('\n')));
                value
            }
        };
        self.assign(name, value)
    }

    /// Runs a file that may only print and assign plain values, and that sees no variable.
    fn run_definitions(&mut self, script: &Script) -> Result<()> {
        let hidden = std::mem::take(&mut self.variables);
        let (mut definitions, mut size) = (Vec::<(_, String)>::new(), 0);
        for (instruction, &line) in script.instructions.iter().zip(&script.lines) {
            let known = definitions.len();
            let done = match instruction {
                Instruction::Print(template) => self.print_line(template),
                Instruction::Assign { target: Target::Fixed(name), source: Source::Text(template), .. } => {
                    self.expand_owned(template).map(|value| definitions.push((name.borrowed(), value)))
                }
                Instruction::Assign { target: Target::Fixed(name), source: Source::Number(formula), .. } => {
                    self.number(formula).map(|value| definitions.push((name.borrowed(), self.format(value))))
                }
                Instruction::Assign { .. } => Err(Error::script("a file of definitions can only set plain values")),
                _ => break,
            };
            size += definitions.get(known).map_or(0, |(_, value)| value.len());
            let memory = check_size("the memory of the variables", size, self.runtime.budget.limits.memory);
            done.and(memory).and(self.runtime.budget.step()).map_err(|error| error.at(&script.name, line))?;
        }
        self.variables = hidden;
        let mut allowed = definitions.into_iter().filter(|(name, _)| !name.is_special);
        allowed.try_for_each(|(name, value)| self.assign(name, value))
    }

    #[inline]
    fn open_loop<'s>(&mut self, loops: &mut Vec<Loop<'s>>, opened: Loop<'s>) -> Result<()> {
        if loops.len() >= MOST_OPEN_LOOPS {
            return Err(Error::limit(format!("more than {MOST_OPEN_LOOPS} loops are open; is a `!next` missing?")));
        }
        self.listed += opened.size();
        loops.push(opened);
        check_size("the memory of the open loops", self.listed, self.runtime.budget.limits.memory)
    }

    #[inline]
    fn close_loop<'s>(&mut self, loops: &mut Vec<Loop<'s>>) -> Option<Loop<'s>> {
        loops.pop().inspect(|closed| self.listed -= closed.size())
    }
}
