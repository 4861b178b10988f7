//! The types that compare text: `raw`, `case`, `nocase`, `atext` and `wlist`.

use super::folding::{is_punctuation, without_accents, without_case, without_typography};
use super::reading::{ascii_signs, plain};
use super::{Kind, Mark, Question, Shown, Verdict};
use crate::text::html::unescape;
use crate::text::latin::reaccent;
use crate::text::lists::{join, lines, no_space, rows_to_lines, single_space, split_word, words};
use crate::text::pattern::Pattern;

/// The small words that `atext` passes over, by language.
const SKIPPED: [(&str, &str); 5] = [
    ("en", "a an the this that of for s"),
    ("fr", "le la les l un une des du de d ce cet cette m s"),
    ("es", "el la lo los las un una de del este esta esto mi su"),
    ("it", "un uno di per questo quello"),
    ("nl", "de het een van voor en dat die deze welke"),
];

/// What each option of `raw` takes for a space.
const IGNORED: [(&str, &str); 6] = [
    ("nodigit", "0123456789"),
    ("noquote", "\"'`‹›‚「」『』"),
    ("nomathop", "+-*/^=<>%|"),
    ("noparenthesis", "()[]{}"),
    ("noparentheses", "()[]{}"),
    ("nopunct", ".,:;!?()[]{}"),
];

fn folded(text: &str) -> String {
    without_accents(&without_case(text))
}

/// A text with its entities decoded, in plain characters.
fn decoded(text: &str) -> String {
    plain(&unescape(text))
}

pub(super) fn has_escaped_bracket(good: &str) -> bool {
    good.contains("&#91;") || good.contains("&#93;")
}

fn is_interval(text: &str) -> bool {
    static INTERVAL: Pattern = Pattern::new(r#"^[\[\](][^"']*[;,][^"']*[\[\])]$"#);
    text.split(['∪', 'U']).all(|part| INTERVAL.is_match(part.trim()))
}

pub(super) fn raw(question: &Question, text: &str, _: &str) -> Mark {
    let ignored: String = IGNORED.iter().filter(|(option, _)| question.has(option)).map(|(_, signs)| *signs).collect();
    let ignores_punctuation = question.has("nopunct");
    let is_ignored = |c: char| ignored.contains(c) || ignores_punctuation && !c.is_ascii() && is_punctuation(c);
    let simplify = |text: &str| {
        let mut text = ascii_signs(&without_typography(&decoded(text))).replace(is_ignored, " ");
        if question.has("nocase") {
            text = without_case(&text);
        }
        if question.has("deaccent") || question.has("noaccent") {
            text = without_accents(&text);
        }
        if question.has("singlespace") || !ignored.is_empty() {
            text = single_space(&text);
        }
        if question.has("nospace") || is_interval(&text) { no_space(&text) } else { text.trim_ascii().to_owned() }
    };
    let wanted = simplify(&question.good);
    let is_right = simplify(text) == wanted || question.has("reaccent") && simplify(&reaccent(text)) == wanted;
    Mark::new(text, Shown::Text).judged(Verdict::of(is_right), Shown::Items(vec![question.good.clone()]))
}

/// The words of a text, parted by single spaces. Punctuation parts words, but for the signs in `kept`.
fn bare_words(text: &str, kept: &str) -> String {
    join(words(&text.replace(|c| is_punctuation(c) && !kept.contains(c), " ")), " ")
}

/// The first row of an expected answer. The others hold wrong words that the author foresaw.
fn accepted_row(good: &str) -> String {
    if has_escaped_bracket(good) && is_interval(&decoded(good)) {
        return good.to_owned();
    }
    lines(&rows_to_lines(good)).find(|row| !row.trim_ascii().is_empty()).unwrap_or("").to_owned()
}

/// `case`, `nocase` and `atext`: one of the texts that `|` parts.
pub(super) fn phrase(question: &Question, text: &str, language: &str) -> Mark {
    let skipped = SKIPPED.iter().find(|(known, _)| *known == language).unwrap_or(&SKIPPED[0]).1;
    let keeps_quotes = question.has("noreaccent");
    let simplify = |text: &str| match question.kind {
        Some(Kind::Case) => bare_words(text, if keeps_quotes { ":_'" } else { ":_" }),
        Some(Kind::Nocase) => bare_words(&folded(text), ":_|"),
        _ => {
            let text = bare_words(&folded(text), ":_");
            let meant = words(&text).filter(|word| !skipped.split(' ').any(|skipped| skipped == *word));
            join(meant, " ").replace(|c: char| !c.is_alphanumeric() && c != ' ', "")
        }
    };
    let comparable = |text: &str| {
        let text = decoded(text);
        // The brackets of an interval are its meaning, where the author took the trouble to escape one.
        let brackets = String::from_iter(text.matches(['[', ']']).filter(|_| has_escaped_bracket(&question.good)));
        (simplify(&without_typography(&text)), brackets)
    };
    let row = accepted_row(&single_space(&question.good));
    let accepted = Vec::from_iter(row.split('|').filter(|text| !text.trim_ascii().is_empty()));
    let is_accepted = |text: &str| accepted.iter().any(|good| comparable(good) == comparable(text));
    // `e'` may stand for `é`, but the apostrophe of `qu'il` is no accent.
    let is_reaccented = question.kind == Some(Kind::Case) && !keeps_quotes && !is_accepted(text);
    let typed = if is_reaccented { reaccent(text) } else { text.to_owned() };
    let expected = Shown::Items(Vec::from_iter(accepted.first().map(|text| (*text).to_owned())));
    Mark { read: simplify(&typed), ..Mark::new(&*typed, Shown::Text) }
        .judged(Verdict::of(is_accepted(&typed)), expected)
}

fn listed_words(list: &str) -> Vec<String> {
    words(&bare_words(&without_typography(&folded(&decoded(list))), "_")).map(str::to_owned).collect()
}

/// How many words `wlist` asks for at least, and the right ones.
pub(super) fn wanted_words(good: &str) -> (usize, Vec<String>) {
    let good = good.replace(',', " ");
    let (first, rest) = split_word(&good);
    let least = first.parse().ok().filter(|least| *least > 0);
    (least.unwrap_or(1), listed_words(&accepted_row(if least.is_some() { rest } else { &good })))
}

pub(super) fn word_list(question: &Question, text: &str, _: &str) -> Mark {
    let (least, right) = wanted_words(&question.good);
    let mut given: Vec<String> = Vec::new();
    for word in listed_words(text) {
        given.extend((!given.contains(&word)).then_some(word));
    }
    let hits = given.iter().filter(|word| right.contains(word)).count();
    let verdict = Verdict::graded(hits >= least.max(given.len()), hits >= least.max(given.len().div_ceil(2)));
    Mark { read: given.join(","), ..Mark::new(text, Shown::Text) }.judged(verdict, Shown::Text(right.join(", ")))
}
