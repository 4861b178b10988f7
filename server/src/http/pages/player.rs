//! `wims.cgi`: a module's pages, in an origin of their own.

use std::time::Instant;

use actix_web::{
    HttpMessage, HttpRequest, HttpResponse,
    http::{
        Method,
        header::{self, ContentDisposition},
    },
    web::{Bytes, Data},
};
use ardoise_admin_ui::{
    Language, Template,
    pages::{Countdown, Link, Player, Score},
};
use serde::Deserialize;

use super::{
    files::SANDBOX,
    visit::{Visit, school_of, session_secret},
};
use crate::{
    base::{
        error::{Error, Result},
        input,
    },
    content::catalog::files,
    http::{
        proxies::address_of,
        rendering::{asked_language, learner_language, redirect},
    },
    operations::service::Service,
    schools::School,
    teaching::{
        attempts::{
            self, Delivery, ExamContext, Menu, PageReply, Reply, Sender, Token,
            assigned::{self, Order},
            drafts,
        },
        classes::model::Disclosure,
    },
};

/// With `no-store`, the back button would send the request again and draw another exercise.
const CACHING: (header::HeaderName, &str) = (header::CACHE_CONTROL, "private, no-cache");

pub async fn play(service: Data<Service>, request: HttpRequest, body: Bytes) -> Result<HttpResponse> {
    let arrived = Instant::now();
    let school = school_of(&service, &request).await?;
    if let Some(response) = super::platforms::intercept(&service, &school, &request, &body).await? {
        return Ok(response);
    }
    if request.content_type().starts_with("multipart/") {
        return Err(Error::invalid("", "error-request", request.content_type()));
    }
    let mut parameters = input::parse_query(request.query_string().as_bytes())?;
    if request.method() == Method::POST {
        parameters.extend(input::parse_query(&body)?);
    }
    if parameters.is_empty() {
        return Ok(redirect(&format!("{}/", school.base())));
    }
    let mut response = HttpResponse::Ok();
    response.insert_header(SANDBOX).insert_header(CACHING);
    if let Some(language) = Token::parse(input::parameter(&parameters, "session")).and_then(|token| token.language) {
        request.extensions_mut().insert(language);
    }
    let (address, language) = (address_of(&request), learner_language(&request));
    let sender = Sender { method: request.method().as_str(), address, arrived, language };
    match attempts::play(&service.runner, &school, session_secret(&request).as_ref(), parameters, sender).await? {
        Reply::Drawn(token) => Ok(to_last_page(&school, &token)),
        Reply::Page(reply) => Ok(match reply.page.delivery {
            Delivery::Markup => {
                let page = player(&school, &request, &reply).render().map_err(Error::internal)?;
                response.content_type("text/html; charset=utf-8").body(page)
            }
            Delivery::Text => response.content_type("text/plain; charset=utf-8").body(reply.page.body),
            Delivery::Redirect => redirect(&reply.page.body),
        }),
        Reply::File { name, content } => {
            // The page that fetches it has no origin. The token in the address is the only right.
            response.insert_header((header::ACCESS_CONTROL_ALLOW_ORIGIN, "*"));
            match files::content_type(&name) {
                Some(content_type) => response.content_type(content_type),
                None => response
                    .content_type("application/octet-stream")
                    .insert_header(ContentDisposition::attachment(name)),
            };
            Ok(response.body(content))
        }
    }
}

/// What an exam's page says of the sittings that were over when it was made.
#[derive(Deserialize)]
pub struct SittingForm {
    sittings_over: Option<i64>,
}

impl SittingForm {
    pub fn sittings_over(&self) -> Option<usize> {
        self.sittings_over.and_then(|count| count.try_into().ok())
    }
}

#[derive(Deserialize)]
struct StartForm<'a> {
    draw: &'a str,
    sitting: SittingForm,
}

pub async fn start_exercise(visit: Visit) -> Result<HttpResponse> {
    let form: StartForm = visit.form()?;
    let (sittings_over, language) = (form.sitting.sittings_over(), learner_language(&visit.request));
    let order = Order { address: visit.address(), key: form.draw.to_owned(), sittings_over, language };
    let token =
        assigned::start_exercise(&visit.service.runner, &visit.school, visit.caller()?, visit.id()?, &order).await?;
    Ok(to_last_page(&visit.school, &token))
}

pub async fn resume(visit: Visit) -> Result<HttpResponse> {
    let token = assigned::resume(&visit.service.database, visit.caller()?, visit.segment("id")?).await?;
    Ok(to_last_page(&visit.school, &token.speaking(learner_language(&visit.request))))
}

/// It comes from a module's page, so it has a token and no cookie.
pub async fn keep_draft(service: Data<Service>, request: HttpRequest, body: Bytes) -> Result<HttpResponse> {
    let school = school_of(&service, &request).await?;
    drafts::keep(&service.database, school.id, input::parse_query(&body)?).await?;
    Ok(HttpResponse::NoContent().finish())
}

fn to_last_page(school: &School, token: &Token) -> HttpResponse {
    redirect(&format!("{}/wims.cgi?session={token}", school.base()))
}

/// The translation key that tells a student what their exam keeps from them, and until when.
pub fn withheld(disclosure: Disclosure) -> Option<&'static str> {
    match disclosure {
        Disclosure::Nothing => Some("results-withheld"),
        Disclosure::Scores => Some("answers-withheld"),
        Disclosure::Everything => None,
    }
}

pub fn player<'a>(school: &'a School, request: &HttpRequest, reply: &'a PageReply) -> Player<'a> {
    let PageReply { page, context, counted, is_withheld } = reply;
    let base = school.base();
    let sheet = context.sheet.map(|sheet| format!("{base}/sheets/{sheet}"));
    // On a sheet, the settings are the teacher's.
    let offered = page.menu.iter().filter(|(kind, _)| *kind != Menu::Intro || sheet.is_none());
    let mut menu = Vec::from_iter(offered.map(|(kind, address)| {
        let label = match kind {
            Menu::Intro => "menu-intro",
            Menu::Help => "menu-help",
            Menu::About => "menu-about",
            Menu::Resume => "menu-resume",
        };
        Link { label, address: address.clone() }
    }));
    if let Some(settings) = &context.assignable {
        let query = input::encode_query(&[("module", &context.module), ("parameters", settings)]);
        menu.push(Link { label: "add-to-sheet", address: format!("{base}/assign?{query}") });
    }
    let verdict = match (counted, context.registered) {
        (true, _) if context.disclosure() == Disclosure::Nothing => "score-withheld",
        (true, _) if context.exam.is_some() => "score-in-exam",
        (true, _) => "score-recorded",
        (false, true) => "score-not-recorded",
        (false, false) => "score-practice",
    };
    Player {
        language: asked_language(request).or(Language::from_tag(&page.language)).unwrap_or_default(),
        school: &school.name,
        catalog: format!("{base}/catalog"),
        score: page.score.filter(|_| sheet.is_some()).map(|value| Score {
            value: (context.disclosure() >= Disclosure::Scores).then_some(value),
            verdict,
            recorded: *counted,
        }),
        withheld: is_withheld.then(|| withheld(context.disclosure())).flatten(),
        countdown: context.exam.as_ref().map(|ExamContext { time_left: time, .. }| Countdown {
            seconds: time.seconds as u64,
            ends_at: time.ends_at.clone(),
        }),
        is_practice: context.is_pending && !context.registered,
        is_framed: false,
        draft: context.draft.as_deref(),
        drafts_address: context.is_pending.then(|| format!("{base}/drafts")),
        sheet,
        menu,
        title: &page.title,
        content_language: &page.language,
        head: &page.head,
        body: &page.body,
    }
}
