//! Commands that run outside programs.

use super::arguments::with_text;
use super::{Value, helpers, languages, optional};
use crate::Privilege;
use crate::cas::octave::Octave;
use crate::cas::{Algebra, Call, System, settle};
use crate::error::{Error, ErrorKind, Result};
use crate::host::{Job, JobOutput, Program};
use crate::runtime::files::clean_path;
use crate::runtime::language;
use crate::text::decode::decode_text;
use crate::text::lists::{Whole, head_and_rest};
use crate::wims::extension::Extension;
use crate::wims::machine::Machine;
use crate::wims::variables::Name;

/// Variables longer than this are not passed to a shell.
const LONGEST_EXPORTED: usize = 4096;

/// The algebra sessions of one request.
#[derive(Debug, Default)]
pub(crate) struct Sessions {
    algebra: Option<Algebra>,
    pub(super) octave: Octave,
    has_kept_one: bool,
}

/// Whether `!exec` knows a program. A name that is yet to be substituted is given the benefit of the doubt.
pub(crate) fn is_available(program: &str) -> bool {
    System::from_name(program).is_some()
        || language::named(program).is_some()
        || helpers::named(program).is_some()
        || optional::named(program).is_some()
        || program.contains('$')
}

pub(super) fn exec(argument: &str) -> Result<Value> {
    let (program, script) = head_and_rest(argument);
    if let Some(language) = language::named(program) {
        return Ok(languages::exec(language, script));
    }
    Ok(with_text(argument, |machine, argument| {
        let (program, script) = head_and_rest(argument);
        machine.exec(program, script)
    }))
}

impl Machine<'_> {
    pub(crate) fn exec(&mut self, program: &str, script: &str) -> Result<String> {
        if let Some(language) = language::named(program) {
            // The script is already substituted, so typed text can no longer be told from code.
            return self.run_language(language, &self.exported(script, self.tainted));
        }
        if let Some(helper) = helpers::named(program).or_else(|| optional::named(program)) {
            return helper(self, script);
        }
        match System::from_name(program) {
            Some(system) => self.run_algebra(system, program, script),
            None if program.is_empty() => Ok(String::new()),
            None => Err(Error::script(format!("`{program}` is not a program that `!exec` can run"))),
        }
    }

    fn run_algebra(&mut self, system: System, program: &str, script: &str) -> Result<String> {
        if self.tainted && self.runtime.typed.has_code_in(script) {
            return Err(Error::new(ErrorKind::Request, format!("an answer would run as code in {program}")));
        }
        let keep_state = self.keeps_state(program);
        let variables = &self.variables;
        let variable =
            &|name: &str| variables.get(Name::new(name)).map(|found| found.value.clone()).unwrap_or_default();
        let (is_for_exercise, deadline) = (self.extension.is_active(), self.runtime.budget.deadline());
        let call = Call { system, script, variable, keep_state, is_for_exercise, deadline };
        let algebra = self.sessions.algebra.get_or_insert_with(|| Algebra::new(self.runtime.seed));
        let output = algebra.run(&call, self.runtime.host.programs)?;
        self.take_output(program, output)
    }

    /// Whether the call that is about to be made shares its definitions with the others of its program.
    pub(super) fn keeps_state(&mut self, program: &str) -> bool {
        let keep_state = Whole::Word.find(&self.value("wims_multiexec"), program).is_some();
        if keep_state && !std::mem::replace(&mut self.sessions.has_kept_one, true) {
            // WIMS draws a marker for its pipes, and the draws that follow depend on it.
            (0..8).for_each(|_| _ = self.runtime.random.draw());
        }
        keep_state
    }

    /// Files a program's complaints under `$wims_exec_error`, and gives its result.
    pub(crate) fn take_output(&mut self, program: &str, output: JobOutput) -> Result<String> {
        self.runtime.budget.check_time()?;
        let earlier = self.value("wims_exec_error");
        if !output.stderr.is_empty() && earlier.len() < 8192 {
            let complaint = &output.stderr[..output.stderr.floor_char_boundary(4096)];
            let all = format!("{earlier}\nERROR from {program}:\n{}", complaint.replace('$', "&#36;"));
            self.define("wims_exec_error", all);
        }
        let doubles_dollars = self.value("wims_exec_dollar_double") == "yes";
        Ok(if doubles_dollars { output.stdout.replace('$', "$$") } else { output.stdout })
    }

    /// Runs a shell or Perl script, which sees each variable as `w_name` in its environment.
    fn run_script(&mut self, program: Program, script: &str, parameter: &str) -> Result<String> {
        let exported = self.variables.iter().filter(|variable| variable.value.len() <= LONGEST_EXPORTED).take(400);
        let mut environment: Vec<_> =
            exported.map(|found| (format!("w_{}", found.name()), found.value.clone())).collect();
        environment.push(("wims_exec_parm".to_owned(), parameter.to_owned()));
        let job = Job { environment: &environment, ..Job::new(program, script, self.runtime.budget.deadline()) };
        let output = settle(program, self.runtime.host.programs.run(&job))?;
        self.take_output(&program.to_string(), output)
    }

    fn require_shell(&self, command: &str) -> Result<()> {
        if self.runtime.grants.contains(Privilege::Shell) {
            return Ok(());
        }
        Err(Error::new(ErrorKind::Untrusted, format!("`!{command}` needs the site's operator to trust this module")))
    }
}

pub(super) fn shell(machine: &mut Machine<'_>, script: &str) -> Result<String> {
    machine.require_shell("sh")?;
    machine.run_script(Program::Shell, script, "")
}

pub(super) fn perl(machine: &mut Machine<'_>, script: &str) -> Result<String> {
    machine.require_shell("perl")?;
    machine.run_script(Program::Perl, script, "")
}

/// `!mexec`: one of the module's own files, as a Perl script if its first line says so.
pub(super) fn module_program(machine: &mut Machine<'_>, argument: &str) -> Result<String> {
    machine.require_shell("mexec")?;
    let (name, parameter) = head_and_rest(argument);
    let source = machine.runtime.module.files.bytes(&clean_path(name)?)?;
    let source = decode_text(&source.ok_or_else(|| Error::script(format!("the module has no program `{name}`")))?, "");
    let is_perl = source.lines().next().is_some_and(|line| line.starts_with("#!") && line.contains("perl"));
    let output = machine.run_script(if is_perl { Program::Perl } else { Program::Shell }, &source, parameter)?;
    Ok(output.trim_ascii_end().to_owned())
}
