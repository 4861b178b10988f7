//! Whatever is typed into an exercise.

use ardoise_engine::Content;
use proptest::prelude::*;
use proptest::sample::select;

use super::{cases, invariants};

/// The types that need no outside program, each with an expected answer.
const TYPES: [(&str, &str); 17] = [
    ("numeric", "1/3"),
    ("numexp", "2/5"),
    ("range", "1,2"),
    ("function", "x+1"),
    ("equation", "y=x"),
    ("set", "a,b"),
    ("vector", "1,2"),
    ("aset", "1,2"),
    ("matrix", "1,2;3,4"),
    ("nocase", "été"),
    ("units", "3 m"),
    ("raw", "a b"),
    ("case", "Word"),
    ("atext", "the word"),
    ("checkbox", "1;a,b"),
    ("dragfill", "a,b;c"),
    ("coord", "image;circle,5,5,3"),
];

proptest! {
    #![proptest_config(cases(500))]

    #[test]
    fn an_answer_is_marked_or_sent_back_and_never_becomes_markup(
        (kind, good) in select(&TYPES),
        answer in r#"([-+*/^(),;.=$\\"' 0-9xmeh−²⁻½√π±°é₁_|{}\[\]\n]|sin|log_|10\^|\\frac|\\sqrt| or |<kbd>|<kbd onload=1>){1,12}"#,
    ) {
        let source = format!(
            r"\statement{{}} \answer{{}}{{{good}}}{{type={kind}}} \feedback{{1=1}}{{You gave \reply1.}}"
        );
        let response = invariants::exercise(&source, &[&answer]).unwrap();
        prop_assert!(response.score.is_some() != response.exercise.unwrap().rejected.is_some());
        let Content::Page(page) = response.content else { unreachable!() };
        prop_assert!(!page.body.contains("<kbd"), "{}", page.body);
    }
}
