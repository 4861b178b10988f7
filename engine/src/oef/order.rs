//! The order in which options and labels are shown. It never depends on the order in which the author wrote them,
//! since that mostly starts with the right one.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::addresses;
use crate::wims::machine::Machine;

/// Any order is as likely as another, the right one included, and it is the same on every page of a draw.
///
/// It takes nothing from the draw's own random numbers, which the statement shows. `salt` tells the lists of a page apart.
pub(super) fn shuffle<T>(machine: &Machine<'_>, salt: usize, things: &mut Vec<T>, text: impl Fn(&T) -> &str) {
    let (files_url, mut counts) = (machine.runtime.files_url(), HashMap::<&str, u32>::new());
    let key = |thing| {
        let (text, mut hasher) = (text(thing), DefaultHasher::new());
        let repeats = counts.entry(text).and_modify(|count| *count += 1).or_default();
        // A mended module has another address, and its attempts are replayed in their order.
        (machine.extension.round().seed, salt, *repeats, text.replace(&*files_url, "")).hash(&mut hasher);
        hasher.finish()
    };
    let keys = Vec::from_iter(things.iter().map(key));
    let mut keyed = Vec::from_iter(keys.into_iter().zip(things.drain(..)));
    keyed.sort_by_key(|(key, _)| *key);
    things.extend(keyed.into_iter().map(|(_, thing)| thing));
}

/// Sorts by what the learner can read. A file's name is hidden, so pictures come shuffled.
pub(super) fn sort<T>(
    machine: &Machine<'_>,
    salt: usize,
    things: &mut Vec<T>,
    text: impl Fn(&T) -> &str,
    compare: fn(&str, &str) -> Ordering,
) {
    shuffle(machine, salt, things, &text);
    let files_url = machine.runtime.files_url();
    let readable = |thing: &T| addresses::first(text(thing), &files_url).unwrap_or(text(thing).len());
    let mut measured = Vec::from_iter(things.drain(..).map(|thing| (readable(&thing), thing)));
    measured.sort_by(|left, right| compare(&text(&left.1)[..left.0], &text(&right.1)[..right.0]));
    things.extend(measured.into_iter().map(|(_, thing)| thing));
}
