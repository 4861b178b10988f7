//! `ardoise exercise --jsonl`: one line in, one line out.

use std::{
    collections::{BTreeMap, HashMap},
    io::{self, BufRead, Write},
    path::PathBuf,
};

use anyhow::{Context, Result};
use ardoise_engine::{Module, oef::Report};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{
    content::{
        check::Checker,
        disk::{self, ExerciseFile},
    },
    execution::programs::Pools,
};

const MOST_MODULES_KEPT: usize = 64;

#[derive(clap::Args)]
pub struct Args {
    /// Read one request a line, as JSON, and answer each with one line
    #[arg(long, required = true)]
    jsonl: bool,
    /// A WIMS "scripts" folder, for library scripts and answer types
    #[arg(long, value_name = "DIR")]
    library: Option<PathBuf>,
}

#[derive(Deserialize)]
struct Input {
    file: PathBuf,
    seed: u32,
    #[serde(default)]
    answers: Vec<BTreeMap<String, Value>>,
}

#[derive(Default, Serialize)]
struct Output {
    statement: String,
    replies: Vec<Value>,
    choices: Vec<Value>,
    score: Option<f64>,
    rejected: Option<String>,
    error: Option<String>,
}

pub fn run(args: Args) -> Result<()> {
    let checker = Checker { programs: Pools::default(), library: disk::library(args.library.as_deref())? };
    let mut modules = HashMap::new();
    for (number, line) in (1..).zip(io::stdin().lock().split(b'\n')) {
        let (line, mut output) = (line.context("reading the input")?, Output::default());
        let input = serde_json::from_slice(&line).with_context(|| format!("input line {number}"));
        if let Err(error) = input.and_then(|input| play(&checker, &mut modules, input, &mut output)) {
            output.error = Some(format!("{error:#}"));
        }
        match writeln!(io::stdout(), "{}", serde_json::to_string(&output)?) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => break,
            written => written.context("writing the output")?,
        }
    }
    Ok(())
}

fn play(checker: &Checker, modules: &mut HashMap<PathBuf, Module>, input: Input, output: &mut Output) -> Result<()> {
    let file = ExerciseFile::locate(&input.file)?;
    if !modules.contains_key(&file.module_path) {
        if modules.len() >= MOST_MODULES_KEPT {
            modules.clear();
        }
        modules.insert(file.module_path.clone(), file.module()?);
    }
    file.require_in(&modules[&file.module_path])?;
    let mut draw = checker.draw(&modules[&file.module_path], &file.name, input.seed)?;
    let drawn = &mut draw.report;
    output.statement = std::mem::take(&mut drawn.statement);
    output.replies = drawn.replies.iter().map(|reply| json!({"type": reply.kind, "good": reply.good})).collect();
    output.choices = drawn.choices.iter().map(|choice| json!({"good": as_read(&choice.good.join(","))})).collect();
    for step in input.answers {
        draw.answer(step.into_iter().map(|(name, value)| field(&draw.report, name, value)).collect())?;
        (output.score, output.rejected) = (draw.score, draw.report.rejected.take());
        if draw.report.is_finished || output.rejected.is_some() {
            break;
        }
    }
    Ok(())
}

/// A form gives a choice by its place, where the input gives its text.
fn field(report: &Report, name: String, value: Value) -> (String, String) {
    let value = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let choice = name
        .strip_prefix("choice")
        .and_then(|number| report.choices.get(number.parse::<usize>().ok()?.checked_sub(1)?));
    let Some(choice) = choice else { return (name, value) };
    let bare = |text: &str| as_read(text).replace(char::is_whitespace, "");
    let place = choice.options.iter().position(|option| bare(option) == bare(&value));
    (name, place.map_or("not an option".to_owned(), |place| (place + 1).to_string()))
}

/// An option's text as it reads on the page, where a formula has no `\(` and `)` around it.
fn as_read(option: &str) -> String {
    let mut pieces = option.split("\\(");
    let mut text = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        let mut depth = 1;
        let is_end = |c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0
        };
        let (formula, rest) = piece.split_once(is_end).unwrap_or((piece, ""));
        text.extend([formula.trim_end_matches('\\'), rest]);
    }
    text
}
