//! A compiled exercise, and how a module's exercises are found.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::compile::{self, shipped};
use super::cpp::{self, Targets};
use super::needs::Need;
use super::program::Program;
use super::round::Field;
use crate::Module;
use crate::error::{Error, ErrorKind, Result};
use crate::host::package::{Form, Package};

pub(super) struct Exercise {
    pub(super) file: String,
    pub(super) header: Header,
    /// The answers and choices, in the order of the source.
    pub(super) fields: Vec<Field>,
    pub(super) field_lines: Vec<u32>,
    pub(super) statement_line: u32,
    pub(super) condition_count: usize,
    /// Whether each step is worked out from the answers before it.
    pub(super) has_open_steps: bool,
    pub(super) draw: Option<Program>,
    pub(super) statement: Option<Program>,
    pub(super) hint: Option<Program>,
    pub(super) help: Option<Program>,
    pub(super) solution: Option<Program>,
    /// The definitions after the statement.
    pub(super) analysis: Option<Program>,
    pub(super) feedback: Option<Program>,
    pub(super) conditions: Option<Program>,
    /// The numbers of the variables that later requests read.
    pub(super) kept: BTreeSet<usize>,
    /// The author's names for the variables, in order, with spaces between them.
    pub(super) names: String,
    pub(super) needs: Vec<(Need, u32)>,
    pub(super) warnings: Vec<(String, u32)>,
}

/// What an exercise says of itself.
#[derive(Debug, Default)]
pub(super) struct Header(hashbrown::HashMap<String, String>);

impl Header {
    pub(super) fn set(&mut self, name: &str, value: &str) {
        self.0.insert(name.to_owned(), value.trim_ascii().to_owned());
    }

    pub(super) fn get(&self, name: &str) -> &str {
        self.0.get(name).map_or("", String::as_str)
    }

    pub(super) fn title(&self, language: &str) -> &str {
        Some(self.get(&format!("title_{language}"))).filter(|title| !title.is_empty()).unwrap_or(self.get("title"))
    }

    /// Two numbers are equal if they differ by less than one part in this many.
    pub(super) fn precision(&self) -> f64 {
        let digits = self.get("precision").split(|c: char| !c.is_ascii_digit()).next().unwrap_or("");
        digits.parse().ok().filter(|precision| *precision <= 1e8).unwrap_or(10_000.0)
    }

    /// Where the variables of a formula are tried.
    pub(super) fn range(&self) -> (f64, f64) {
        match (self.get("leftrange").parse(), self.get("rightrange").parse()) {
            (Ok(low), Ok(high)) if low < high => (low, high),
            _ => (-5.0, 5.0),
        }
    }
}

/// The names of a module's exercises, in alphabetical order.
pub(super) fn names(files: &Package) -> Vec<&str> {
    let name = |path| {
        let inside = |folder, suffix| str::strip_prefix(path, folder)?.strip_suffix(suffix);
        inside("src/", ".oef").or_else(|| inside("def/", ".def")).filter(|name| !name.contains(['/', ',']))
    };
    let generated = Targets::of(files).into_iter().flat_map(Targets::names);
    files.paths().filter_map(name).chain(generated).collect::<BTreeSet<_>>().into_iter().collect()
}

pub(super) fn exists(files: &Package, name: &str) -> bool {
    files.contains(&format!("src/{name}.oef"))
        || files.contains(&format!("def/{name}.def"))
        || Targets::of(files).is_ok_and(|targets| targets.contains(name))
}

impl Exercise {
    pub(super) fn load(module: &Module, name: &str) -> Result<Arc<Self>> {
        let (source, script) = (format!("src/{name}.oef"), format!("def/{name}.def"));
        if let Some(generated) = cpp::generated(&module.files, &source)? {
            return generated.exercise.clone();
        }
        let found =
            match module.files.parsed(&source, Form::Own, |text| compile::compile(&source, &text).map(Arc::new))? {
                Some(compiled) => Some(compiled),
                None => module.files.parsed(&script, Form::Own, |text| Ok(Arc::new(shipped::read(&script, &text))))?,
            };
        let missing = || Error::new(ErrorKind::Request, format!("this module has no exercise `{name}`"));
        Result::clone(&*found.ok_or_else(missing)?)
    }

    /// The text that it was compiled from.
    pub(super) fn source(&self, module: &Module) -> Result<Arc<String>> {
        match cpp::generated(&module.files, &self.file)? {
            Some(generated) => Ok(generated.text.clone()),
            None => Ok(module.files.text(&self.file)?.unwrap_or_default()),
        }
    }
}
