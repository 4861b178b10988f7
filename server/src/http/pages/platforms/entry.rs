//! The ways in from a platform: `adm/raw`, launch links and LTI. None of them trusts a cookie.

use actix_web::{
    HttpRequest, HttpResponse,
    web::{Bytes, Data},
};

use super::embedded::{self, Embedded};
use crate::{
    base::{
        error::Result,
        input::{self, Parameters, parameter},
    },
    http::{
        pages::visit::{school_of, session_cookie, with_cookie},
        rendering::{origin, redirect},
    },
    operations::service::Service,
    platforms::{
        adm_raw, lti,
        passes::{self, Pass},
        wims,
    },
    schools::{School, accounts::sessions},
    teaching::classes::{Class, sheets},
};

/// Answers a request to `wims.cgi` that is not for a module.
pub async fn intercept(
    service: &Service,
    school: &School,
    request: &HttpRequest,
    body: &[u8],
) -> Result<Option<HttpResponse>> {
    let query = request.query_string();
    if let Some(parameters) = adm_raw::parse_request(query.as_bytes(), body) {
        return Ok(Some(
            adm_raw::answer(&service.database, &service.passwords, school, &origin(request), parameters).await,
        ));
    }
    let Some(secret) = query.strip_prefix("session=").and_then(passes::link_secret) else { return Ok(None) };
    let mut pass = passes::present(&service.database, school.id, &secret, true).await?;
    let wanted = input::parse_query(query.as_bytes())?;
    pass.sheet = pass.sheet.or(linked_sheet(service, school, pass.class, &wanted).await?);
    let is_framed = request.headers().get("sec-fetch-dest").is_some_and(|place| place == "iframe" || place == "frame");
    let module = parameter(&wanted, "module");
    let response = if !matches!(module.split('/').next(), Some("" | "home" | "adm")) {
        let request_of_module = Vec::from_iter(wanted.iter().filter(|(name, _)| name != "session").cloned());
        open_session(service, school, request, &pass, &format!("wims.cgi?{}", input::encode_query(&request_of_module)))
            .await?
    } else if is_framed {
        Embedded::open(service, school, request, pass).await?.show().await?
    } else {
        sign_in(service, school, request, &pass, module == "adm/class/userscore").await?
    };
    Ok(Some(response))
}

/// The sheet or exam that the clients of WIMS add to a link, by its number.
async fn linked_sheet(service: &Service, school: &School, class: i64, wanted: &Parameters) -> Result<Option<i64>> {
    let (is_exam, number) = match parameter(wanted, "module") {
        "adm/sheet" => (false, parameter(wanted, "sh")),
        "adm/class/exam" => (true, parameter(wanted, "exam")),
        _ => return Ok(None),
    };
    let (mut transaction, class) =
        Class::teach(&service.database, &crate::platforms::platform(school.id, None), class).await?;
    let mut all = sheets::of_class(&mut transaction, &class).await?;
    all.retain(|sheet| sheet.exam.is_some() == is_exam);
    Ok(wims::numbered(&all, number).map(|sheet| sheet.id))
}

/// Gives the browser a session as the holder of a pass, and leads to what the pass is for.
pub async fn sign_in(
    service: &Service,
    school: &School,
    request: &HttpRequest,
    pass: &Pass,
    to_grades: bool,
) -> Result<HttpResponse> {
    let holder = pass.holder(&service.database, school.id).await?;
    let class = Class::open(&mut service.database.enter(school.id).await?, &holder, pass.class).await?;
    let path = match pass.sheet {
        Some(sheet) => format!("sheets/{sheet}"),
        None if !class.taught => String::new(),
        None => format!("classes/{}{}", pass.class, if to_grades { "/scores" } else { "" }),
    };
    open_session(service, school, request, pass, &path).await
}

async fn open_session(
    service: &Service,
    school: &School,
    request: &HttpRequest,
    pass: &Pass,
    path: &str,
) -> Result<HttpResponse> {
    pass.holder(&service.database, school.id).await?;
    let secret = sessions::open(service.database.enter(school.id).await?, pass.account).await?;
    with_cookie(redirect(&format!("{}/{path}", school.base())), &session_cookie(school, request, &secret))
}

pub async fn keys(service: Data<Service>, request: HttpRequest) -> Result<HttpResponse> {
    let school = school_of(&service, &request).await?;
    Ok(HttpResponse::Ok().json(lti::keys::published(&service.database, school.id).await?))
}

pub async fn login(service: Data<Service>, request: HttpRequest, body: Bytes) -> Result<HttpResponse> {
    let school = school_of(&service, &request).await?;
    let parameters = [input::parse_query(request.query_string().as_bytes())?, input::parse_query(&body)?].concat();
    let url =
        lti::launch::login(&service.database, school.id, &parameters, &embedded::launch_url(&school, &request)).await?;
    Ok(redirect(url.as_str()))
}

pub async fn launch(service: Data<Service>, request: HttpRequest, body: Bytes) -> Result<HttpResponse> {
    let (school, form) = (school_of(&service, &request).await?, input::parse_query(&body)?);
    let pass =
        lti::launch::launch(&service.database, school.id, parameter(&form, "state"), parameter(&form, "id_token"))
            .await?;
    Embedded::open(&service, &school, &request, pass).await?.show().await
}
