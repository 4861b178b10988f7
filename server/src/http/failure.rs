//! Turns errors into statuses and pages.

use actix_web::{
    HttpRequest, HttpResponse, ResponseError,
    body::{BoxBody, MessageBody},
    dev::{ServiceRequest, ServiceResponse},
    http::{
        StatusCode,
        header::{self, HeaderValue},
    },
    middleware::Next,
};
use ardoise_admin_ui::{Message, pages::Problem};
use ardoise_engine::ErrorKind;

use super::rendering::{bare_frame, html, redirect};
use crate::base::{
    error::{Error, Result},
    input,
};

impl ResponseError for Error {
    fn status_code(&self) -> StatusCode {
        match self {
            Self::Invalid { .. } => StatusCode::BAD_REQUEST,
            Self::Module(error) if error.kind() == ErrorKind::Request => StatusCode::BAD_REQUEST,
            Self::NotFound(_) => StatusCode::NOT_FOUND,
            Self::SignInRequired => StatusCode::UNAUTHORIZED,
            Self::Forbidden | Self::Forged => StatusCode::FORBIDDEN,
            Self::Throttled(_) => StatusCode::TOO_MANY_REQUESTS,
            Self::Busy => StatusCode::SERVICE_UNAVAILABLE,
            _ if self.is_outage() => StatusCode::SERVICE_UNAVAILABLE,
            Self::Module(_) | Self::StudentFault(_) | Self::Database(_) | Self::Internal(_) => {
                StatusCode::INTERNAL_SERVER_ERROR
            }
        }
    }
}

/// Gives every failure a page in the reader's language, those of the router included.
pub async fn explain(
    request: ServiceRequest,
    next: Next<impl MessageBody + 'static>,
) -> actix_web::Result<ServiceResponse<BoxBody>> {
    let response = next.call(request).await?;
    let (request, status) = (response.request(), response.status());
    let page = match response.response().error().and_then(|error| error.as_error::<Error>()) {
        Some(error) => error_page(request, error)?,
        None if response
            .headers()
            .get(header::CONTENT_TYPE)
            .is_some_and(|kind| kind == crate::http::api::PROBLEM_MEDIA_TYPE) =>
        {
            return Ok(response.map_into_boxed_body());
        }
        None if matches!(status, StatusCode::NOT_FOUND | StatusCode::METHOD_NOT_ALLOWED) => {
            problem(request, status, Message::new("error-not-found"), None, None)?
        }
        None if status == StatusCode::PAYLOAD_TOO_LARGE => {
            problem(request, status, Message::new("error-too-large"), None, None)?
        }
        None => return Ok(response.map_into_boxed_body()),
    };
    Ok(response.into_response(page))
}

fn error_page(request: &HttpRequest, error: &Error) -> Result<HttpResponse> {
    let status = error.status_code();
    if status.is_server_error() {
        // The query is left out: it holds tokens and answers.
        error.log(request.path());
    }
    let (message, detail) = match error {
        Error::SignInRequired => {
            let frame = bare_frame(request);
            return Ok(redirect(&format!("{}/?{}", frame.base, input::encode_query(&[("next", &frame.here)]))));
        }
        Error::Invalid { message, .. } | Error::NotFound(message) | Error::Throttled(message) => {
            (message.clone(), None)
        }
        Error::Forbidden => (Message::new("error-forbidden"), None),
        Error::Forged => (Message::new("error-csrf"), None),
        Error::Busy => (Message::new("error-busy"), None),
        _ if error.is_outage() => (Message::new("error-unavailable"), None),
        Error::Module(fault) if status.is_client_error() => (Message::new("error-answer"), Some(fault.to_string())),
        Error::Module(fault) => (Message::new("error-module"), Some(fault.to_string())),
        Error::StudentFault(met) => {
            let message = Message::new(if met.is_free { "error-fault-free" } else { "error-fault-open" });
            return problem(request, status, message, None, Some(met.sheet));
        }
        Error::Database(_) | Error::Internal(_) => (Message::new("error-internal"), None),
    };
    problem(request, status, message, detail, None)
}

fn problem(
    request: &HttpRequest,
    status: StatusCode,
    message: Message,
    detail: Option<String>,
    sheet: Option<i64>,
) -> Result<HttpResponse> {
    let mut frame = bare_frame(request);
    if status == StatusCode::NOT_FOUND && request.path().trim_end_matches('/') == frame.base {
        frame.base.clear();
    }
    let message = message.translate(frame.language);
    let mut response = html(status, &Problem { frame, status: status.as_u16(), message, detail, sheet })?;
    if super::pages::platforms::may_be_framed(request.path()) {
        response
            .headers_mut()
            .insert(header::CONTENT_SECURITY_POLICY, HeaderValue::from_static(super::pages::platforms::FRAMED_POLICY));
    }
    if status == StatusCode::SERVICE_UNAVAILABLE {
        response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from_static("5"));
    }
    Ok(response)
}
