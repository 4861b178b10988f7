//! Runs every case of every `.jsonl` file in this folder through `ardoise run`.
//!
//! A case is one line: `id`, `entry`, `files`, optionally `seed` and `set`, then either `stdout` or
//! `error`. Blank lines and trailing spaces are ignored. An error must be of the kind that `causes.rs` gives.

mod causes;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use ardoise_engine::host::{MemoryHost, MemorySource};
use ardoise_engine::{Module, Request};
use serde::Deserialize;

#[derive(Deserialize)]
struct Case {
    id: String,
    entry: String,
    files: BTreeMap<String, String>,
    seed: Option<u32>,
    #[serde(default)]
    set: BTreeMap<String, String>,
    #[serde(flatten)]
    expected: Expected,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Expected {
    Stdout(String),
    Error(String),
}

fn ardoise_run(folder: &Path, arguments: &[String]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_ardoise")).arg("run").args(arguments).current_dir(folder).output().unwrap()
}

fn significant_lines(text: &str) -> Vec<&str> {
    text.lines().map(str::trim_end).filter(|line| !line.is_empty()).collect()
}

impl Case {
    /// `ardoise run` does not print an error's kind, so the engine is asked.
    fn fails_of(&self, cause: &str) -> bool {
        let module = Module::new("case", MemorySource::from_iter(self.files.clone())).unwrap();
        let mut request = Request::new(self.seed.unwrap_or(1), self.set.clone());
        request.debug = true;
        let result = module.run_file(&self.entry, &request, MemoryHost::default().host());
        result.is_err_and(|error| causes::explains(cause, &error))
    }

    fn fault(&self) -> Option<String> {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in &self.files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        let mut arguments = vec![self.entry.clone()];
        arguments.extend(self.seed.map(|seed| format!("--seed={seed}")));
        arguments.extend(self.set.iter().map(|(name, value)| format!("--set={name}={value}")));
        let output = ardoise_run(folder.path(), &arguments);
        let (stdout, stderr) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        let (passed, wanted) = match &self.expected {
            Expected::Stdout(text) => {
                (output.status.success() && significant_lines(&stdout) == significant_lines(text), text)
            }
            Expected::Error(cause) => {
                (output.status.code() == Some(1) && !stderr.trim().is_empty() && self.fails_of(cause), cause)
            }
        };
        (!passed).then(|| format!("{}: wanted {wanted:?}, got {stdout:?}, {} {stderr}", self.id, output.status))
    }
}

#[test]
fn every_case_gives_its_recorded_output() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/conformance");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut cases: Vec<Case> = Vec::new();
    for path in paths.filter(|path| path.extension().is_some_and(|extension| extension == "jsonl")) {
        let parse =
            |line| serde_json::from_str(line).unwrap_or_else(|error| panic!("{}: {error}: {line}", path.display()));
        cases.extend(fs::read_to_string(&path).unwrap().lines().map(parse).collect::<Vec<Case>>());
    }
    assert!(!cases.is_empty());
    let share = cases.len().div_ceil(std::thread::available_parallelism().map_or(1, usize::from));
    let faults: Vec<String> = std::thread::scope(|scope| {
        let run_all = |cases: &[Case]| cases.iter().filter_map(Case::fault).collect::<Vec<_>>();
        let threads: Vec<_> = cases.chunks(share).map(|cases| scope.spawn(move || run_all(cases))).collect();
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    });
    assert!(faults.is_empty(), "{} of {} cases fail:\n{}", faults.len(), cases.len(), faults.join("\n"));
}

#[test]
fn a_case_fails_on_another_error_than_its_own() {
    let passes = |script: &str, cause: &str| {
        let case = serde_json::json!({"id": "", "entry": "a.phtml", "files": {"a.phtml": script}, "error": cause});
        serde_json::from_value::<Case>(case).unwrap().fault().is_none()
    };
    assert!(passes("!goto nowhere", "label not found"));
    assert!(!passes("!nosuch", "label not found"));
    assert!(!passes("!goto nowhere", "a cause that is not listed"));
    assert!(!passes("!debug to trust this module", "needs a trusted module"), "the words fit, but not the kind");
}

/// Runs `script` as `main.phtml`, beside a link to a file outside its folder.
fn run_page(script: &str, arguments: &[&str]) -> (Option<i32>, String) {
    let (folder, outside) = (tempfile::tempdir().unwrap(), tempfile::NamedTempFile::new().unwrap());
    fs::write(&outside, "canary\n").unwrap();
    std::os::unix::fs::symlink(outside.path(), folder.path().join("link")).unwrap();
    fs::write(folder.path().join("main.phtml"), script).unwrap();
    let output = ardoise_run(folder.path(), &arguments.iter().map(ToString::to_string).collect::<Vec<_>>());
    (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn run_sets_variables_and_follows_no_link() {
    assert_eq!(run_page("!read link\n$a", &["main.phtml", "--set", "a=b=c"]), (Some(0), "b=c\n".to_owned()));
}

#[test]
fn run_tells_a_faulty_script_from_a_wrong_call() {
    let (code, message) = run_page("\n!nosuch\n", &["main.phtml"]);
    assert!(code == Some(1) && message.contains("main.phtml:2"), "{message}");
    assert_eq!(run_page("", &["absent.phtml"]).0, Some(1));
    assert_eq!(run_page("", &["main.phtml", "--set", "a"]).0, Some(2));
}

#[test]
fn pictures_reach_the_page() {
    let script = "!set insdraw_size=40,30\n!insdraw segment 0,0,9,9,red\n\
        !set ins_tag=form click\n!insdraw copy 0,0,-1,-1,-1,-1,$ins_filename\n\
        !set insplot_set=size 0.5,0.5;nokey\n!insplot [0:pi] ln(x^2)\n!insplot sin(\n[$ins_warn]\n";
    let (code, page) = run_page(script, &["main.phtml"]);
    assert_eq!(code, Some(0), "{page}");
    for part in [
        r#"width="40" height="30""#,
        "M0 0 9 9",
        r#"<input type="image" name="click""#,
        r#"width="250" height="200""#,
        "gnuplot: ",
        "[fail]",
    ] {
        assert!(page.contains(part), "{part} is not in {page}");
    }
}
