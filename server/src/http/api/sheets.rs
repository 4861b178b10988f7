//! Sheets and exams. An exam is a sheet that has a duration.

use actix_web::{
    HttpResponse,
    web::{Json, Path, Query},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Id, Lookup,
    gate::Api,
    instant,
    paging::{Page, Paging},
};
use crate::{
    base::{
        clock::Moment,
        error::{Error, Result},
    },
    database::Transaction,
    platforms::external_ids,
    teaching::classes::{
        Class, exercises,
        grading::{Formula, Indicator},
        model,
        revision::Revision,
        sheets,
    },
};

/// In the order of [`sheets::Status::ALL`].
#[derive(Clone, Copy, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Draft,
    Active,
    Expired,
    Hidden,
}

#[derive(Serialize, ToSchema)]
pub struct Sheet {
    id: i64,
    external_id: Option<String>,
    class_id: i64,
    title: String,
    description: String,
    status: Status,
    weight: f64,
    formula: u8,
    indicator: u8,
    opens_at: Option<String>,
    closes_at: Option<String>,
    /// Null unless it is an exam.
    minutes: Option<f64>,
    sittings: Option<i32>,
    shows_scores: Option<bool>,
    answers_released: Option<bool>,
    exercises: Vec<Exercise>,
}

#[derive(Serialize, ToSchema)]
pub struct Exercise {
    id: i64,
    title: String,
    module: String,
    parameters: String,
    required: f64,
    weight: f64,
}

/// What is left out keeps its value, or takes the default.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SheetSettings {
    /// Your own id for the sheet, unique in its class.
    external_id: Option<String>,
    /// Required on creation.
    #[schema(example = "Equations")]
    title: Option<String>,
    description: Option<String>,
    /// Scores count only while it is `active`. Its exercises change only while it is a `draft`.
    status: Option<Status>,
    /// In the class grade.
    weight: Option<f64>,
    /// As WIMS numbers them. The default, 2, is I × Q^0.3.
    #[schema(maximum = 6)]
    formula: Option<u8>,
    /// The I of the formula: 0 cumulative, 1 best (the default), 2 level.
    #[schema(maximum = 2)]
    indicator: Option<u8>,
    /// RFC 3339, kept to the second. An empty string removes the date.
    opens_at: Option<String>,
    closes_at: Option<String>,
    /// Given on creation, it makes an exam of this duration.
    minutes: Option<f64>,
    /// How many times a student may sit the exam.
    sittings: Option<u8>,
    /// Whether Ardoise's pages show a student each score of the exam at once. True by default.
    shows_scores: Option<bool>,
    /// Whether students see the exam's answers and solutions before it closes. False by default.
    answers_released: Option<bool>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewExercise {
    /// The module's address.
    module: String,
    title: String,
    /// The module's settings as a query string, such as `exo=solve&qnum=1`.
    parameters: Option<String>,
    /// The points to earn, at up to 10 a try. 10 by default.
    required: Option<f64>,
    weight: Option<f64>,
}

impl SheetSettings {
    fn revision(&self) -> Result<Revision> {
        fn choice<T: Copy>(field: &'static str, all: &[T], place: Option<u8>) -> Result<Option<T>> {
            let refusal = || Error::invalid(field, "error-number-range", all.len() - 1);
            place.map(|place| all.get(usize::from(place)).copied().ok_or_else(refusal)).transpose()
        }
        fn date(field: &'static str, text: &str) -> Result<Option<Moment>> {
            if text.is_empty() {
                return Ok(None);
            }
            let second = text.parse().map(|time: jiff::Timestamp| time.as_second()).ok().filter(|second| *second >= 0);
            second.map(|second| Some(second as Moment)).ok_or_else(|| Error::invalid(field, "error-instant", text))
        }
        Ok(Revision {
            title: self.title.clone(),
            description: self.description.clone(),
            weight: self.weight,
            opens_at: self.opens_at.as_ref().map(|text| date("opens_at", text)).transpose()?,
            closes_at: self.closes_at.as_ref().map(|text| date("closes_at", text)).transpose()?,
            formula: choice("formula", &Formula::ALL, self.formula)?,
            indicator: choice("indicator", &Indicator::ALL, self.indicator)?,
            minutes: self.minutes,
            sittings: self.sittings.map(f64::from),
            cut_times: None,
            shows_scores: self.shows_scores,
            answers_released: self.answers_released,
            status: self.status.map(|status| sheets::Status::ALL[status as usize]),
        })
    }
}

impl From<model::Exercise> for Exercise {
    fn from(model::Exercise { id, title, module, parameters, required, weight, .. }: model::Exercise) -> Self {
        Self { id, title, module, parameters, required, weight }
    }
}

async fn describe(api: &Api, class: &Class, all: Vec<model::Sheet>) -> Result<Vec<Sheet>> {
    let mut names = external_ids::of_sheets(&api.database, &api.caller, class).await?;
    let described = all.into_iter().map(|sheet| Sheet {
        id: sheet.id,
        external_id: names.remove(&sheet.id).flatten(),
        class_id: class.id,
        title: sheet.title,
        description: sheet.description,
        status: [Status::Draft, Status::Active, Status::Expired, Status::Hidden][sheet.status as usize],
        weight: sheet.weight,
        formula: sheet.formula as u8,
        indicator: sheet.indicator as u8,
        opens_at: sheet.schedule.opens_at.map(instant),
        closes_at: sheet.schedule.closes_at.map(instant),
        minutes: sheet.exam.as_ref().map(|exam| exam.minutes),
        shows_scores: sheet.exam.as_ref().map(|exam| exam.shows_scores),
        answers_released: sheet.exam.as_ref().map(|exam| exam.answers_released),
        sittings: sheet.exam.map(|exam| exam.sittings),
        exercises: sheet.exercises.into_iter().map(Exercise::from).collect(),
    });
    Ok(described.collect())
}

async fn find(api: &Api, id: i64) -> Result<Sheet> {
    let (class, sheet) = sheets::open_to_teach(&api.database, &api.caller, id).await?;
    describe(api, &class, vec![sheet]).await?.pop().ok_or_else(Error::not_found)
}

/// Gives the sheet the caller's own id, and commits.
async fn name(mut transaction: Transaction, id: i64, given: &Option<String>) -> Result<()> {
    external_ids::name_sheet(&mut transaction, id, given.as_deref()).await?;
    Ok(transaction.commit().await?)
}

/// List a class's sheets and exams, or find one by your own id.
#[utoipa::path(get, path = "/classes/{id}/sheets", params(Id, Lookup, Paging),
    responses((status = 200, body = Page<Sheet>)))]
pub async fn list_sheets(
    api: Api,
    path: Path<Id>,
    lookup: Query<Lookup>,
    paging: Query<Paging>,
) -> Result<Json<Page<Sheet>>> {
    let (mut transaction, class) = Class::teach(&api.database, &api.caller, path.id).await?;
    let all = sheets::of_class(&mut transaction, &class).await?;
    drop(transaction);
    let mut all = describe(&api, &class, all).await?;
    all.retain(|sheet| lookup.external_id.is_none() || sheet.external_id == lookup.external_id);
    paging.page(all, |sheet| sheet.id)
}

/// Create a sheet, or with `minutes` an exam. It starts as a draft.
#[utoipa::path(post, path = "/classes/{id}/sheets", params(Id), request_body = SheetSettings,
    responses((status = 201, body = Sheet)))]
pub async fn create_sheet(api: Api, path: Path<Id>, new: Json<SheetSettings>) -> Result<HttpResponse> {
    let mut transaction = api.begin().await?;
    let id = new.revision()?.insert(&mut transaction, &api.caller, path.id, new.minutes.is_some()).await?;
    name(transaction, id, &new.external_id).await?;
    Ok(HttpResponse::Created().json(find(&api, id).await?))
}

/// Read a sheet or an exam.
#[utoipa::path(get, path = "/sheets/{id}", params(Id), responses((status = 200, body = Sheet)))]
pub async fn get_sheet(api: Api, path: Path<Id>) -> Result<Json<Sheet>> {
    find(&api, path.id).await.map(Json)
}

/// Change a sheet or an exam, or open it to students.
#[utoipa::path(patch, path = "/sheets/{id}", params(Id), request_body = SheetSettings,
    responses((status = 200, body = Sheet)))]
pub async fn change_sheet(api: Api, path: Path<Id>, new: Json<SheetSettings>) -> Result<Json<Sheet>> {
    let mut transaction = api.begin().await?;
    new.revision()?.store(&mut transaction, &api.caller, path.id).await?;
    name(transaction, path.id, &new.external_id).await?;
    find(&api, path.id).await.map(Json)
}

/// Delete a sheet or an exam, with its grades.
#[utoipa::path(delete, path = "/sheets/{id}", params(Id), responses((status = 204)))]
pub async fn delete_sheet(api: Api, path: Path<Id>) -> Result<HttpResponse> {
    sheets::delete(&api.database, &api.caller, path.id).await?;
    Ok(HttpResponse::NoContent().finish())
}

/// Add an exercise at the end of a draft.
#[utoipa::path(post, path = "/sheets/{id}/exercises", params(Id), request_body = NewExercise,
    responses((status = 201, body = Sheet)))]
pub async fn add_exercise(api: Api, path: Path<Id>, new: Json<NewExercise>) -> Result<HttpResponse> {
    let exercise = exercises::NewExercise {
        module: &new.module,
        title: &new.title,
        parameters: new.parameters.as_deref().unwrap_or_default(),
        required: new.required.unwrap_or(10.0),
        weight: new.weight.unwrap_or(1.0),
    };
    exercises::add(&api.database, &api.caller, path.id, exercise).await?;
    Ok(HttpResponse::Created().json(find(&api, path.id).await?))
}

/// Take an exercise off a draft.
#[utoipa::path(delete, path = "/exercises/{id}", params(Id), responses((status = 204)))]
pub async fn remove_exercise(api: Api, path: Path<Id>) -> Result<HttpResponse> {
    exercises::remove(&api.database, &api.caller, path.id).await?;
    Ok(HttpResponse::NoContent().finish())
}
