//! The page that a platform shows in its frame.
//!
//! Its forms carry a pass instead of a cookie. Exercises run in a frame of their own, where they cannot read it.

use actix_web::{
    HttpRequest, HttpResponse,
    http::{StatusCode, header},
    web::{Bytes, Data},
};
use ardoise_admin_ui::{
    FormState, Frame,
    pages::{self, EmbeddedExercise, EmbeddedSheet, EmbeddedView},
};
use serde::Deserialize;

use super::entry;
use crate::{
    base::{
        caller::{Account, Caller},
        error::{Error, Result},
        input,
        secret::Secret,
    },
    http::{
        pages::{forms, visit::school_of},
        proxies::address_of,
        rendering::{bare_frame, html, origin},
    },
    operations::service::Service,
    platforms::{
        lti::{deep_link, passback, platforms, roster},
        passes::{self, Pass},
    },
    schools::School,
    teaching::{
        attempts::assigned::{self, Order},
        classes::{Class, sheets},
        grades::{self, OwnWork, Work},
    },
};

/// Any site may frame it, since it acts on no cookie, and a deep link goes back to the platform by a form.
pub const POLICY: &str = "default-src 'self'; base-uri 'none'";

pub fn launch_url(school: &School, request: &HttpRequest) -> String {
    format!("{}{}/lti/launch", origin(request), school.base())
}

pub struct Embedded<'a> {
    service: &'a Service,
    school: &'a School,
    request: &'a HttpRequest,
    secret: Secret,
    pass: Pass,
    holder: Caller,
    /// The sheet being shown: that of the pass, or else one that was picked from the class's.
    sheet: Option<i64>,
    refusal: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Act {
    Start,
    Pick,
    Leave,
    HandIn,
    Roster,
    Resend,
    #[serde(other)]
    Show,
}

#[derive(Deserialize)]
struct ActForm<'a> {
    pass: &'a str,
    act: Act,
    sheet: Option<i64>,
    exercise: Option<i64>,
    key: &'a str,
    /// How many of the exam's sittings were over when the page was made.
    over: Option<i64>,
}

pub async fn act(service: Data<Service>, request: HttpRequest, body: Bytes) -> Result<HttpResponse> {
    let (school, fields) = (school_of(&service, &request).await?, input::parse_query(&body)?);
    let form: ActForm = forms::parse(&fields)?;
    let secret = Secret::parse(form.pass).ok_or_else(Error::not_found)?;
    let pass = passes::present(&service.database, school.id, &secret, false).await?;
    let mut page = Embedded::new(&service, &school, &request, secret, pass).await?;
    page.sheet = page.sheet.or(form.sheet);
    match page.act(&form).await {
        Ok(Some(response)) => return Ok(response),
        Ok(None) => {}
        Err(Error::Invalid { message, .. } | Error::Throttled(message)) => {
            page.refusal = Some(message.translate(page.frame().language))
        }
        Err(error) => return Err(error),
    }
    page.show().await
}

impl<'a> Embedded<'a> {
    pub async fn open(service: &'a Service, school: &'a School, request: &'a HttpRequest, pass: Pass) -> Result<Self> {
        Self::new(service, school, request, pass.issue(&service.database, school.id).await?, pass).await
    }

    async fn new(
        service: &'a Service,
        school: &'a School,
        request: &'a HttpRequest,
        secret: Secret,
        pass: Pass,
    ) -> Result<Self> {
        let holder = pass.holder(&service.database, school.id).await?;
        Ok(Self { service, school, request, secret, sheet: pass.sheet, pass, holder, refusal: None })
    }

    /// Gives nothing if the usual page follows.
    async fn act(&self, form: &ActForm<'_>) -> Result<Option<HttpResponse>> {
        let (database, holder, class) = (&self.service.database, &self.holder, self.pass.class);
        let (exercise, sittings_over) = (form.exercise, form.over.and_then(|count| count.try_into().ok()));
        match (&form.act, self.sheet) {
            (Act::Start, Some(sheet)) => {
                let work = self.work(sheet).await?;
                let exercise = exercise.and_then(|id| work.sheet.exercise(id)).ok_or_else(Error::not_found)?;
                let address = address_of(self.request);
                let language = crate::http::rendering::learner_language(self.request);
                let order = Order { address, key: form.key.to_owned(), sittings_over, language };
                let token =
                    assigned::start_exercise(&self.service.runner, self.school, holder, exercise.id, &order).await?;
                let address = format!("{}/wims.cgi?session={token}", self.school.base());
                return self.render(&exercise.title, EmbeddedView::Player { address }).map(Some);
            }
            (Act::Pick, sheet) => {
                let picked = Pass { sheet, exercise, ..self.pass.clone() };
                let (title, message) =
                    deep_link::respond(database, holder, &picked, &launch_url(self.school, self.request)).await?;
                let address = picked.selection.map(|selection| selection.deep_link_return_url).unwrap_or_default();
                let address = crate::platforms::outgoing::web_address("", &address)?.into();
                return self.render(&title, EmbeddedView::Picked { address, message }).map(Some);
            }
            (Act::Leave, sheet) => {
                let pass = Pass { sheet, ..self.pass.clone() };
                return entry::sign_in(self.service, self.school, self.request, &pass, false).await.map(Some);
            }
            (Act::HandIn, Some(sheet)) => {
                assigned::hand_in(database, holder, self.work(sheet).await?.sheet.id, sittings_over).await?
            }
            (Act::Roster, _) => roster::synchronise(database, holder, class).await?,
            (Act::Resend, _) => passback::resend(database, holder, class).await?,
            _ => {}
        }
        Ok(None)
    }

    async fn work(&self, sheet: i64) -> Result<Work> {
        let OwnWork { class, work, .. } =
            grades::own_work(&mut self.service.database.enter(self.school.id).await?, &self.holder, sheet).await?;
        if class.id == self.pass.class { Ok(work) } else { Err(Error::not_found()) }
    }

    pub async fn show(&self) -> Result<HttpResponse> {
        let database = &self.service.database;
        let mut transaction = database.enter(self.school.id).await?;
        let class = Class::open(&mut transaction, &self.holder, self.pass.class).await?;
        let is_picking = self.pass.selection.is_some();
        let shown = self.sheet.filter(|_| !is_picking);
        let mut listed = Vec::new();
        for sheet in sheets::of_class(&mut transaction, &class)
            .await?
            .iter()
            .filter(|sheet| shown.is_none_or(|id| id == sheet.id))
        {
            match grades::own_work(&mut transaction, &self.holder, sheet.id).await {
                Ok(own) => listed.push(self.describe(&class, &own.work)),
                // It is for another group.
                Err(Error::NotFound(_)) => {}
                Err(error) => return Err(error),
            }
        }
        let students = if class.taught { class.students(&mut transaction).await?.len() } else { 0 };
        drop(transaction);
        let course = if class.taught && !is_picking {
            platforms::course(database, self.school.id, class.id).await?
        } else {
            None
        };
        let passback = match course {
            Some(_) => Some(passback::progress(database, &self.holder, class.id, shown).await?),
            None => None,
        };
        let row =
            |passback::Progress { student, title, status, error }| pages::Passback { student, title, status, error };
        let view = EmbeddedView::Sheets(pages::EmbeddedSheets {
            sheets: listed,
            is_picking,
            students,
            teaches: class.taught,
            has_roster: course.is_some_and(|course| course.roster_url.is_some()),
            passback: passback.map(|all| all.into_iter().map(row).collect()),
            scale: class.scale,
            key: Secret::random().reveal(),
        });
        self.render(&class.name, view)
    }

    fn describe(&self, class: &Class, work: &Work) -> EmbeddedSheet {
        let (sitting, address) = (work.open_sitting(&class.clock), address_of(self.request));
        let items =
            work.sheet.items().enumerate().filter(|(_, item)| self.pass.exercise.is_none_or(|only| only == item.id));
        let exercises = items.map(|(place, item)| EmbeddedExercise {
            id: item.id,
            title: item.title.clone(),
            points: work
                .figures
                .exercises
                .get(place)
                .filter(|_| !class.taught)
                .map(|figures| (figures.points, figures.required)),
            is_answered: sitting.and_then(|sitting| sitting.answer(item.id)?.score).is_some(),
        });
        let obstacle =
            if work.sheet.exam.is_some() { work.seat(class, address).err() } else { work.obstacle(class, address) };
        EmbeddedSheet {
            id: work.sheet.id,
            title: work.sheet.title.clone(),
            description: work.sheet.description.clone(),
            grade: (work.has_score() && work.shows_scores(class) && sitting.is_none() && self.pass.exercise.is_none())
                .then(|| work.share() * class.scale),
            obstacle: obstacle.filter(|_| !class.taught).map(|obstacle| obstacle.key()),
            minutes: work.sheet.exam.as_ref().map(|_| work.minutes()),
            ends_at: sitting.map(|sitting| class.clock.time_of_day(work.deadline(sitting, &class.clock))),
            sittings_over: work.sittings_over(&class.clock).len(),
            exercises: exercises.collect(),
        }
    }

    fn frame(&self) -> Frame {
        let form = FormState { error: self.refusal.clone(), ..FormState::default() };
        Frame { school: self.school.name.clone(), form, ..bare_frame(self.request) }
    }

    fn render(&self, title: &str, view: EmbeddedView) -> Result<HttpResponse> {
        let user = self.holder.account.as_ref().map(Account::name).unwrap_or_default();
        let page = pages::EmbeddedPage {
            frame: self.frame(),
            pass: self.secret.reveal(),
            user,
            title: title.to_owned(),
            view,
        };
        let mut response =
            html(if self.refusal.is_some() { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK }, &page)?;
        response.headers_mut().insert(header::CONTENT_SECURITY_POLICY, header::HeaderValue::from_static(POLICY));
        Ok(response)
    }
}
