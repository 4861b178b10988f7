//! The job that draws every exercise of a changed module, before a student does.

use std::time::Duration;

use ardoise_engine::Content;
use regex::regex;

use super::{Runner, Token, dry_run::DryRun, opening, run_options::RunOptions};
use crate::{
    base::{
        caller::Caller,
        error::{Error, Result},
        input::{self, Parameters},
    },
    content::catalog::{
        self,
        faults::{self, Fault},
        search::backlog,
    },
    jobs::Next,
    schools::School,
};

/// They are low enough for anyone to ask for.
const SEEDS: [u32; 2] = [1, 2];
/// How far an exercise is followed with its own expected answers.
const MOST_STEPS: usize = 10;

/// Checks one module, so that a job holds little and other work can come between two.
pub async fn check_next(runner: &Runner, school: &School) -> Result<Next> {
    // Indexing comes first: it is quick, and until then the search misses the module.
    if backlog::index_next(&runner.database, school.id).await? {
        return Ok(Next::Later(Duration::ZERO));
    }
    let next = faults::next_unchecked(&mut runner.database.enter(school.id).await?).await?;
    let Some(address) = next else { return Ok(Next::Done) };
    let (caller, mut dry_run) = (Caller::command_line(school.id), DryRun::new(runner, school, &address, None).await?);
    let exercises = catalog::exercises(&runner.modules, &runner.executor, school.id, &address).await?;
    let mut found = Vec::from_iter(exercises.iter().filter_map(faults::foreseen));
    for entry in exercises.iter().filter(|entry| entry.obstacle.is_none()) {
        let settings = vec![("exo".to_owned(), entry.name.clone())];
        found.extend(first_fault(&mut dry_run, &caller, settings).await?.map(|(seed, cause)| Fault {
            exercise: Some(entry.name.clone()),
            title: entry.title.replace('\0', ""),
            cause,
            seed: Some(seed),
        }));
    }
    if exercises.is_empty() {
        let settings = input::parse_query(opening::read_defaults(&mut dry_run, &caller).await?.as_bytes())?;
        let fault = first_fault(&mut dry_run, &caller, settings).await?;
        found.extend(fault.map(|(seed, cause)| Fault {
            exercise: None,
            title: String::new(),
            cause,
            seed: Some(seed),
        }));
    }
    let mut transaction = runner.database.enter(school.id).await?;
    faults::record(&mut transaction, &dry_run.edition, &found).await?;
    transaction.commit().await?;
    Ok(Next::Later(Duration::ZERO))
}

async fn first_fault(dry_run: &mut DryRun<'_>, caller: &Caller, settings: Parameters) -> Result<Option<(u32, String)>> {
    for seed in SEEDS {
        match play(dry_run, caller, settings.clone(), seed).await {
            Err(error) if error.is_outage() => return Err(error),
            Err(Error::Module(fault)) => return Ok(Some((seed, faults::cause_of(&fault)))),
            Ok(Some(cause)) => return Ok(Some((seed, cause))),
            played => drop(played?),
        }
    }
    Ok(None)
}

/// Gives what keeps a page from being used, although it was made.
async fn play(
    dry_run: &mut DryRun<'_>,
    caller: &Caller,
    mut parameters: Parameters,
    seed: u32,
) -> Result<Option<String>> {
    let (token, mut state) = (Token::new(), None);
    let options = RunOptions { seed: Some(seed), inspect: true, ..RunOptions::default() };
    for step in 0..MOST_STEPS {
        parameters.push(("cmd".to_owned(), if step == 0 { "new" } else { "reply" }.to_owned()));
        let response = dry_run.run(caller, &token, &parameters, "POST", state, options).await?.response;
        if matches!(&response.content, Content::Page(page) if regex!("(?i)<applet").is_match(&page.body)) {
            return Ok(Some("it shows a Java applet, which browsers no longer run".to_owned()));
        }
        let answer =
            response.exercise.filter(|report| report.rejected.is_none()).and_then(|report| report.model_answer);
        let Some(answer) = answer else { break };
        (parameters, state) = (answer, response.state);
    }
    Ok(None)
}
