//! Grades: reading them, and being told when they change.

use actix_web::{
    HttpResponse,
    web::{Json, Path, Query},
};
use ardoise_messages::to_hundredths;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Id,
    gate::Api,
    paging::{Page, Paging},
};
use crate::{
    base::error::Result,
    platforms::webhooks::{self, Webhook},
    teaching::grades::{self, Work},
};

#[derive(Serialize, ToSchema)]
pub struct Score {
    user_id: i64,
    sheet_id: i64,
    /// Null until the student has a score.
    grade: Option<f64>,
    out_of: f64,
    /// Empty for an exam.
    exercises: Vec<Figures>,
    /// How many times the exam was sat.
    sittings: usize,
}

#[derive(Serialize, ToSchema)]
pub struct Figures {
    exercise_id: i64,
    points: f64,
    required: f64,
    /// Out of 10.
    quality: f64,
    best: f64,
    tries: usize,
}

#[derive(Serialize, ToSchema)]
pub struct GradebookRow {
    user_id: i64,
    /// The overall grade, the teacher's own marks included.
    grade: f64,
    out_of: f64,
    sheets: Vec<Score>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewWebhook {
    url: String,
}

fn scores(user_id: i64, works: &[Work], out_of: f64) -> impl Iterator<Item = Score> {
    works.iter().filter(|work| work.assigned).map(move |work| {
        let exercises = work.sheet.exercises.iter().zip(&work.figures.exercises).map(|(exercise, figures)| Figures {
            exercise_id: exercise.id,
            points: to_hundredths(figures.points),
            required: figures.required,
            quality: to_hundredths(figures.quality),
            best: to_hundredths(figures.best),
            tries: figures.tries,
        });
        let (grade, sittings) =
            (work.has_score().then(|| to_hundredths(work.share() * out_of)), work.real_sittings().count());
        Score { user_id, sheet_id: work.sheet.id, grade, out_of, exercises: exercises.collect(), sittings }
    })
}

/// List each student's figures on a sheet or an exam.
#[utoipa::path(get, path = "/sheets/{id}/scores", params(Id, Paging), responses((status = 200, body = Page<Score>)))]
pub async fn list_scores(api: Api, path: Path<Id>, paging: Query<Paging>) -> Result<Json<Page<Score>>> {
    let book = grades::of_sheet(&api.database, &api.caller, path.id).await?;
    let all = book.rows.iter().flat_map(|row| scores(row.student.id, &row.works, book.class.scale));
    paging.page(all.collect(), |score| score.user_id)
}

/// List each student's grades in a class.
#[utoipa::path(get, path = "/classes/{id}/gradebook", params(Id, Paging),
    responses((status = 200, body = Page<GradebookRow>)))]
pub async fn get_gradebook(api: Api, path: Path<Id>, paging: Query<Paging>) -> Result<Json<Page<GradebookRow>>> {
    let book = grades::of_class(&api.database, &api.caller, path.id).await?;
    let rows = book.rows.iter().map(|row| GradebookRow {
        user_id: row.student.id,
        grade: to_hundredths(book.averages(row).overall),
        out_of: book.class.scale,
        sheets: scores(row.student.id, &row.works, book.class.scale).collect(),
    });
    paging.page(rows.collect(), |row| row.user_id)
}

/// List the webhooks, with the state of their deliveries.
#[utoipa::path(get, path = "/webhooks", params(Paging), responses((status = 200, body = Page<Webhook>)))]
pub async fn list_webhooks(api: Api, paging: Query<Paging>) -> Result<Json<Page<Webhook>>> {
    paging.page(webhooks::list(&api.database, &api.caller).await?, |webhook| webhook.id)
}

/// Have each change of grade posted to an address.
#[utoipa::path(post, path = "/webhooks", request_body = NewWebhook, responses((status = 201, body = Webhook)))]
pub async fn create_webhook(api: Api, new: Json<NewWebhook>) -> Result<HttpResponse> {
    Ok(HttpResponse::Created().json(webhooks::create(&api.database, &api.caller, &new.url).await?))
}

/// Delete a webhook.
#[utoipa::path(delete, path = "/webhooks/{id}", params(Id), responses((status = 204)))]
pub async fn delete_webhook(api: Api, path: Path<Id>) -> Result<HttpResponse> {
    webhooks::delete(&api.database, &api.caller, path.id).await?;
    Ok(HttpResponse::NoContent().finish())
}
