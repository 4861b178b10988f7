//! Script modules: their life cycle, files, limits and trust.

use ardoise_engine::host::{MemoryHost, MemorySource};
use ardoise_engine::{Content, ErrorKind, Limits, Module, Privilege, Request};

use crate::support::Attempt;

const QUIZ: [(&str, &str); 7] = [
    ("var.def", "init: level\nconfig: style\nreply: answer\ndeny: secret, replies"),
    ("var.init", "secret=!randint 1,1000000\nreplies=0"),
    ("var.proc", "!if $cmd=reply\n!increase replies\nmodule_score=$answer\n!endif\nscratch=$scratch."),
    ("main.phtml", "!header\n$cmd $level $style $answer $replies $scratch [$secret]"),
    ("intro.phtml", "Welcome"),
    ("help.phtml", "Help $level"),
    ("about.phtml", "About"),
];

fn page(script: &str) -> Attempt {
    Attempt::new(&[("var.def", "any: text"), ("main.phtml", script)])
}

#[test]
fn each_command_sets_only_its_own_class_of_variables() {
    let mut attempt = Attempt::new(&QUIZ);
    let every = "level=L&style=S&answer=4&secret=0&replies=9";
    assert_eq!(attempt.send(""), "Welcome");
    let drawn = attempt.send("cmd=new&level=1&style=a&answer=4&secret=0");
    let secret = drawn.strip_prefix("new 1 a 0 . ").unwrap();
    for (command, expected) in
        [("hint", "1 a 0"), ("reply", "1 a 4 1"), ("config", "1 S 4 1"), ("next", "1 S 4 1"), ("resume", "1 S 4 1")]
    {
        assert_eq!(attempt.send(&format!("cmd={command}&{every}")), format!("{command} {expected} . {secret}"));
        assert_eq!(attempt.score(), (command == "reply").then_some(4.0));
    }
    assert_eq!([attempt.send("cmd=help"), attempt.send("cmd=help&special_parm=about")], ["Help 1", "About"]);
    let again = attempt.send("cmd=renew&level=2");
    assert!(again.starts_with("renew 2 0 . [") && !again.ends_with(secret), "{again}");
    assert_eq!(attempt.try_send("cmd=nosuch").unwrap_err().kind(), ErrorKind::Request);
}

#[test]
fn a_score_is_a_number_within_ten() {
    let mut attempt = Attempt::new(&QUIZ);
    attempt.send("cmd=new");
    for (answer, score) in [("15/2", Some(7.5)), ("99", Some(10.0)), ("abc", None)] {
        attempt.send(&format!("cmd=reply&answer={answer}"));
        assert_eq!(attempt.score(), score);
    }
}

#[test]
fn typed_text_reaches_the_script_whole_and_the_page_as_text() {
    let mut attempt = page("!set own=<b>$text</b>\n!set length=!charcnt $text\n$own $length <input value=\"$text\">");
    assert_eq!(attempt.send("text=x<3"), "<b>x&lt;3</b> 3 <input value=\"x&lt;3\">");
    assert_eq!(attempt.send("text=\" on=\"go"), "<b>&quot; on=&quot;go</b> 8 <input value=\"&quot; on=&quot;go\">");
    assert!(attempt.send("text=$cmd").starts_with("<b>&#36;cmd</b>"));
    assert!(attempt.send("text=!exit").starts_with("<b>!exit</b>"));
    assert_eq!(attempt.try_send("text=(").unwrap_err().kind(), ErrorKind::Request);
}

#[test]
fn an_error_names_its_line_and_the_files_that_led_there() {
    let mut attempt = Attempt::new(&[("main.phtml", "one\n!read part"), ("part", "\n\n!goto nowhere")]);
    let error = attempt.try_send("").unwrap_err();
    assert_eq!(error.to_string(), "part:3: this file has no label `:nowhere`\n  read from main.phtml:2");
}

#[test]
fn passing_a_limit_is_an_error_and_staying_under_it_is_not() {
    type Lowering = fn(&mut Limits);
    let cases: [(&str, Lowering); 5] = [
        ("!for k=1 to $text\n!next", |limits| limits.steps = 50),
        ("!for k=1 to $text\nsome text\n!next", |limits| limits.output = 500),
        ("!set a=!makelist x for x=1 to $text", |limits| limits.value_size = 100),
        ("!for k=1 to $text\n!fileappend log $k\n!next", |limits| limits.written = 5000),
        ("!set text=$[$text-1]\n!if $text>0\n!read main.phtml\n!endif", |limits| limits.depth = 12),
    ];
    for (script, tighten) in cases {
        let mut attempt = page(script);
        tighten(&mut attempt.request.limits);
        assert!(attempt.try_send("text=10").is_ok(), "{script}");
        assert_eq!(attempt.try_send("text=100").unwrap_err().kind(), ErrorKind::Limit, "{script}");
    }
}

#[test]
fn written_files_are_read_back_as_data() {
    let mut attempt = page(
        "!if $text!=$empty\n!fileappend names :$text\n!filewrite getfile/last.txt $text\n!endif\n\
         !set count=!recordcnt writable/names\n$count\n!record $count of writable/names",
    );
    attempt.send("text=one");
    assert_eq!(attempt.send("cmd=new&text=two"), "2 two");
    assert_eq!(attempt.send("cmd=getfile&special_parm=last.txt"), "two");
    assert!(page("!read ../other/main.phtml").try_send("").unwrap_err().message().contains("`..`"));
}

#[test]
fn privileged_commands_need_their_grant() {
    for command in ["sh echo", "perl print", "mexec tool"] {
        assert_eq!(page(&format!("!{command}")).try_send("").unwrap_err().kind(), ErrorKind::Untrusted, "{command}");
    }
    let mut attempt = page("!mailto a@example.org\\\nSubject\\\nText");
    attempt.send("");
    assert_eq!(attempt.host.site.outbox, []);
    attempt.request.grants = [Privilege::Mail].into_iter().collect();
    attempt.send("");
    let sent = &attempt.host.site.outbox[0];
    assert_eq!([&sent.to, &sent.subject, sent.body.trim()], ["a@example.org", "Subject", "Text"]);
}

#[test]
fn translate_repeats_a_character_as_tr_does() {
    for (from, to, translated) in [
        ("abcd", "x[y*]z", "xyyz"),
        ("abcd", "[x*2]yz", "xxyz"),
        ("a-k", "[x*010]y", "xxxx"),
        ("[a*2]b", "xyz", "yzcd"),
        ("ab", "[x*0]y", "xycd"),
        ("ab", "xyz[q*]", "xycd"),
        ("[a*]b", "xy", ""),
        ("abcd", "[x*][y*]", ""),
    ] {
        assert_eq!(page(&format!("!translate {from} to {to} in abcd")).send("").trim(), translated, "{from} to {to}");
    }
}

#[test]
fn series_roots_and_matrices_give_their_values() {
    for (command, expected) in [
        ("values x+last,2*last for x=1 to 3", "6,10,12,20,23,40"),
        ("sum x,last for x=1 to 3", "11"),
        ("product x,last for x=1 to 3", "12"),
        ("recursion x for x=1 to 0", "5"),
        ("values last for last in 1,2", "1,2"),
        ("solve x^3=x for x=1 to -2", "-1,0,1"),
        ("solve x-0.995 for x=0 to 1", "0.995"),
        ("leveldata size 10,16 ranges 0,1,8,0 function y levels 6 step 5", "0,4;1,4;2,4;3,4;4,4;5,4;6,4;7,4;8,4;9,4"),
        ("rawmatrix [2x 1];;[0 3y]", "2*x,1 0,3*y"),
        ("rawmatrix [1, 2];[3, 4]", "1, 2 3, 4"),
        ("rawmatrix 2 x;1", "2*x 1"),
        ("rawmatrix 2x,1;0", "2x,1 0 inconsistent_columns"),
    ] {
        let script = format!("!set recursion_start=2+3\n!set r=!{command}\n!singlespace $r $wims_warn_rawmatrix");
        assert_eq!(page(&script).send("cmd=new"), expected, "{command}");
    }
}

#[test]
fn a_formula_holds_the_fields_that_a_script_reads() {
    let script = r"!instex \frac{\input{3}{0}{color:red;position:fixed}{<a}{0}}{2}+\input{1}{7}{}{c}{1}";
    let html = html_of(script);
    let first = r#"<input type="text" id="mathml0" value="&lt;a" size="3" style="color:red" aria-label="Answer 1">"#;
    assert!(html.split("</mfrac>").next().unwrap().contains(first), "{html}");
    assert!(html.contains(r#"id="mathml7" value="c" size="1" style="" aria-label="Answer 2" readonly>"#), "{html}");
}

#[test]
fn a_picture_can_be_named_by_its_place_in_the_request() {
    let html =
        html_of("!insdraw line 0,0,1,1,red\n!insdraw line 0,1,1,0,red\n[?special_parm=insert-2.gif] [$ins_filename]");
    let name = html.rsplit('[').next().unwrap().trim_end();
    assert!(name.starts_with("picture-") && html.contains(&format!("[?special_parm={name}")), "{html}");
}

fn html_of(script: &str) -> String {
    let module = Module::new("page.en", MemorySource::from_iter([("main.phtml", script)])).unwrap();
    match module.run(&Request::default(), MemoryHost::default().host()).unwrap().content {
        Content::Page(page) => page.body,
        other => panic!("{other:?}"),
    }
}
