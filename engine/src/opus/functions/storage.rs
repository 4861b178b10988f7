//! Files, folders and name-value databases.

use std::sync::Arc;

use super::Builtin;
use super::collections::list;
use crate::error::{Error, Result};
use crate::opus::encoding::decode;
use crate::opus::machine::{Flow, Machine, fault};
use crate::opus::syntax::Expression;
use crate::opus::value::{Type, Value, is_key, is_name};
use crate::runtime::Runtime;
use crate::runtime::files::File;
use crate::runtime::tree::{Listing, missing, parent, resolve};
use crate::text::decode::decode_text;
use crate::text::inert;
use crate::text::posix::Pattern;

const LONGEST_KEY: usize = 255;

pub(super) fn find(name: &str) -> Option<Builtin> {
    Some(match name {
        "LOAD" => (1..=1, |m, a| m.path(&a[0]).and_then(|path| m.render_file(&path)).map(Value::string)),
        "FREAD" => (1..=1, |m, a| m.path(&a[0]).and_then(|path| Ok(Value::string(read(m.runtime, &path)?)))),
        "FWRITE" => (3..=3, |m, a| {
            let (path, appends, text) = (m.path(&a[0])?, m.bool(&a[1])?, m.text(&a[2])?);
            let old = if appends && m.runtime.is_file(&path)? { read(m.runtime, &path)? } else { String::new() };
            // A browser fetches these, so typed text takes the form that it has in a page.
            let text = if path.starts_with("getfile/") { inert::to_html(text) } else { text };
            write(m.runtime, &path, (old + &text).into_bytes(), text.len())
        }),
        "FCOPY" => (2..=2, |m, a| {
            let (from, to) = (m.path(&a[0])?, m.path(&a[1])?);
            let content = m.runtime.current_file(&from)?.map_or(Ok(None), |file| file.bytes())?;
            let content = content.ok_or_else(|| missing("file", &from))?;
            let size = content.len();
            write(m.runtime, &to, content, size)
        }),
        "FDELETE" => (1..=1, |m, a| {
            let path = m.path(&a[0])?;
            nothing(m.runtime.detach_database(&path).and_then(|()| m.runtime.delete_file(&path)))
        }),
        "FEXISTS" => (1..=1, |m, a| {
            let path = m.path(&a[0])?;
            Ok(Value::Bool(m.runtime.is_file(&path)? || m.runtime.is_folder(&path)?))
        }),
        "DIRFILES" => (2..=2, list_files),
        "DIRDIR" => (2..=2, |m, a| {
            let folder = m.path(&a[0])?;
            let folders = listing(m.runtime, &folder)?.folders;
            extend(m, &a[1], folders.into_iter().collect())
        }),
        "DIRMAKE" => (1..=1, |m, a| m.path(&a[0]).and_then(|path| nothing(m.runtime.make_folder(&path)))),
        "DIRDELETE" => (1..=1, |m, a| m.path(&a[0]).and_then(|path| nothing(m.runtime.delete_folder(&path)))),

        "GET" => (2..=2, |m, a| {
            let (path, key) = (m.database(&a[0])?, m.text(&a[1])?);
            Ok(m.runtime.get_record(&path, &inert::plain(&key))?.unwrap_or_default())
        }),
        "PUT" => (3..=3, |m, a| {
            let (path, key, value) = (m.database(&a[0])?, m.text(&a[1])?, m.evaluate(&a[2])?);
            put(m.runtime, &path, &key, &value)
        }),
        "GETVAR" => (2..=2, |m, a| {
            let (path, name) = (m.database(&a[0])?, m.name(&a[1])?);
            match m.runtime.get_record(&path, &name)? {
                Some(value) => m.set_global(name, value),
                None => fault(format!("the database `{path}` has no record `{name}`")),
            }
        }),
        "PUTVAR" => (2..=2, |m, a| {
            let (path, name) = (m.database(&a[0])?, m.name(&a[1])?);
            let value = m.variable(&name)?.clone();
            put(m.runtime, &path, &name, &value)
        }),
        "LOADVARS" => (1..=1, |m, a| m.database(&a[0]).and_then(|path| m.load_variables(&path, |_| true))),
        "FLUSH" => (1..=1, |m, a| m.database(&a[0]).and_then(|path| nothing(m.runtime.flush(&path)))),
        _ => return None,
    })
}

impl Machine<'_, '_> {
    fn database(&mut self, expression: &Expression) -> Flow<String> {
        Ok(resolve("", &self.text_or_variable(expression)?)?)
    }

    pub(in crate::opus) fn load_variables(&mut self, path: &str, is_open: impl Fn(&str) -> bool) -> Flow {
        for record in self.runtime.all_records(path)? {
            if let Some(value) =
                decode(&record.lines, &record.key).filter(|_| is_name(&record.key) && is_open(&record.key))
            {
                self.set_global(record.key, value)?;
            }
        }
        Ok(Value::default())
    }
}

fn nothing(done: Result<()>) -> Flow {
    Ok(done.map(|()| Value::default())?)
}

fn read(runtime: &mut Runtime<'_>, path: &str) -> Result<String> {
    match runtime.current_file(path)?.ok_or_else(|| missing("file", path))? {
        // What a script wrote comes back with the line ends that it had.
        File::Written(content) => {
            Ok(String::from_utf8(content).unwrap_or_else(|other| decode_text(other.as_bytes(), "")))
        }
        shipped => {
            Ok(shipped.parsed(crate::host::package::Form::Data, |text| text)?.as_deref().cloned().unwrap_or_default())
        }
    }
}

fn write(runtime: &mut Runtime<'_>, path: &str, content: Vec<u8>, added: usize) -> Flow {
    runtime.detach_database(path)?;
    nothing(runtime.replace_file(path, content, added))
}

fn put(runtime: &mut Runtime<'_>, path: &str, key: &str, value: &Value) -> Flow {
    if !is_key(key) || key.len() > LONGEST_KEY {
        return fault(format!(
            "`{}` is not a key: use up to {LONGEST_KEY} ASCII letters, digits and _",
            inert::plain(key)
        ));
    }
    nothing(runtime.put_record(path, key, value))
}

fn listing(runtime: &mut Runtime<'_>, folder: &str) -> Result<Listing> {
    if runtime.is_folder(folder)? { runtime.listing(folder) } else { Err(missing("folder", folder)) }
}

fn list_files(machine: &mut Machine<'_, '_>, arguments: &[Expression]) -> Flow {
    let path = machine.path(&arguments[0])?;
    let wildcards = path.rsplit('/').next().filter(|wildcards| *wildcards != "*.*").unwrap_or("*");
    let pattern = Pattern::wildcards(wildcards).map_err(|error| Error::script(error.to_string()))?;
    let mut names = Vec::new();
    for name in listing(machine.runtime, parent(&path))?.files {
        names.extend(pattern.find(&name, 0, &mut machine.runtime.budget)?.map(|_| name));
    }
    extend(machine, &arguments[1], names)
}

fn extend(machine: &mut Machine<'_, '_>, variable: &Expression, names: Vec<String>) -> Flow {
    let name = machine.name(variable)?;
    let mut value = machine.lookup(&name).cloned().unwrap_or(Type::List.default_value());
    let items = Arc::make_mut(list(&mut value)?);
    let kind = items.first().map_or(Type::Str, Value::kind);
    items.extend(names.into_iter().map(|name| Value::string(name).convert(kind)).collect::<Result<Vec<_>>>()?);
    machine.set(name, value)
}
