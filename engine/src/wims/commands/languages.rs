//! `!exec opus`, `!exec metahtml` and `!exec wmlscript`.

use super::Value;
use crate::error::{Error, Result};
use crate::host::JobOutput;
use crate::opus;
use crate::runtime::declarations::Declarations;
use crate::runtime::language::{Language, Output, Program, Start, Texts};
use crate::runtime::lifecycle::site_variables;
use crate::runtime::tree::resolve;
use crate::text::inert;
use crate::wims::machine::Machine;
use crate::wims::template::{Part, Template};

/// Substitutes the script piece by piece, so that what a learner typed stays data within it.
pub(super) fn exec(language: Language, script: &str) -> Value {
    let script = Template::parse(script);
    Box::new(move |machine| {
        let (mut text, outer) = (String::new(), machine.tainted);
        for part in &script.parts {
            let mut piece = String::new();
            machine.tainted = false;
            machine.expand_part(part, &mut piece)?;
            text += &if matches!(part, Part::Text(_)) { piece } else { machine.handed_over(&piece, machine.tainted) };
            machine.runtime.budget.check_value(text.len())?;
        }
        machine.tainted = outer;
        machine.run_guest(language, &text)
    })
}

impl Machine<'_> {
    /// A value for another language: inert if a learner had a hand in it.
    pub(super) fn handed_over(&self, value: &str, is_tainted: bool) -> String {
        let value = value.replace("&#36;", "$");
        let mut sent = self.runtime.request.parameters.iter().map(|(_, text)| text.trim_ascii());
        let is_typed = is_tainted || sent.any(|text| inert::could_act(text) && value.contains(text));
        if is_typed { inert::mark(&value) } else { value }
    }

    /// Runs a file of the module if `script` names one, or else `script` itself.
    pub(super) fn run_guest(&mut self, language: Language, script: &str) -> Result<String> {
        let script = script.trim_ascii();
        let is_path = script.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c));
        let path = (is_path && Language::of_file(script) == Some(language)).then(|| resolve("", script)).transpose()?;
        let mut given = site_variables(&self.runtime, &self.value("cmd"));
        // An attempt does not keep its empty variables, and OPUS refuses one that does not exist.
        for name in Declarations::of_module(&mut self.runtime, "var.def")?.iter().flat_map(|declared| declared.names())
        {
            given.entry(language.spell(name)).or_default();
        }
        for variable in self.variables.iter() {
            self.runtime.budget.work(64 + variable.value.len())?;
            given.insert(language.spell(variable.name()), self.handed_over(&variable.value, variable.tainted));
        }
        if language == Language::Opus {
            given.retain(|name, _| !opus::request::steers(name));
            given.insert("USER".to_owned(), given["wims_user"].clone());
        }
        let program = path.as_deref().map_or(Program::Text(script), Program::File);
        let output = match language.run(&mut self.runtime, Start { program, given, saved: Texts::new() })?.output {
            Output::Html(text) | Output::Text(text) => inert::to_html(text),
            Output::Redirect(_) => return Err(Error::script("a program run by `!exec` cannot redirect")),
        };
        self.tainted |= opus::holds_call(&output);
        self.take_output("", JobOutput { stdout: output, ..JobOutput::default() })
    }
}
