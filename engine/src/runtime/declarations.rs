//! `var.def`: which variables last, and when a request may set them.

use std::sync::Arc;

use hashbrown::HashMap;

use super::names::{is_internal, is_request_name, is_valid};
use crate::Command;
use crate::error::{Error, Result};
use crate::host::package::Form;
use crate::math::number::leading_int;
use crate::runtime::Runtime;
use crate::text::lists::logical_lines;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Deny,
    Init,
    Config,
    Reply,
    Help,
    Any,
}

impl Class {
    fn parse(word: &str) -> Result<Self> {
        Ok(match &*word.to_ascii_lowercase() {
            "deny" => Self::Deny,
            "init" => Self::Init,
            "config" => Self::Config,
            "reply" => Self::Reply,
            "help" => Self::Help,
            "any" => Self::Any,
            _ => return Err(Error::script(format!("`{word}` is not one of deny, init, config, reply, help and any"))),
        })
    }

    /// Whether a request with this command may set a variable of the class.
    pub(crate) fn is_open_to(self, command: Command) -> bool {
        match self {
            Self::Deny => false,
            Self::Init => command.starts_attempt(),
            Self::Config => command.starts_attempt() || command == Command::Config,
            Self::Reply => command == Command::Reply,
            Self::Help => command == Command::Help,
            Self::Any => command != Command::Intro,
        }
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Declarations {
    names: HashMap<String, Class>,
    /// `name[count]`, by name.
    series: HashMap<String, (u32, Class)>,
}

impl Declarations {
    /// From the file that the `INDEX` names, or else from the `usual` one.
    pub(crate) fn of_module(runtime: &mut Runtime<'_>, usual: &str) -> Result<Option<Arc<Self>>> {
        let name = Some(runtime.module.index().get("vardef")).filter(|name| !name.is_empty()).unwrap_or(usual);
        let Some(file) = runtime.find(name)? else { return Ok(None) };
        let parsed = file.parsed(Form::Own, |text| Self::parse(name, &text).map(Arc::new))?;
        parsed.map(|declarations| Result::clone(&declarations)).transpose()
    }

    /// The declared names, series aside.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.names.keys().map(String::as_str)
    }

    pub(crate) fn parse(file: &str, text: &str) -> Result<Self> {
        let mut declarations = Self::default();
        for (number, line) in logical_lines(text) {
            declarations.parse_line(line.trim_ascii()).map_err(|error| error.at(file, number))?;
        }
        Ok(declarations)
    }

    fn parse_line(&mut self, line: &str) -> Result<()> {
        if line.is_empty() || line.starts_with(['#', '!', ':']) {
            return Ok(());
        }
        let words: Vec<&str> = line.split([' ', '\t', '\n', ',', ':']).filter(|word| !word.is_empty()).collect();
        match words[..] {
            [class, ref names @ ..] if line.contains(':') => {
                names.iter().try_for_each(|name| self.declare(name, Class::parse(class)?))
            }
            [name, class, ..] => self.declare(name, Class::parse(class)?),
            _ => Err(Error::script(format!("`{line}` lacks a class: write `deny: {line}`, for instance"))),
        }
    }

    fn declare(&mut self, name: &str, class: Class) -> Result<()> {
        let (stem, count) = name.split_once('[').map_or((name, None), |(stem, count)| (stem, Some(count)));
        if !is_valid(stem) || is_request_name(stem) || is_internal(stem) {
            return Err(Error::script(format!("`{name}` cannot be declared: it is reserved, or not a name")));
        }
        match count.map(|count| count.trim_end_matches(']')) {
            None => drop(self.names.insert(stem.to_owned(), class)),
            Some(count) => {
                // WIMS's own scripts name its limits here.
                let count = if count.starts_with("MAX_") { 100 } else { leading_int(count).max(1) };
                self.series.insert(stem.to_owned(), (count.unsigned_abs(), class));
            }
        }
        Ok(())
    }

    pub(crate) fn class(&self, name: &str) -> Option<Class> {
        self.names.get(name).copied().or_else(|| {
            let (stem, number) = name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
            let (count, class) = self.series.get(stem).filter(|_| !number.starts_with('0'))?;
            (number.parse::<u32>().ok()? <= *count).then_some(*class)
        })
    }
}
