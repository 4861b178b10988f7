//! What one run may hold and spend.

use serde_json::{Value, json};

use super::{assert_in_manual, capped, capped_in};
use crate::support::{Site, write_files};

fn run(entry: &str, script: impl AsRef<[u8]>) -> Result<String, String> {
    capped(if entry.ends_with(".oef") { "check --seeds 1" } else { "run" }, entry, script)
}

#[track_caller]
fn assert_refused(entry: &str, script: &str, cause: &str) {
    let refusal = run(entry, script).map(drop).expect_err(&format!("{script:.200}"));
    assert!(refusal.contains(entry) && refusal.contains(cause), "{script:.200}: {refusal:.300}");
}

#[test]
fn a_script_runs_below_each_limit_and_is_refused_above_it() {
    type Script = fn(usize) -> String;
    fn repeated(times: usize, line: &str) -> String {
        format!("!set a=!text repeat a to 40000\n!for i=1 to {times}\n{line}\n!next")
    }
    fn nested(depth: usize, open: &str, core: &str, close: &str) -> String {
        [&open.repeat(depth), core, &close.repeat(depth)].concat()
    }
    fn exercise(definitions: String) -> String {
        definitions + r"\statement{}\answer{}{1}"
    }
    fn numbered(count: usize, line: fn(usize) -> String) -> String {
        (1..=count).map(line).collect()
    }
    // The manual's words, the script, a size below the limit, one above it, and the refusal's words.
    let limits: &[(&str, &str, Script, usize, usize, &str)] = &[
        ("| Steps | 5,000,000", "main.phtml", |n| repeated(n, ""), 500_000, 5_000_000, "more than 5000000 steps"),
        ("One value | 128 KiB", "main.phtml", |n| repeated(n, "!set b=$b$a"), 3, 4, "a value grew past 131072"),
        ("All variables | 16 MiB", "main.phtml", |n| repeated(n, "!set b$i=$a"), 410, 420, "variables grew past"),
        ("The page | 8 MiB", "main.phtml", |n| repeated(n, "$a"), 209, 210, "the page grew past 8388608"),
        ("to files | 1 MiB", "main.phtml", |n| repeated(n, "!filewrite f $a"), 26, 27, "writes grew past 1048576"),
        ("Open loops | 64", "main.phtml", |n| "!for i=1 to 1\n".repeat(n), 64, 65, "more than 64 loops"),
        ("A script file | 1 MiB", "main.phtml", |n| "a".repeat(n), 1 << 20, (1 << 20) + 1, "at most 1048576 bytes"),
        (
            "inside the other | 40",
            "main.phtml",
            |n| format!("!increase depth\n!if $depth<{n}\n!read main.phtml\n!endif"),
            40,
            41,
            "more than 40 deep",
        ),
        (
            "while running | 5,000",
            "main.opus",
            |n| format!("[FTN down \"n INT\" [IF [GT $n 0] [down [SUB $n 1]]]][down {n}]"),
            2490,
            2500,
            "more than 5000 deep",
        ),
        ("in the source | 200", "main.opus", |n| "[CONCAT ".repeat(n) + &"]".repeat(n), 200, 210, "more than 200 deep"),
        ("in the source | 200", "main.mhtml", |n| "<not ".repeat(n) + &">".repeat(n), 200, 210, "more than 200 deep"),
        (
            "in the source | 200",
            "main.wmls",
            |n| format!("extern function main() {}{}", "{".repeat(n), "}".repeat(n)),
            200,
            201,
            "more than 200 deep",
        ),
        (
            "in the source | 200",
            "a.oef",
            |n| exercise(format!(r"\text{{a={}}}", nested(n, "(", "", ")"))),
            199,
            201,
            "more than 200 deep",
        ),
        ("| 32, or 16", "main.phtml", |n| nested(n, "$(", "a", ")"), 32, 33, "nested too deeply"),
        (
            "16 through values",
            "main.phtml",
            |n| numbered(n, |i| format!("!set a{i}=$$a{}\n", i + 1)) + "$a1",
            16,
            17,
            "nested too deeply",
        ),
        (
            "conditions | 64",
            "main.phtml",
            |n| format!("!if {}\n!endif", nested(n, "(", "1=1", ")")),
            60,
            70,
            "nested too deeply",
        ),
        (
            "OEF blocks | 48",
            "a.oef",
            |n| exercise(nested(n, r"\if{1=1}{", r"\text{a=1}", "}")),
            48,
            49,
            "more than 48 deep",
        ),
        (
            "an exercise | 1,000",
            "a.oef",
            |n| exercise(r"\answer{}{1}".repeat(n - 1)),
            1000,
            1001,
            "at most 1000 answers",
        ),
        (
            "tag | 10,000",
            "main.mhtml",
            |n| format!("<concat{}>", " a".repeat(n)),
            10_000,
            10_001,
            "more than 10000 arguments",
        ),
        (
            "OPUS functions | 1,000",
            "main.opus",
            |n| numbered(n, |i| format!("[FTN f{i} 1]")),
            1000,
            1001,
            "more than 1000 functions",
        ),
        (
            "within lists | 32",
            "main.opus",
            |n| "[VAR l0 LIST]".to_owned() + &numbered(n - 1, |i| format!("[VAR l{i} LIST][APPEND l{i} $l{}]", i - 1)),
            32,
            33,
            "more than 32 deep",
        ),
        (
            "20,000 bytes",
            "main.mhtml",
            |n| format!("<match a {}>", "a".repeat(n)),
            19_000,
            20_001,
            "pattern is too large",
        ),
        ("50 levels", "main.mhtml", |n| format!("<match a {}>", nested(n, "(", "a", ")")), 50, 51, "nested too deeply"),
        (
            "2 million points",
            "main.phtml",
            |n| format!("!set ins_anim_frames={n}\n!insdraw lattice s,0,1,0,0,1,256,256,red"),
            1,
            400,
            "the drawing is too complex",
        ),
        (
            "4 million pixels",
            "main.phtml",
            |n| format!("!set insdraw_size=4096,{n}\n!insdraw circle 9,9,9,red;fill 0,0,red"),
            100,
            1025,
            "4194304 pixels at most",
        ),
        (
            "6 MiB of SVG",
            "main.phtml",
            |n| {
                let lines = String::from_iter((0..8).map(|row| format!("text red,s,{},small,$a;", 12 * row)));
                format!(
                    "!set a=!text repeat & to 600\n!set insdraw_size=4000,99\n!set ins_anim_frames={n}\n!insdraw {lines}"
                )
            },
            10,
            400,
            "a drawing grew past 6291456",
        ),
    ];
    for &(figure, entry, script, below, above, cause) in limits {
        assert_in_manual(figure);
        assert_eq!(run(entry, script(below)).err(), None, "{figure}");
        assert_refused(entry, &script(above), cause);
    }
}

#[test]
fn few_but_heavy_steps_meet_the_clock() {
    assert_in_manual("included | 10 seconds");
    assert_refused("main.phtml", ":again\n!set a=!sum sin(x) for x=1 to 2000\n!goto again", "ran longer than 10s");
}

#[test]
fn a_small_script_cannot_take_much_memory_before_it_is_refused() {
    let doubled = |seed: &str, times| format!("[VAR s STR \"{seed}\"]{}", "[ASSIGN s [CONCAT $s $s]]".repeat(times));
    let tags = |seed: &str, times| {
        format!("<set-var-verbatim s=\"{seed}\">{}", "<set-var s=<get-var-once s s>>".repeat(times))
    };
    let loops = "!for i in $a$a$a\n".repeat(60);
    for (entry, script, cause) in [
        ("main.phtml", format!("!set a=!text repeat , to 40000\n{loops}!read main.phtml"), "the open loops grew"),
        ("main.opus", doubled("a ", 21) + "[EXPLODE l $s]", "cannot become a LIST"),
        (
            "main.opus",
            doubled("a", 17)
                + "[VAR r STRUCT][SETPROP r $s 1][VAR l LIST [REPLACE $s a \"1 \"]][SETPROP r $s $l][PUT d k $r]",
            "a record grew",
        ),
        ("main.mhtml", tags("<b>", 20) + "<get-var s>", "unfinished calls grew"),
        (
            "main.mhtml",
            tags(" a", 20) + "<set-var t=\"\\<add<get-var-once s>\\>\"><get-var t>",
            "more than 10000 arguments",
        ),
        (
            "main.mhtml",
            tags("a", 16) + &format!("<match <get-var s> \"({}a)*\\\\1b\">", "()".repeat(3000)),
            "too many ways",
        ),
    ] {
        assert_refused(entry, &script, cause);
    }
}

#[test]
fn brackets_that_never_close_are_searched_once() {
    let commands = ["embraced delete", "htmlmath", "set r=!rowcnt", "set r=!slashsubst", "set r=!itemcnt"];
    let calls = String::from_iter(commands.map(|command| format!("!{command} $a$a\n")));
    let script = format!("!set m_a=1\n!set a=!text repeat _(,\\a[;{{ to 40000\n{calls}Items: $r");
    assert!(run("main.phtml", script).unwrap().ends_with("Items: 10001\n"));
}

#[test]
fn some_limits_cut_short_without_an_error() {
    let value = |command: &str| run("main.phtml", format!("!set a=!{command}\n$a")).unwrap();
    assert_in_manual("at 2,048 values");
    for command in ["values x for x=1 to 9999", "makelist x for x=1 to 9999", "randint 1,2 repeat 9999"] {
        assert_eq!(value(command).split([',', '\n']).filter(|item| !item.is_empty()).count(), 2048, "{command}");
    }
    assert_eq!(value("sum 1 for x=1 to 9999"), "2048\n");
    assert_eq!(value("shuffle 9999").split(',').count(), 2000);
    assert_eq!(value("text repeat a to 99999").trim().len(), 45_000);
    for (depth, result) in [(190, "1\n"), (201, "NaN\n")] {
        assert_eq!(value(&format!("eval {}1{}", "(".repeat(depth), ")".repeat(depth))), result);
    }

    assert_in_manual("50,000 bytes, 8,000 commands and groups, 100 levels");
    let shown = |tex: &str| run("main.phtml", format!("!instex {tex}")).unwrap();
    let groups = |depth| format!("{}x{}", "{".repeat(depth), "}".repeat(depth));
    assert!(shown(&groups(100)).starts_with("<math"));
    for tex in [groups(101), "x".repeat(50_001), r"\pi".repeat(8001)] {
        assert!(shown(&tex).contains("tex-source"), "{tex:.20}");
    }

    assert_in_manual("4,096 pixels a side and 400 frames");
    let film = "!set insdraw_size=9999,9\n!set ins_anim_frames=9999\n!insdraw text red,s,0,small,Frame";
    let film = run("main.phtml", film).unwrap();
    assert!(film.contains(r#"width="4096""#), "{film:.300}");
    assert_eq!(film.matches(">Frame<").count(), 400);
}

#[test]
fn a_drawing_copies_no_image_of_too_many_pixels() {
    assert_in_manual("16 million in a copied image");
    for (height, is_copied) in [(4096, true), (4097, false)] {
        let site = Site::stopped();
        let image = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="4096" height="{height}"></svg>"#);
        write_files(site.folder.path(), &[("a.svg", &*image), ("main.phtml", "!insdraw copy 0,0,-1,-1,-1,-1,a.svg")]);
        assert_eq!(capped_in(&site, &["run", "main.phtml"]).unwrap().contains("<image"), is_copied);
    }
}

#[test]
fn an_exercise_bounds_its_steps_and_what_is_typed() {
    let play = |source: &str, answers: Vec<Value>| {
        let (site, request) = (Site::stopped(), json!({ "file": "a.oef", "seed": 1, "answers": answers }));
        write_files(site.folder.path(), &[("a.oef", source), ("input", &request.to_string())]);
        serde_json::from_str::<Value>(&capped_in(&site, &["exercise", "--jsonl"]).unwrap()).unwrap()
    };
    assert_in_manual("2,000 bytes in an OEF exercise");
    let typing = |length| play(r"\statement{}\answer{}{a}{type=raw}", vec![json!({ "reply1": "b".repeat(length) })]);
    assert_eq!(typing(2000)["score"], 0.0);
    assert_eq!(typing(2001)["rejected"], "This answer is too long.");

    assert_in_manual("its 1,000th step");
    let endless = r"\text{next=reply1}\nextstep{\next}\statement{}\answer{}{a}{type=raw}\text{next=reply1}";
    assert!(play(endless, vec![json!({ "reply1": "a" }); 1000])["score"].is_number());
    assert!(play(endless, vec![json!({ "reply1": "a" }); 9])["score"].is_null());
}

#[test]
fn an_outside_program_is_bounded_in_output_and_in_memory() {
    assert_in_manual("Output of a call | 4 MiB");
    assert_refused("main.phtml", "!exec pari s=Str(10^9999);while(1,print(s))", "printed too much");
    assert_in_manual("1 GiB; GP's stack, 256 MB");
    let overflow = run("main.phtml", "!exec pari #vector(10^8)\n$wims_exec_error").unwrap();
    assert!(overflow.contains("stack overflows"), "{overflow}");
    for (length, result) in [("10^6", "[a]"), ("4*10^8", "[]")] {
        let script = format!("!set r=!exec maxima array(a,fixnum,{length})\n[$r]$wims_exec_error");
        assert_eq!(run("main.phtml", script).unwrap().trim(), result);
    }
}
