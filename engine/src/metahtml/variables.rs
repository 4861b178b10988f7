//! Variables: arrays of strings, in packages.

use std::collections::HashMap;

use super::machine::Machine;
use crate::error::Result;
use crate::limits::check_size;
use crate::runtime::usage::Interpreter;
use crate::text::inert::plain;

#[derive(Debug, Clone, Default)]
pub(super) struct Variable {
    pub(super) items: Vec<String>,
    /// What `base64decode` stored, which need not be text.
    pub(super) bytes: Option<Vec<u8>>,
}

impl Variable {
    pub(super) fn new(items: Vec<String>) -> Self {
        Self { items, bytes: None }
    }

    pub(super) fn size(&self) -> usize {
        let items: usize = self.items.iter().map(|item| size_of::<String>() + item.len()).sum();
        size_of::<Self>() + items + self.bytes.as_ref().map_or(0, Vec::len)
    }
}

pub(super) type Package = HashMap<String, Variable>;

enum Index {
    One(usize),
    /// `x[]`.
    All,
    Negative,
}

/// A decimal number, and nothing else.
pub(super) fn parse_number(text: &str) -> Option<f64> {
    let text = text.trim_ascii();
    text.parse().ok().filter(|_| text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.".contains(&byte)))
}

fn split_index(name: &str) -> (&str, Option<&str>) {
    let indexed = name.trim_ascii().strip_suffix(']').and_then(|name| name.split_once('['));
    indexed.map_or((name.trim_ascii(), None), |(name, index)| (name, Some(index)))
}

impl Machine<'_, '_> {
    /// The table that holds a variable, and its key there. Named packages share the global table.
    fn place(&mut self, name: &str) -> (&mut Package, String) {
        let name = plain(split_index(name).0).to_ascii_lowercase();
        match (name.strip_prefix("default::").or(name.strip_prefix("::")), self.locals.last_mut()) {
            (Some(global), _) => (&mut self.globals, global.to_owned()),
            (None, Some(locals)) if !name.contains("::") => (locals, name),
            _ => (&mut self.globals, name),
        }
    }

    pub(super) fn variable(&mut self, name: &str) -> Option<&mut Variable> {
        let (package, key) = self.place(name);
        package.get_mut(&key)
    }

    pub(super) fn items(&mut self, name: &str) -> &[String] {
        self.variable(name).map_or(&[], |variable| &variable.items)
    }

    /// Sets or unsets a whole variable, and gives what it was.
    pub(super) fn replace(&mut self, name: &str, variable: Option<Variable>) -> Result<Option<Variable>> {
        let size = variable.as_ref().map_or(0, Variable::size);
        let (package, key) = self.place(name);
        let old = match variable {
            Some(variable) => package.insert(key, variable),
            None => package.remove(&key),
        };
        self.note_stored(size + name.len()).map(|()| old)
    }

    /// A number as it is written, either in `text` or in the variable that `text` names.
    pub(super) fn numeral(&mut self, text: &str) -> Option<String> {
        if parse_number(text).is_some() {
            return Some(text.to_owned());
        }
        // An index within an index is not followed, so that names cannot recurse.
        let index = split_index(text).1.map_or(Some(0), |index| {
            let named = self.items(index).first().and_then(|item| parse_number(item));
            parse_number(index).or(named).filter(|index| *index >= 0.0).map(|index| index as usize)
        });
        self.items(text).get(index?).filter(|item| parse_number(item).is_some()).cloned()
    }

    pub(super) fn number(&mut self, text: &str) -> Option<f64> {
        parse_number(&self.numeral(text)?)
    }

    pub(super) fn integer(&mut self, text: &str) -> Option<i64> {
        self.number(text).map(|number| number as i64)
    }

    fn index(&mut self, name: &str) -> Index {
        match split_index(name).1 {
            None => Index::One(0),
            Some("") => Index::All,
            Some(index) => usize::try_from(self.integer(index).unwrap_or(0)).map_or(Index::Negative, Index::One),
        }
    }

    pub(super) fn get(&mut self, name: &str) -> String {
        match self.index(name) {
            Index::One(index) => self.items(name).get(index).cloned().unwrap_or_default(),
            Index::All => self.items(name).join("\n"),
            Index::Negative => String::new(),
        }
    }

    pub(super) fn set(&mut self, name: &str, value: String) -> Result<()> {
        match self.index(name) {
            Index::One(index) => self.set_item(name, index, value),
            Index::All => {
                let lines = value.lines().map(str::trim_ascii_start).filter(|line| !line.is_empty());
                self.replace(name, Some(Variable::new(lines.map(str::to_owned).collect()))).map(drop)
            }
            Index::Negative => Ok(()),
        }
    }

    pub(super) fn set_item(&mut self, name: &str, index: usize, value: String) -> Result<()> {
        check_size("an array", index.saturating_mul(size_of::<String>()), self.budget().limits.memory)?;
        let (package, key) = self.place(name);
        let variable = package.entry(key).or_default();
        let added = (index + 1).saturating_sub(variable.items.len());
        let size = size_of::<Variable>() + name.len() + value.len() + added * size_of::<String>();
        variable.items.resize(variable.items.len() + added, String::new());
        variable.items[index] = value;
        variable.bytes = None;
        self.note_stored(size)
    }
}
