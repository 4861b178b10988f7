//! Sound programs with pieces cut out, repeated or put in.

use std::fs;
use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{cases, invariants};

const PIECES: [&str; 24] = [
    "é",
    "\"",
    "\\",
    "<",
    ">",
    "[",
    "]",
    "(",
    ")",
    "{",
    "}",
    "%",
    "=",
    "$",
    ",",
    ";",
    "\n",
    " ",
    "!",
    "..",
    "-",
    "0",
    "2147483648",
    "1e308",
];

#[derive(Clone, Debug)]
enum Damage {
    Cut(usize),
    Repeat(usize),
    Insert(&'static str),
}

fn damaged(sources: Vec<String>) -> impl Strategy<Value = String> {
    let damage = prop_oneof![
        (1..20_usize).prop_map(Damage::Cut),
        (1..20_usize).prop_map(Damage::Repeat),
        select(&PIECES).prop_map(Damage::Insert)
    ];
    (select(sources), prop::collection::vec((any::<Index>(), damage), 1..4)).prop_map(|(mut source, damages)| {
        for (place, damage) in damages {
            let start = source.floor_char_boundary(place.index(source.len() + 1));
            let piece = |length| start..source.floor_char_boundary(start + length);
            match damage {
                Damage::Cut(length) => source.replace_range(piece(length), ""),
                Damage::Repeat(length) => source.insert_str(start, &source[piece(length)].repeat(2)),
                Damage::Insert(text) => source.insert_str(start, text),
            }
        }
        source
    })
}

fn read(path: &str) -> String {
    fs::read_to_string(format!("{}/../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn conformance(language: &str) -> impl Strategy<Value = String> + use<> {
    let entry = |line: &str| {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        case["files"][case["entry"].as_str().unwrap()].as_str().unwrap().to_owned()
    };
    damaged(read(&format!("tests/conformance/{language}.jsonl")).lines().map(entry).collect())
}

static EXERCISES: LazyLock<Vec<String>> = LazyLock::new(|| {
    let example = |name| read(&format!("examples/modules/algebra/lines.en/src/{name}.oef"));
    ["graph", "slopes", "solve", "speed", "words"].map(example).into()
});

proptest! {
    #![proptest_config(cases(1000))]

    #[test]
    fn a_wims_page_runs_or_names_its_fault(source in conformance("wims")) {
        let _ = invariants::script("main.phtml", &source);
    }

    #[test]
    fn an_opus_page_runs_or_names_its_fault(source in conformance("opus")) {
        let _ = invariants::script("main.opus", &source);
    }

    #[test]
    fn a_meta_html_page_runs_or_names_its_fault(source in conformance("metahtml")) {
        let _ = invariants::script("main.mhtml", &source);
    }

    #[test]
    fn a_wmlscript_unit_runs_or_names_its_fault(source in conformance("wmlscript")) {
        let _ = invariants::script("main.wmls", &source);
    }
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn an_exercise_is_marked_or_names_its_fault(source in damaged(EXERCISES.clone())) {
        invariants::exercise(&source, &["1", "x"]);
    }

    #[test]
    fn a_fault_is_laid_on_its_own_line(before in 0..30_usize, after in 0..30_usize) {
        for (path, start, sound, faulty, end) in [
            ("main.phtml", "", "!set a=1\\\n2\n", "!goto nowhere\n", ""),
            ("main.opus", "", "[COM a\nb]\n", "[DIV 1 0]\n", ""),
            ("main.mhtml", "", ";;; a\n<add 1 2>\n", "<match a \"(\">\n", ""),
            ("main.wmls", "extern function main() {", "/* a\n*/ 1;\n", "Lang.abort(1);\n", "}"),
        ] {
            let source = [start, &sound.repeat(before), faulty, &sound.repeat(after), end].concat();
            let error = invariants::script(path, &source).unwrap_err();
            prop_assert_eq!(error.trace()[0].line as usize, 2 * before + 1, "{}", error);
        }
    }
}
