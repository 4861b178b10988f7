//! What the pages, the API's reference and the failures all need to answer a request.

use actix_web::{
    HttpRequest, HttpResponse,
    http::{Method, StatusCode, header},
};
use ardoise_admin_ui::{Frame, Language, Template};

use crate::base::error::{Error, Result};

pub const LANGUAGE_COOKIE: &str = "ardoise_language";

/// The scheme and host by which the client reached this server.
pub fn origin(request: &HttpRequest) -> String {
    let connection = request.connection_info();
    format!("{}://{}", connection.scheme(), connection.host())
}

/// The language that was chosen in the footer, or else the browser's.
pub fn language_of(request: &HttpRequest) -> Language {
    let chosen = request.cookie(LANGUAGE_COOKIE).and_then(|cookie| Language::from_tag(cookie.value()));
    let accepted =
        || request.headers().get(header::ACCEPT_LANGUAGE)?.to_str().ok()?.split(',').find_map(Language::from_tag);
    chosen.or_else(accepted).unwrap_or_default()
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
