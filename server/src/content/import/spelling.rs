//! Makes a module's file names agree with its scripts. They often differ in ways that Windows and macOS overlook.

use std::collections::{BTreeMap, BTreeSet};

use ardoise_engine::decode_text;
use regex::regex;
use unicode_normalization::UnicodeNormalization;

use super::limits::LARGEST_MODULE;
use crate::content::{
    catalog::files::{content_type, is_text},
    disk::exercise_name,
};

type Files = BTreeMap<String, Vec<u8>>;

pub fn reconcile(files: &mut Files) {
    rename(files, |path| path.nfc().collect());
    rename(files, |path| exercise_name(path).map_or_else(|| path.to_owned(), |name| format!("{name}.oef")));
    let exercises = files.keys().filter_map(|path| path.strip_prefix("src/")?.strip_suffix(".oef"));
    let exercises = BTreeSet::from_iter(exercises.map(str::to_owned));
    let by_key = BTreeMap::from_iter(exercises.iter().map(|name| (key(name), name)));
    rename(files, |path| {
        let owned = path.strip_prefix("images/").and_then(|rest| rest.split_once('/'));
        let owned = owned.filter(|(folder, _)| !exercises.contains(*folder));
        let respelled = owned.and_then(|(folder, rest)| Some(format!("images/{}/{rest}", by_key.get(&key(folder))?)));
        respelled.unwrap_or_else(|| path.to_owned())
    });
    copy_under_mentioned_names(files);
}

/// A file keeps its name if the new one is taken.
fn rename(files: &mut Files, new_name: impl Fn(&str) -> String) {
    for (old, new) in Vec::from_iter(files.keys().map(|path| (path.clone(), new_name(path)))) {
        if !files.contains_key(&new) {
            let content = files.remove(&old).unwrap_or_default();
            files.insert(new, content);
        }
    }
}

/// The same for names that differ by case, or by how their accents are encoded.
fn key(name: &str) -> String {
    name.nfc().flat_map(char::to_lowercase).collect()
}

fn is_media(path: &str) -> bool {
    content_type(path).is_some_and(|known| ["image/", "audio/", "video/"].iter().any(|kind| known.starts_with(kind)))
}

/// The first name stays too, as a script may compute it.
fn copy_under_mentioned_names(files: &mut Files) {
    let last_word = regex!(r"[-\w]*\.[[:alnum:]]{3,4}\b");
    let mut mentions = BTreeMap::<String, BTreeSet<String>>::new();
    for (_, script) in files.iter().filter(|(path, content)| content_type(path).is_none() && is_text(path, content)) {
        for word in
            last_word.find_iter(&decode_text(script, "")).map(|found| found.as_str()).filter(|word| is_media(word))
        {
            let extension = &word[word.rfind('.').unwrap_or_default()..];
            for part in [word, extension] {
                mentions.entry(key(part)).or_default().insert(part.to_owned());
            }
        }
    }
    let mut room = LARGEST_MODULE as usize;
    for path in Vec::from_iter(files.keys().filter(|path| is_media(path)).cloned()) {
        let Some(word) = last_word.find_iter(&path).last() else { continue };
        // Where scripts compute the names, only their extension is written.
        let spellings = [word.start(), path.rfind('.').unwrap_or_default()]
            .into_iter()
            .find_map(|start| Some((&path[..start], mentions.get(&key(&path[start..]))?)));
        let Some((start, ends)) = spellings else { continue };
        for copy in ends.iter().map(|end| format!("{start}{end}")).take(4) {
            if let Some(content) = files.get(&path).filter(|content| content.len() < room && !files.contains_key(&copy))
            {
                room -= content.len();
                files.insert(copy, content.clone());
            }
        }
    }
}
