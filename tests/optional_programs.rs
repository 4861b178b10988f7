//! chemeq, Graphviz, Octave and Open Babel, as scripts call them. `confinement.rs` has what they must not reach.

use crate::support::{Site, write_files};

/// A script that prints what each `!exec` gives, in brackets. Lines that start with `!` are kept as they are.
fn script(calls: &[&str]) -> String {
    let line = |call: &&str| match call.starts_with('!') {
        true => format!("{call}\n"),
        false => format!("!set result=!exec {}\n[$result]\n", call.replace('\n', "\\\n")),
    };
    calls.iter().map(line).collect::<String>() + "$wims_exec_error"
}

fn run_with_seed(site: &Site, seed: &str, calls: &[&str]) -> String {
    write_files(site.folder.path(), &[("calls/main.phtml", script(calls))]);
    site.run(&["run", "calls/main.phtml", "--seed", seed]).trim().to_owned()
}

fn run(calls: &[&str]) -> String {
    run_with_seed(&Site::stopped(), "1", calls)
}

#[test]
fn chemeq_analyses_equations() {
    let cases = [
        ("n", "chemeq 2CO + O2 -> 2CO2", "CO + 1/2 O2 -> CO2"),
        ("c", "chemeq 2CO + O2 -> 2CO2", "OK"),
        ("S", "chemeq CO + 1/2O2 -> CO2", "-1,-1/2;1"),
        ("S", "chemeq 2Ag^+ + Cu -> 2Ag + Cu^2+", "-2,-1;2,1"),
        ("n", "chemeq CO +", "ERROR: syntax error at 4"),
        ("", "chemeq_n 2CO + O2 -> 2CO2", "CO + 1/2 O2 -> CO2"),
        ("", "chemeq_l CO2", r"\mathrm{C}\mathrm{O}_{2}"),
        ("", "chemeq_error CO + O2 -> CO2", "ERROR C : 1 O : 3 / C : 1 O : 2"),
        ("", "chemeq_error 2CO + O2 -> 2CO2", ""),
    ];
    for (option, call, result) in cases {
        assert_eq!(run(&[&format!("!set chemeq_option={option}"), call]), format!("[{result}]"), "{call}");
    }
    assert!(run(&["chemeq Xx2"]).contains("ERROR from chemeq"));
}

#[tokio::test]
async fn a_graph_is_a_picture_of_the_attempt_and_never_markup() {
    let site = Site::start();
    site.run(&["school", "create", "north", "--public"]);
    let graph = r#"!set drawn=!exec graphviz digraph {a [label="été", URL="javascript:go()"]; a -> b}"#;
    let page = format!("!set graphviz_output=svg\n{graph}\n!line 1 of $drawn");
    site.import("north", "graph.en", &[("main.phtml", page)]);
    let visitor = site.visitor("north");
    let page = visitor.get("wims.cgi?module=graph.en").await;
    page.has_status(200).hides("javascript:go");
    let picture = visitor.get(&page.find(r#"<img src="([^"]*picture-[^"]*)""#).replace("&amp;", "&")).await;
    assert!(picture.header("content-type").starts_with("image/svg+xml"));
    assert!(picture.header("content-security-policy").contains("sandbox"));
    picture.shows("été");
}

#[test]
fn graphviz_gives_the_size_and_the_positions() {
    let layered = run(&["graphviz digraph {a -> b}"]);
    let lines = Vec::from_iter(layered.lines());
    assert!(lines[0].ends_with(".svg"), "{layered}");
    assert_eq!(lines[1..3], ["83,155", "graph 1 0.75 1.5"]);
    assert_eq!(lines.last(), Some(&"stop]"));
    assert!(run(&["!set graphviz_format=circo", "graphviz digraph {a -> b}"]).contains("graph 1 2.5 0.5"));
    let unfinished = run(&["graphviz digraph {a ->"]);
    assert!(unfinished.starts_with("[]") && unfinished.contains("syntax error"), "{unfinished}");
}

#[test]
fn open_babel_builds_a_molecule() {
    let methanol = run(&["obabel.sh CO"]);
    assert_eq!([" C ", " O ", " H "].map(|atom| methanol.matches(atom).count()), [1, 1, 4], "{methanol}");
    assert!(!methanol.contains("ERROR"), "{methanol}");
    assert!(run(&["obabel.sh water"]).contains("ERROR from obabel.sh"));
}

#[test]
fn octave_s_results_are_tidied() {
    let calls = ["octave pi", "octave a=3\nb=4;\na*b", "octave [1,2;3,4.5]", "!set octave_precision=4", "octave pi"];
    assert_eq!(run(&calls), "[3.14159265]\n[a = 3\n12]\n[\n\n1.0   2.0\n3.0   4.5]\n[3.142]");
    assert_eq!(run(&["octave function y=twice(x)\ny=2*x;\nend\ntwice(4)"]), "[8]");
    let failed = run(&["octave 1\nunknown(2)"]);
    assert!(failed.starts_with("[]") && failed.contains("'unknown' undefined"), "{failed}");
}

#[test]
fn octave_calls_share_definitions_only_when_asked() {
    let calls = ["octave a=6;", "octave exist('a')"];
    assert_eq!(run(&calls), "[]\n[0]");
    assert_eq!(run(&[&["!set wims_multiexec=octave"], &calls[..]].concat()), "[]\n[1]");
}

#[test]
fn octave_draws_from_the_request_s_seed() {
    let site = Site::stopped();
    let [first, again, other] = ["1", "1", "2"].map(|seed| run_with_seed(&site, seed, &["octave randn"; 2]));
    assert_eq!(first, again);
    assert_ne!(first, other);
    assert_ne!(first.lines().next(), first.lines().last());
}

#[tokio::test]
async fn an_answer_is_calculated_with_but_never_run_by_octave() {
    let site = Site::start();
    site.run(&["school", "create", "north", "--public"]);
    let source = r"\statement{Type six.}\answer{Six}{\typed}{type=raw}
        \text{double=wims(exec octave 2*\typed)}\condition{Right}{\double=12}\feedback{1=1}{Twice is \double.}";
    site.import("north", "six.en", &[("INDEX", "title=Six"), ("src/six.oef", source)]);
    let visitor = site.visitor("north");
    let answer = async |text| {
        let page = visitor.get("wims.cgi?module=six.en&cmd=new&exo=six").await;
        visitor.play(&page, &[("cmd", "reply"), ("reply1", text)]).await
    };
    answer("sqrt(36)").await.shows("Twice is 12.");
    for code in ["numel(1:6)", "1,who", "6 % note"] {
        answer(code).await.hides("Twice is");
    }
}

#[test]
fn a_missing_program_names_its_package() {
    let mut site = Site::stopped();
    site.environment.push(("PATH", "/nonexistent".into()));
    for (call, package) in [
        ("chemeq H2", "chemeq"),
        ("graphviz graph {}", "graphviz"),
        ("octave 1", "octave"),
        ("obabel.sh C", "openbabel"),
    ] {
        write_files(site.folder.path(), &[("calls/main.phtml", script(&[call]))]);
        let refusal = site.fail(1, &["run", "calls/main.phtml"]);
        assert!(refusal.contains(&format!("the Debian package is {package}")), "{refusal}");
    }
    // Scripts ask this in order to do without Octave.
    assert_eq!(run_with_seed(&site, "1", &["octave pkg list statistics"]), "[]");
}
