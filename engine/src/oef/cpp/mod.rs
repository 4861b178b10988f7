//! Exercises that a file of `src/cpp/` yields through the C preprocessor's directives.
//!
//! Such an exercise is compiled and run as `src/NAME.oef`, with the lines of the generated text.
//! [`Origins`] leads from there back to what the author wrote.

mod condition;
mod macros;
mod preprocessor;
mod tokens;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, OnceLock};

use super::compile;
use super::exercise::Exercise;
use crate::error::{Error, ErrorKind, Location, Result};
use crate::host::package::Package;

const FOLDER: &str = "src/cpp/";
const MOST_TARGETS: usize = 2000;
const LARGEST_EXERCISE: usize = 1 << 20;
/// Shared among a module's targets, since a few short lines can yield much text many times over.
const LARGEST_TOTAL: usize = 64 << 20;

/// The exercises that a module's `src/cpp/` yields, by name.
pub(super) struct Targets(BTreeMap<String, Target>);

struct Target {
    file: String,
    /// The line that names the targets.
    line: u32,
    generated: OnceLock<Result<Generated>>,
}

pub(super) struct Generated {
    pub(super) text: Arc<String>,
    pub(super) exercise: Result<Arc<Exercise>>,
    pub(super) origins: Origins,
    /// Directives that were passed over, as the C preprocessor passes over them.
    pub(super) warnings: Vec<Error>,
}

/// Where each line of a generated text was written.
pub(super) struct Origins {
    lines: Vec<(Arc<str>, u32)>,
    /// Stands for a line that the text does not have.
    heading: Location,
}

impl Origins {
    pub(super) fn of(&self, line: u32) -> Location {
        let found = (line as usize).checked_sub(1).and_then(|index| self.lines.get(index));
        found.map_or_else(|| self.heading.clone(), |(file, line)| Location { file: file.to_string(), line: *line })
    }
}

impl Targets {
    pub(super) fn of(files: &Package) -> Result<&Self> {
        files.derived(|| Self::read(files))
    }

    fn read(files: &Package) -> Result<Self> {
        let is_source =
            |path: &&str| path.strip_prefix(FOLDER).is_some_and(|name| name.ends_with(".cpp") && !name.contains('/'));
        let mut targets = BTreeMap::new();
        // Where two files name one target, the later one yields it.
        for file in BTreeSet::from_iter(files.paths().filter(is_source)) {
            let text = files.text(file)?.unwrap_or_default();
            let Some((line, names)) = heading(&text) else { continue };
            // A `.ded` file shows that the target is in the language of deductions, not in OEF.
            let is_wanted =
                |name: &&str| ["oef", "ded"].iter().all(|end| !files.contains(&format!("src/{name}.{end}")));
            for name in names.filter(is_wanted).take(MOST_TARGETS - targets.len()) {
                targets.insert(name.to_owned(), Target { file: file.to_owned(), line, generated: OnceLock::new() });
            }
        }
        Ok(Self(targets))
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub(super) fn contains(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }
}

/// The number of the `target=` line, and the names on it.
fn heading(text: &str) -> Option<(u32, impl Iterator<Item = &str>)> {
    let (number, line) = (1..).zip(text.split('\n')).find(|(_, line)| !line.trim().is_empty())?;
    let names = line.trim_start().strip_prefix("target")?.trim_start().strip_prefix('=')?;
    Some((number, names.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|name| !name.is_empty())))
}

/// What `src/cpp/` yields in place of a missing `src/NAME.oef`.
pub(super) fn generated<'p>(files: &'p Package, path: &str) -> Result<Option<&'p Generated>> {
    let name = path.strip_prefix("src/").and_then(|name| name.strip_suffix(".oef"));
    let Some(name) = name.filter(|_| !files.contains(path)) else { return Ok(None) };
    let targets = Targets::of(files)?;
    let Some(target) = targets.0.get(name) else { return Ok(None) };
    let outcome = match target.generated.get() {
        Some(known) => known,
        None => match generate(files, path, name, target, LARGEST_EXERCISE.min(LARGEST_TOTAL / targets.0.len())) {
            // The host may do better next time.
            Err(error) if error.kind() == ErrorKind::Host => return Err(error),
            outcome => target.generated.get_or_init(|| outcome),
        },
    };
    outcome.as_ref().map(Some).map_err(Error::clone)
}

fn generate(files: &Package, path: &str, name: &str, target: &Target, largest: usize) -> Result<Generated> {
    let output = preprocessor::run(files, &target.file, target.line, name, largest)?;
    let origins = Origins { lines: output.origins, heading: Location { file: target.file.clone(), line: target.line } };
    let exercise = compile::compile(path, &output.text).map(Arc::new).map_err(|error| with_cited_line(error, &origins));
    Ok(Generated { text: Arc::new(output.text), exercise, origins, warnings: output.warnings })
}

/// The compiler opens a message with `line N` to cite a second place.
fn with_cited_line(error: Error, origins: &Origins) -> Error {
    let cited = error.message().strip_prefix("line ").and_then(|rest| rest.split_once(' '));
    match cited.and_then(|(line, rest)| Some(format!("{} {rest}", origins.of(line.parse().ok()?)))) {
        Some(message) => {
            error.trace().iter().fold(Error::new(error.kind(), message), |new, at| new.at(&at.file, at.line))
        }
        None => error,
    }
}

/// The place as its author knows it.
pub(super) fn as_written(files: &Package, place: &Location) -> Location {
    let generated = generated(files, &place.file).ok().flatten();
    generated.map_or_else(|| place.clone(), |generated| generated.origins.of(place.line))
}
