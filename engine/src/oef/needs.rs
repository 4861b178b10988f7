//! Telling in advance, without drawing it, that an exercise cannot run here.

use std::collections::HashSet;

use super::exercise::Exercise;
use super::slib;
use crate::error::Error;
use crate::host::package::{Form, Package};
use crate::text::lists::{first_word, head_and_rest, logical_lines};
use crate::wims::commands::programs::is_available;
use crate::{Library, Module};

/// How far scripts that read scripts are followed.
const DEEPEST: usize = 3;

/// Something outside the exercise that it cannot run without.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Need {
    Script(String),
    AnswerType(String),
    Program(String),
}

/// Whether WIMS's library has an answer type of this name, beside the ones that are built in.
pub(super) fn is_library_type(name: &str) -> bool {
    const NAMES: &str = "chembrut chemclick chemdraw chemeq chemformula chessgame chset clicktile clock code compose \
        crossword draw geogebra imgcomp javacurve jmolclick jsxgraph jsxgraphcurve keyboard multidraw puzzle symtext \
        textcomp time";
    NAMES.split(' ').any(|known| known == name)
}

pub(super) fn missing_script(path: &str) -> Error {
    Error::script(format!(
        "`{path}` is in neither the module nor the school's script library: \
         import WIMS's `scripts` folder with `ardoise import --library`"
    ))
}

/// The programs and library scripts that a script calls outside any test.
fn always_needed(script: &str) -> Vec<Need> {
    let (mut needs, mut depth) = (Vec::new(), 0_usize);
    for (_, line) in logical_lines(script).filter(|(_, line)| !line.trim_start().starts_with(['#', ':'])) {
        let Some((_, command)) = line.split_once('!') else { continue };
        let command =
            command.rsplit_once("=!").filter(|_| command.starts_with("set ")).map_or(command, |(_, value)| value);
        match head_and_rest(command) {
            ("if" | "ifval", _) => depth += 1,
            ("endif", _) => depth = depth.saturating_sub(1),
            ("exec", call) if depth == 0 => {
                needs.push(Need::Program(first_word(call).trim_end_matches('\\').to_owned()))
            }
            ("read" | "readproc", call) if depth == 0 => needs.push(Need::Script(first_word(call).to_owned())),
            _ => {}
        }
    }
    needs
}

struct ScriptSearch<'s> {
    packages: [Option<&'s Package>; 2],
    /// The scripts already followed, and from what depth.
    followed: HashSet<(String, usize)>,
}

impl ScriptSearch<'_> {
    fn obstacle(&mut self, need: &Need, depth: usize) -> Option<Error> {
        let path = match need {
            Need::Program(name) if is_available(name) => return None,
            Need::Program(name) => {
                return Some(Error::script(format!("it needs the program `{name}`, which Ardoise does not run")));
            }
            Need::Script(path) => path.clone(),
            Need::AnswerType(name) => format!("anstype/{name}"),
        };
        let Some(files) = self.packages.into_iter().flatten().find(|files| files.contains(&path)) else {
            // A script may read a file that is not there, and an unknown type is `default`.
            let is_optional = depth > 0 || matches!(need, Need::AnswerType(name) if !is_library_type(name));
            return (!is_optional && slib::built_in(&path).is_none()).then(|| missing_script(&path));
        };
        let is_followed = depth < DEEPEST
            && path.starts_with(if depth == 0 { "" } else { "slib/" })
            && self.followed.insert((path.clone(), depth));
        let needs =
            files.parsed(&path, Form::Own, |script| always_needed(&script)).ok().flatten().filter(|_| is_followed)?;
        needs.iter().find_map(|need| self.obstacle(need, depth + 1))
    }
}

impl Exercise {
    /// The first thing that the source names and that is not to be had.
    pub(super) fn obstacle(&self, module: &Module, library: Option<&Library>) -> Option<Error> {
        let packages = [Some(&module.files), library.map(|library| &library.files)];
        let mut search = ScriptSearch { packages, followed: HashSet::new() };
        self.needs.iter().find_map(|(need, line)| Some(search.obstacle(need, 0)?.at(&self.file, *line)))
    }
}
