//! The types in which the learner picks among options.

use std::hash::BuildHasher;

use super::{Kind, Mark, Marked, Question, Shown, Verdict, refuse};
use crate::error::Result;
use crate::oef::order;
use crate::runtime::typed::without_substitutions;
use crate::text::html::unescape;
use crate::text::latin::{compare, same_case};
use crate::text::lists::{items, join, lines, rows_to_lines};
use crate::wims::machine::Machine;

/// An expected answer of the form `places of the right options; options`.
pub(in crate::oef) struct Options {
    /// From 1.
    pub(in crate::oef) right: Vec<usize>,
    pub(in crate::oef) texts: Vec<String>,
    /// Their places, in the order in which they are shown.
    pub(in crate::oef) order: Vec<usize>,
    /// Whether that order is not the author's, so that a place must be kept from the learner.
    is_reordered: bool,
    seed: u32,
}

/// The form value that stands for one of the author's texts. Markup and file names, which may
/// give the answer away, stay on the server.
pub(in crate::oef) fn token(text: &str, seed: u32) -> String {
    if text.len() <= 40 && text.chars().all(|c| c.is_alphanumeric() || " +-*/^.=".contains(c)) && !text.is_empty() {
        return text.to_owned();
    }
    opaque_token(text, seed)
}

/// Like [`token`], for a text that the page does not show.
pub(in crate::oef) fn opaque_token(text: &str, seed: u32) -> String {
    let digest = foldhash::quality::FixedState::with_seed(seed.into()).hash_one(text);
    format!("~~{:012x}", digest >> 16)
}

/// The place, from 0, of the text that a value stands for or spells out.
pub(in crate::oef) fn find(texts: &[String], value: &str, seed: u32) -> Option<usize> {
    let (value, spelt) = (value.trim_ascii(), value.replace("\\\\(", "\\("));
    let exact = texts.iter().position(|text| opaque_token(text, seed) == value || *text == value);
    exact.or_else(|| texts.iter().position(|text| same_case(&unescape(text), &unescape(&spelt))))
}

/// The texts that the sent values stand for. A value may also be a list of them. The error is a value that is neither.
pub(super) fn resolve<'v>(texts: &[String], sent: &'v [String], seed: u32) -> Vec<Result<usize, &'v str>> {
    let one = |value: &'v str| find(texts, value, seed).ok_or(value);
    let split =
        |value: &'v String| one(value).map_or_else(|_| items(value).map(one).collect(), |place| vec![Ok(place)]);
    sent.iter().flat_map(split).take(2000).collect()
}

impl Options {
    pub(in crate::oef) fn of(machine: &mut Machine<'_>, question: &Question) -> Result<Self> {
        let rows = rows_to_lines(&question.good);
        let mut rows = lines(&rows);
        let places = rows.next().filter(|_| !question.is_analysed()).unwrap_or("");
        let list = join(rows.take(if question.kind == Some(Kind::Flashcard) { 1 } else { usize::MAX }), ";");
        let texts = Vec::from_iter(items(&list).map(str::to_owned));
        let mut right = Vec::new();
        for place in items(places) {
            let place = machine.evaluate(place)? as usize;
            right.extend(((1..=texts.len()).contains(&place) && !right.contains(&place)).then_some(place));
        }
        let is_fixed = matches!(question.kind, Some(Kind::Mark | Kind::Multipleclick));
        let is_reordered = !is_fixed && (question.has("sort") || question.has("shuffle"));
        let mut placed = Vec::from_iter((1..).zip(&texts));
        if is_reordered && question.has("sort") {
            order::sort(machine, question.number, &mut placed, |(_, text)| text, compare);
        } else if is_reordered {
            order::shuffle(machine, question.number, &mut placed, |(_, text)| text);
        }
        let order = placed.into_iter().map(|(place, _)| place).collect();
        Ok(Self { right, texts, order, is_reordered, seed: machine.extension.round().seed })
    }

    /// The form value of an option, for the types that send its place.
    pub(in crate::oef) fn place_value(&self, place: usize) -> String {
        if self.is_reordered { opaque_token(&format!("~{place}"), self.seed) } else { place.to_string() }
    }

    fn place_of(&self, value: &str) -> Option<usize> {
        let mut places = 1..=self.texts.len();
        if self.is_reordered {
            places.find(|place| self.place_value(*place) == value.trim())
        } else {
            value.trim().parse().ok().filter(|place| places.contains(place))
        }
    }

    pub(in crate::oef) fn text(&self, place: usize) -> &str {
        self.texts.get(place.wrapping_sub(1)).map_or("", String::as_str)
    }

    fn shown(&self, places: &[usize]) -> Vec<String> {
        places.iter().map(|&place| self.text(place).to_owned()).collect()
    }

    pub(super) fn model(&self, kind: Kind) -> Vec<String> {
        let count = if matches!(kind, Kind::Radio | Kind::Click) { 1 } else { self.right.len() };
        let right = self.right.iter().take(count);
        right
            .map(|&place| if kind.is_pick_by_place() { self.place_value(place) } else { self.text(place).to_owned() })
            .collect()
    }
}

pub(in crate::oef) fn takes_several(question: &Question, kind: Kind) -> bool {
    kind == Kind::Checkbox || kind.is_pick_by_place() || kind == Kind::Menu && !question.option("multiple").is_empty()
}

pub(super) fn mark(machine: &mut Machine<'_>, question: &Question, kind: Kind, sent: &[String]) -> Marked {
    let (options, seed) = (Options::of(machine, question)?, machine.extension.round().seed);
    if options.right.is_empty() && !question.is_analysed() {
        return Err(question.fault("names no option as the right one"));
    }
    let is_several = takes_several(question, kind);
    let mut picked: Vec<usize> = if kind.is_pick_by_place() {
        let values = sent.iter().flat_map(|value| value.split(';').next().unwrap_or("").split(','));
        values.take(2000).filter_map(|value| options.place_of(value)).collect()
    } else if is_several {
        resolve(&options.texts, sent, seed).into_iter().flatten().map(|place| place + 1).collect()
    } else {
        let value = sent.last().map_or("", String::as_str);
        // WIMS's links send `~2` for the second option shown.
        let rank = value.strip_prefix('~').filter(|_| kind == Kind::Click).and_then(|rank| rank.parse::<usize>().ok());
        let link = || options.order.get(rank?.checked_sub(1)?).copied();
        Vec::from_iter(find(&options.texts, value, seed).map(|place| place + 1).or_else(link))
    };
    picked.sort_unstable();
    picked.dedup();
    if picked.is_empty() {
        // The author's default need not be an option.
        let is_default = sent == [without_substitutions(&question.option("default"))];
        let mark =
            Mark::new(sent.concat(), Shown::Text).judged(Verdict::Wrong, Shown::Items(options.shown(&options.right)));
        return if is_default { Ok(mark) } else { refuse("not_offered", "") };
    }
    // Two options with one text cannot be told apart.
    let is_right = |place: &&usize| options.right.iter().any(|right| options.text(*right) == options.text(**place));
    let wanted = &options.right;
    let distinct = wanted
        .iter()
        .filter(|&&place| wanted.iter().all(|&other| other >= place || options.text(other) != options.text(place)));
    let (hits, wanted_count) = if kind.is_pick_by_place() {
        (picked.iter().filter(|place| wanted.contains(place)).count(), wanted.len())
    } else {
        (picked.iter().filter(is_right).count(), if is_several { distinct.count() } else { 1 })
    };
    let (texts, places) = (
        options.shown(&picked),
        join(picked.iter().map(usize::to_string).collect::<Vec<_>>().iter().map(String::as_str), ","),
    );
    let given = if kind.is_pick_by_place() { places } else { texts.join(", ") };
    let reads_texts = matches!(kind, Kind::Mark | Kind::Flashcard) && !question.is_analysed();
    let read = if reads_texts { texts.join(",") } else { given.clone() };
    let share = if question.is_split() { question.share(picked.len(), hits, wanted_count) } else { 0.0 };
    let verdict = Verdict::of(hits == picked.len() && hits == wanted_count);
    let mark = Mark { given, read, shown: Shown::Items(texts), picked, ..Mark::default() };
    Ok(mark.judged(verdict, Shown::Items(options.shown(wanted))).or_partly(share))
}
