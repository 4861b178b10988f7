//! A sheet on paper: a variant for each student, and its answers. Printing again gives the same variants.

use ardoise_engine::{
    Content,
    oef::{Reply, Report},
};
use serde::{Deserialize, Serialize};

use super::{
    Runner, Token,
    assigned::first_request,
    dry_run::DryRun,
    run_options::{Placement, RunOptions},
    storage::Writes,
};
use crate::{
    base::{
        caller::{Account, Caller},
        error::{Error, Result},
        secret::sha256,
    },
    content::catalog::files,
    database::Database,
    jobs::{
        Job, Kind, Next,
        tasks::{self, Task},
    },
    schools::School,
    teaching::{
        classes::{model::Exercise, sheets},
        grades,
    },
};

/// Of one exercise, counting those that answer a question to reach the next.
const MOST_REQUESTS: usize = 60;
/// Of all the pages that one printing makes, with their pictures.
const MOST_MEBIBYTES: usize = 128;

#[derive(Serialize, Deserialize)]
pub struct Printing {
    pub sheet: i64,
}

impl Task for Printing {
    const KIND: Kind = Kind::Printing;
    type Output = Vec<Paper>;
}

#[derive(Serialize, Deserialize)]
pub struct Paper {
    pub student: Account,
    pub exercises: Vec<Printed>,
}

#[derive(Serialize, Deserialize)]
pub struct Printed {
    pub title: String,
    /// Several for a series.
    pub questions: Vec<Question>,
    pub fault: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Question {
    /// The author's markup, with its pictures inside it.
    pub statement: String,
    /// What each menu offers, which paper does not show.
    pub menus: Vec<Vec<String>>,
    /// The expected answers and choices. Only an OEF exercise tells them.
    pub replies: Vec<String>,
    pub choices: Vec<String>,
    /// The page that the right answers lead to, where they would be hard to read as text.
    pub solved: Option<String>,
}

impl Question {
    fn new(statement: String, report: Report) -> Self {
        let menus =
            report.choices.iter().filter(|_| statement.contains("<select")).map(|choice| choice.options.clone());
        Self {
            menus: menus.collect(),
            replies: report.replies.iter().map(expected).filter(|answer| !answer.is_empty()).collect(),
            choices: report.choices.into_iter().flat_map(|choice| choice.good).collect(),
            statement,
            solved: None,
        }
    }
}

pub async fn start(database: &Database, caller: &Caller, sheet: i64) -> Result<i64> {
    let mut transaction = database.enter(caller.school).await?;
    sheets::teach(&mut transaction, caller, sheet).await?;
    tasks::start(transaction, caller, &Printing { sheet }).await
}

pub async fn print(runner: &Runner, school: &School, caller: &Caller, job: &Job) -> Result<Next> {
    let Printing { sheet } = job.payload()?;
    let book = grades::of_sheet(&runner.database, caller, sheet).await?;
    let key = sqlx::query_scalar!("SELECT paper_key FROM sheets WHERE id = $1", sheet);
    let key = key.fetch_one(&mut *runner.database.enter(caller.school).await?).await?;
    let (mut papers, mut size) = (Vec::new(), 0);
    let works = book.rows.iter().flat_map(|row| row.works.iter().map(move |work| (row, work)));
    let works = Vec::from_iter(works.filter(|(_, work)| work.assigned));
    for (row, work) in &works {
        job.report(papers.len(), works.len());
        let player = Caller::signed_in(caller.school, row.student.clone());
        let mut exercises = Vec::new();
        for item in work.sheet.items() {
            let digest = sha256(format!("{key} {} {}", item.id, row.student.id).as_bytes());
            let seed = digest.iter().take(4).fold(0, |seed: u32, byte| seed << 8 | u32::from(*byte)) >> 1;
            let pool = work.sheet.pool(item.id);
            let exercise = pool.get(seed as usize % pool.len().max(1)).copied().unwrap_or(item);
            let mut printed = Printed { title: item.title.clone(), questions: Vec::new(), fault: None };
            match draw(runner, school, &player, exercise, seed, &mut printed.questions, &mut size).await {
                Err(Error::Module(fault)) => printed.fault = Some(fault.to_string()),
                drawn => drawn?,
            }
            exercises.push(printed);
        }
        papers.push(Paper { student: row.student.clone(), exercises });
    }
    job.finish(runner.database.enter(caller.school).await?, &papers).await
}

async fn draw(
    runner: &Runner,
    school: &School,
    player: &Caller,
    exercise: &Exercise,
    seed: u32,
    questions: &mut Vec<Question>,
    size: &mut usize,
) -> Result<()> {
    let placement = Placement::of(&mut runner.database.enter(school.id).await?, exercise.id).await?;
    let mut dry_run = DryRun::new(runner, school, &exercise.module, exercise.pin).await?;
    let (token, options) =
        (Token::new(), RunOptions { seed: Some(seed), inspect: true, placement, ..RunOptions::default() });
    let (mut parameters, mut state, mut is_statement) = (first_request(exercise)?, None, true);
    let mut writes = Vec::new();
    for _ in 0..MOST_REQUESTS {
        let run = dry_run.run(player, &token, &parameters, "GET", state, options).await?;
        writes.push(run.writes);
        let page = self_contained(&run.response.content, &writes);
        *size += page.len();
        if *size > MOST_MEBIBYTES << 20 {
            return Err(Error::invalid("", "error-print-too-large", MOST_MEBIBYTES));
        }
        let finished = run.response.exercise.as_ref().filter(|report| report.is_finished);
        if is_statement {
            questions.push(Question::new(page, run.response.exercise.clone().unwrap_or_default()));
        } else if let Some((report, question)) = finished.zip(questions.last_mut()) {
            let mut texts =
                report.choices.iter().flat_map(|choice| choice.good.clone()).chain(report.replies.iter().map(expected));
            question.solved = texts.any(|text| text.contains(['\\', '<', '&', ';'])).then_some(page);
        }
        let Some(report) =
            run.response.exercise.filter(|report| run.response.score.is_none() && report.rejected.is_none())
        else {
            break;
        };
        is_statement = report.is_finished;
        parameters = match report.model_answer {
            _ if report.is_finished => vec![("cmd".to_owned(), "next".to_owned())],
            Some(answer) => answer.into_iter().chain([("cmd".to_owned(), "reply".to_owned())]).collect(),
            None => break,
        };
        state = run.response.state;
    }
    Ok(())
}

/// An expected answer as a teacher would write it, without the options and labels that follow it.
fn expected(reply: &Reply) -> String {
    let Some((right, options)) = reply.good.split_once(';') else { return reply.good.clone() };
    match reply.kind.as_str() {
        "checkbox" | "click" | "flashcard" | "mark" | "menu" | "multipleclick" | "radio" => {
            let option = |place: &str| options.split(',').nth(place.trim().parse::<usize>().ok()?.checked_sub(1)?);
            Vec::from_iter(right.split(',').map(|place| option(place).unwrap_or(place).trim())).join(", ")
        }
        "clickfill" | "dragfill" => right.to_owned(),
        _ => reply.good.clone(),
    }
}

/// `writes` are those of the requests so far.
fn self_contained(content: &Content, writes: &[Writes]) -> String {
    let Content::Page(page) = content else { return String::new() };
    files::embed(&page.body, |path| writes.iter().rev().find_map(|writes| writes.attempt_file(path)).map(Vec::from))
}
