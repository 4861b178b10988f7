//! What holds for any source text. The property tests and the fuzz targets both assert it.

use std::time::Duration;

use ardoise_engine::host::{MemoryHost, MemorySource};
use ardoise_engine::{Content, Error, ErrorKind, Module, Request, Response, State};

const EXERCISE: &str = "src/tried.oef";
const OUTPUT: usize = 64 << 10;

/// Limits so tight that an endless loop costs a millisecond.
fn request(parameters: &[(&str, &str)]) -> Request {
    let mut request = Request::new(1, parameters.iter().copied());
    let limits = &mut request.limits;
    (limits.steps, limits.depth, limits.nesting, limits.time) = (1000, 6, 60, Duration::from_secs(1));
    (limits.value_size, limits.memory, limits.output, limits.written) = (8 << 10, 256 << 10, OUTPUT, 16 << 10);
    request
}

fn module(path: &str, source: &str) -> Module {
    let data = "title=Data\n:first\na=1\n:second\nkey:value\n";
    Module::new("tried.en", MemorySource::from_iter([(path, source), ("data", data)])).unwrap()
}

/// A fault of the script names its cause, and a line that exists.
fn assert_placed(error: &Error, path: &str, source: &str) {
    assert!(!error.message().is_empty());
    assert!(error.kind() != ErrorKind::Script || !error.trace().is_empty(), "no place is given for: {error}");
    let lines = 1 + source.matches(['\n', '\r']).count();
    // A script can write over its own file and run that.
    let may_be_rewritten = source.contains("FWRITE") || source.contains("FCOPY") || source.contains("FLUSH");
    for place in error.trace().iter().filter(|place| place.file == path && !may_be_rewritten) {
        assert!((1..=lines).contains(&(place.line as usize)), "there are {lines} lines, but: {error}");
    }
}

/// Runs a script in the language of its extension. It gives a page within the limit, or a placed error.
pub fn script(path: &str, source: &str) -> Result<String, Error> {
    let request = request(&[("typed", "<b>'é' [1,2]")]);
    let outcome = module(path, source).run_file(path, &request, MemoryHost::default().host());
    match &outcome {
        Ok(page) => assert!(page.len() <= OUTPUT, "the page has {} bytes", page.len()),
        Err(error) => assert_placed(error, path, source),
    }
    outcome
}

/// Draws an OEF exercise and gives it the answers, then draws it again and gives it its own.
/// Any score is out of 10, and any state can be stored. Returns the response to `answers`.
pub fn exercise(source: &str, answers: &[&str]) -> Option<Response> {
    let (module, mut host) = (module(EXERCISE, source), MemoryHost::default());
    let mut send = |parameters: &[(&str, &str)], state: &Option<State>| {
        let mut request = request(parameters);
        (request.state, request.inspect) = (state.clone(), true);
        let response = module.run(&request, host.host()).inspect_err(|error| assert_placed(error, EXERCISE, source));
        let response = response.ok()?;
        assert!(matches!(response.content, Content::Page(_)));
        assert!(response.score.is_none_or(|score| (0.0..=10.0).contains(&score)), "{:?}", response.score);
        let stored = serde_json::to_string(&response.state).unwrap();
        let restored: Option<State> = serde_json::from_str(&stored).unwrap();
        assert_eq!(restored.is_some(), response.state.is_some());
        Some(response)
    };
    let drawn = send(&[("cmd", "new"), ("qnum", "1")], &None)?;
    if let Some(model) = drawn.exercise.and_then(|report| report.model_answer) {
        let fields = model.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        send(&Vec::from_iter(fields.chain([("cmd", "reply")])), &drawn.state);
    }
    let fields = ["reply1", "reply2", "choice1"].into_iter().zip(answers.iter().copied());
    send(&Vec::from_iter(fields.chain([("cmd", "reply")])), &drawn.state)
}

fn with_formula(script: &str, formula: &str) -> Result<String, Error> {
    let mut request = request(&[]);
    request.variables.push(("f".to_owned(), formula.to_owned()));
    let outcome = module("main.phtml", script).run_file("main.phtml", &request, MemoryHost::default().host());
    outcome.inspect_err(|error| assert_placed(error, "main.phtml", script))
}

/// The evaluator's value. Any text has one, which reads back as itself.
pub fn value(formula: &str) -> Option<f64> {
    let printed = with_formula("!set wims_print_precision=17\n!set v=$[$f]\n$v\n$[$v]", formula);
    let printed = printed.inspect_err(|error| assert_eq!(error.kind(), ErrorKind::Limit, "{error}")).ok()?;
    let (first, again) = printed.trim_end().split_once('\n').unwrap();
    assert_eq!(first, again);
    Some(first.parse().unwrap())
}

/// The other commands that read a formula.
pub fn formula(formula: &str) {
    for command in ["!rawmath $f", "!texmath $f", "!htmlmath $f", "!insmath $f", "!instex $f", "!sum $f for x=1 to 2"] {
        let _ = with_formula(command, formula);
    }
}
