//! Series, steps, severity and what the pages give away.

use std::time::{Duration, SystemTime};

use ardoise_engine::host::{Host, NoPrograms, Site};

use crate::support::Attempt;

const TWO_PARTS: &str = r"\statement{Go.}\answer{A}{17}\answer{B}{42}\hint{Think.}\solution{Because.}";

fn exercise(source: &str) -> Attempt {
    Attempt::new(&[("src/one.oef", source)])
}

fn score(source: &str, settings: &str, steps: &[&str]) -> Option<f64> {
    let mut attempt = exercise(source);
    attempt.send(&format!("cmd=new&{settings}"));
    for step in steps {
        attempt.send(&format!("cmd=reply&{step}"));
    }
    attempt.score()
}

#[test]
fn severity_sets_what_half_an_exercise_earns() {
    let half = |settings| score(TWO_PARTS, settings, &["reply1=17&reply2=0"]).unwrap();
    assert_eq!(["qcmlevel=1", "", "qcmlevel=5", "intro_expert=yes&intro_expow=3"].map(half), [5.0, 2.5, 0.7, 1.2]);
    let weighted = r"\statement{Go.}\answer{A}{1}{weight=3}\answer{B}{2}";
    assert_eq!(score(weighted, "qcmlevel=1", &["reply1=1&reply2=0"]), Some(7.5));
}

#[test]
fn severity_sets_what_is_shown() {
    for (level, shown) in
        [(3, [true, true, true]), (4, [true, true, false]), (6, [false, true, false]), (7, [false; 3])]
    {
        let mut attempt = exercise(TWO_PARTS);
        let question = attempt.send(&format!("cmd=new&qcmlevel={level}"));
        assert!(!["42", "Think", "Because"].iter().any(|secret| question.contains(secret)));
        let (hint, end) = (attempt.send("cmd=hint"), attempt.send("cmd=reply&reply1=1&reply2=2"));
        assert_eq!([hint.contains("Think"), end.contains("42"), end.contains("Because")], shown, "level {level}");
    }
}

#[test]
fn a_series_is_scored_once_at_its_end() {
    let mut attempt = Attempt::new(&[
        ("src/a.oef", r"\title{First}\statement{Go.}\answer{A}{1}"),
        ("src/b.oef", r"\title{Second}\statement{Go.}\answer{B}{2}"),
    ]);
    assert!(attempt.send("").contains(r#"name="exo" value="b""#));
    assert!(attempt.send("cmd=new&exo=b&exo=a&random=0&qnum=3").contains("Second"));
    assert!(attempt.send("cmd=next").contains("Second"), "an exercise cannot be skipped");
    for title in ["First", "Second"] {
        attempt.send("cmd=reply&reply1=2");
        assert_eq!(attempt.score(), None);
        assert!(attempt.send("cmd=next").contains(title));
    }
    attempt.send("cmd=reply&reply1=2");
    assert_eq!(attempt.score(), Some(6.7));
    for again in ["cmd=reply&reply1=2", "cmd=next", "cmd=resume"] {
        assert!(attempt.send(again).contains("Score: 6.7/10"));
        assert_eq!(attempt.score(), None);
    }
}

#[test]
fn a_wrong_step_ends_the_exercise_unless_it_is_nonstop() {
    let steps = |option| {
        format!("\\steps{{r1\nr2}}\\statement{{Step \\step.}}\\answer{{A}}{{1}}{{option={option}}}\\answer{{B}}{{2}}")
    };
    assert_eq!(score(&steps(""), "", &["reply1=1&reply2=2"]), None);
    assert_eq!(score(&steps(""), "", &["reply1=1", "reply1=0&reply2=2"]), Some(10.0));
    assert_eq!(score(&steps(""), "", &["reply1=0"]), Some(0.0));
    assert_eq!(score(&steps("nonstop"), "", &["reply1=0", "reply2=2"]), Some(2.5));
}

#[test]
fn the_next_step_and_the_conditions_follow_from_the_answers() {
    let source = r"\text{next=r1}\nextstep{\next}\statement{Step \step.}
        \answer{Any}{\first}{type=numeric}\answer{Its double}{\second}{type=numeric}
        \text{next=\step=2 and \first!=0 ? r2 :}
        \condition{Doubled}{\second=2*\first and \first!=0}{weight=3}\condition{Positive}{\first>0}{option=hide}
        \feedback{\first<0}{Negative: \reply1.}";
    assert_eq!(score(source, "", &["reply1=4", "reply2=8"]), Some(10.0));
    assert_eq!(score(source, "", &["reply1=0"]), Some(0.0));
    let mut attempt = exercise(source);
    attempt.send("cmd=new&qcmlevel=1");
    assert!(attempt.send("cmd=reply&reply1=-4").contains("Step 2."));
    let end = attempt.send("cmd=reply&reply2=-8");
    assert_eq!(attempt.score(), Some(7.5));
    assert!(end.contains("Negative: -4.") && end.contains("Doubled") && !end.contains("Positive"), "{end}");
}

#[test]
fn a_wrong_choice_costs_points_only_at_a_high_severity() {
    let source = r"\statement{Go.}\choice{A}{a}{b,c}\answer{B}{1}\answer{C}{1}";
    let with = |level, choice| {
        score(source, &format!("qcmlevel={level}&"), &[&format!("reply1=1&reply2=1&choice1={choice}")]).unwrap()
    };
    assert_eq!(with(6, 1), 10.0);
    assert_eq!(with(5, 2), with(5, 4), "the fourth is \"I don't know\"");
    assert!(with(6, 2) < with(6, 4));
}

#[test]
fn a_repeated_draw_keeps_its_answer_until_the_last_try() {
    let mut attempt = exercise(r"\integer{n=randint(1000..9999999)}\statement{[\n]}\answer{A}{\n+1}{type=numeric}");
    let mut draw = |command| {
        let page = attempt.send(&format!("cmd={command}&seedrepeat=2"));
        let number: u32 = page.split(['[', ']']).nth(1).unwrap().parse().unwrap();
        (number, attempt.send("cmd=reply&reply1=0").contains(&(number + 1).to_string()))
    };
    let [first, second, third] = ["new", "renew", "renew"].map(&mut draw);
    assert_eq!((second.0, first.1, second.1), (first.0, false, true));
    assert_ne!(third.0, first.0);
}

#[test]
fn a_late_answer_loses_points() {
    struct Later(u64);
    impl Site for Later {
        fn now(&self) -> SystemTime {
            SystemTime::UNIX_EPOCH + Duration::from_secs(self.0)
        }
    }
    let Attempt { module, mut host, mut request, .. } = exercise(TWO_PARTS);
    let mut send = |seconds, fields: &[(&str, &str)], state| {
        request.parameters = fields.iter().map(|(name, value)| ((*name).into(), (*value).into())).collect();
        request.state = state;
        module.run(&request, Host::new(&mut host.storage, &mut NoPrograms, &mut Later(seconds))).unwrap()
    };
    let drawn = send(1000, &[("cmd", "new"), ("scoredelay", "20,60")], None).state;
    let answer = [("cmd", "reply"), ("reply1", "17"), ("reply2", "42")];
    assert_eq!([1024, 1044, 1065].map(|time| send(time, &answer, drawn.clone()).score.unwrap()), [10.0, 5.0, 0.0]);
}

#[test]
fn what_a_learner_types_stays_text() {
    let source = r"\text{secret=42}\statement{\embed{r1}}\answer{A}{\any}{type=raw}\answer{B}{1}\feedback{1=1}{You said \reply1, \any.}";
    for typed in ["<img src=x onerror=go()>", "\"><script>go()</script>", "$val6 \\secret"] {
        let mut attempt = exercise(source);
        attempt.send("cmd=new");
        for query in ["", "&reply2=1"] {
            let page = attempt.send(&format!("cmd=reply&reply1={typed}{query}"));
            assert!(!["<img", "<script", "42"].iter().any(|leak| page.contains(leak)), "{page}");
        }
        assert!(attempt.send("cmd=resume").contains("You said"));
    }
}

#[test]
fn options_and_images_do_not_give_the_answer_away() {
    let source = r"\statement{Go.}\answer{A}{1;imgrename(\imagedir/cat.png),imgrename(\imagedir/dog.png)}{type=radio}";
    let mut attempt =
        Attempt::new(&[("src/one.oef", source), ("images/one/cat.png", "meow"), ("images/one/dog.png", "woof")]);
    let page = attempt.send("cmd=new");
    assert!(page.matches("<img").count() == 2 && !page.contains("cat.png"), "{page}");
    let value =
        page.split(r#"type="radio""#).nth(1).unwrap().split(r#"value=""#).nth(1).unwrap().split('"').next().unwrap();
    attempt.send(&format!("cmd=reply&reply1={value}"));
    assert_eq!(attempt.score(), Some(10.0));
}

#[test]
fn specials_place_their_fields_and_links() {
    let source = "\\css{<style>b{}</style>}\\help{About \\help_subject.}\\statement{
        \\special{mathmlinput [\\frac{reply1}{2}],3\nreply1}
        \\special{tooltip Term,Meaning} \\special{help roots,More} \\special{expandlines a\n b}
        \\special{imagefill map.png,200x100,40x20\nreply2,30x50}
        \\for{k=1 to 3}{\\if{\\k!=2}{(\\k)}}}\\answer{A}{1}\\answer{B}{x;y}{type=clickfill}";
    let mut attempt = exercise(source);
    let page = attempt.send("cmd=new");
    let fraction = page.split("mfrac").nth(1).unwrap();
    assert!(fraction.contains(r#"name="reply1""#) && !page.contains("oef-rows"), "{page}");
    for part in ["Meaning</span>", "special_parm=roots", "<pre>a b</pre>", "left:30px;top:50px", "(1) (3)"] {
        assert!(page.contains(part), "{part} is not in {page}");
    }
    assert!(attempt.send("cmd=help&special_parm=roots").contains("About roots."));
}

#[test]
fn errors_name_the_line_of_the_source() {
    for (source, error) in [
        ("\\text{a=1}\n\\text{b=f(1}\n\\statement{Go.}", "src/one.oef:2: this `(` has no mate"),
        ("\\text{a=1}", "src/one.oef:1: the exercise has no question"),
        ("\\statement{One}\n\n\\statement{Two}", "src/one.oef:3: line 1 already has `\\statement`"),
        ("\\statement{\n\n\\if{yes}{Go.}}", "src/one.oef:3: the condition `yes` has no relation"),
        ("\\if{1=1}{\n\\text{a=wims(nosuch 1)}}\\statement{\\a}", "src/one.oef:2: `!nosuch` is not a command"),
        ("\n\\while{1=1}{}\\statement{Go.}", "src/one.oef:2: the script ran more than"),
    ] {
        let mut attempt = exercise(source);
        attempt.request.limits.steps = 1000;
        let message = attempt.try_send("cmd=new").unwrap_err().to_string();
        assert!(message.starts_with(error), "{message}");
    }
}

#[test]
fn a_module_of_wims_keeps_its_own_pages_and_the_source_wins_over_a_def_file() {
    let compiled = "!set title=Old\nansorder=r\nval6=$confparm1\nreplygood1=$val6\nquestion=__EXECUTED_\n!goto stat\n\
                    !exit\n:question\nCompiled $val6\n!read oef/embed.phtml r1\n!exit\n:stat\nvsavelist=6\n";
    let mut attempt = Attempt::new(&[
        ("INDEX", "vardef=oef/var.def"),
        ("intro.phtml", "!header\nWelcome\n!read oef/en/intromenu.phtml"),
        ("introhook.phtml", "<tr><td>Size</td><td><input name=confparm1></td></tr>"),
        ("var.proc", "oefenv_size=big\n!changeto oef/var.proc"),
        ("main.phtml", "!changeto oef/Main.phtml"),
        ("endhook.phtml", "The end"),
        ("src/both.oef", r"\text{size=slib(oef/env size)}\statement{Source \confparm1 \size}"),
        ("src/lacking.oef", r"\text{a=slib(no/such)}\statement{\a}"),
        ("def/both.def", compiled),
        ("def/only.def", compiled),
    ]);
    let opening = attempt.send("");
    assert!(["Welcome", "name=confparm1", "Cannot run here"].iter().all(|part| opening.contains(part)), "{opening}");
    let page = attempt.send("cmd=new&exo=both&confparm1=7");
    assert!(page.contains("Source 7 big") && page.contains("The end"), "{page}");
    assert!(attempt.send("cmd=new&exo=only&confparm1=7").contains("Compiled 7"));
    assert!(attempt.send("cmd=reply&reply1=7").contains("Compiled 7"));
    assert_eq!(attempt.score(), Some(10.0));
    // A series that names no exercise passes over the one that cannot run.
    assert!((0..20).all(|_| attempt.try_send("cmd=new").is_ok()));
}

#[test]
fn a_field_with_no_prompt_has_a_name_for_screen_readers() {
    let page = exercise(r"\statement{\embed{r1}}\answer{}{1}").send("cmd=new");
    assert!(page.contains(r#"aria-label="Answer 1""#), "{page}");
}
