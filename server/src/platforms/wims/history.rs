//! Reading a learner's logs, and storing them as attempts and sittings.

use std::collections::HashMap;

use uuid::Uuid;

use super::backup::Backup;
use crate::{
    base::{
        clock::{Clock, Moment},
        error::Result,
    },
    database::Transaction,
    teaching::{
        classes::{sheets::Sheet, window},
        grades::FULL_SCORE,
    },
};

/// Of refused rapid draws within ten seconds, those past this many count as abandoned draws.
const FREE_REFUSALS: usize = 4;
/// After this many, so does a score in those ten seconds.
const REFUSALS_THAT_VOID: usize = 7;

struct Draw {
    exercise: i64,
    at: Moment,
    score: Option<f64>,
    hinted: bool,
    /// The sitting, in an exam.
    sitting: Option<i64>,
}

fn moment(clock: &Clock, time: &str) -> Option<Moment> {
    let (minute, seconds) = time.rsplit_once(':')?;
    Some(window::parse_time(minute, clock)? + f64::from(seconds.parse::<u8>().ok()?))
}

/// The registered draws of a log, and the numbers of the lines that could not be read.
fn draws(log: &str, sheets: &[Sheet], clock: &Clock) -> (Vec<Draw>, Vec<usize>) {
    let (mut draws, mut unread, mut refusals) = (Vec::<Draw>::new(), Vec::new(), Vec::<i64>::new());
    // The session and exercise that may score next.
    let mut open = None;
    // Where the latest draw of each exercise is.
    let mut places = HashMap::<i64, usize>::new();
    for (number, line) in (1..).zip(log.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        let words = Vec::from_iter(line.split_whitespace());
        if let [_, session, .., "noscore" | "erased"] = words[..] {
            open = open.map(|(_, exercise)| (session, exercise));
            continue;
        }
        let event = || {
            let [time, session, sheet, exercise, action, detail, ..] = words[..] else { return None };
            let exercise = super::numbered(&super::numbered(sheets, sheet)?.exercises, exercise)?.id;
            let score = if action == "score" {
                Some(detail.parse::<f64>().ok().filter(|score| score.is_finite())?)
            } else {
                None
            };
            Some((moment(clock, time)?, session, exercise, action, score))
        };
        let Some((at, session, exercise, action, score)) = event() else {
            unread.push(number);
            continue;
        };
        let period = at as i64 / 10;
        let refused = refusals.iter().rev().take(REFUSALS_THAT_VOID).take_while(|other| **other == period).count();
        places.extend(draws.last().map(|last| (last.exercise, draws.len() - 1)));
        let latest = places.get(&exercise).map(|place| &mut draws[*place]);
        let draw = Draw { exercise, at, score: None, hinted: false, sitting: None };
        if let Some(score) = score {
            if open == Some((session, exercise)) && refused < REFUSALS_THAT_VOID {
                let score = Some(score.clamp(-FULL_SCORE, FULL_SCORE));
                match latest.filter(|latest| latest.score.is_none()) {
                    Some(latest) => latest.score = score,
                    None => draws.push(Draw { score, ..draw }),
                }
                open = None;
            }
            continue;
        }
        open = Some((session, exercise));
        match action {
            "hint" => latest.into_iter().for_each(|latest| latest.hinted = true),
            "resume" => {}
            "rafale" => {
                refusals.push(period);
                draws.extend((refused >= FREE_REFUSALS).then_some(draw));
            }
            _ => draws.push(draw),
        }
    }
    (draws, unread)
}

/// Each sitting's exam, start and score.
fn sittings<'a>(log: &str, exams: &'a [Sheet]) -> (Vec<(&'a Sheet, Moment, f64)>, Vec<usize>) {
    let (mut sittings, mut unread) = (Vec::<(&Sheet, Moment, f64)>::new(), Vec::new());
    for (number, line) in (1..).zip(log.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        let mut read = || {
            let [exam, score, _, time, ..] = Vec::from_iter(line.split_whitespace())[..] else { return None };
            let exam = super::numbered(exams, exam)?;
            match score {
                "00" => sittings.push((exam, time.parse::<u32>().ok()?.into(), 0.0)),
                "--" => {}
                score => {
                    let (.., best) = sittings.iter_mut().rev().find(|(sat, ..)| sat.id == exam.id)?;
                    *best = best.max(score.parse().ok()?);
                }
            }
            Some(())
        };
        unread.extend(read().is_none().then_some(number));
    }
    (sittings, unread)
}

pub struct Learner<'a> {
    pub account: i64,
    /// The path of their log.
    pub log: &'a str,
}

/// Returns how many scores it stored.
pub async fn store(
    transaction: &mut Transaction,
    backup: &mut Backup,
    clock: &Clock,
    sheets: &[Sheet],
    exams: &[Sheet],
    learner: Learner<'_>,
) -> Result<usize> {
    let exam_log = format!("{}.exam", learner.log);
    let ((mut draws, unread), (sittings, unread_sittings)) =
        (draws(&backup.text(learner.log), sheets, clock), sittings(&backup.text(&exam_log), exams));
    for (path, lines) in [(learner.log, unread), (&exam_log, unread_sittings)] {
        if let Some(first) = lines.first() {
            backup.note("note-lines", format!("{path}:{first} ({})", lines.len()));
        }
    }
    let scores = draws.iter().filter(|draw| draw.score.is_some()).count() + sittings.len();
    for (exam, at, score) in sittings {
        let sitting = sqlx::query_scalar!(
            "INSERT INTO sittings (sheet_id, account_id, address, simulation, started_at, handed_in)
             VALUES ($1, $2, '', false, to_timestamp($3), true) RETURNING id",
            exam.id,
            learner.account,
            at
        );
        let sitting = Some(sitting.fetch_one(&mut **transaction).await?);
        // The log has only the sitting's score, so each item gets the one that gives it back.
        let bonus = exam.exam.as_ref().filter(|exam| exam.course_threshold.is_none()).map_or(0.0, |exam| exam.bonus);
        let each = ((score - bonus) / (1.0 - bonus / FULL_SCORE).max(f64::EPSILON)).clamp(-FULL_SCORE, FULL_SCORE);
        draws.extend(exam.items().map(|item| Draw {
            exercise: item.id,
            at,
            score: Some(each),
            hinted: false,
            sitting,
        }));
        backup.note("note-exam-items", &exam.title);
    }
    // Scores are weighed in the order of the log, even where its clock went back.
    let mut latest = f64::MIN;
    let times = Vec::from_iter(draws.iter().map(|draw| {
        latest = draw.at.max(latest + 0.001);
        latest
    }));
    sqlx::query!(
        "INSERT INTO attempts (id, secret_hash, module_id, version_id, account_id, exercise_id, registered, seed, parameters,
                               hinted, score, counted_at, started_at, sitting_id, item_id)
         SELECT draws.id, '', module_id, version_id, $1, exercise, true, 0, '[]', hinted, score,
                CASE WHEN score IS NOT NULL THEN to_timestamp(at) END, to_timestamp(at), sitting,
                CASE WHEN sitting IS NOT NULL THEN exercise END
         FROM unnest($2::uuid[], $3::bigint[], $4::float8[], $5::float8[], $6::boolean[], $7::bigint[])
              AS draws (id, exercise, at, score, hinted, sitting)
         JOIN exercises ON exercises.id = exercise JOIN modules ON modules.id = module_id",
        learner.account,
        &Vec::from_iter(draws.iter().map(|_| Uuid::now_v7())),
        &Vec::from_iter(draws.iter().map(|draw| draw.exercise)),
        &times,
        Vec::from_iter(draws.iter().map(|draw| draw.score)) as _,
        &Vec::from_iter(draws.iter().map(|draw| draw.hinted)),
        Vec::from_iter(draws.iter().map(|draw| draw.sitting)) as _
    )
    .execute(&mut **transaction)
    .await?;
    Ok(scores)
}
