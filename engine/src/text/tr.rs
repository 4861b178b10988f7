//! Character-for-character translation, plain or as `tr` does it.

use std::iter::repeat_n;

use hashbrown::HashMap;

use super::posix::class_test;
use super::sed::control_char;

/// A set with more characters than this is refused: a range can span all of Unicode.
const LARGEST_SET: usize = 4096;

/// Replaces each character of `from` by the one at the same place in `to`, if there is one.
pub(crate) fn translate_plain(text: &str, from: &str, to: &str) -> String {
    let mut pairs: Vec<(char, char)> = from.chars().zip(to.chars()).collect();
    pairs.sort_by_key(|pair| pair.0);
    pairs.dedup_by_key(|pair| pair.0);
    let target = |c| pairs.binary_search_by_key(&c, |pair| pair.0).map_or(c, |index| pairs[index].1);
    text.chars().map(target).collect()
}

/// `None` if `tr` would refuse the sets.
pub(crate) fn translate_sets(text: &str, from: &str, to: &str) -> Option<String> {
    // `tr` would take such a set for an option.
    if from.len() > 1 && from.starts_with('-') {
        return None;
    }
    let from = expand(from, None)?;
    let to = expand(to, Some(from.len()))?;
    let padded = to.iter().chain(std::iter::repeat(to.last()?));
    let pairs: HashMap<char, char> = from.into_iter().zip(padded.copied()).collect();
    Some(text.chars().map(|c| pairs.get(&c).copied().unwrap_or(c)).collect())
}

/// In the second set, one `[c*]` repeats `c` until the set has the `length` of the first.
fn expand(mut set: &str, length: Option<usize>) -> Option<Vec<char>> {
    let (mut members, mut filler) = (Vec::new(), None);
    while !set.is_empty() && members.len() <= LARGEST_SET {
        if let Some((name, rest)) = set.strip_prefix("[:").and_then(|class| class.split_once(":]")) {
            members.extend(('\0'..='\x7f').filter(class_test(name)?));
            set = rest;
            continue;
        }
        if let Some((member, count)) = take_repeat(&mut set) {
            if count == 0 && filler.replace((members.len(), member)).is_some() {
                return None;
            }
            members.extend(repeat_n(member, count.min(LARGEST_SET + 1)));
            continue;
        }
        let low = take_member(&mut set)?;
        let high = match set.strip_prefix('-').filter(|rest| !rest.is_empty()) {
            Some(rest) => {
                set = rest;
                take_member(&mut set).filter(|&high| high >= low)?
            }
            None => low,
        };
        members.extend((low..=high).take(LARGEST_SET + 1));
    }
    if let Some((place, member)) = filler {
        let missing = length?.saturating_sub(members.len());
        members.splice(place..place, repeat_n(member, missing));
    }
    (members.len() <= LARGEST_SET).then_some(members)
}

/// Takes `[c*n]`, where `n` is octal if it starts with 0, and 0 if it is left out.
fn take_repeat(set: &mut &str) -> Option<(char, usize)> {
    let mut inside = set.strip_prefix('[')?;
    let member = take_member(&mut inside)?;
    let (digits, rest) = inside.strip_prefix('*')?.split_once(']')?;
    let count = usize::from_str_radix(&format!("0{digits}"), if digits.starts_with('0') { 8 } else { 10 }).ok()?;
    *set = rest;
    Some((member, count))
}

fn take_member(set: &mut &str) -> Option<char> {
    let mut chars = set.chars();
    let first = chars.next()?;
    let after = chars.as_str();
    let octal_digits = after.bytes().take(3).take_while(|digit| (b'0'..b'8').contains(digit)).count();
    if first == '\\' && octal_digits > 0 {
        *set = &after[octal_digits..];
        return u8::from_str_radix(&after[..octal_digits], 8).ok().map(char::from);
    }
    let escaped = if first == '\\' { chars.next() } else { None };
    *set = chars.as_str();
    Some(escaped.map_or(first, |letter| control_char(letter).unwrap_or(letter)))
}
