//! Finding a school, signing in and out, and choosing a language.

use actix_web::{
    HttpRequest, HttpResponse,
    cookie::{Cookie, SameSite},
    http::StatusCode,
    web::Data,
};
use ardoise_admin_ui::{FormState, Language, pages};
use serde::Deserialize;

use super::{
    classes, schools as site,
    teaching::student,
    visit::{Visit, local, with_cookie},
};
use crate::{
    base::{
        caller::Role,
        error::{Error, Result},
        input,
        secret::Secret,
    },
    http::rendering::{LANGUAGE_COOKIE, bare_frame, html, redirect},
    operations::service::Service,
    schools::{
        self,
        accounts::sessions::{self, Credentials},
    },
};

pub async fn welcome(service: Data<Service>, request: HttpRequest) -> Result<HttpResponse> {
    let query = input::parse_query(request.query_string().as_bytes())?;
    let slug = input::parameter(&query, "school").trim().to_lowercase();
    let mut frame = bare_frame(&request);
    if !slug.is_empty() {
        match service.directory.find(&slug).await {
            Ok(school) => return Ok(redirect(&format!("{}/", school.base()))),
            Err(Error::NotFound(message)) => {
                frame.form =
                    FormState { values: query, field: "school", error: Some(message.translate(frame.language)) };
            }
            Err(error) => return Err(error),
        }
    }
    let public_schools = schools::public(&service.database).await?.into_iter().map(site::row).collect();
    html(StatusCode::OK, &pages::Welcome { frame, public_schools })
}

pub async fn choose_language(request: HttpRequest) -> Result<HttpResponse> {
    let language = Language::from_tag(request.match_info().query("code")).ok_or_else(Error::not_found)?;
    let query = input::parse_query(request.query_string().as_bytes())?;
    let cookie = Cookie::build(LANGUAGE_COOKIE, language.code()).path("/").same_site(SameSite::Lax).permanent();
    with_cookie(redirect(local(input::parameter(&query, "next")).unwrap_or("/")), &cookie.finish())
}

pub async fn add_final_slash(visit: Visit) -> Result<HttpResponse> {
    visit.go_to("/")
}

pub async fn home(visit: Visit) -> Result<HttpResponse> {
    match visit.caller.as_ref().map(|caller| caller.role) {
        None => sign_in_page(visit),
        Some(Role::Student) => student::my_work(visit).await,
        Some(Role::Teacher | Role::Administrator) => classes::list(visit).await,
        Some(Role::Operator) => site::list(visit).await,
    }
}

#[derive(Deserialize)]
struct SignInForm<'a> {
    login: &'a str,
    password: &'a str,
    next: &'a str,
}

fn sign_in_page(visit: Visit) -> Result<HttpResponse> {
    let next = visit.form::<SignInForm>()?.next.to_owned();
    visit.public_form(|visit| pages::SignIn { frame: visit.frame(), next, open_to_visitors: visit.school.public })
}

pub async fn sign_in(visit: Visit) -> Result<HttpResponse> {
    let form: SignInForm = visit.form()?;
    let address = visit.address().map(|address| address.to_string()).unwrap_or_default();
    let credentials = Credentials { login: form.login, password: form.password, address: &address };
    let secret = match sessions::sign_in(
        &visit.service.database,
        &visit.service.passwords,
        visit.school.id,
        credentials,
    )
    .await
    {
        Ok(secret) => secret,
        Err(error) => {
            let is_throttled = matches!(error, Error::Throttled(_));
            let mut page = sign_in_page(visit.refuse(error)?)?;
            if is_throttled {
                *page.status_mut() = StatusCode::TOO_MANY_REQUESTS;
            }
            return Ok(page);
        }
    };
    let home = format!("{}/", visit.school.base());
    let next = local(form.next).filter(|next| next.starts_with(&home)).unwrap_or(&home);
    with_cookie(redirect(next), &visit.session_cookie(&secret))
}

pub async fn sign_out(visit: Visit) -> Result<HttpResponse> {
    if let Some(secret) = &visit.secret {
        sessions::sign_out(&visit.service.database, visit.school.id, secret).await?;
    }
    with_cookie(visit.go_to("/")?, &visit.session_cookie(&Secret::random()))
}
