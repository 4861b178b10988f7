//! What a teacher learns from the attempts, beyond grades: who is at work, and where an exercise resists.

use std::collections::HashMap;

use uuid::Uuid;

use super::{Gradebook, loading};
use crate::{
    base::{
        caller::Caller,
        clock::Moment,
        error::{Error, Result},
    },
    database::Database,
    teaching::classes::{
        Class,
        model::Exercise,
        sheets::{self, Sheet},
    },
};

const MISTAKES_SHOWN: i64 = 10;
/// The upper bounds, in seconds, of the bars of the time chart. One more bar takes the rest.
pub const DURATIONS: [f64; 5] = [30.0, 60.0, 120.0, 300.0, 600.0];

pub struct Insight {
    pub class: Class,
    pub sheet: Sheet,
    pub exercise: Exercise,
    pub draws: usize,
    /// How many counted scores there are of each whole number, from 0 to 10.
    pub scores: [usize; 11],
    pub durations: [usize; DURATIONS.len() + 1],
    pub mean_score: Option<f64>,
    pub median_seconds: Option<f64>,
    pub mistakes: Vec<Mistake>,
}

pub struct Mistake {
    pub answer: String,
    pub times: i64,
    pub students: i64,
    pub example: Uuid,
}

pub async fn of_exercise(database: &Database, caller: &Caller, id: i64) -> Result<Insight> {
    let mut transaction = database.enter(caller.school).await?;
    let (class, sheet) = sheets::teach_exercise(&mut transaction, caller, id).await?;
    let exercise = sheet.exercise(id).ok_or_else(Error::not_found)?.clone();
    let draws = sqlx::query!(
        "SELECT CASE WHEN counted_at IS NOT NULL THEN score END AS score,
                (SELECT epoch(min(sent_at)) - epoch(started_at) FROM attempt_steps
                 WHERE attempt_id = id AND attempt_steps.score IS NOT NULL) AS seconds
         FROM attempts WHERE exercise_id = $1 AND registered ORDER BY seconds",
        id
    );
    let draws = draws.fetch_all(&mut *transaction).await?;
    let mistakes = sqlx::query_as!(
        Mistake,
        r#"SELECT mistake AS "answer!", count(*) AS "times!", count(DISTINCT account_id) AS "students!",
                  max(id::text)::uuid AS "example!"
           FROM attempts JOIN attempt_steps ON attempt_id = id
           WHERE exercise_id = $1 AND registered AND attempts.score < 10 AND mistake IS NOT NULL
           GROUP BY mistake ORDER BY 3 DESC, 2 DESC, 1 LIMIT $2"#,
        id,
        MISTAKES_SHOWN
    );
    let mistakes = mistakes.fetch_all(&mut *transaction).await?;

    let counted: Vec<f64> = draws.iter().filter_map(|draw| draw.score).collect();
    let seconds: Vec<f64> = draws.iter().filter_map(|draw| draw.score.and(draw.seconds)).collect();
    let (mut scores, mut durations) = ([0; 11], [0; DURATIONS.len() + 1]);
    counted.iter().for_each(|score| scores[score.clamp(0.0, 10.0) as usize] += 1);
    seconds.iter().for_each(|taken| durations[DURATIONS.partition_point(|bound| bound <= taken)] += 1);
    let mean_score = (!counted.is_empty()).then(|| counted.iter().sum::<f64>() / counted.len() as f64);
    let median_seconds = seconds.get(seconds.len() / 2).copied();
    Ok(Insight { class, sheet, exercise, draws: draws.len(), scores, durations, mean_score, median_seconds, mistakes })
}

/// A student's latest draw in a class.
pub struct Activity {
    pub student: i64,
    pub attempt: Uuid,
    pub exercise: String,
    pub sheet: String,
    pub active_at: Moment,
    pub score: Option<f64>,
    /// Their scores of the past hour, oldest first.
    pub recent: Vec<f64>,
}

/// A gradebook of the class's exams, which tells who is sitting one, and each student's activity.
pub async fn live(database: &Database, caller: &Caller, class: i64) -> Result<(Gradebook, HashMap<i64, Activity>)> {
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    let activities = sqlx::query_as!(
        Activity,
        r#"WITH own AS (SELECT exercises.id, exercises.title, sheets.title AS sheet
                        FROM exercises JOIN sheets ON sheets.id = sheet_id WHERE class_id = $1)
           SELECT members.account_id AS student, latest.id AS attempt, latest.title AS exercise, sheet, score,
                  epoch(greatest(started_at, (SELECT max(sent_at) FROM attempt_steps WHERE attempt_id = latest.id))) AS "active_at!",
                  ARRAY(SELECT score FROM attempts
                        WHERE account_id = members.account_id AND exercise_id IN (SELECT id FROM own)
                          AND counted_at > now() - interval '1 hour' ORDER BY counted_at) AS "recent!"
           FROM members, LATERAL (
               SELECT attempts.id, title, sheet, score, started_at FROM attempts JOIN own ON own.id = exercise_id
               WHERE account_id = members.account_id ORDER BY attempts.id DESC LIMIT 1
           ) AS latest
           WHERE class_id = $1 AND NOT teaches"#,
        class.id
    );
    let activities = activities.fetch_all(&mut *transaction).await?;
    let mut exams = sheets::of_class(&mut transaction, &class).await?;
    exams.retain(|sheet| sheet.exam.is_some());
    let students = class.students(&mut transaction).await?;
    let book = loading::gradebook(&mut transaction, class, exams, students).await?;
    Ok((book, activities.into_iter().map(|activity| (activity.student, activity)).collect()))
}
