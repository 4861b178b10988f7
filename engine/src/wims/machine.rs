//! The interpreter's state, and its variables as commands see them.

use std::borrow::Cow;

use super::commands::programs::Sessions;
use super::extension::Attached;
use super::page::PageWriter;
use super::variables::{Name, Variables};
use crate::error::Result;
use crate::limits::check_size;
use crate::math::number::push_number;
use crate::runtime::Runtime;
use crate::text::lists::push_short;

/// Larger buffers are not reused, or a short value would pin their memory.
const LARGEST_SPARE: usize = 1024;
/// A value this short is not checked against the limits: its variable has already paid for more.
const SHORT: usize = 24;

/// The interpreter's state during one request.
pub(crate) struct Machine<'a> {
    pub(crate) runtime: Runtime<'a>,
    pub(crate) variables: Variables,
    pub(crate) page: PageWriter,
    pub(crate) sessions: Sessions,
    pub(crate) extension: Box<Attached>,
    /// The significant digits of printed numbers.
    pub(crate) precision: usize,
    /// Whether the current instruction has read a tainted variable.
    pub(crate) tainted: bool,
    /// Whether `!detrust` is in force.
    pub(crate) distrusted: bool,
    /// Whether the file being run is a page.
    pub(crate) printing: bool,
    /// Set by a command that ends the current file.
    pub(crate) exiting: bool,
    /// The query that `!restart` asked for, which ends every file.
    pub(crate) restart: Option<String>,
    /// How many values are being substituted, one inside the other.
    pub(super) nesting: usize,
    /// Bytes in the lists that the loops of the files being run are going through.
    pub(super) listed: usize,
    spare: Vec<String>,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(runtime: Runtime<'a>) -> Self {
        Self {
            runtime,
            variables: Variables::with_room(200),
            page: PageWriter::default(),
            sessions: Sessions::default(),
            extension: Box::default(),
            precision: 8,
            tainted: false,
            distrusted: false,
            printing: false,
            exiting: false,
            restart: None,
            nesting: 0,
            listed: 0,
            spare: Vec::new(),
        }
    }

    /// An empty string, with a used buffer if one is at hand.
    #[inline]
    pub(crate) fn buffer(&mut self) -> String {
        self.spare.pop().unwrap_or_else(|| String::with_capacity(32))
    }

    #[inline]
    pub(crate) fn recycle(&mut self, mut buffer: String) {
        if self.spare.len() < 16 && (32..=LARGEST_SPARE).contains(&buffer.capacity()) {
            buffer.clear();
            self.spare.push(buffer);
        }
    }

    #[inline]
    pub(crate) fn recycle_all<const N: usize>(&mut self, texts: [Cow<'_, str>; N]) {
        for text in texts {
            if let Cow::Owned(buffer) = text {
                self.recycle(buffer);
            }
        }
    }

    #[inline]
    pub(crate) fn lookup(&self, name: Name<&str>) -> Option<Cow<'_, str>> {
        self.variables.get(name).map(|variable| Cow::from(&variable.value)).or_else(|| self.preset(name.text))
    }

    /// A variable's value as it is stored, with no substitution.
    pub(crate) fn value(&self, name: &str) -> Cow<'_, str> {
        self.lookup(Name::new(name)).unwrap_or_default()
    }

    /// A copy of the stored value, which passes its taint on.
    pub(crate) fn fetch(&mut self, name: &str) -> String {
        self.tainted |= self.variables.get(Name::new(name)).is_some_and(|variable| variable.tainted);
        self.value(name).into_owned()
    }

    /// A variable as a script reads it: substituted, and passing its taint on.
    pub(crate) fn resolved(&mut self, name: &str) -> Result<String> {
        let mut value = String::new();
        self.push_variable(Name::new(name), &mut value)?;
        Ok(value)
    }

    /// The value of a setting that applies once, which is then emptied.
    pub(crate) fn take(&mut self, name: &str) -> String {
        let value = self.fetch(name);
        if !value.is_empty() {
            self.define(name, "");
        }
        value
    }

    /// Sets a variable for the engine, even a reserved one.
    pub(crate) fn define(&mut self, name: &str, value: impl Into<String>) {
        self.variables.set(Name::new(name), value.into(), self.tainted);
    }

    /// Sets a variable for a script, which has no effect on a reserved or invalid name.
    #[inline]
    pub(crate) fn assign(&mut self, name: Name<&str>, mut value: String) -> Result<()> {
        if name.is_special && !self.accepts(name, &value) {
            return Ok(());
        }
        self.runtime.budget.check_value(value.len())?;
        if value.capacity() > LARGEST_SPARE.max(2 * value.len()) {
            value.shrink_to_fit();
        }
        if let Some(old) = self.variables.set(name, value, self.tainted) {
            self.recycle(old);
        }
        check_size("the memory of the variables", self.variables.bytes(), self.runtime.budget.limits.memory)
    }

    /// Like [`assign`](Self::assign), for a short value with no `$`, which `write` prints.
    #[inline(always)]
    pub(crate) fn assign_written(&mut self, name: Name<&str>, write: impl FnOnce(&mut String)) -> Result<()> {
        let unwritten = if name.is_special { Some(write) } else { self.variables.overwrite(name, self.tainted, write) };
        let Some(write) = unwritten else { return Ok(()) };
        let mut text = self.buffer();
        write(&mut text);
        self.assign(name, text)
    }

    /// Like [`assign`](Self::assign), and quicker for a short text.
    #[inline(always)]
    pub(crate) fn assign_copy(&mut self, name: Name<&str>, value: &str) -> Result<()> {
        if value.len() <= SHORT && !value.bytes().any(|byte| byte == b'$') {
            return self.assign_written(name, |text| push_short(text, value));
        }
        let copy = self.buffer() + value;
        self.assign(name, copy)
    }

    #[inline]
    pub(crate) fn assign_number(&mut self, name: Name<&str>, value: f64) -> Result<()> {
        let precision = self.precision;
        self.assign_written(name, |text| push_number(text, value, precision))
    }

    pub(crate) fn set(&mut self, name: &str, value: impl Into<String>) -> Result<()> {
        self.assign(Name::new(name), value.into())
    }
}
