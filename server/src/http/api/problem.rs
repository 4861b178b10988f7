//! Errors, as RFC 9457 writes them.

use actix_web::{
    HttpResponse, ResponseError,
    dev::ServiceResponse,
    http::{StatusCode, header},
};
use serde::Serialize;
use sqlx::error::ErrorKind;
use utoipa::ToSchema;

use crate::base::error::Error;

pub const MEDIA_TYPE: &str = "application/problem+json";

#[derive(Serialize, ToSchema)]
pub struct Problem {
    title: &'static str,
    status: u16,
    detail: String,
    /// The field at fault, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<&'static str>,
    #[serde(skip)]
    retry_after: Option<i32>,
}

impl Problem {
    pub fn new(status: StatusCode, detail: impl ToString) -> Self {
        let title = status.canonical_reason().unwrap_or_default();
        Self { title, status: status.as_u16(), detail: detail.to_string(), field: None, retry_after: None }
    }

    pub fn retry_after(self, seconds: i32) -> Self {
        Self { retry_after: Some(seconds), ..self }
    }

    pub fn response(&self) -> HttpResponse {
        let mut response = HttpResponse::build(StatusCode::from_u16(self.status).unwrap_or_default());
        if let Some(seconds) = self.retry_after {
            response.insert_header((header::RETRY_AFTER, seconds));
        }
        if self.status == StatusCode::UNAUTHORIZED {
            response.insert_header((header::WWW_AUTHENTICATE, "Bearer"));
        }
        response.content_type(MEDIA_TYPE).json(self)
    }
}

impl From<&Error> for Problem {
    fn from(error: &Error) -> Self {
        let cause = if let Error::Database(sqlx::Error::Database(cause)) = error { Some(cause) } else { None };
        match (error, cause) {
            (Error::Invalid { field, message }, _) => Self {
                field: Some(*field).filter(|field| !field.is_empty()),
                ..Self::new(StatusCode::UNPROCESSABLE_ENTITY, message)
            },
            (Error::Module(fault), _) if !error.is_outage() => Self::new(StatusCode::UNPROCESSABLE_ENTITY, fault),
            (Error::StudentFault(met), _) if !met.is_concealed => Self::new(StatusCode::UNPROCESSABLE_ENTITY, error),
            (Error::StudentFault(_), _) => {
                error.log("the REST API");
                Self::new(StatusCode::UNPROCESSABLE_ENTITY, "The exercise has a fault. The server's log says which.")
            }
            (Error::Throttled(_), _) => Self::new(error.status_code(), error).retry_after(60),
            (_, Some(cause)) if cause.constraint().is_some_and(|name| name.contains("external_id")) => Self {
                field: Some("external_id"),
                ..Self::new(StatusCode::CONFLICT, "This external id is already in use.")
            },
            (_, Some(cause)) if cause.kind() == ErrorKind::ForeignKeyViolation => {
                Self::new(StatusCode::CONFLICT, "Something that this request names was deleted meanwhile.")
            }
            (_, Some(cause)) if matches!(cause.code().as_deref(), Some("22021" | "22P05")) => {
                Self::new(StatusCode::BAD_REQUEST, "Text cannot hold the character NUL.")
            }
            _ if error.status_code().is_server_error() => {
                error.log("the REST API");
                Self::new(error.status_code(), "The server could not do this now. Its log says why.").retry_after(5)
            }
            _ => Self::new(error.status_code(), error),
        }
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        Self::from(&error)
    }
}

/// Rewrites a failure, whether a handler's, an extractor's or the router's.
pub fn explain(response: ServiceResponse) -> ServiceResponse {
    let problem = match response.response().error() {
        Some(error) => error.as_error::<Error>().map_or_else(|| Problem::new(response.status(), error), Problem::from),
        None if response.status().is_client_error() => {
            Problem::new(response.status(), "The API has no such operation.")
        }
        None => return response,
    };
    let mut explained = problem.response();
    if let Some(allowed) = response.headers().get(header::ALLOW) {
        explained.headers_mut().insert(header::ALLOW, allowed.clone());
    }
    response.into_response(explained)
}
