//! Assignment and Grade Services: sending grades to a platform's gradebook.

use anyhow::Context;
use ardoise_messages::to_hundredths;
use reqwest::Method;
use serde_json::json;

use super::platforms;
use crate::{
    base::{caller::Caller, error::Result},
    database::{Database, Transaction},
    platforms::{grade::Grade, outgoing},
    teaching::classes::Class,
};

pub const SCOPE: &str = "https://purl.imsglobal.org/spec/lti-ags/scope/score";

/// Where one student's grade stands on its way to the platform.
pub struct Progress {
    pub student: String,
    pub title: String,
    pub status: String,
    pub error: String,
}

/// Ties a line item to what it grades, and queues the work that was done before.
pub(super) async fn bind(
    transaction: &mut Transaction,
    class: i64,
    url: &str,
    sheet: i64,
    exercise: Option<i64>,
) -> Result<()> {
    let bound = sqlx::query!(
        "INSERT INTO line_items (class_id, url, sheet_id, exercise_id) VALUES ($1, $2, $3, $4)
         ON CONFLICT (school_id, class_id, url) DO UPDATE SET sheet_id = $3, exercise_id = $4
         WHERE (line_items.sheet_id, line_items.exercise_id) IS DISTINCT FROM ($3, $4) RETURNING id",
        class,
        String::from(outgoing::web_address("", url)?),
        sheet,
        exercise
    );
    let Some(bound) = bound.fetch_optional(&mut **transaction).await? else { return Ok(()) };
    sqlx::query!("DELETE FROM deliveries WHERE line_item_id = $1", bound.id).execute(&mut **transaction).await?;
    queue(transaction, class, Some(bound.id)).await
}

/// Only those who have a score: no work sends no grade.
async fn queue(transaction: &mut Transaction, class: i64, line_item: Option<i64>) -> Result<()> {
    sqlx::query!(
        "SELECT count(queue_passback(account_id, exercise_id, $2)::text)
         FROM (SELECT DISTINCT account_id, exercise_id
               FROM sheets JOIN exercises ON sheet_id = sheets.id JOIN attempts ON exercise_id = exercises.id
               WHERE class_id = $1 AND registered AND counted_at IS NOT NULL) AS worked",
        class,
        line_item
    )
    .fetch_one(&mut **transaction)
    .await?;
    Ok(())
}

/// Sends a class's grades again, as after a change of formula.
pub async fn resend(database: &Database, caller: &Caller, class: i64) -> Result<()> {
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    queue(&mut transaction, class.id, None).await?;
    Ok(transaction.commit().await?)
}

/// Those that have not arrived come first.
pub async fn progress(database: &Database, caller: &Caller, class: i64, sheet: Option<i64>) -> Result<Vec<Progress>> {
    let (mut transaction, class) = Class::teach(database, caller, class).await?;
    let query = sqlx::query_as!(
        Progress,
        r#"SELECT trim(first_name || ' ' || last_name) AS "student!", coalesce(exercises.title, sheets.title) AS "title!",
                  deliveries.status, error
           FROM line_items JOIN deliveries ON line_item_id = line_items.id JOIN accounts ON accounts.id = account_id
           JOIN sheets ON sheets.id = line_items.sheet_id LEFT JOIN exercises ON exercises.id = exercise_id
           WHERE line_items.class_id = $1 AND sheets.id = coalesce($2, sheets.id)
           ORDER BY deliveries.status = 'sent', sheets.id, last_name, first_name"#,
        class.id,
        sheet
    );
    Ok(query.fetch_all(&mut *transaction).await?)
}

pub async fn send(database: &Database, line_item: i64, grade: &Grade) -> anyhow::Result<()> {
    let Grade { school, class, student, work } = grade;
    let row = sqlx::query!(
        "SELECT url, exercise_id, subject FROM line_items, lti_users WHERE id = $1 AND account_id = $2",
        line_item,
        student
    );
    let row = row.fetch_one(&mut *database.enter(*school).await?).await?;
    let mut exercises = work.sheet.exercises.iter().zip(&work.figures.exercises);
    let share = match exercises.find(|(exercise, _)| Some(exercise.id) == row.exercise_id) {
        Some((_, figures)) => (figures.points / figures.required.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0),
        None => work.share(),
    };
    let score = json!({
        "userId": row.subject, "scoreGiven": to_hundredths(share * class.scale), "scoreMaximum": class.scale,
        "activityProgress": "Submitted", "gradingProgress": "FullyGraded", "timestamp": grade.timestamp(),
    });
    // Moodle's line items end with a query, so `/scores` goes into the path.
    let mut url = outgoing::web_address("", &row.url)?;
    url.set_path(&format!("{}/scores", url.path().trim_end_matches('/')));
    let course =
        platforms::course(database, *school, class.id).await?.context("the class is no longer tied to a platform")?;
    let token = course.platform.access_token(database, *school, SCOPE).await?;
    let request = outgoing::request(Method::POST, url.as_str())?.bearer_auth(token);
    outgoing::send(request.header("content-type", "application/vnd.ims.lis.v1.score+json").body(score.to_string()))
        .await
        .map(drop)
}
