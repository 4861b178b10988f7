//! What a release lets programs rely on is still there: the REST API, and the commands with their flags.
//!
//! Each file of `tests/released` lists the interface of one release, a fact to a line.

use std::{collections::BTreeSet, fs};

use regex::Regex;
use serde_json::Value;

use crate::support::{Client, Site};

const RELEASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/released");
/// Marks a fact that binds the caller. A release may drop one, but not add one to an operation that it had.
const NEEDED: &str = " is needed";

type Facts = BTreeSet<String>;

fn add_command(facts: &mut Facts, site: &Site, words: &[&str]) {
    let (help, name) = (site.run(&[words, &["-h"]].concat()), [&["ardoise"], words].concat().join(" "));
    let matches = |pattern: &str, text: &str| {
        Vec::from_iter(Regex::new(pattern).unwrap().captures_iter(text).map(|found| found[1].to_owned()))
    };
    let flags = [r"(?m)^ +(?:-\w, )?(--[-\w]+(?: <)?)", r"(?m)^ +(-\w),", r"\[env: (\w+)"];
    let flags = flags.iter().flat_map(|pattern| matches(pattern, &help)).map(|flag| flag.replace('<', "VALUE"));
    facts.extend(flags.map(|flag| format!("{name} | {flag}")));
    for values in matches(r"\[possible values: ([^]]*)", &help) {
        facts.extend(values.split(", ").map(|value| format!("{name} | value {value}")));
    }
    let usage = help.lines().find(|line| line.starts_with("Usage:")).unwrap();
    facts.extend(matches(r" (--[-\w]+)", usage).iter().map(|flag| format!("{name} | {flag}{NEEDED}")));
    let arguments = matches(r"(?m)^  ([<\[])[A-Z]", &help);
    for (place, bracket) in (1..).zip(arguments) {
        facts.insert(format!("{name} | argument {place}"));
        facts.extend((bracket == "<").then(|| format!("{name} | argument {place}{NEEDED}")));
    }
    let listed = help.split("\n\n").find(|part| part.starts_with("Commands:")).unwrap_or_default();
    for command in matches(r"(?m)^  ([a-z][-\w]*)", listed).iter().filter(|command| *command != "help") {
        add_command(facts, site, &[words, &[command]].concat());
    }
}

fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn add_schema(facts: &mut Facts, document: &Value, place: &str, schema: &Value) {
    if let Some(reference) = schema["$ref"].as_str() {
        return add_schema(facts, document, place, document.pointer(&reference[1..]).unwrap());
    }
    let types = items(&schema["type"]).chain([&schema["type"]]).filter_map(Value::as_str);
    facts.extend(types.filter(|kind| !["null", "object"].contains(kind)).map(|kind| format!("{place}: {kind}")));
    facts.extend(items(&schema["enum"]).map(|value| format!("{place} = {value}")));
    if place.ends_with("| body") {
        facts.extend(items(&schema["required"]).map(|name| format!("{place}.{}{NEEDED}", name.as_str().unwrap())));
    }
    for (name, field) in entries(&schema["properties"]) {
        add_schema(facts, document, &format!("{place}.{name}"), field);
    }
    for inner in [&schema["items"], &schema["additionalProperties"]].into_iter().filter(|inner| inner.is_object()) {
        add_schema(facts, document, &format!("{place}[]"), inner);
    }
    for part in items(&schema["allOf"]).chain(items(&schema["oneOf"])) {
        add_schema(facts, document, place, part);
    }
}

fn add_operation(facts: &mut Facts, document: &Value, name: &str, operation: &Value) {
    facts.insert(format!("{name} | id {}", operation["operationId"]));
    for parameter in items(&operation["parameters"]) {
        let place = format!("{name} | {} {}", parameter["in"].as_str().unwrap(), parameter["name"].as_str().unwrap());
        add_schema(facts, document, &place, &parameter["schema"]);
        facts.extend((parameter["required"] == true).then(|| place + NEEDED));
    }
    let replies = entries(&operation["responses"]).filter(|(status, _)| status.starts_with('2'));
    for (part, message) in replies.chain([(&"body".to_owned(), &operation["requestBody"])]) {
        facts.extend(message.is_object().then(|| format!("{name} | {part}")));
        for (_, content) in entries(&message["content"]) {
            add_schema(facts, document, &format!("{name} | {part}"), &content["schema"]);
        }
    }
}

async fn present_interface() -> Facts {
    let (mut site, mut facts) = (Site::stopped(), Facts::new());
    site.serve(&[]);
    add_command(&mut facts, &site, &[]);
    let document = Client::new(site.url("/")).get("api/v1/openapi.json").await.body;
    let document: Value = serde_json::from_str(&document).unwrap();
    for (path, methods) in entries(&document["paths"]) {
        for (method, operation) in entries(methods) {
            add_operation(&mut facts, &document, &format!("{} {path}", method.to_uppercase()), operation);
        }
    }
    add_schema(&mut facts, &document, "any refusal | problem", &document["components"]["schemas"]["Problem"]);
    facts
}

/// The facts that are gone, and the demands that are new.
fn breaks<'a>(released: &'a Facts, present: &'a Facts) -> Vec<&'a String> {
    let subjects = BTreeSet::from_iter(released.iter().map(|fact| fact.split(" | ").next()));
    let is_new_demand = |fact: &&String| fact.ends_with(NEEDED) && subjects.contains(&fact.split(" | ").next());
    let gone = released.difference(present).filter(|fact| !fact.ends_with(NEEDED));
    gone.chain(present.difference(released).filter(is_new_demand)).collect()
}

#[tokio::test]
async fn no_released_operation_field_command_or_flag_is_gone() {
    let present = present_interface().await;
    let files = Vec::from_iter(fs::read_dir(RELEASES).unwrap().map(|entry| entry.unwrap().path()));
    assert!(!files.is_empty());
    for file in files {
        let released = Facts::from_iter(fs::read_to_string(&file).unwrap().lines().map(String::from));
        assert_eq!(breaks(&released, &present), [""; 0], "against {}", file.display());

        let (field, demand) = ("GET /users | 200.items[].login: string", format!("POST /users | body.email{NEEDED}"));
        let broken = Facts::from_iter(present.iter().filter(|fact| *fact != field).chain([&demand]).cloned());
        assert_eq!(breaks(&released, &broken), [field, &demand]);
    }
}

#[tokio::test]
#[ignore = "it lists the present interface, for a release"]
async fn write() {
    let lines = String::from_iter(present_interface().await.into_iter().map(|fact| fact + "\n"));
    fs::write(format!("{RELEASES}/next.txt"), lines).unwrap();
}
