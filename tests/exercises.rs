//! OEF from the command line, with real PARI/GP and Maxima, and in a school's catalog.

use std::{
    io::Write,
    path::Path,
    process::{Command, Stdio},
};

use serde_json::{Value, json};

use crate::support::{Site, write_files};

/// The results of `ardoise exercise --jsonl` for each source with its answers.
pub fn play(cases: impl IntoIterator<Item = (String, Value)>) -> Vec<Value> {
    let folder = tempfile::tempdir().unwrap();
    let mut input = String::new();
    for (number, (source, answers)) in cases.into_iter().enumerate() {
        let file = folder.path().join(format!("{number}.oef"));
        std::fs::write(&file, source).unwrap();
        input += &format!("{}\n", json!({"file": file, "seed": 4242, "answers": answers}));
    }
    jsonl(&input)
}

fn jsonl(input: &str) -> Vec<Value> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ardoise"));
    let mut child = command.args(["exercise", "--jsonl"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.to_owned());
    std::thread::spawn(move || stdin.write_all(input.as_bytes()));
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    String::from_utf8(output.stdout).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The rows of a table whose columns are parted by ` | `.
pub fn rows(table: &str) -> Vec<Vec<&str>> {
    table
        .lines()
        .filter(|line| line.contains(" | ") && !line.starts_with('#'))
        .map(|line| line.split(" | ").map(str::trim).collect())
        .collect()
}

#[test]
fn answers_get_their_marks() {
    let rows = rows(include_str!("oef/marks.txt"));
    let case = |row: &Vec<&str>| {
        let (kind, options) = row[0].split_once(' ').unwrap_or((row[0], ""));
        let computes = if options == "computeanswer" { "yes" } else { "no" };
        let source = format!(
            "\\computeanswer{{{computes}}}\\statement{{Go.}}\\answer{{It}}{{{}}}{{type={kind}}}{{option={options}}}",
            row[1]
        );
        (source, json!([{"reply1": row[2]}]))
    };
    let results = play(rows.iter().map(case));
    assert_eq!(results.len(), rows.len());
    let agrees = |row: &[&str], result: &Value| match row[3].parse::<f64>() {
        Ok(score) => result["score"] == score,
        Err(_) => result["rejected"].as_str().is_some_and(|reason| reason.contains(row[3])),
    };
    let wrong = rows.iter().zip(&results).filter(|(row, result)| !agrees(row, result));
    let wrong = Vec::from_iter(
        wrong.map(|(row, result)| format!("{row:?}: {} {} {}", result["score"], result["rejected"], result["error"])),
    );
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn definitions_get_their_values() {
    let rows = rows(include_str!("oef/values.txt"));
    let case = |row: &Vec<&str>| {
        (format!("{}\\statement{{Go.}}\\answer{{It}}{{\\v}}{{type=raw}}", row[0].replace('↵', "\n")), json!([]))
    };
    let results = play(rows.iter().map(case));
    assert_eq!(results.len(), rows.len());
    let wrong =
        rows.iter().zip(&results).filter(|(row, result)| result["replies"][0]["good"] != row[1].replace('↵', "\n"));
    let wrong = Vec::from_iter(
        wrong.map(|(row, result)| format!("{row:?}: {} {}", result["replies"][0]["good"], result["error"])),
    );
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn an_answer_cannot_run_in_the_teachers_own_analysis() {
    let source = |program| {
        format!(
            "\\statement{{Go.}}\\answer{{It}}{{\\given}}{{type=raw}}\\text{{gap={program}(\\given-6)}}\\condition{{Six}}{{\\gap=0}}"
        )
    };
    let answers =
        [("pari", "2*3"), ("maxima", "2*3"), ("pari", "0;6"), ("pari", "vecsum([6])"), ("maxima", "block([a:6],a)")];
    let results = play(answers.map(|(program, answer)| (source(program), json!([{"reply1": answer}]))));
    assert!(results[..2].iter().all(|result| result["score"] == 10.0), "{results:?}");
    assert!(results[2..].iter().all(|result| result["rejected"] == "This cannot be read as a formula."), "{results:?}");
}

#[test]
fn each_bad_line_gets_an_error_of_its_own() {
    let results = jsonl("nonsense\n{\"file\": \"/nowhere.oef\", \"seed\": 1}\n");
    assert!(results[0]["error"].as_str().unwrap().starts_with("input line 1"));
    assert!(results[1]["error"].as_str().unwrap().starts_with("/nowhere.oef"));
}

#[test]
fn a_choice_is_given_by_its_text() {
    let source = "\\statement{Go.}\\choice{It}{\\(2+1\\)}{1,2}";
    let results = play(["2+1", "2", "7"].map(|text| (source.to_owned(), json!([{"choice1": text}]))));
    assert_eq!(results[0]["choices"], json!([{"good": "2+1"}]));
    assert_eq!(
        [&results[0]["score"], &results[1]["score"], &results[2]["score"]],
        [&json!(10.0), &json!(0.0), &Value::Null]
    );
}

#[test]
fn check_reports_each_fault_with_a_seed_that_shows_it() {
    let folder = tempfile::tempdir().unwrap();
    let question = |start: &str, statement: &str, answer: &str| {
        format!("{start}\n\\statement{{{statement}}}\n\\answer{{It}}{answer}")
    };
    let files = [
        ("fine.OEF", question("\\integer{n=randint(1..9)}", "\\(\\n^2\\)", "{\\n^2}{type=numeric}")),
        ("nan.oef", question("\\real{root=sqrt(randint(-1..3))}", "\\root", "{1}")),
        ("refused.oef", question("", "Go.", "{2 zorg}{type=units}")),
        ("script.oef", question("\\text{a=slib(no/such)}", "\\a", "{1}")),
        ("tex.oef", question("", "\\(\\nosuch{x}\\)", "{1}")),
    ];
    write_files(folder.path(), &files);
    let check = |path: &Path| {
        Command::new(env!("CARGO_BIN_EXE_ardoise"))
            .args(["check", "--seeds", "20", "--json"])
            .arg(path)
            .output()
            .unwrap()
    };
    assert!(check(&folder.path().join("fine.OEF")).status.success());
    assert!(check(Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples"))).status.success());

    let output = check(folder.path());
    assert_eq!(output.status.code(), Some(1));
    let found: Vec<Value> = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((&found[0]["faults"], &found[0]["answered"]), (&json!([]), &json!(20)));
    for (checked, cause) in
        found[1..].iter().zip(["`\\root`", "is sent back", "script.oef:1: `slib/no/such`", "\\nosuch"])
    {
        assert!(checked["faults"][0]["message"].as_str().unwrap().contains(cause), "{checked}");
    }
    let (file, fault) = (&found[1]["file"], &found[1]["faults"][0]);
    assert!(fault["draws"].as_u64().unwrap() < 20);
    assert!(
        jsonl(&format!("{}\n", json!({"file": file, "seed": fault["seed"]})))[0]["statement"]
            .as_str()
            .unwrap()
            .contains("NaN")
    );
}

#[tokio::test]
async fn a_lone_exercise_is_imported_and_marked_in_the_catalog_until_its_library_comes() {
    let site = Site::start();
    site.run(&["school", "create", "north", "--public"]);
    let folder = site.folder.path().join("upload");
    let files = [
        (
            "greet.oef",
            "\\title{Greeting}\\text{word=slib(text/hello)}\\statement{Say \\word.}\\answer{It}{\\word}{type=shout}",
        ),
        ("broken.oef", "\\title{Broken}\n\\statement{On [0,1[.}"),
        ("scripts/slib/text/hello", "slib_out=hello"),
        (
            "scripts/anstype/shout.input",
            "!if $wims_read_parm!=def\n<input name=\"reply$i\"><script src=\"scripts/js/shout.js\"></script>\n!endif",
        ),
        (
            "scripts/anstype/shout",
            "loud=!upper $(replygood$i)\n!if $loud=$(reply$i)\ndiareply$i=good\n!advance freegot\n!endif",
        ),
        ("scripts/js/shout.js", "// Louder."),
    ];
    write_files(&folder, &files);
    let import = |name: &str| folder.join(name).display().to_string();
    assert!(
        site.fail(1, &["import", &import("broken.oef"), "--school", "north"])
            .contains("broken.oef:2: this `[` has no mate")
    );
    site.run(&["import", &import("greet.oef"), "--school", "north"]);
    let visitor = site.visitor("north");
    visitor.get("catalog?q=greeting").await.shows("1 exercise cannot run here").shows("slib/text/hello");

    site.run(&["import", &import("scripts"), "--library", "--school", "north"]);
    visitor.get("catalog").await.shows("Greeting").hides("cannot run here");
    visitor.get("scripts/js/shout.js").await.has_status(200);
    for (answer, score) in [("HELLO", "Score: 10/10"), ("hello", "Score: 0/10")] {
        let page = visitor.get("wims.cgi?module=greet").await;
        visitor.play(page.shows("Say hello."), &[("cmd", "reply"), ("reply1", answer)]).await.shows(score);
    }
}

#[test]
fn the_commands_take_exercises_that_only_a_cpp_source_yields() {
    let folder = tempfile::tempdir().unwrap();
    let source = "target=fine refused\n\\statement{OEFFILE}\n#if #TARGET(fine)\n\\answer{It}{2}\n#else\n\
                  \\answer{It}{2 zorg}{type=units}\n#endif";
    write_files(folder.path(), &[("src/cpp/all.cpp", source.to_owned())]);
    let check = |path: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ardoise"));
        let output = command.args(["check", "--seeds", "2"]).arg(folder.path().join(path)).output().unwrap();
        (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };
    assert!(check("src/fine.oef").0);
    assert!(check("src/other.oef").1.contains("has the target `other`"));
    for (passes, text) in ["", "src/cpp/all.cpp"].map(check) {
        assert!(!passes && text.contains("Exercises checked: 2"), "{text}");
        assert!(text.contains("src/cpp/all.cpp:6: its expected answer is sent back"), "{text}");
    }
    let line = |name| json!({"file": folder.path().join(name), "seed": 1, "answers": [{"reply1": "2"}]});
    let results = jsonl(&format!("{}\n{}\n", line("src/fine.oef"), line("src/other.oef")));
    assert_eq!(results[0]["score"], 10.0);
    assert!(results[1]["error"].as_str().unwrap().contains("has the target `other`"));
}
