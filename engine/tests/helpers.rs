//! The built-in programs of `!exec`.

use std::collections::BTreeSet;

use ardoise_engine::{Error, ErrorKind};
use proptest::prelude::*;

use crate::support::{Attempt, run};

/// `⏎` stands for a line break, in the call and in the result.
fn try_exec(settings: &str, call: &str) -> Result<String, Error> {
    let script = format!("{settings}\n!set result=!exec {}\n$result", call.replace('⏎', "\\\n"));
    Ok(run("main.phtml", &script, &[])?.trim().replace('\n', "⏎"))
}

fn assert_all(cases: &[(&str, &str)]) {
    for (call, expected) in cases {
        assert_eq!(try_exec("", call).unwrap(), *expected, "{call}");
    }
}

#[test]
fn the_manuals_examples_hold() {
    let rows = include_str!("../../docs/author/helpers.md").lines().filter_map(|row| row.strip_prefix("| `!exec "));
    let cases = Vec::from_iter(rows.map(|row| Vec::from_iter(row.split('`'))).map(|cells| (cells[0], cells[2])));
    assert!(cases.len() > 8);
    assert_all(&cases);
}

#[test]
fn outputs_are_those_recorded_from_wims() {
    assert_all(&[
        ("moneyprint 2.675,1.115,0.125,-0.125,0.5", "2.68,1.12,0.13,-0.13,0.50"),
        ("moneyprint 1.5,2.5,-2.5 0", "2,3,-3"),
        ("moneyprint 1,,2,", "1.00,2.00"),
        ("moneyprint 1e3,1.5e-2", "1.00*10^3,1.50*10^-2"),
        ("moneyprint +3,.5,5.", "3.00,0.50,5.00"),
        ("scienceprint 1234,3", "1.23*10^3"),
        ("scienceprint -0.00012345,3,1", "-1.23&times;10<sup>-4</sup>"),
        ("scienceprint -0.00012345,3,3", "-1.23&times;10<sup>-1</sup> m"),
        ("scienceprint 1234567,4,5 1e30,2,5", "1.235 mega,1.0&times;10<sup>30</sup>"),
        ("scienceprint 1234.5678,-1,0", "1.2345678*10^3"),
        ("scienceprint 0,3,0", "0.00"),
        ("sigdigits 0.00120 1200 007.5", "3,1,5,1,0,1⏎4,4,0,1,0,1⏎2,3,1,1,0,0"),
        ("sigdigits 1.2*10^(-3) 12.5e2 10^3", "2,1,1,10,-3,1⏎3,2,1,10,2,0⏎0,0,0,10,3,0"),
        ("toascii a,,b c", "97,98"),
        ("float_calc scale=2⏎1/3⏎-1/3⏎5/2⏎4", ".33⏎-.33⏎2.50⏎4"),
        ("float_calc 1.50*2⏎0.0⏎1/0⏎1+⏎2", "3.00⏎0⏎2"),
        ("float_calc s(1);c(1)", ".84147098480789650665⏎.54030230586813971740"),
        ("float_calc e(1);l(2);sqrt(2)", "2.71828182845904523536⏎.69314718055994530941⏎1.41421356237309504880"),
        ("integer_calc x=7;x+=2;x/2;x%2;-2^2;2^3^2;x>8", "4⏎1⏎4⏎512⏎1"),
        (
            "mathexp extract inequality⏎1 + (x<1 and y>2)⏎⏎> a <= b<c",
            "1 5 8, x,<,1⏎1 13 16, y,>,2⏎3 2 10, a ,<=, b,<,c",
        ),
        ("mathexp extract inequality <⏎> b<2⏎< (c<3)⏎a<1", "3 0 3, a,<,1"),
        ("mathexp cut addition⏎-(a+b)⏎1e-3+x", "a,+,b⏎,-,(a+b)⏎1e-3,+,x"),
        ("mathexp not⏎> x<1 or y>2 and not z<3", "> x>=1 and (y<=2 or z<3)"),
        ("mathexp not⏎a<b<c", "ERROR"),
        ("date.pl 2 1360670400", "12 02 2013 2 42 0"),
        ("date.pl 1 31 02 2013", ""),
        ("clickzone 5,5⏎point,50,5⏎point,10,5", "2 1"),
        ("clickzone 50,5⏎rectangle,0,0,10,10", "-1"),
    ]);
}

#[test]
fn numbers_are_right_where_wims_slips() {
    assert_all(&[
        ("moneyprint 0,-0.001,1.00499999999", "0.00,0.00,1.00"),
        ("scienceprint 9.996,3 1e-12,2,3 -0.4815,3", "1.00*10^1,1.0 p,-4.82*10^-1"),
        ("mathexp extract addition⏎sin(y-3)", "1 4 7, y,-,3"),
        ("sigdigits -0.050 -12 10.0", "2,1,3,1,0,1⏎2,2,0,1,0,1⏎3,2,1,1,0,1"),
    ]);
}

#[test]
fn unreadable_text_is_refused_and_not_repeated() {
    for program in ["moneyprint", "scienceprint", "sigdigits"] {
        let printed = try_exec("", &format!("{program} <b>,2")).unwrap();
        assert!(printed.starts_with("error") && !printed.contains('<'), "{printed}");
    }
}

#[test]
fn the_calculator_says_what_it_cannot_do() {
    let failure = |text: &str| try_exec("", &format!("float_calc {text}")).unwrap_err();
    assert!(failure("while (1) 2").message().contains("no `while`"));
    assert!(failure("j(1)").message().contains("no function `j`"));
    for text in ["9^9^9", "scale=99999", "e(10^9)", &format!("{}1", "-".repeat(500))] {
        assert_eq!(failure(text).kind(), ErrorKind::Limit, "{text}");
    }
    let complaint = run("main.phtml", "!exec float_calc 1/0\n$wims_exec_error", &[]).unwrap();
    assert!(complaint.contains("line 1: division by zero"), "{complaint}");
}

#[test]
fn curves_are_measured_as_recorded_from_wims() {
    for (second, setting, expected) in [
        ("10,13,20,13", "option=", "5.40 5.40 3.00 3.00 1.000 1.000 1.0 1.0 0.000 0.000 fx fy"),
        ("10,13,20,13", "option=discrete1", "5.40 7.74 3.00 5.83 1.000 1.000 10.0 1.0 0.000 0.000 fx fy"),
        ("10,13,40,13", "xrange=0,30", "5.40 11.41 3.00 10.44 1.000 0.952 1.0 1.0 0.000 0.000 fx fy"),
        ("10,10,20,20,15,30", "option=", "8.85 24.52 7.07 20.00 1.000 0.524 1.0 1.4 0.455 0.000 fy"),
        ("10,10,20,20,30,17", "option=", "8.85 16.54 7.07 12.21 1.000 0.714 1.0 1.4 0.000 0.000 fx"),
        ("10,10,10,10", "option=", ""),
    ] {
        let settings = format!("!set curvecomp_1=10,10,20,10\n!set curvecomp_2={second}\n!set curvecomp_{setting}");
        assert_eq!(try_exec(&settings, "curvecomp").unwrap(), expected, "{second} {setting}");
    }
    let endless = try_exec("!set curvecomp_1=0,0,-2000000000,0", "curvecomp");
    assert_eq!(endless.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn the_translator_takes_the_longest_phrase() {
    for (setting, text, expected) in [
        ("translator_unknown=leave", "the big cat and a big dog", "tigre and a grand dog"),
        ("translator_unknown=?", "Cat, cat. bird!", "?, chat. ?!"),
        ("translator_unknown=", "bird cat bird bird big", "chat grand"),
        ("suffix_dictionary=$module_dir/endings", "cats ponies", "chat poney"),
    ] {
        let page = format!("!set dictionary=$module_dir/words\n!set {setting}\n!exec translator {text}");
        let words = "big:grand\nbig cat:tigre\ncat:chat\npony:poney\nthe:";
        let mut attempt = Attempt::new(&[("main.phtml", &page), ("words", words), ("endings", "s:\nsei:y")]);
        assert_eq!(attempt.send("cmd=new"), expected);
    }
}

#[test]
fn a_crossword_spells_its_words_and_nothing_else() {
    let words = "planet orbit comet star moon nebula galaxy meteor";
    let script = format!("!filewrite getfile/w {words} zzz\n!exec crossword /wims/sessions/S/getfile/w");
    let mut attempt = Attempt::new(&[("main.phtml", &script)]);
    let mut grids = BTreeSet::new();
    for _ in 0..10 {
        let grid = attempt.send("cmd=new");
        let square = |square: &str| square.chars().next().unwrap_or(' ');
        let rows = Vec::from_iter(grid.split(' ').map(|row| Vec::from_iter(row.split(',').map(square))));
        let columns = (0..rows[0].len()).map(|column| String::from_iter(rows.iter().map(|row| row[column])));
        let lines = Vec::from_iter(rows.iter().map(String::from_iter).chain(columns)).join(" ");
        let spelt = BTreeSet::from_iter(lines.split(' ').filter(|word| word.len() > 1));
        assert_eq!(spelt, words.split(' ').collect(), "{grid}");
        grids.insert(grid);
    }
    assert!(grids.len() > 5);
    assert_eq!(attempt.send("cmd=getfile&special_parm=w"), "");
}

#[test]
fn a_crossword_follows_the_seed_and_leaves_the_scripts_draws_alone() {
    let page = |call| format!("!filewrite getfile/w tiger rat cat\n{call}\n\n!set n=!randint 1000000\n$n");
    let [first, second, without] = ["!exec crossword getfile/w", "!exec crossword getfile/w", ""]
        .map(|call| run("main.phtml", &page(call), &[]).unwrap());
    assert_eq!(first, second);
    assert_eq!(first.lines().last(), without.lines().last());
}

#[test]
fn pictures_are_shown_in_turn() {
    let script = "insdraw_size=30,20\n!insdraw point 1,1,red\n!insdraw point 1,1,red\nanimate_delay=50\n\
                  url=!exec animate 1 2";
    let mut attempt = Attempt::new(&[("var.proc", script), ("main.phtml", "$url")]);
    let url = attempt.send("cmd=new");
    let svg = attempt.send(url.split_once('?').unwrap().1);
    assert_eq!(svg.matches(r#"<image width="30" height="20""#).count(), 2, "{svg}");
    assert!(svg.contains(r#"dur="1.00s""#), "{svg}");
    assert!(try_exec("", "animate 1").unwrap_err().message().contains("no picture 1"));
}

proptest! {
    #[test]
    fn any_text_gives_a_result_or_an_error_with_its_line(
        program in "moneyprint|scienceprint|sigdigits|toascii|float_calc|date\\.pl|clickzone|translator|mathexp (not|cut addition)⏎",
        text in "([-+*/%^.,;=()<> eé⏎]| and | not |[0-9]{1,3}|10\\^|[scael]\\(|point,){0,12}",
    ) {
        if let Err(error) = try_exec("", &format!("{program} {text}")) {
            prop_assert_eq!(error.trace().len(), 1);
        }
    }
}
