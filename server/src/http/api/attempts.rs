//! Working as a user: in the platform's own player, or in Ardoise's by a launch link.

use std::{collections::BTreeMap, net::IpAddr, time::Instant};

use actix_web::{
    HttpResponse,
    web::{Json, Path, Query},
};
use ardoise_messages::Language;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use super::{
    Id,
    gate::Api,
    instant,
    paging::{Page, Paging},
};
use crate::{
    base::{
        caller::Caller,
        error::{Error, Result},
        input::Parameters,
    },
    platforms::{
        passes::{LINK_MINUTES, Pass},
        people,
    },
    teaching::{
        attempts::{
            self, Reply, Sender, Token,
            assigned::{self, Order},
            review::{self, Filter},
        },
        classes::sheets,
    },
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewAttempt {
    user_id: i64,
    exercise_id: i64,
    /// The learner's IP address, for sheets and exams that are open only to some.
    #[schema(value_type = Option<String>)]
    address: Option<IpAddr>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Answer {
    /// The fields of the page's form, such as `reply1`.
    fields: BTreeMap<String, String>,
    command: Option<Command>,
    #[schema(value_type = Option<String>)]
    address: Option<IpAddr>,
}

/// `reply` by default. `next` goes on to the next question of a series.
#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Command {
    Reply,
    Next,
    Hint,
    Resume,
}

/// What the learner sees now.
#[derive(Serialize, ToSchema)]
pub struct Screen {
    id: Uuid,
    title: String,
    /// The author's HTML. It may hold scripts, so show it in a sandboxed frame.
    head: String,
    /// In an exam, it holds no verdict, expected answer or solution until they are due.
    body: String,
    /// Out of 10, on the page that ends the attempt.
    score: Option<f64>,
    /// Whether the score entered the student's grade.
    counted: bool,
    /// The same page in Ardoise's player, which needs no cookie.
    player_url: String,
}

#[derive(Serialize, ToSchema)]
pub struct Attempt {
    id: Uuid,
    user_id: i64,
    sheet_id: i64,
    exercise_id: i64,
    started_at: String,
    score: Option<f64>,
    counted: bool,
    steps: Vec<Step>,
}

#[derive(Serialize, ToSchema)]
pub struct Step {
    sent_at: String,
    command: String,
    /// As they were typed.
    fields: BTreeMap<String, String>,
}

#[derive(Serialize, ToSchema)]
pub struct AttemptSummary {
    id: Uuid,
    exercise_title: String,
    started_at: String,
    score: Option<f64>,
    counted: bool,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct HandIn {
    user_id: i64,
    sheet_id: i64,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewLaunchLink {
    user_id: i64,
    class_id: i64,
    /// Without it, the link leads to the class.
    sheet_id: Option<i64>,
}

#[derive(Serialize, ToSchema)]
pub struct LaunchLink {
    url: String,
    /// In seconds.
    expires_in: i32,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
pub struct AttemptId {
    id: Uuid,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Whose {
    user_id: i64,
}

async fn player(api: &Api, sheet: i64, user: i64) -> Result<Caller> {
    let (class, _) = sheets::open_to_teach(&api.database, &api.caller, sheet).await?;
    people::member(&api.database, api.school.id, class.id, user).await
}

/// Without parameters, gives the attempt's last page.
async fn play(
    api: &Api,
    token: &Token,
    mut parameters: Parameters,
    address: Option<IpAddr>,
    arrived: Instant,
) -> Result<Screen> {
    parameters.push(("session".to_owned(), token.to_string()));
    let reply = attempts::play(
        &api.service.runner,
        &api.school,
        None,
        parameters,
        Sender { method: "POST", address, arrived, language: None },
    )
    .await?;
    let Reply::Page(shown) = reply else { return Err(Error::missing("error-no-attempt", "")) };
    let attempts::PageReply { mut page, counted, is_withheld, .. } = *shown;
    if is_withheld {
        let language = Language::from_tag(&page.language).unwrap_or_default();
        page.body = format!("<p>{}</p><p>{}</p>", language.text("answer-sent"), language.text("answers-withheld"));
    }
    let player_url = format!("{}{}/wims.cgi?session={token}", api.origin, api.school.base());
    Ok(Screen {
        id: token.attempt,
        title: page.title,
        head: page.head,
        body: page.body,
        score: page.score,
        counted,
        player_url,
    })
}

/// Draw an exercise for a user. In an exam, this starts a sitting if none is open.
#[utoipa::path(post, path = "/attempts", request_body = NewAttempt, responses((status = 201, body = Screen)))]
pub async fn start_attempt(api: Api, new: Json<NewAttempt>) -> Result<HttpResponse> {
    let sheet = sheets::holding(&mut api.begin().await?, new.exercise_id).await?;
    let player = player(&api, sheet, new.user_id).await?;
    let order = Order { address: new.address, key: String::new(), sittings_over: None, language: None };
    let token = assigned::start_exercise(&api.service.runner, &api.school, &player, new.exercise_id, &order).await?;
    Ok(HttpResponse::Created().json(play(&api, &token, Parameters::new(), new.address, Instant::now()).await?))
}

/// Send a user's answer, and get the page that follows.
#[utoipa::path(post, path = "/attempts/{id}/answers", params(AttemptId), request_body = Answer,
    responses((status = 200, body = Screen)))]
pub async fn answer_attempt(api: Api, path: Path<AttemptId>, Json(answer): Json<Answer>) -> Result<Json<Screen>> {
    let arrived = Instant::now();
    let subject = review::open(&api.database, &api.caller, path.id).await?.subject;
    let player = people::member(&api.database, api.school.id, subject.class.id, subject.student.id).await?;
    let token = assigned::resume(&api.database, &player, path.id).await?;
    let command = match answer.command.unwrap_or(Command::Reply) {
        Command::Reply => "reply",
        Command::Next => "next",
        Command::Hint => "hint",
        Command::Resume => "resume",
    };
    let fields = answer.fields.into_iter().filter(|(name, _)| !["module", "cmd", "session"].contains(&name.as_str()));
    play(&api, &token, fields.chain([("cmd".to_owned(), command.to_owned())]).collect(), answer.address, arrived)
        .await
        .map(Json)
}

/// Read an attempt back, with every answer.
#[utoipa::path(get, path = "/attempts/{id}", params(AttemptId), responses((status = 200, body = Attempt)))]
pub async fn get_attempt(api: Api, path: Path<AttemptId>) -> Result<Json<Attempt>> {
    let review::Review { subject, steps, .. } = review::open(&api.database, &api.caller, path.id).await?;
    let step = |step: review::Step| Step {
        sent_at: instant(step.sent_at),
        command: step.command,
        fields: step.typed.into_iter().collect(),
    };
    Ok(Json(Attempt {
        id: path.id,
        user_id: subject.student.id,
        sheet_id: subject.sheet.id,
        exercise_id: subject.exercise,
        started_at: instant(subject.started_at),
        score: subject.score,
        counted: subject.counted,
        steps: steps.into_iter().map(step).collect(),
    }))
}

/// List a student's attempts at a sheet or an exam, oldest first.
#[utoipa::path(get, path = "/sheets/{id}/attempts", params(Id, Whose, Paging),
    responses((status = 200, body = Page<AttemptSummary>)))]
pub async fn list_attempts(
    api: Api,
    path: Path<Id>,
    whose: Query<Whose>,
    paging: Query<Paging>,
) -> Result<Json<Page<AttemptSummary>>> {
    let (class, sheet) = sheets::open_to_teach(&api.database, &api.caller, path.id).await?;
    let filter = Filter { student: Some(whose.user_id), sheet: Some(sheet.id), exercise: None };
    let summaries =
        review::list(&api.database, &api.caller, class.id, filter).await?.into_iter().map(|each| AttemptSummary {
            id: each.id,
            exercise_title: each.exercise,
            started_at: instant(each.started_at),
            score: each.score,
            counted: each.counted,
        });
    paging.page(summaries.collect(), |summary| summary.id)
}

/// End a student's sitting of an exam.
#[utoipa::path(post, path = "/hand-ins", request_body = HandIn, responses((status = 204)))]
pub async fn hand_in(api: Api, paper: Json<HandIn>) -> Result<HttpResponse> {
    assigned::hand_in(&api.database, &player(&api, paper.sheet_id, paper.user_id).await?, paper.sheet_id, None).await?;
    Ok(HttpResponse::NoContent().finish())
}

/// Make a link that lets a member of a class in, once. It also works in a frame.
#[utoipa::path(post, path = "/launch-links", request_body = NewLaunchLink,
    responses((status = 201, body = LaunchLink)))]
pub async fn create_launch_link(api: Api, new: Json<NewLaunchLink>) -> Result<HttpResponse> {
    if let Some(sheet) = new.sheet_id
        && sheets::open_to_teach(&api.database, &api.caller, sheet).await?.0.id != new.class_id
    {
        return Err(Error::not_found());
    }
    let pass = Pass { account: new.user_id, class: new.class_id, sheet: new.sheet_id, ..Pass::default() };
    let (_, url) = pass.link(&api.database, &api.school, &api.origin).await?;
    Ok(HttpResponse::Created().json(LaunchLink { url, expires_in: LINK_MINUTES * 60 }))
}
