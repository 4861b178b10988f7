//! What every page starts from: the school, who is signed in, and what they sent.

use std::{convert::Infallible, future::Future, net::IpAddr, pin::Pin, str::FromStr, sync::Arc};

use actix_web::{
    FromRequest, HttpRequest, HttpResponse,
    cookie::{Cookie, SameSite},
    dev::Payload,
    http::{Method, StatusCode, header},
    web::{Bytes, Data},
};
use ardoise_admin_ui::{FormState, Frame, Template, User};
use serde::Deserialize;

use super::forms;
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        input::{self, Parameters},
        secret::Secret,
    },
    http::{
        proxies::address_of,
        rendering::{bare_frame, html, language_of, origin, redirect},
    },
    operations::service::Service,
    schools::{School, accounts::sessions},
};

pub const SESSION_COOKIE: &str = "ardoise_session";

/// A request for one of Ardoise's own pages. A POST gets this far only with the right CSRF token.
pub struct Visit {
    pub service: Data<Service>,
    pub school: Arc<School>,
    pub caller: Option<Caller>,
    /// The session cookie. Before sign-in it names no session, and only protects the form.
    pub secret: Option<Secret>,
    pub request: HttpRequest,
    /// The form of a POST, or the query of a GET.
    fields: Parameters,
    /// The file that came with the form. Empty if none did.
    pub upload: Vec<u8>,
    refusal: FormState,
}

impl FromRequest for Visit {
    type Error = actix_web::Error;
    type Future = Pin<Box<dyn Future<Output = actix_web::Result<Self>>>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        let (body, service) = (Bytes::from_request(request, payload), Data::extract(request));
        let request = request.clone();
        Box::pin(async move { Ok(Self::new(service.await?, request, &body.await?).await?) })
    }
}

impl Visit {
    async fn new(service: Data<Service>, request: HttpRequest, body: &[u8]) -> Result<Self> {
        let school = school_of(&service, &request).await?;
        let is_post = request.method() == Method::POST;
        let content_type = request.headers().get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok());
        let (fields, upload) = match content_type.and_then(|value| multer::parse_boundary(value).ok()) {
            _ if !is_post => (input::parse_query(request.query_string().as_bytes())?, Vec::new()),
            Some(boundary) => read_parts(body, boundary).await?,
            None => (input::parse_query(body)?, Vec::new()),
        };
        let secret = session_secret(&request);
        if is_post && secret.as_ref().is_none_or(|secret| !secret.accepts_csrf_token(input::parameter(&fields, "csrf")))
        {
            return Err(Error::Forged);
        }
        let caller = match &secret {
            Some(secret) => sessions::identify(&service.database, school.id, secret).await?,
            None => None,
        };
        Ok(Self { service, school, caller, secret, request, fields, upload, refusal: FormState::default() })
    }

    pub fn caller(&self) -> Result<&Caller> {
        self.caller.as_ref().ok_or(Error::SignInRequired)
    }

    /// The form of a POST, or the query of a GET, read as [`forms`] says.
    pub fn form<'a, T: Deserialize<'a>>(&'a self) -> Result<T> {
        forms::parse(&self.fields)
    }

    /// What the request that led here has done, for the page to confirm it.
    pub fn done(&self) -> String {
        input::parameter(&self.fields, "done").to_owned()
    }

    /// The `{name}` of the route.
    pub fn segment<T: FromStr>(&self, name: &str) -> Result<T> {
        self.request.match_info().query(name).parse().map_err(|_| Error::not_found())
    }

    /// The `{id}` of the route.
    pub fn id(&self) -> Result<i64> {
        self.segment("id")
    }

    pub fn address(&self) -> Option<IpAddr> {
        address_of(&self.request)
    }

    pub fn fields(&self) -> &Parameters {
        &self.fields
    }

    /// Keeps a refusal of the form, for its page to show again. Other errors pass through.
    pub fn refuse(mut self, error: Error) -> Result<Self> {
        let (Error::Invalid { message, .. } | Error::Throttled(message)) = &error else { return Err(error) };
        self.refusal = FormState {
            values: self.fields.clone(),
            field: if let Error::Invalid { field, .. } = error { field } else { "" },
            error: Some(message.translate(language_of(&self.request))),
        };
        Ok(self)
    }

    pub fn frame(&self) -> Frame {
        let user = self.caller.as_ref().and_then(|caller| caller.account.as_ref()).map(|account| User {
            name: account.name(),
            teaches: matches!(account.role, Role::Teacher | Role::Administrator),
            administers: account.role == Role::Administrator,
        });
        Frame {
            school: self.school.name.clone(),
            user,
            csrf: self.secret.as_ref().map(Secret::csrf_token).unwrap_or_default(),
            form: self.refusal.clone(),
            ..bare_frame(&self.request)
        }
    }

    pub fn page(&self, page: &impl Template) -> Result<HttpResponse> {
        html(if self.refusal.error.is_some() { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK }, page)
    }

    /// Redirects to a page of the school.
    pub fn go_to(&self, path: &str) -> Result<HttpResponse> {
        Ok(redirect(&format!("{}{path}", self.school.base())))
    }

    /// The whole address of a page of the school, to be read on paper.
    pub fn absolute(&self, path: &str) -> String {
        format!("{}{}{path}", origin(&self.request), self.school.base())
    }

    /// A page whose form may be sent before sign-in, and so needs a cookie for its CSRF token.
    pub fn public_form<T: Template>(mut self, page: impl FnOnce(&Self) -> T) -> Result<HttpResponse> {
        let secret = self.secret.get_or_insert_with(Secret::random).clone();
        with_cookie(self.page(&page(&self))?, &self.session_cookie(&secret))
    }

    pub fn session_cookie(&self, secret: &Secret) -> Cookie<'static> {
        session_cookie(&self.school, &self.request, secret)
    }
}

pub fn session_cookie(school: &School, request: &HttpRequest, secret: &Secret) -> Cookie<'static> {
    // Lax, because the way back from a module's page starts in another origin.
    Cookie::build(SESSION_COOKIE, secret.reveal())
        .path(format!("{}/", school.base()))
        .http_only(true)
        .same_site(SameSite::Lax)
        .secure(request.connection_info().scheme() == "https")
        .finish()
}

pub fn with_cookie(mut response: HttpResponse, cookie: &Cookie<'_>) -> Result<HttpResponse> {
    response.add_cookie(cookie).map_err(Error::internal)?;
    Ok(response)
}

/// The fields and the file of a `multipart/form-data` body.
async fn read_parts(body: &[u8], boundary: String) -> Result<(Parameters, Vec<u8>)> {
    let unreadable = |cause: multer::Error| Error::invalid("", "error-request", cause);
    let chunks = futures_util::stream::iter([Ok::<_, Infallible>(body.to_vec())]);
    let mut parts = multer::Multipart::new(chunks, boundary);
    let (mut fields, mut upload) = (Parameters::new(), Vec::new());
    while let Some(part) = parts.next_field().await.map_err(unreadable)? {
        if part.file_name().is_some() {
            upload = part.bytes().await.map_err(unreadable)?.into();
        } else {
            let name = part.name().unwrap_or_default().to_owned();
            fields.push((name, part.text().await.map_err(unreadable)?.replace('\0', "")));
        }
    }
    Ok((fields, upload))
}

pub async fn school_of(service: &Service, request: &HttpRequest) -> Result<Arc<School>> {
    match request.match_info().get("slug") {
        Some(slug) => service.directory.find(slug).await,
        None => Ok(Arc::new(School::site())),
    }
}

pub fn session_secret(request: &HttpRequest) -> Option<Secret> {
    Secret::parse(request.cookie(SESSION_COOKIE)?.value())
}

/// `address` if it stays on this site.
pub fn local(address: &str) -> Option<&str> {
    let is_plain = address.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\');
    (is_plain && address.starts_with('/') && !address.starts_with("//")).then_some(address)
}
