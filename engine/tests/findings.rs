//! Inputs that once broke an invariant. The fuzzers found most of them.

use ardoise_engine::ErrorKind;

use crate::properties::invariants;
use crate::support::Attempt;

fn fault_of(exercise: &str, answer: &str) -> String {
    let mut attempt = Attempt::new(&[("src/one.oef", exercise)]);
    attempt
        .try_send("cmd=new")
        .and_then(|_| attempt.try_send(&format!("cmd=reply&reply1={answer}")))
        .unwrap_err()
        .to_string()
}

#[test]
fn the_fault_of_an_answer_is_laid_on_its_line() {
    for (answer, cause) in
        [("{1}{type=clock}", "`anstype/clock` is in neither"), ("{x}{type=numeric}", "answer 1 expects")]
    {
        let fault = fault_of(&format!("\\statement{{}}\n\n\\answer{{}}{answer}"), "1");
        assert!(fault.starts_with(&format!("src/one.oef:3: {cause}")), "{fault}");
    }
}

#[test]
fn a_control_character_is_no_salt() {
    assert_eq!(invariants::script("main.mhtml", "<unix::crypt chalk \u{1}\u{18}>").unwrap(), "");
    assert_eq!(invariants::script("main.phtml", "!set r=!passcheck a and *\u{1}a\n$r").unwrap().trim(), "no");
}

#[test]
fn huge_weights_leave_a_score_that_can_be_stored() {
    let exercise = r"\statement{} \answer{}{1}{weight=1e308} \answer{}{2}{weight=1e308}";
    assert_eq!(invariants::exercise(exercise, &["1", "2"]).unwrap().score, Some(10.0));
}

#[test]
fn many_substitutions_do_not_overflow_the_stack() {
    let exercise = format!(r"\real{{v=evalue(x{})}} \statement{{Got \v.}}", ",x=7".repeat(20_000));
    assert!(Attempt::new(&[("src/one.oef", &exercise)]).send("cmd=new").contains("Got 7."));
}

#[test]
fn scripts_that_read_each_other_are_followed_once() {
    let script = "!read slib/a\n".repeat(2000);
    let attempt = Attempt::new(&[("src/one.oef", r"\statement{\slib{a}}"), ("slib/a", &script)]);
    assert!(attempt.module.exercises(None)[0].obstacle.is_none());
}

#[test]
fn an_exercise_too_large_to_compile_quickly_is_refused() {
    for exercise in [format!("{{{}{}}}", "(".repeat(200), ")".repeat(200)), r"\answer{}{1}".repeat(1001)] {
        let mut attempt = Attempt::new(&[("src/one.oef", &format!(r"\statement{{}}{exercise}"))]);
        assert_eq!(attempt.try_send("cmd=new").unwrap_err().kind(), ErrorKind::Limit);
    }
}
