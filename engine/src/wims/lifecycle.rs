//! One request to a script module, from its parameters to its page and saved state.

use super::commands::date;
use super::extension::{Attached, EntryFiles, Extension};
use super::machine::Machine;
use super::script::Kind;
use super::variables::Name;
use crate::error::{Error, ErrorKind, Result};
use crate::math::number::leading_int;
use crate::math::random::Random;
use crate::runtime::Runtime;
use crate::runtime::declarations::Declarations;
use crate::runtime::names::{is_request_name, is_valid};
use crate::runtime::typed::without_substitutions;
use crate::text::brackets::is_balanced;
use crate::text::query::encode_value;
use crate::{Command, Content, Response, State};

const OWN_FILES: EntryFiles = EntryFiles { declarations: "var.def", process: "var.proc", page: "main.phtml" };

/// The engine's variables that last through an attempt, whatever the module declares.
const LASTING: [&str; 7] = [
    "lang",
    "worksheet",
    "module_init_parm",
    "wims_seed",
    "wims_seed_score",
    "wims_seedlastcnt",
    "wims_module_start_time",
];

pub(crate) fn respond(runtime: Runtime<'_>, command: Command) -> Result<Response> {
    let mut machine = Machine::new(runtime);
    machine.begin(command);
    if command == Command::Intro {
        if !machine.read("intro.phtml", "", Kind::Page)? {
            machine.read(Attached::OPENING_PAGE, "", Kind::Page)?;
        }
        return machine.end(command, None);
    }
    let module = machine.runtime.module;
    let files = if module.files.contains(OWN_FILES.page) { Some(OWN_FILES) } else { Attached::entry_files(module) };
    let files = files.ok_or_else(|| Error::script("the module has no main.phtml"))?;
    let declarations = Declarations::of_module(&mut machine.runtime, files.declarations)?;
    let declarations = declarations.unwrap_or_default();
    // The help of an opening page has no attempt to go by, so it gets a draw that is not kept.
    let is_fresh = command.starts_attempt() || machine.runtime.request.state.is_none();
    if !is_fresh {
        machine.restore();
    }
    machine.receive(|name| declarations.class(name).is_some_and(|class| class.is_open_to(command)))?;
    if is_fresh {
        machine.start_draw();
    } else if command == Command::Next {
        machine.define("wims_seed", machine.runtime.seed.to_string());
    }
    let scripts = [("var.init", Kind::Variables), (files.process, Kind::Variables), (files.page, Kind::Page)];
    for (name, kind) in &scripts[usize::from(!is_fresh)..] {
        if machine.restart.is_none() {
            machine.read(name, "", *kind)?;
        }
    }
    let score = machine.score(command)?;
    Attached::finish_page(&mut machine, command)?;
    let state = (command != Command::Help).then(|| machine.save(|name| declarations.class(name).is_some()));
    Ok(Response { score, exercise: machine.extension.take_report(), ..machine.end(command, state)? })
}

/// Runs one page alone, every parameter being a variable.
pub(crate) fn run_file(runtime: Runtime<'_>, entry: &str) -> Result<String> {
    let mut machine = Machine::new(runtime);
    machine.begin(machine.runtime.request.parameter("cmd").and_then(Command::parse).unwrap_or(Command::New));
    machine.receive(|_| true)?;
    machine.start_draw();
    if !machine.read(entry, "", Kind::Page)? {
        return Err(Error::script(format!("there is no file `{entry}`")));
    }
    Ok(machine.page.body)
}

impl Machine<'_> {
    /// Sets what the site and the request say about themselves.
    pub(crate) fn begin(&mut self, command: Command) {
        let request = self.runtime.request;
        if let Some(state) = request.state.as_ref().filter(|_| !command.starts_attempt()) {
            self.runtime.typed.texts.clone_from(&state.typed);
        }
        for (name, value) in &request.variables {
            self.define_typed(name, value);
        }
        for (name, value) in &request.parameters {
            let name = name.trim_ascii();
            if name.starts_with("special_parm") && is_request_name(name) || matches!(name, "worksheet" | "wims_window")
            {
                self.define_typed(name, value);
            }
        }
        let is_language = |code: &&str| code.len() == 2 && code.bytes().all(|letter| letter.is_ascii_lowercase());
        let saved = request.state.as_ref().and_then(|state| state.variables.get("lang")).map(String::as_str);
        let language = request.parameter("lang").filter(is_language).or(saved);
        self.define("lang", language.unwrap_or(self.runtime.module.language()));
        self.define("cmd", command.name());
    }

    /// Sets a variable to a text from outside, which must never act as a substitution or a tag.
    pub(crate) fn define_typed(&mut self, name: &str, text: &str) {
        let value = without_substitutions(text);
        let tainted = self.runtime.typed.note(&value);
        self.variables.set(Name::new(name), value, tainted);
    }

    pub(crate) fn restore(&mut self) {
        let Some(state) = &self.runtime.request.state else { return };
        for (name, value) in &state.variables {
            if self.variables.get(Name::new(name)).is_none() {
                self.accepts(Name::new(name), value);
                self.variables.set(Name::new(name), value.clone(), state.tainted.binary_search(name).is_ok());
            }
        }
    }

    /// Sets the parameters that `is_open` allows. One that is sent twice holds both values.
    pub(crate) fn receive(&mut self, is_open: impl Fn(&str) -> bool) -> Result<()> {
        let mut received = std::collections::BTreeMap::<String, String>::new();
        for (name, value) in &self.runtime.request.parameters {
            let name = name.trim_ascii().replace('.', "_");
            // A click on an image map arrives as `?x,y`, with no name.
            let is_click = value.is_empty() && name.contains(',');
            let (name, value) = if is_click { ("no_name".to_owned(), name) } else { (name, value.clone()) };
            if value.is_empty() || !is_valid(&name) || is_request_name(&name) || !is_open(&name) {
                continue;
            }
            if !name.starts_with("freepar_") && !is_balanced(&value) {
                return Err(Error::new(ErrorKind::Request, format!("the brackets in `{value}` do not match")));
            }
            let known = received.entry(name).or_default();
            known.extend([if known.is_empty() { "" } else { ", " }, &value]);
            if known.len() > self.runtime.budget.limits.value_size / 8 {
                return Err(Error::new(ErrorKind::Request, "an answer is too long"));
            }
        }
        for (name, value) in received {
            if self.accepts(Name::new(&name), &value) {
                self.define_typed(&name, &value);
            }
        }
        Ok(())
    }

    /// Notes the starting query, and picks the seed of a new draw.
    pub(crate) fn start_draw(&mut self) {
        let request = self.runtime.request;
        let own =
            request.parameters.iter().filter(|(name, value)| !is_request_name(name.trim_ascii()) && !value.is_empty());
        let query: Vec<_> =
            own.map(|(name, value)| format!("{}={}", encode_value(name.trim_ascii()), encode_value(value))).collect();
        let query = query.join("&");
        let previous = |name: &str| request.state.as_ref()?.variables.get(name).map(String::as_str);
        let draws = previous("wims_seedlastcnt").map_or(0, leading_int);
        let is_repeated = draws < request.parameter("seedrepeat").map_or(0, leading_int)
            && previous("module_init_parm") == Some(&query)
            && previous("wims_seed_score").map_or(0, leading_int) < 10;
        let repeated = previous("wims_seed").and_then(|seed| seed.parse().ok()).filter(|_| is_repeated);
        self.runtime.seed = repeated.unwrap_or(request.seed);
        self.runtime.random = Random::new(self.runtime.seed);
        self.define("wims_seed", self.runtime.seed.to_string());
        self.define("wims_seedlastcnt", repeated.map_or(1, |_| draws + 1).to_string());
        self.define("module_init_parm", query);
        self.define("wims_module_start_time", date::format_now(&self.runtime, "%Y-%m-%d.%H:%M:%S=%s"));
    }

    fn score(&mut self, command: Command) -> Result<Option<f64>> {
        let written = self.value("module_score").trim_ascii().to_owned();
        if written.is_empty() || !command.can_score() {
            return Ok(None);
        }
        let score = Some(self.evaluate(&written)?).filter(|score| score.is_finite());
        self.define("wims_seed_score", score.map(|score| score.to_string()).unwrap_or_default());
        Ok(score.map(|score| score.clamp(-10.0, 10.0)))
    }

    pub(crate) fn save(&self, lasts: impl Fn(&str) -> bool) -> State {
        let mut state = State::default();
        self.extension.save(&mut state);
        for variable in self.variables.iter().filter(|variable| !variable.value.is_empty()) {
            let name = variable.name();
            if lasts(name) || LASTING.contains(&name) || self.extension.keeps(name) {
                state.variables.insert(name.to_owned(), variable.value.clone());
                state.tainted.extend(variable.tainted.then(|| name.to_owned()));
            }
        }
        state.tainted.sort_unstable();
        if !state.tainted.is_empty() {
            state.typed.clone_from(&self.runtime.typed.texts);
        }
        state
    }

    /// Closes the page, and stores the pictures that it or the state refers to.
    pub(crate) fn end(&mut self, command: Command, mut state: Option<State>) -> Result<Response> {
        if let Some(query) = self.restart.take() {
            return Ok(Response::new(command, Content::Restart(query), None));
        }
        let mut body = std::mem::take(&mut self.page.body);
        let saved = state.iter_mut().flat_map(|state| state.variables.values_mut());
        saved.chain([&mut body]).for_each(|text| self.name_numbered_pictures(text));
        self.page.body = body;
        self.start_geogebra();
        self.lend_jquery()?;
        let obstacle = self.missing_component()?;
        let page = self.finish_page(command);
        let texts = state.iter().flat_map(State::texts);
        self.runtime.store_pictures(texts.chain([&page.head, &page.body]))?;
        Ok(Response { obstacle, ..Response::new(command, Content::Page(page), state) })
    }
}
