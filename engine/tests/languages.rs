//! OPUS, Meta-HTML and WMLScript: their reference pages, their part in an attempt, and their limits.

use ardoise_engine::ErrorKind;

use crate::support::{Attempt, play, run};

const NEW: &str = "cmd=new";

fn main_function(body: &str) -> String {
    format!("extern function main() {{ {body} }}")
}

#[test]
fn the_examples_of_the_reference_pages_print_what_they_say() {
    let lines =
        |text: &str| Vec::from_iter(text.lines().map(str::trim_end).filter(|line| !line.is_empty()).map(String::from));
    for page in ["languages", "wims-scripts", "opus", "metahtml", "wmlscript"] {
        let text = std::fs::read_to_string(format!("{}/../docs/author/{page}.md", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let blocks: Vec<_> =
            text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect();
        let examples: Vec<_> = blocks.windows(2).filter(|pair| pair[1].0 == "output").collect();
        assert!(!examples.is_empty(), "{page}");
        for pair in examples {
            let ((extension, source), (_, output)) = (pair[0], pair[1]);
            assert_eq!(lines(&run(&format!("main.{extension}"), source, &[]).unwrap()), lines(output), "{source}");
        }
    }
}

/// Each keeps `wanted` from its draw, and gives 10 for a `guess` that equals it.
fn guessing_games() -> [(&'static str, String); 3] {
    let opus = r#"[IF [EQ $cmd new] [VAR wanted STR "x<3"] [IF [EQ $guess $wanted] [ASSIGN module_score 10]]]
        [IF [ISVAR guess] [EXEC [CONCAT <b> $guess </b>]]]"#;
    let metahtml = r#"<ifeq <get-var cmd> new <set-var wanted="x<3"> <ifeq <get-var guess> <get-var wanted> <set-var module_score=10>>>
        <set-var shown="<b><get-var guess></b>"><get-var shown>"#;
    let wmlscript = r#"var guess = WMLBrowser.getVar("guess");
        if (WMLBrowser.getVar("cmd") == "new") WMLBrowser.setVar("wanted", "x<3");
        else if (guess == WMLBrowser.getVar("wanted")) WMLBrowser.setVar("module_score", 10);
        return "<b>" + guess + "</b>";"#;
    [("main.opus", opus.to_owned()), ("main.mhtml", metahtml.to_owned()), ("main.wmls", main_function(wmlscript))]
}

#[test]
fn a_request_sets_neither_a_kept_variable_nor_the_score() {
    for (path, source) in guessing_games() {
        for declarations in [&[("var.def", "deny: wanted\nreply: guess")][..], &[]] {
            let files = [&[(path, &*source)], declarations].concat();
            let wrong = "cmd=reply&guess=1";
            assert_eq!(play(&files, &[NEW, wrong, "cmd=reply&guess=x<3"]).1, Some(10.0), "{path}");
            let forged = format!("{wrong}&wanted=1&WANTED=1&default::wanted=1&module_score=10&MODULE_SCORE=9");
            assert_eq!(play(&files, &[NEW, &forged]).1, None, "{path}");
        }
    }
}

#[test]
fn typed_text_is_neither_run_nor_markup() {
    for (path, source) in guessing_games() {
        let (page, _) = play(&[(path, &source)], &[NEW, "cmd=reply&guess=<upcase a>[ADD 1 2]\""]);
        assert!(page.contains("<b>&lt;upcase a&gt;[ADD 1 2]&quot;</b>"), "{path}: {page}");
    }
    assert_eq!(run("main.mhtml", "<get-var x><or <get-var x>>", &[("x", "<add 1>")]).unwrap(), "<add 1><add 1>");
}

#[test]
fn typed_text_stays_text_through_a_database_and_a_file() {
    let source = "[IF [EQ $cmd new] [SIDE [PUT d.db k $note] [FLUSH d.db] [FWRITE n.opus f $note]] [CONCAT [GET d.db k] [LOAD n.opus]]]";
    let (page, _) = play(&[("main.opus", source)], &["cmd=new&note=<i>[RAND]%3C", "cmd=reply"]);
    assert_eq!(page, "&lt;i&gt;[RAND]%3C".repeat(2));
}

#[test]
fn typed_text_is_data_in_the_script_of_an_exec() {
    let page = |call: &str, reply| run("main.phtml", &format!("!set r=!exec {call}\n$r"), &[("reply", reply)]);
    assert_eq!(page(r#"opus [STRLEN "$reply"]"#, r#""[ADD 1 2]""#).unwrap(), "11\n");
    assert_eq!(page("opus ($reply)", "[ADD 1 2]").unwrap(), "([ADD 1 2])\n");
    assert_eq!(page("metahtml <b>$reply</b>", "<add 1 2>").unwrap(), "<b>&lt;add 1 2&gt;</b>\n");
    assert_eq!(page(r#"wmlscript String.length("$reply")"#, r#""+1+""#).unwrap(), "5\n");
    assert_eq!(page("wmlscript $reply", "Lang.maxInt()").unwrap_err().kind(), ErrorKind::Script);
}

#[test]
fn an_oef_exercise_calls_all_three() {
    let exercise = r"\title{Calls} \integer{n=6}
        \text{a=wims(exec opus [MULT \n 7])}
        \text{b=wims(exec metahtml <mul \n 8>)}
        \text{c=wims(exec wmlscript \n * 9)}
        \statement{Got \a \b \c.} \answer{}{1}";
    let (page, _) = play(&[("src/calls.oef", exercise)], &["cmd=new&exo=calls"]);
    assert!(page.contains("Got 42 48 54."), "{page}");
}

#[test]
fn what_a_wims_script_wrote_never_runs_as_opus() {
    let page = "!filewrite note $reply\n!set r=!exec opus [LOAD writable/note]\n$r";
    assert!(run("main.phtml", page, &[("reply", "[ADD 1 2]")]).unwrap_err().message().contains("cannot run"));
}

#[test]
fn debug_flags_report_to_the_site_and_only_for_authors() {
    for debug in [false, true] {
        let mut attempt = Attempt::new(&[("main.opus", r#"[VAR l LIST "a b"][PUT d.db k 1][EVAL l]"#)]);
        attempt.request.debug = debug;
        assert_eq!(attempt.send("DUMP_PARSE=t&TRACE_EVAL=t&DUMP_VARS=t&DUMP_DB=t"), "a b");
        let reports = attempt.host.site.reports.join("\n");
        for report in [r#"[PUT "d.db" "k" 1]"#, r#"EVAL gives ["a", "b"]"#, "l-1=S b", "# d.db\nk=I 1"] {
            assert_eq!(reports.contains(report), debug, "{report} in {reports}");
        }
    }
}

#[test]
fn exec_sees_a_declared_variable_that_is_empty() {
    let files = [("var.def", "init: level"), ("main.phtml", "!set r=!exec opus ([EVAL level])\n$r")];
    assert_eq!(play(&files, &[NEW]).0, "()");
}

#[test]
fn a_deleted_folder_of_the_module_stays_deleted() {
    let source = "[FDELETE d/a][FEXISTS d][DIRDELETE d][DIRMAKE d][FEXISTS d/a][DIRDELETE d][FWRITE d f x][FDELETE d][FEXISTS d]";
    assert_eq!(play(&[("main.opus", source), ("d/a", "")], &[NEW]).0, "tff");
}

#[test]
fn kept_variables_have_their_types() {
    let opus = r#"[IF [EQ $cmd new] [SIDE [VAR l LIST] [APPEND l 1] [APPEND l 2]] [EQ [LAST l] 2]]"#;
    let metahtml = r#"<ifeq <get-var cmd> new <set-var a[2]=" z\n"> "<array-size a><get-var a[2]>|">"#;
    for (path, source, page) in [("main.opus", opus, "t"), ("main.mhtml", metahtml, "3 z |")] {
        assert_eq!(play(&[(path, source)], &[NEW, "cmd=next"]).0, page);
    }
}

#[test]
fn recursion_goes_deep_and_ends_in_an_error() {
    let programs = [
        ("main.opus", r#"[FTN down "n INT" [IF [EQ $n 0] 0 [ADD 1 [down [SUB $n 1]]]]][down DEPTH]"#),
        ("main.mhtml", "<defun down n><if <eq n 0> 0 <add 1 <down <sub n 1>>>></defun><down DEPTH>"),
        (
            "main.wmls",
            "function down(n) { if (n) { return 1 + down(n - 1); } return 0; } extern function main() { return down(DEPTH); }",
        ),
    ];
    for (path, source) in programs {
        assert_eq!(run(path, &source.replace("DEPTH", "500"), &[]).unwrap(), "500");
        assert_eq!(run(path, &source.replace("DEPTH", "-1"), &[]).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn what_grows_without_end_meets_a_limit() {
    let programs = [
        ("main.opus", "[NOT ".repeat(50_000)),
        ("main.opus", "[ERRDETECT t][VAR s STR ab][WHILE t [ASSIGN s [CONCAT $s $s]]]".to_owned()),
        ("main.opus", "[VAR s STRUCT][WHILE t [SETPROP s a $s]]".to_owned()),
        ("main.opus", "[VAR l LIST][WHILE t [APPEND l $l]]".to_owned()),
        ("main.mhtml", "<not ".repeat(50_000)),
        ("main.mhtml", "<set-var s=ab><while true><set-var s=<get-var-once s s>></while>".to_owned()),
        ("main.mhtml", "<set-var-verbatim s=<get-var s>><get-var s>".to_owned()),
        ("main.mhtml", "<set-var a[99999999999]=x>".to_owned()),
        ("main.mhtml", "<pad x 99999999999>".to_owned()),
        ("main.wmls", main_function(&"(".repeat(50_000))),
        ("main.wmls", main_function("var s = 'ab'; for (;;) s += s;")),
        ("main.wmls", main_function("return String.format('%99999999999d', 1);")),
    ];
    for (path, source) in programs {
        assert_eq!(run(path, &source, &[]).unwrap_err().kind(), ErrorKind::Limit, "{source:.60}");
    }
    assert_eq!(run("main.wmls", &main_function(&format!("return 0{};", "+1".repeat(50_000))), &[]).unwrap(), "50000");
}

#[test]
fn an_error_names_its_line_and_cause() {
    let programs = [
        ("main.opus", "a\n[CONCAT\n[ADD 1 x]]", "main.opus:3: expected an INT, found the STR `x`"),
        ("main.mhtml", ";;; a\n\n<match a \"(\">", "main.mhtml:3: in `(`, a group is not closed"),
        ("main.wmls", "extern function main() {\n\nreturn x; }", "main.wmls:3: the variable `x` is not declared"),
    ];
    for (path, source, message) in programs {
        assert_eq!(run(path, source, &[]).unwrap_err().to_string(), message);
    }
}
