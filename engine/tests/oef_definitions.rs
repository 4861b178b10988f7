//! The values that OEF's definitions take, and how its questions are read.

use crate::support::Attempt;

const GIVEN: &str = r"\text{list=a,b,c,d}\text{grid=1,2;3,4;5,6}\text{blank=}";

fn exercise(source: &str) -> Attempt {
    Attempt::new(&[("src/one.oef", source), ("slib/echo", "slib_out=($wims_read_parm)")])
}

/// The value of `\v` after some definitions, always with the same seed.
fn drawn(definitions: &str) -> String {
    let page = exercise(&format!(r"{GIVEN}{definitions}\statement{{«\v»}}")).send("cmd=new");
    page.split(['«', '»']).nth(1).unwrap().to_owned()
}

fn text(value: &str) -> String {
    drawn(&format!(r"\text{{v={value}}}"))
}

fn assert_all(value_of: fn(&str) -> String, cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        assert_eq!(value_of(source), *expected, "{source}");
    }
}

fn score(source: &str, answers: &str) -> Option<f64> {
    let mut attempt = exercise(source);
    attempt.send("cmd=new&qcmlevel=1");
    attempt.send(&format!("cmd=reply&{answers}"));
    attempt.score()
}

#[test]
fn a_call_is_a_whole_known_word_before_parentheses() {
    assert_all(
        text,
        &[
            ("f(items (a,b))items(a)2", "f(2)12"),
            ("xitems(a) 2items(a) a_items(a) items[a]", "xitems(a) 2items(a) a_items(a) items[a]"),
            (r"\list[items(a,b)]", "b"),
            (r"asis(items(\list) ? a:b)", "items(a,b,c,d) ? a:b"),
            ("wims(replace internal asis(by) by x in aby)", "ax"),
            (r"wims(\list) wims(wims(nospace up per) a)", "a,b,c,d upper a"),
            ("slib(echo 1,2) slib(echo,1,2)", "(1,2) (1,2)"),
        ],
    );
}

#[test]
fn lists_and_matrices_are_taken_apart() {
    assert_all(
        text,
        &[
            (r"item(2..3,\list)|item([1,-1],\list)|item(9,\list)", "b, c|a, d|"),
            (r"row([1,3],\grid)|row(column 1>1,\grid)|row(column(1,2),\grid)", "1,2;5,6|3,4;5,6|3,4"),
            (r"column(2,\grid)|column([2,1],\grid)", "2,4,6|2, 1;4, 3;6, 5"),
            ("rows(a;b\nc)|row(1..2,wims(words2lines a b c))", "3|a;b"),
            ("position(b,a,b,b)|position(z,a)", "2,3|"),
        ],
    );
}

#[test]
fn formulas_are_substituted_and_solved() {
    assert_all(
        text,
        &[
            ("evalue(x^2,x=-3)|evalue(x+y,x=y,y=2)|evalue(x,y)|evalue(1+2)", "((-3)^2)|(((2))+(2))|(x)|1+2"),
            ("solve(x^2=2,x=-5..5)|solve(x-1,asis(x=0..5))", "-1.4142136,1.4142136|1"),
        ],
    );
}

#[test]
fn a_question_mark_needs_a_test_before_it() {
    assert_all(
        text,
        &[
            ("1=1.0?a:b", "a"),
            ("1=2?a:1=1?b:c", "1=1?b:c"),
            ("1=1?[a:b]:c", "[a:b]"),
            ("What? a: b", "What? a: b"),
            ("x=??a:b", "x=??a:b"),
            ("(1=1?a:b)", "(1=1?a:b)"),
        ],
    );
    assert_eq!(drawn(r"\text{v=old}\text{v=1=2?new}"), "old");
}

#[test]
fn a_type_shapes_its_value() {
    assert_all(
        drawn,
        &[
            (r"\integer{v=5/2}", "3"),
            (r"\real{v=1/3}", "0.33333333"),
            (r"\function{v=2x+-1}", "2*x-1"),
            ("\\matrix{v=\n1,2\n3,4\n}", "1,2;3,4"),
            (r"\text{\v := 1}", "1"),
            (r"\integer{v}{1+1}", "2"),
            (r"\text{v=1}\text{v w=2}\text{v[1]=2}", "1"),
        ],
    );
}

#[test]
fn tests_and_loops_may_hold_calls() {
    assert_all(
        drawn,
        &[
            (r"\text{v=}\for{k=1 to items(\list)}{\text{v=\v\k}}", "1234"),
            (r"\if{items(\list)=4.0}{\text{v=yes}}{\text{v=no}}", "no"),
            (r"\ifval{items(\list)=4.0}{\text{v=yes}}{\text{v=no}}", "yes"),
            (r"\integer{v=0}\while{\v<items(\list)}{\integer{v=\v+1}}", "4"),
        ],
    );
}

#[test]
fn random_numbers_are_drawn_in_a_fixed_order() {
    const DRAW: &str = "randint(1..1000000)";
    let stream = text(&[DRAW; 3].join(","));
    let stream = Vec::from_iter(stream.split(','));
    for (definitions, place) in [
        (r"\text{v=item(1,#,#)}", 0),
        (r"\text{v=1=2?#:#}", 0),
        (r"\integer{v=random(1..1000000)}", 0),
        (r"\text{v=#>0?#}", 1),
        (r"\text{not a name=#}\text{v=#}", 1),
        (r"\text{unread=randitem(#)}\text{v=#}", 2),
    ] {
        assert_eq!(drawn(&definitions.replace('#', DRAW)), stream[place], "{definitions}");
    }
}

#[test]
fn a_random_pick_is_from_a_range_or_a_list() {
    assert_all(text, &[("randint(max(1,7)..7)", "7"), ("random(a,a)", "a")]);
    let picks = drawn("\\text{v=}\\for{k=1 to 9}{\\text{v=\\v-randitem(,a, ,)randrow(;\nb;\n)}}");
    assert_eq!(picks, "-ab".repeat(9));
}

#[test]
fn a_missing_script_is_excused_if_nothing_reads_its_result() {
    for (statement, runs) in [("Go.", true), (r"\a", false)] {
        let mut attempt = exercise(&format!(r"\text{{a=slib(no/such)}}\statement{{{statement}}}"));
        assert_eq!(attempt.module.exercises(None)[0].obstacle.is_none(), runs);
        assert_eq!(attempt.try_send("cmd=new&exo=one").is_ok(), runs);
    }
}

#[test]
fn calls_nest_as_deeply_as_brackets_may() {
    assert_eq!(text(&format!("{}a{}", "row(1,".repeat(199), ")".repeat(199))), "a");
}

#[test]
fn named_arguments_stand_anywhere() {
    assert_eq!(score(r"\statement{}\answer{ Type = raw }{A}{options=x,nocase}{b}", "reply1=B"), Some(10.0));
    let conditions = r"\statement{}\answer{}{\u}\condition{weight=3}{\u=1}\condition{Two}{\reply1=2}";
    assert_eq!(score(conditions, "reply1=1"), Some(7.5));
    assert_eq!(score(&format!(r"{conditions}\conditions{{items(a)}}"), "reply1=1"), Some(10.0));
}

#[test]
fn an_expected_answer_is_worked_out_by_its_type() {
    let mut attempt = exercise(
        r"\statement{}\answer{}{1/4}{type=numeric}\answer{}{2x}{type=function}\answer{}{items(1/4)}{type=raw}",
    );
    attempt.request.inspect = true;
    attempt.send("cmd=new");
    let replies = attempt.last.unwrap().exercise.unwrap().replies;
    assert_eq!(Vec::from_iter(replies.iter().map(|reply| &reply.good)), ["0.25", "2*x", "items(1/4)"]);
}

#[test]
fn feedback_compares_a_choice_as_text() {
    let mut attempt = exercise(r"\statement{}\choice{}{a}{b}\feedback{\choice1=a}{First}\feedback{\choice1=b}{Second}");
    attempt.send("cmd=new");
    let page = attempt.send("cmd=reply&choice1=1");
    assert!(page.contains("First") && !page.contains("Second"), "{page}");
}
