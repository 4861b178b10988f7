//! Exercises that `src/cpp/` yields.

use ardoise_engine::ErrorKind;
use proptest::prelude::*;

use crate::support::Attempt;

/// The exercise `one`, drawn from a source and the files that it may include.
fn draw(body: &str, included: &[(&str, &str)]) -> Result<(String, Vec<String>), ardoise_engine::Error> {
    let source = format!("\ntarget = one, two\n{body}");
    let mut attempt = Attempt::new(&[&[("src/cpp/all.cpp", &*source)], included].concat());
    attempt.request.inspect = true;
    attempt.try_send("cmd=new&exo=one")?;
    let report = attempt.last.unwrap().exercise.unwrap();
    Ok((report.statement.split_whitespace().collect::<Vec<_>>().join(" "), report.faults))
}

#[test]
fn the_manuals_source_yields_two_exercises_that_are_marked() {
    let manual = include_str!("../../docs/author/oef.md");
    let source = manual.split("```").find(|block| block.trim_start().starts_with("target=")).unwrap();
    let source = source.replace("randint(2..9)", "7");
    let mut attempt = Attempt::new(&[("src/cpp/times.cpp", &source), ("src/cpp/author.inc", "\\language{fr}")]);
    let listed = attempt.module.exercises(None);
    let listed = Vec::from_iter(listed.iter().map(|entry| (&*entry.name, &*entry.title, &*entry.language)));
    assert_eq!(listed, [("double", "Multiply by 2", "fr"), ("triple", "Multiply by 3", "fr")]);
    for (exercise, score) in [("double", 0.0), ("triple", 10.0)] {
        attempt.send(&format!("cmd=new&exo={exercise}&qnum=1"));
        attempt.send("cmd=reply&reply1=21");
        assert_eq!(attempt.score(), Some(score));
    }
}

#[test]
fn a_real_file_wins_and_deductions_are_not_exercises() {
    let files = [
        ("src/cpp/all.cpp", "target=one two three\n\\title{Source}\\statement{}"),
        ("src/one.oef", "\\title{Real}\\statement{}"),
        ("def/two.def", "title=Compiled"),
        ("src/three.ded", ""),
    ];
    let titles = Vec::from_iter(Attempt::new(&files).module.exercises(None).into_iter().map(|entry| entry.title));
    assert_eq!(titles, ["Real", "Source"]);
}

#[test]
fn text_is_what_gnu_cpp_makes_of_it() {
    for (lines, expected) in [
        ("OEFFILE TARGET_one TARGET_two", "one 1 TARGET_two"),
        ("#if #TARGET(two)\na\n#elif defined(TARGET_two) || TARGET_one\nb\n#else\nc\n#endif", "b"),
        ("#if 0\n#if 1\na\n#else\nb\n#endif\n#error no\n#endif\nc", "c"),
        ("#define N 3\n#if N * 2 - 1 == 5 && !(0 && 1 / 0) ? 0x10 >> 4 : 0\na\n#endif", "a"),
        ("#define N 3\n#undef N\n#ifndef N\nN\n#endif", "N"),
        (
            "#define N 3 // three\nN N2 2N xN N-1 \"N\" /* N\n#undef N */ N // N",
            "3 N2 2N xN 3 -1 \"N\" /* N #undef N */ 3 // N",
        ),
        ("#define N l'eau\nd'N, N", "d'l'eau, l'eau"),
        ("#define A B a\n#define B A b\nA", "A b a"),
        ("#define F(x, y) y-x #x x##2\nF(F, (1,\n2)) F", "(1, 2)-F \"F\" F2 F"),
        ("#define T(x) [x]\n#define L(a, ...) T(a)__VA_ARGS__\nL(T(1),2,3)", "[[1]]2,3"),
        ("a\\\nb\n  # a remark\n## c", "ab ## c"),
    ] {
        assert_eq!(
            draw(&format!("\\statement{{\n{lines}\n}}"), &[]).unwrap(),
            (expected.to_owned(), vec![]),
            "{lines}"
        );
    }
    let included = [("src/cpp/a.inc", "\\statement{N l'N\n}")];
    assert_eq!(draw("#define N 3\n#include \"a.inc\"", &included).unwrap().0, "3 l'N");
}

#[test]
fn errors_point_at_what_the_author_wrote() {
    let included = [("src/cpp/a.inc", "#if 0\n\n#endif\n\\statement{A}\n\\text{x=wims(exec nothing)}")];
    for (body, expected) in [
        ("#if 0\n\n#endif\n/*\n*/ a\\\nb\n\\statement{(}", "src/cpp/all.cpp:9: this `(` has no mate"),
        ("#define X\n\\text{x=wims(exec nothing)}\n\\statement{}", "src/cpp/all.cpp:4: `nothing` is not a program"),
        ("\\statement{B}\n#include \"a.inc\"", "src/cpp/a.inc:4: src/cpp/all.cpp:3 already has"),
        ("\n#include \"b.inc\"", "src/cpp/all.cpp:4: there is no file `src/cpp/b.inc`"),
        ("#include \"../cpp/a.inc\"", "src/cpp/all.cpp:3: write `#include \"NAME.inc\"`"),
        ("#include <a.inc>", "src/cpp/all.cpp:3: write `#include \"NAME.inc\"`"),
        ("#define F(x) x\n\nF(1, 2)", "src/cpp/all.cpp:5: the macro `F` takes 1"),
        ("#error not ready", "src/cpp/all.cpp:3: #error not ready"),
    ] {
        let error = draw(body, &included).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
    let module = Attempt::new(&[("src/cpp/all.cpp", "target=one\n#include \"a.inc\""), included[0]]).module;
    assert!(module.exercises(None)[0].obstacle.as_ref().unwrap().to_string().starts_with("src/cpp/a.inc:5: "));
}

#[test]
fn slips_are_warnings_with_their_place() {
    let (_, faults) = draw("#endif\n#if 1 1\nlost\n#endif\n#if 1\n\\real{x=1/}\n\\statement{\\x}", &[]).unwrap();
    let places = Vec::from_iter(faults.iter().map(|fault| fault.split(": ").next().unwrap()));
    assert_eq!(places, [9, 3, 4, 7].map(|line| format!("src/cpp/all.cpp:{line}")), "{faults:?}");
}

#[test]
fn endless_sources_meet_a_limit() {
    let doubling = String::from_iter((0..40).map(|n| format!("#define M{n} M{0} M{0}\n", n + 1))) + "M0";
    let nested = format!("#define F(x) x\n{}{}", "F(".repeat(5000), ")".repeat(5000));
    let test = format!("#if {}", "(".repeat(5000));
    for body in [&doubling, &nested, &test, "#include \"self.inc\""] {
        let error = draw(body, &[("src/cpp/self.inc", "#include \"self.inc\"")]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    }
}

proptest! {
    #[test]
    fn any_source_is_drawn_or_refused_at_one_of_its_lines(
        body in "(\n#(define F\\(a,b\\)|define A|if|else|endif|include|undef) |[AFab1 é(),#'\"\\\\\n]|##|/\\*|//|\\.\\.\\.){0,30}",
    ) {
        if let Err(error) = draw(&format!("\\statement{{}}\n{body}"), &[]) {
            prop_assert_eq!(&error.trace()[0].file, "src/cpp/all.cpp");
        }
    }
}
