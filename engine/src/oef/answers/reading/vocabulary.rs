//! The names that an answer may use, and how names typed together come apart.

use hashbrown::HashSet;

use crate::cas::guard;
use crate::math::eval::functions::{Builtin, builtin};
use crate::math::symbols::is_greek;
use crate::text::lists::items;

const CONSTANTS: [&str; 9] = ["pi", "Pi", "PI", "euler", "Euler", "EULER", "inf", "Inf", "infinity"];
const USUAL_LETTERS: [&str; 7] = ["x", "y", "z", "e", "E", "i", "I"];
/// Other spellings of functions.
const SYNONYMS: [(&str, &str); 11] = [
    ("racine", "sqrt"),
    ("rac", "sqrt"),
    ("cbrt", "cbrt"),
    ("cosec", "csc"),
    ("arcsinh", "asinh"),
    ("arccosh", "acosh"),
    ("arctanh", "atanh"),
    ("arsinh", "asinh"),
    ("arcosh", "acosh"),
    ("artanh", "atanh"),
    ("pgcd", "gcd"),
];
/// Longer words are not taken for products.
const LONGEST_PRODUCT: usize = 24;

#[derive(Debug, Default)]
pub(super) struct Vocabulary {
    /// The names in the expected answer: its variables, then the functions that it calls.
    variables: HashSet<String>,
    functions: HashSet<String>,
    /// The words of the exercise's source. They are the same in every draw, so they tell nothing of the answer.
    source_words: HashSet<String>,
    /// Whether the expected answer holds lists or indices in brackets.
    pub(super) has_lists: bool,
    /// Whether conditions judge the answer, so that any name may be a function.
    is_open: bool,
}

pub(super) fn is_name_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\''
}

pub(super) fn is_constant_or_greek(word: &str) -> bool {
    CONSTANTS.contains(&word) || is_greek(word)
}

/// Each word, without the number before it, and whether a bracket follows.
fn words(text: &str) -> impl Iterator<Item = (&str, bool)> {
    let is_part = |c: char| is_name_character(c) || c.is_alphabetic() || c == '\\';
    text.split_inclusive(move |c| !is_part(c)).filter_map(move |piece| {
        let word = piece.trim_end_matches(|c| !is_part(c)).trim_start_matches(|c: char| c.is_ascii_digit());
        word.starts_with(|c: char| c.is_ascii_alphabetic()).then_some((word, piece.ends_with('(')))
    })
}

impl Vocabulary {
    pub(super) fn new(expected: &str, source: &str) -> Self {
        let named = |are_called| words(expected).filter(move |word| word.1 == are_called).map(|word| word.0.to_owned());
        Self {
            variables: named(false).collect(),
            functions: named(true).collect(),
            source_words: words(source).map(|word| word.0.to_owned()).collect(),
            has_lists: expected.contains('[')
                || items(expected).any(|item| item.starts_with('(') && item.contains(',')),
            is_open: false,
        }
    }

    pub(super) fn open() -> Self {
        Self { has_lists: true, is_open: true, ..Self::default() }
    }

    pub(super) fn expects(&self, name: &str) -> bool {
        self.variables.contains(name)
    }

    pub(super) fn mentions(&self, word: &str) -> bool {
        self.expects(word) || self.source_words.contains(word)
    }

    /// Whether the exercise gives a meaning to a variable.
    pub(super) fn knows_variable(&self, name: &str) -> bool {
        self.expects(name) || (name.len() == 1 || is_greek(name)) && self.mentions(name)
    }

    fn is_expected_product(&self, word: &str) -> bool {
        !self.functions.contains(word) && word.split_inclusive(|_| true).all(|letter| self.expects(letter))
    }

    /// The usual name of a function that every exercise has.
    pub(super) fn usual_function(&self, word: &str) -> Option<String> {
        let name = word.to_ascii_lowercase();
        if let Some((_, usual)) = SYNONYMS.iter().find(|(synonym, _)| *synonym == name) {
            return Some((*usual).to_owned());
        }
        // With a variable `a`, `acos x` is a product.
        let has_factor =
            matches!(word, "asin" | "acos" | "atan") && self.expects("a") && !self.functions.contains(word);
        let is_function = matches!(builtin(name.as_bytes()), Some(Builtin::Unary(_) | Builtin::Binary(_)));
        (is_function && !has_factor && !self.expects(word) && !self.is_expected_product(word)).then_some(name)
    }

    /// Whether a word before a bracket is a function of this exercise, or of the algebra systems.
    pub(super) fn is_other_function(&self, word: &str) -> bool {
        let is_algebraic = word.len() > 1 && guard::code_in(&format!("{word}(")).is_empty();
        let is_free = self.is_open && word.trim_end_matches('\'').len() == 1 && !USUAL_LETTERS.contains(&word);
        let is_known = is_algebraic && !word.ends_with('\'') && builtin(word.to_ascii_lowercase().as_bytes()).is_none();
        self.functions.contains(word) || !self.expects(word) && (is_free || is_known)
    }

    fn is_value(&self, word: &str) -> bool {
        self.knows_variable(word) || CONSTANTS.contains(&word) || USUAL_LETTERS.contains(&word)
    }

    /// The length of the longest name that `word` starts with.
    fn known_prefix(&self, word: &str) -> Option<usize> {
        let is_function = |name: &str| {
            let is_usual = !name.ends_with(|c: char| c.is_ascii_digit()) && self.usual_function(name).is_some();
            is_usual || name.len() == word.len() && self.functions.contains(name)
        };
        (1..=word.len()).rev().find(|&length| self.is_value(&word[..length]) || is_function(&word[..length]))
    }

    /// If `word` is names typed together, such as `xsinx` or `ln2`, the length of the first.
    pub(super) fn first_factor(&self, word: &str) -> Option<usize> {
        if self.is_value(word) || word.len() > LONGEST_PRODUCT {
            return None;
        }
        let first = self.known_prefix(word)?;
        let (mut rest, mut has_function) = (word, false);
        while !rest.is_empty() {
            let name;
            (name, rest) = rest.split_at(self.known_prefix(rest)?);
            let is_function = self.usual_function(name).is_some();
            if is_function || name == "i" {
                rest = rest.trim_start_matches(|c: char| c.is_ascii_digit());
            }
            has_function |= is_function;
        }
        let is_whole_word = is_greek(word) || word.len() > 2 && !has_function && self.mentions(word);
        (first < word.len() && (!is_whole_word || self.is_expected_product(word))).then_some(first)
    }

    /// The spelling that the exercise uses for `x_1` or `x1`.
    pub(super) fn spelling(&self, name: &str) -> String {
        let bare = name.replace('_', "");
        let same = self.variables.iter().filter(|known| known.replace('_', "") == bare).min();
        same.filter(|_| !self.expects(name)).map_or(name, String::as_str).to_owned()
    }
}
