//! `ardoise check`: every exercise under a path, over many draws.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    sync::Mutex,
    thread,
};

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use walkdir::WalkDir;

use super::output::{print_line, progress_bar};
use crate::{
    base::workers::{self, STACK_BYTES},
    content::{
        check::{Checker, Fault, Findings},
        disk::{self, ExerciseFile},
    },
    execution::programs::Pools,
};

#[derive(clap::Args)]
pub struct Args {
    /// An .oef file, a .cpp file that yields some, or a folder to search for them
    path: PathBuf,
    /// How many draws to make of each exercise
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..))]
    seeds: u32,
    /// A WIMS "scripts" folder, for library scripts and answer types
    #[arg(long, value_name = "DIR")]
    library: Option<PathBuf>,
    /// Print the findings as a JSON array
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Checked {
    file: String,
    #[serde(flatten)]
    findings: Findings,
}

pub fn run(args: Args) -> Result<()> {
    let files = exercise_files(&args.path)?;
    let checker = Checker { programs: Pools::default(), library: disk::library(args.library.as_deref())? };
    let progress = progress_bar(files.len())?;
    let queue = Mutex::new(files.iter());
    let work = || {
        let next = || queue.lock().ok()?.next();
        let check = |file: &PathBuf| {
            progress.set_message(file.display().to_string());
            let findings = check(&checker, file, args.seeds);
            progress.inc(1);
            Checked { file: file.display().to_string(), findings }
        };
        Vec::from_iter(std::iter::from_fn(next).map(check))
    };
    let mut checked: Vec<Checked> = thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let workers = Vec::from_iter((0..workers::cores()).flat_map(spawn));
        workers.into_iter().flat_map(|worker| worker.join().unwrap_or_default()).collect()
    });
    progress.finish_and_clear();
    ensure!(checked.len() == files.len(), "some exercises could not be checked");
    checked.sort_by(|left, right| left.file.cmp(&right.file));
    let text = if args.json { serde_json::to_string_pretty(&checked)? } else { summary(&checked, args.seeds) };
    print_line(text)?;
    let faulty = checked.iter().filter(|each| !each.findings.faults.is_empty()).count();
    ensure!(faulty == 0, "{faulty} of {} exercises have a fault", checked.len());
    Ok(())
}

fn exercise_files(path: &Path) -> Result<BTreeSet<PathBuf>> {
    if !path.exists() {
        let file = ExerciseFile::locate(path)?;
        file.require_in(&file.module()?)?;
        return Ok([path.to_owned()].into());
    }
    let mut files = BTreeSet::new();
    for entry in WalkDir::new(path) {
        let entry = entry.with_context(|| path.display().to_string())?;
        match entry.path().extension().filter(|_| entry.path().is_file()) {
            Some(extension) if extension.eq_ignore_ascii_case("oef") => _ = files.insert(entry.into_path()),
            Some(extension) if extension == "cpp" => files.extend(disk::generated_by(entry.path())?),
            _ => {}
        }
    }
    ensure!(!files.is_empty(), "{}: there is no .oef file here", path.display());
    Ok(files)
}

fn check(checker: &Checker, file: &Path, seeds: u32) -> Findings {
    let checked = ExerciseFile::locate(file).and_then(|file| Ok(checker.check(&file.module()?, &file.name, 1..=seeds)));
    checked.unwrap_or_else(|error| Findings {
        faults: vec![Fault { message: format!("{error:#}"), seed: 1, draws: seeds }],
        ..Findings::default()
    })
}

fn summary(checked: &[Checked], seeds: u32) -> String {
    let mut text = String::new();
    for Checked { file, findings } in checked.iter().filter(|each| !each.findings.faults.is_empty()) {
        text += &format!("{file}\n");
        for Fault { message, seed, draws } in &findings.faults {
            text += &format!("  seed {seed} ({draws} of {seeds} draws): {}\n", message.replace('\n', "\n  "));
        }
    }
    let answered = checked.iter().filter(|each| each.findings.answered > 0).count();
    text + &format!(
        "Exercises checked: {}, with {seeds} draws each. Answered with their own expected answers: {answered}.",
        checked.len()
    )
}
