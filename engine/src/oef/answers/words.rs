//! The types that compare text: `raw`, `case`, `nocase`, `atext` and `wlist`.

use super::{Kind, Mark, Marked, Question, Shown, Verdict, refuse, typing};
use crate::text::latin::{deaccent, reaccent};
use crate::text::lists::{join, lines, no_space, rows_to_lines, single_space, split_word, words};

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
    ("noquote", "\"'`"),
    ("nomathop", "+-*/^=<>%|"),
    ("noparenthesis", "()[]{}"),
    ("noparentheses", "()[]{}"),
    ("nopunct", ".,:;!?()[]{}"),
];

fn folded(text: &str) -> String {
    deaccent(text).to_lowercase()
}

pub(super) fn raw(question: &Question, text: &str) -> Marked {
    let ignored: String = IGNORED.iter().filter(|(option, _)| question.has(option)).map(|(_, signs)| *signs).collect();
    let simplify = |text: &str| {
        let mut text = typing::formula(text).replace(|c| ignored.contains(c), " ");
        if question.has("nocase") {
            text = text.to_lowercase();
        }
        if question.has("deaccent") || question.has("noaccent") {
            text = deaccent(&text);
        }
        if question.has("singlespace") || !ignored.is_empty() {
            text = single_space(&text);
        }
        if question.has("nospace") { no_space(&text) } else { text.trim_ascii().to_owned() }
    };
    let given = if question.has("reaccent") { reaccent(text) } else { text.to_owned() };
    let verdict = Verdict::of(simplify(&given) == simplify(&question.good));
    Ok(Mark::new(text, Shown::Text).judged(verdict, Shown::Items(vec![question.good.clone()])))
}

/// The words of a text, parted by single spaces. Punctuation parts words, but for the signs in `kept`.
fn bare_words(text: &str, kept: &str) -> String {
    join(words(&typing::plain(text).replace(|c: char| c.is_ascii_punctuation() && !kept.contains(c), " ")), " ")
}

/// The first row of an expected answer, and the other words that the author foresaw.
fn accepted_and_foreseen(good: &str) -> (String, String) {
    let rows = rows_to_lines(good);
    let mut rows = lines(&rows).filter(|row| !row.trim_ascii().is_empty());
    (rows.next().unwrap_or("").to_owned(), join(rows, " "))
}

/// `case`, `nocase` and `atext`: one of the texts that `|` parts.
pub(super) fn phrase(question: &Question, text: &str, language: &str) -> Marked {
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
    let typed = if question.kind == Some(Kind::Case) && !keeps_quotes { reaccent(text) } else { text.to_owned() };
    let good = single_space(&question.good);
    let (given, (accepted, foreseen)) = (simplify(&typed), accepted_and_foreseen(&good));
    let mut accepted = accepted.split('|').filter(|text| !text.trim_ascii().is_empty()).peekable();
    let expected = Shown::Items(Vec::from_iter(accepted.peek().map(|text| (*text).to_owned())));
    let accepted = Vec::from_iter(accepted.map(simplify));
    let is_right = accepted.contains(&given);
    if !is_right && !question.is_analysed() && !simplify(&foreseen).is_empty() {
        let known = accepted.join(" ") + " " + &simplify(&foreseen.replace('|', " "));
        if let Some(word) = words(&given).find(|word| !words(&known).any(|known| known == *word)) {
            return refuse("unknown_word", word);
        }
    }
    Ok(Mark { read: given, ..Mark::new(typed, Shown::Text) }.judged(Verdict::of(is_right), expected))
}

/// How many words `wlist` asks for at least, the right ones, and the foreseen wrong ones.
pub(super) fn wanted_words(good: &str) -> (usize, Vec<String>, Vec<String>) {
    let good = good.replace(',', " ");
    let (first, rest) = split_word(&good);
    let least = first.parse().ok().filter(|least| *least > 0);
    let (right, foreseen) = accepted_and_foreseen(if least.is_some() { rest } else { &good });
    let [right, foreseen] =
        [right, foreseen].map(|list| words(&bare_words(&folded(&list), "_")).map(str::to_owned).collect());
    (least.unwrap_or(1), right, foreseen)
}

pub(super) fn word_list(question: &Question, text: &str) -> Marked {
    let (least, right, foreseen) = wanted_words(&question.good);
    let mut given: Vec<String> = Vec::new();
    for word in words(&bare_words(&folded(text), "_")).map(str::to_owned) {
        given.extend((!given.contains(&word)).then_some(word));
    }
    let unknown = given.iter().find(|word| !right.contains(word) && !foreseen.contains(word));
    if let Some(word) = unknown.filter(|_| !foreseen.is_empty() && !question.is_analysed()) {
        return refuse("unknown_word", word);
    }
    let hits = given.iter().filter(|word| right.contains(word)).count();
    let verdict = Verdict::graded(hits >= least.max(given.len()), hits >= least.max(given.len().div_ceil(2)));
    Ok(Mark { read: given.join(","), ..Mark::new(text, Shown::Text) }.judged(verdict, Shown::Text(right.join(", "))))
}
