//! What the pages, the API's reference and the failures all need to answer a request.

use actix_web::{
    HttpMessage, HttpRequest, HttpResponse,
    http::{Method, StatusCode, header},
};
use ardoise_admin_ui::{Frame, Language, Template};

use crate::base::{
    error::{Error, Result},
    language::LanguageCode,
};

pub const LANGUAGE_COOKIE: &str = "ardoise_language";

/// The scheme and host by which the client reached this server.
pub fn origin(request: &HttpRequest) -> String {
    let connection = request.connection_info();
    format!("{}://{}", connection.scheme(), connection.host())
}

/// The languages that the reader asks for: in a token that the handler has noted, in the footer, then in the browser.
fn asked_languages(request: &HttpRequest) -> impl Iterator<Item = LanguageCode> {
    let noted = request.extensions().get::<LanguageCode>().copied();
    let chosen = request.cookie(LANGUAGE_COOKIE).and_then(|cookie| LanguageCode::parse(cookie.value()));
    let accepted = request.headers().get(header::ACCEPT_LANGUAGE).and_then(|value| value.to_str().ok());
    noted.into_iter().chain(chosen).chain(accepted.unwrap_or("").split(',').filter_map(LanguageCode::parse))
}

pub fn learner_language(request: &HttpRequest) -> Option<LanguageCode> {
    asked_languages(request).next()
}

/// The first of the reader's languages that the pages have.
pub fn asked_language(request: &HttpRequest) -> Option<Language> {
    asked_languages(request).find_map(|code| Language::from_tag(&code.to_string()))
}

pub fn language_of(request: &HttpRequest) -> Language {
    asked_language(request).unwrap_or_default()
}

/// The frame of a page that asks nothing of the database.
pub fn bare_frame(request: &HttpRequest) -> Frame {
    let base = match request.path().split('/').collect::<Vec<_>>()[..] {
        ["", "s", slug, ..] => format!("/s/{slug}"),
        ["", "admin", ..] => "/admin".to_owned(),
        _ => String::new(),
    };
    let here = match request.uri().path_and_query().filter(|_| request.method() == Method::GET) {
        Some(address) => address.to_string(),
        None => format!("{base}/"),
    };
    Frame { language: language_of(request), base, here, ..Frame::default() }
}

pub fn html(status: StatusCode, page: &impl Template) -> Result<HttpResponse> {
    Ok(HttpResponse::build(status)
        .content_type("text/html; charset=utf-8")
        .body(page.render().map_err(Error::internal)?))
}

pub fn redirect(address: &str) -> HttpResponse {
    HttpResponse::SeeOther().insert_header((header::LOCATION, address)).finish()
}
