//! A request to OPUS: its `name,value` query, CONFIG, TEMPLATE and the debug flags.

use super::encoding::{decode, encode, encoded_size};
use super::machine::{Flags, Flow, Machine, Stop, Variables};
use super::value::{Value, is_name};
use crate::Request;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::check_size;
use crate::runtime::Runtime;
use crate::runtime::language::{Global, Outcome, Output, Program, Start};
use crate::runtime::names::is_reserved;
use crate::runtime::tree::{missing, resolve};
use crate::text::query::{decode_runs, encode_strictly};

const QUERY: &str = "QUERY_STRING";
const USUAL_CONFIG: &str = "ls_config.txt";
const FOLDERS: [&str; 4] = ["ROOT", "STRUCTURE", "MODULE", "SUBMODULE"];
const DEBUG_FLAGS: [&str; 7] =
    ["DUMP_PARSE", "DUMP_VARS", "DUMP_DB", "TRACE_PARSE", "TRACE_EVAL", "CHECK_PARENS", "REGRESSION"];

pub(super) fn is_control(name: &str) -> bool {
    matches!(name, "CONFIG" | "USER" | "TEMPLATE") || FOLDERS.contains(&name) || DEBUG_FLAGS.contains(&name)
}

/// The parameters, weakest first. A host that splits a query at `=` leaves `name,value` in a name.
pub(super) fn parameters(request: &Request) -> Vec<(String, String)> {
    let decoded = |text: &str| decode_runs(&text.replace('+', " "));
    let raw =
        request.parameter(QUERY).unwrap_or("").split('&').map(|piece| piece.split_once(',').unwrap_or((piece, "")));
    let sent = request.parameters.iter().map(|(name, value)| match name.split_once(',') {
        Some((name, start)) if value.is_empty() => (name.to_owned(), start.to_owned()),
        Some((name, start)) => (name.to_owned(), format!("{start}={value}")),
        None => (name.clone(), value.clone()),
    });
    let all = raw.map(|(name, value)| (decoded(name), decoded(value))).chain(sent);
    all.filter(|(name, _)| is_name(name.trim_ascii()) && name != QUERY).collect()
}

/// The raw query if the host gave one, or else the parameters in OPUS's notation.
pub(super) fn query_string(request: &Request) -> String {
    request.parameter(QUERY).map(str::to_owned).unwrap_or_else(|| {
        let sent = parameters(request).into_iter().filter(|_| !request.session.is_empty());
        sent.map(|(name, value)| format!("{},{}", name.trim_ascii(), encode_strictly(&value)))
            .collect::<Vec<_>>()
            .join("&")
    })
}

pub(super) fn run(runtime: &mut Runtime<'_>, start: Start<'_>) -> Result<Outcome> {
    let is_on =
        |flag| runtime.request.debug && start.given.get(flag).is_some_and(|value| !matches!(&**value, "" | "f"));
    let [dump_parse, dump_variables, dump_databases, trace_parse, traces_evaluation, checks_brackets, counts_errors] =
        DEBUG_FLAGS.map(is_on);
    let saved = start.saved.iter().filter_map(|(name, lines)| Some((name.clone(), decode(lines, name)?)));
    let given = start.given.iter().map(|(name, text)| (name.clone(), Value::string(text.as_str())));
    let mut machine = Machine::new(runtime, saved.chain(given).collect::<Variables>());
    machine.flags = Flags { shows_parse: dump_parse || trace_parse, traces_evaluation, checks_brackets, counts_errors };

    let output = match machine.serve(&start) {
        Ok(text) if machine.is_plain_text => Ok(Output::Text(text)),
        Ok(html) => Ok(Output::Html(html)),
        Err(Stop::Redirect(url)) => Ok(Output::Redirect(url)),
        Err(Stop::Fault(error)) => Err(error),
    };
    let size = machine.globals.iter().map(|(name, value)| encoded_size(name.len(), value)).sum();
    if let Err(error) = check_size("the memory of the variables", size, machine.runtime.budget.limits.memory) {
        return output.and(Err(error));
    }
    let globals = machine.globals.into_iter().map(|(name, value)| {
        let global = Global { text: value.text().unwrap_or_default().into_owned(), saved: encode(&name, &value) };
        (name, global)
    });
    let globals: std::collections::BTreeMap<_, _> = globals.collect();
    if dump_variables {
        runtime.debug(&String::from_iter(globals.values().map(|global| global.saved.as_str())))?;
    }
    for path in runtime.databases.paths().into_iter().filter(|_| dump_databases) {
        let lines = String::from_iter(runtime.all_records(&path)?.into_iter().map(|record| record.lines));
        runtime.debug(&format!("# {path}\n{lines}"))?;
    }
    Ok(Outcome { output: output?, globals })
}

/// Lays a fault in CONFIG or TEMPLATE on the request that named it.
fn refused(error: Error) -> Error {
    Error::new(ErrorKind::Request, error.message())
}

impl Machine<'_, '_> {
    fn serve(&mut self, start: &Start<'_>) -> Flow<String> {
        let asked = |name: &str| start.given.get(name).map(String::as_str).filter(|value| !value.is_empty());
        let config = resolve("", asked("CONFIG").unwrap_or(USUAL_CONFIG)).map_err(refused)?;
        let mut templates = String::new();
        if self.runtime.is_file(&config)? {
            // A request chooses the file, so it must not reach what the site or the attempt vouches for.
            let is_served = !self.runtime.request.session.is_empty();
            let is_open =
                |name: &str| !(is_reserved(name) || start.saved.contains_key(name) || is_served && name == "USER");
            self.load_variables(&config, is_open)?;
            templates = self.runtime.get_record(&config, "ls_templates")?.unwrap_or_default().text()?.into_owned();
        } else if asked("CONFIG").is_some() {
            return Err(refused(missing("CONFIG file", &config)).into());
        }
        let entry = if let Program::File(path) = start.program { path } else { "" };
        for (name, usual) in [("CONFIG", USUAL_CONFIG), ("USER", ""), ("TEMPLATE", entry)] {
            if self.globals.get(name).is_none_or(|value| *value == Value::default()) {
                self.globals.insert(name.to_owned(), Value::string(usual));
            }
        }
        match (start.program, asked("TEMPLATE")) {
            (Program::Text(source), _) => Ok(self.run_text(source)?.text()?.into_owned()),
            (Program::File(path), None) => self.render_file(path),
            (Program::File(_), Some(name)) => {
                let path = self.template_path(&templates, name).map_err(refused)?;
                if !self.runtime.is_file(&path)? {
                    return Err(refused(missing("template", &path)).into());
                }
                self.render_file(&path)
            }
        }
    }

    fn template_path(&self, templates: &str, name: &str) -> Result<String> {
        let folders = FOLDERS.iter().filter_map(|name| self.globals.get(*name)).map(Value::text);
        let path = resolve("", &format!("{templates}/{}/{name}", folders.collect::<Result<Vec<_>>>()?.join("/")))?;
        let templates = resolve("", templates)?;
        if !path.ends_with(".opus") && !path.starts_with(&format!("{templates}/")) {
            return Err(Error::script(format!(
                "`{path}` is not a template: it neither ends in .opus nor lies under ls_templates"
            )));
        }
        Ok(path)
    }
}
