//! `!exec opus`, `!exec metahtml` and `!exec wmlscript`.

use super::Value;
use crate::error::{Error, Result};
use crate::host::JobOutput;
use crate::runtime::declarations::Declarations;
use crate::runtime::language::{self, Language, Output, Program, Start, Texts};
use crate::runtime::lifecycle::site_variables;
use crate::runtime::tree::resolve;
use crate::text::inert;
use crate::wims::machine::Machine;
use crate::wims::template::{Part, Template};

/// Substitutes the script piece by piece, so that what a learner typed stays data within it.
pub(super) fn exec(language: &'static dyn Language, script: &str) -> Value {
    let script = Template::parse(script);
    Box::new(move |machine| {
        let (mut text, outer) = (String::new(), machine.tainted);
        for part in &script.parts {
            let mut piece = String::new();
            machine.tainted = false;
            machine.expand_part(part, &mut piece)?;
            text += &if matches!(part, Part::Text(_)) { piece } else { machine.exported(&piece, machine.tainted) };
            machine.runtime.budget.check_value(text.len())?;
        }
        machine.tainted = outer;
        machine.run_language(language, &text)
    })
}

impl Machine<'_> {
    /// A value for another language: inert if a learner had a hand in it.
    pub(super) fn exported(&self, value: &str, is_tainted: bool) -> String {
        let value = value.replace("&#36;", "$");
        let mut sent = self.runtime.request.parameters.iter().map(|(_, text)| text.trim_ascii());
        let is_typed = is_tainted || sent.any(|text| inert::could_act(text) && value.contains(text));
        if is_typed { inert::mark(&value) } else { value }
    }

    /// Runs a file of the module if `script` names one, or else `script` itself.
    pub(super) fn run_language(&mut self, language: &dyn Language, script: &str) -> Result<String> {
        let script = script.trim_ascii();
        let is_path = script.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c));
        let path = (is_path && language.owns_file(script)).then(|| resolve("", script)).transpose()?;
        let mut given = site_variables(&self.runtime, &self.value("cmd"));
        // An attempt does not keep its empty variables, and OPUS refuses one that does not exist.
        for name in Declarations::of_module(&mut self.runtime, "var.def")?.iter().flat_map(|declared| declared.names())
        {
            given.entry(language.spell(name)).or_default();
        }
        for variable in self.variables.iter() {
            self.runtime.budget.work(64 + variable.value.len())?;
            given.insert(language.spell(variable.name()), self.exported(&variable.value, variable.tainted));
        }
        given.retain(|name, _| !language.is_control(name));
        language.add_aliases(&mut given);
        let program = path.as_deref().map_or(Program::Text(script), Program::File);
        let output = match language.run(&mut self.runtime, Start { program, given, saved: Texts::new() })?.output {
            Output::Html(text) | Output::Text(text) => inert::to_html(text),
            Output::Redirect(_) => return Err(Error::script("a program run by `!exec` cannot redirect")),
        };
        self.tainted |= language::holds_code(&output);
        self.take_output("", JobOutput { stdout: output, ..JobOutput::default() })
    }
}
