//! The table of variables.

use std::hash::{BuildHasher, Hasher};

use hashbrown::HashTable;

use super::reserved;
use crate::runtime::names::is_valid;

/// What a variable costs in memory beside its value.
const OVERHEAD: usize = 128;

/// A variable's name with all that can be worked out from it in advance.
#[derive(Debug, Clone)]
pub(crate) struct Name<S = Box<str>> {
    pub(crate) text: S,
    hash: u32,
    /// Whether reading or writing it may do more than that.
    pub(crate) is_special: bool,
}

impl<'a> Name<&'a str> {
    #[inline]
    pub(crate) fn new(text: &'a str) -> Self {
        let mut hasher = foldhash::fast::FixedState::default().build_hasher();
        hasher.write(text.as_bytes());
        Self { text, hash: hasher.finish() as u32, is_special: !is_valid(text) || reserved::is_special(text) }
    }
}

impl Name {
    pub(crate) fn owned(text: &str) -> Self {
        let Name { hash, is_special, .. } = Name::new(text);
        Self { text: text.into(), hash, is_special }
    }

    #[inline]
    pub(crate) fn borrowed(&self) -> Name<&str> {
        Name { text: &self.text, hash: self.hash, is_special: self.is_special }
    }
}

impl Copy for Name<&str> {}

/// The table reads both ends of a hash. Half of one is kept, as parsed scripts are full of names.
#[inline(always)]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[derive(Debug, Clone)]
pub(crate) struct Variable {
    name: smallvec::SmallVec<[u8; 24]>,
    hash: u32,
    pub(crate) value: String,
    /// Whether the value holds a `$`, and so is substituted again at each use.
    pub(crate) is_template: bool,
    /// Whether it was made from a risky typed text; see [`crate::runtime::typed`].
    pub(crate) tainted: bool,
}

impl Variable {
    /// Byte by byte, since names are too short to repay a call to `memcmp`.
    #[inline(always)]
    fn is_named(&self, name: Name<&str>) -> bool {
        self.name.len() == name.text.len() && self.name.iter().zip(name.text.as_bytes()).all(|(own, byte)| own == byte)
    }

    pub(crate) fn name(&self) -> &str {
        std::str::from_utf8(&self.name).unwrap_or_default()
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Variables {
    table: HashTable<Variable>,
    bytes: usize,
}

impl Variables {
    pub(crate) fn with_room(count: usize) -> Self {
        Self { table: HashTable::with_capacity(count), bytes: 0 }
    }

    #[inline(always)]
    pub(crate) fn get(&self, name: Name<&str>) -> Option<&Variable> {
        self.table.find(widen(name.hash), |variable| variable.is_named(name))
    }

    /// Lets `write` replace a short value in its own buffer. It must write no `$`. Gives `write` back if it cannot.
    #[inline(always)]
    pub(crate) fn overwrite<W: FnOnce(&mut String)>(&mut self, name: Name<&str>, tainted: bool, write: W) -> Option<W> {
        let found = self.table.find_mut(widen(name.hash), |variable| variable.is_named(name));
        let Some(variable) = found.filter(|variable| variable.value.len() <= OVERHEAD) else { return Some(write) };
        self.bytes -= variable.value.len();
        variable.value.clear();
        write(&mut variable.value);
        self.bytes += variable.value.len();
        (variable.is_template, variable.tainted) = (false, tainted);
        None
    }

    /// Stores a value, and gives back the buffer of the old one.
    #[inline]
    pub(crate) fn set(&mut self, name: Name<&str>, value: String, tainted: bool) -> Option<String> {
        let bytes = value.as_bytes();
        let is_template = if bytes.len() < 16 { bytes.contains(&b'$') } else { memchr::memchr(b'$', bytes).is_some() };
        self.bytes += value.len();
        if let Some(variable) = self.table.find_mut(widen(name.hash), |variable| variable.is_named(name)) {
            self.bytes -= variable.value.len();
            (variable.is_template, variable.tainted) = (is_template, tainted);
            return Some(std::mem::replace(&mut variable.value, value));
        }
        self.bytes += OVERHEAD;
        let variable = Variable { name: name.text.as_bytes().into(), hash: name.hash, value, is_template, tainted };
        self.table.insert_unique(widen(name.hash), variable, |variable| widen(variable.hash));
        None
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Variable> {
        self.table.iter()
    }
}
