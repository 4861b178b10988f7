//! Commands on files: records, dictionaries, definitions, and what a script writes.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::arguments::{require, with_pair, with_text, yes_or_no};
use super::{Action, Value};
use crate::Privilege;
use crate::error::{Error, ErrorKind, Result};
use crate::host::Owner;
use crate::runtime::files::clean_path;
use crate::text::brackets::split_group;
use crate::text::html::escape;
use crate::text::lists::{Whole, first_word, head_and_rest, split_name, split_word, words};
use crate::wims::machine::Machine;
use crate::wims::selection::Selector;
use crate::wims::template::Template;

impl Machine<'_> {
    /// A datafile's text, empty if it is missing. After `!detrust`, only shared data is visible.
    fn datafile(&mut self, name: &str) -> Result<Arc<String>> {
        let name = first_word(name);
        let is_hidden =
            self.distrusted && !["data/", "authors/", "datamodule/"].iter().any(|open| name.starts_with(open));
        Ok(if is_hidden { None } else { self.runtime.text(name)? }.unwrap_or_default())
    }
}

/// The text before the first record, then each record.
fn split_records(text: &str) -> Vec<&str> {
    match text.strip_prefix(':') {
        Some(rest) => std::iter::once("").chain(rest.split("\n:")).collect(),
        None => text.split("\n:").collect(),
    }
}

pub(super) fn count_records(machine: &mut Machine<'_>, name: &str) -> Result<String> {
    Ok((split_records(&machine.datafile(name)?).len() - 1).to_string())
}

pub(super) fn random_record(machine: &mut Machine<'_>, name: &str) -> Result<String> {
    let text = machine.datafile(name)?;
    let records = split_records(&text);
    Ok(records.get(machine.runtime.random.index(records.len() - 1) + 1).copied().unwrap_or("").to_owned())
}

pub(super) fn records(argument: &str) -> Result<Value> {
    let (numbers, name) = require(argument, "of", "record 2 of file")?;
    let selector = Selector::parse(numbers);
    Ok(with_text(name, move |machine, name| {
        let text = machine.datafile(name)?;
        let records = split_records(&text);
        let chosen: Vec<&str> =
            selector.evaluate(machine)?.numbers(records.len() - 1).iter().map(|&n| records[n]).collect();
        machine.runtime.budget.check_value(chosen.iter().map(|record| record.len()).sum())?;
        Ok(chosen.join("\n:"))
    }))
}

pub(super) fn look_up(argument: &str) -> Result<Value> {
    with_pair(argument, "in", "lookup word in file", |machine, word, name| {
        let text = machine.datafile(name)?;
        let mut lines = text.split('\n');
        let first = lines.find_map(|line| line.strip_prefix(word)?.strip_prefix(':'));
        let mut entry = first.unwrap_or("").to_owned();
        while entry.ends_with('\\')
            && let Some(next) = lines.next()
        {
            entry.pop();
            entry.extend([" \n", next]);
        }
        Ok(entry)
    })
}

/// The name and value that a line defines, as `name=value` or `!set name=value`.
fn definition(line: &str) -> Option<(&str, &str)> {
    let (name, value) = line.split_once('=')?;
    let name = match head_and_rest(name) {
        ("!set" | "!let" | "!def" | "!define", name) => name,
        _ => name,
    };
    Some((name.trim_ascii(), value.trim_ascii()))
}

pub(super) fn definitions(argument: &str) -> Result<Value> {
    with_pair(argument, "in", "defof name in file", |machine, names, file| {
        let Some(text) = machine.runtime.text(first_word(file))? else { return Ok(String::new()) };
        let (mut out, mut rest) = (String::new(), names.trim_ascii());
        while let Some(start) = rest.find(|c: char| c.is_ascii_alphanumeric() || c == '_') {
            let (name, after) = split_name(&rest[start..]);
            let found = text.lines().filter_map(definition).find(|(defined, _)| *defined == name);
            out.extend([&rest[..start], found.map_or("", |(_, value)| value)]);
            machine.runtime.budget.work(text.len())?;
            machine.runtime.budget.check_value(out.len())?;
            rest = after;
        }
        Ok(out + rest)
    })
}

pub(super) fn set_definitions(argument: &str) -> Result<Action> {
    let (definitions, file) = require(argument, "in", "setdef name=value in file")?;
    let (definitions, file) = (Template::parse(definitions), Template::parse(file));
    Ok(Box::new(move |machine| {
        if !machine.runtime.grants.contains(Privilege::SetDefinitions) {
            return Ok(());
        }
        let definitions = machine.expand(&definitions)?;
        let definitions = machine.storable(&definitions);
        let path = clean_path(first_word(&machine.expand(&file)?))?;
        let old = machine.runtime.text(&path)?.unwrap_or_default();
        let mut lines: Vec<&str> = old.lines().collect();
        for line in definitions.lines().map(str::trim_ascii) {
            let Some((name, _)) = definition(line) else { continue };
            machine.runtime.budget.work(old.len() + definitions.len())?;
            match lines.iter().position(|old| definition(old).is_some_and(|(defined, _)| defined == name)) {
                Some(place) => lines[place] = line,
                None => lines.push(line),
            }
        }
        let (owner, path) = crate::runtime::files::written_place(&path).unwrap_or((Owner::Module, &path));
        machine.runtime.write(owner, path, (lines.join("\n") + "\n").into_bytes(), definitions.len())
    }))
}

impl Machine<'_> {
    /// A file cannot remember which of its text a learner typed, so that is defused on the way in.
    fn storable(&self, text: &str) -> String {
        let mut text = text.to_owned();
        if self.tainted {
            self.runtime.typed.defuse(&mut text, 0);
        }
        text
    }
}

pub(super) fn write(machine: &mut Machine<'_>, argument: &str, append: bool) -> Result<()> {
    let (name, rest) = split_word(argument);
    let name = clean_path(name)?;
    let (owner, path) = match name.split_once('/') {
        None if name.is_empty() => return Ok(()),
        None if name.starts_with("TEMP_") => (Owner::Attempt, name),
        None => (Owner::Module, format!("writable/{name}")),
        Some(("getfile", file)) if !file.contains('/') => (Owner::Attempt, name),
        // As in WIMS, a module cannot make folders, and is not told so.
        Some(_) => return Ok(()),
    };
    let line = machine.storable(rest.get(1..).unwrap_or("")) + "\n";
    let mut content = Vec::new();
    if append {
        let written = machine.runtime.host.storage.read(owner, &path)?;
        let shipped = || machine.runtime.module.files.bytes(&path);
        content = if written.is_some() { written } else { shipped()? }.unwrap_or_default();
    }
    content.extend(line.bytes());
    machine.runtime.write(owner, &path, content, line.len())
}

pub(super) fn exists(machine: &mut Machine<'_>, url: &str) -> Result<String> {
    Ok(yes_or_no(machine.runtime.find_by_url(url.trim_ascii())?.is_some()))
}

/// `!listfile`: the names in a folder of the module, or those that match a pattern with `*`.
pub(super) fn list(machine: &mut Machine<'_>, argument: &str) -> Result<String> {
    if !machine.runtime.grants.contains(Privilege::ListFiles) {
        return Err(Error::new(ErrorKind::Untrusted, "`!listfile` needs a school administrator to trust this module"));
    }
    let mut paths = machine.runtime.host.storage.list(Owner::Module, "")?;
    paths.extend(machine.runtime.module.files.paths().map(str::to_owned));
    let base = machine.runtime.files_url();
    let mut asked = words(argument).filter(|word| !word.starts_with('-')).peekable();
    let whole_module = asked.peek().is_none().then_some(".");
    let mut names = BTreeSet::new();
    for word in asked.chain(whole_module) {
        machine.runtime.budget.work(64 * paths.len())?;
        let inside = word.strip_prefix(&*base).unwrap_or(word);
        let pattern = clean_path(inside)?;
        let shown_base = if inside.len() < word.len() { format!("{base}/") } else { String::new() };
        for path in &paths {
            let in_folder =
                if pattern.is_empty() { Some(&path[..]) } else { path.strip_prefix(&format!("{pattern}/")) };
            match in_folder {
                Some(rest) => names.extend(rest.split('/').next().map(str::to_owned)),
                None if matches_pattern(&pattern, path) => drop(names.insert(format!("{shown_base}{path}"))),
                None => {}
            }
        }
    }
    Ok(names.into_iter().map(|name| name + "\n").collect())
}

fn matches_pattern(pattern: &str, path: &str) -> bool {
    let mut pieces = pattern.split('*');
    let (first, last) = (pieces.next().unwrap_or(""), pieces.next_back());
    let Some(last) = last else { return pattern == path };
    let middle = path.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
    let found = middle.and_then(|middle| pieces.try_fold(middle, |rest, piece| Some(rest.split_once(piece)?.1)));
    found.is_some() && pattern.matches('/').count() == path.matches('/').count()
}

/// `!rename`: a URL for a file that does not give its name away.
pub(crate) fn rename(machine: &mut Machine<'_>, url: &str) -> Result<String> {
    let url = first_word(url);
    let picture = machine.runtime.picture_at(url)?;
    let extension = url.rsplit_once('.').map_or("", |(_, extension)| split_name(extension).0);
    let known = machine.runtime.picture_count();
    let name = picture.map(|picture| machine.runtime.add_picture(extension, picture)).transpose()?;
    // WIMS draws a name for each new file, and the draws that follow depend on it.
    if name.is_none() || machine.runtime.picture_count() > known {
        machine.runtime.random.draw();
    }
    Ok(name.map_or(url.to_owned(), |name| machine.runtime.attempt_file_url(&name)))
}

/// `!imgrename`: each `imgrename(file attributes)` becomes an image whose name is hidden.
pub(crate) fn rename_images(machine: &mut Machine<'_>, mut text: &str) -> Result<String> {
    const NAME: &str = "imgrename";
    let mut out = String::new();
    while let Some(at) = Whole::Name.find(text, NAME) {
        let after = &text[at + NAME.len()..];
        let Some((inside, rest)) = split_group(after.trim_ascii_start()) else { break };
        let (file, attributes) = split_word(inside);
        out += &format!(r#"{}<img src="{}"{attributes} alt="">"#, &text[..at], escape(&rename(machine, file)?));
        machine.runtime.budget.check_value(out.len())?;
        text = rest;
    }
    Ok(out + text)
}
