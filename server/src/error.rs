//! Why a use case did not happen. Each front turns this into its own kind of reply.

use ardoise_admin_ui::Message;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The caller's input is at fault. `field` is empty when no single field is.
    #[error("{field}{}{message}", if .field.is_empty() { "" } else { ": " })]
    Invalid { field: &'static str, message: Message },
    /// Also stands for what exists but is not the caller's to see.
    #[error("{0}")]
    NotFound(Message),
    #[error("{}", Message::new("error-sign-in"))]
    SignInRequired,
    #[error("{}", Message::new("error-forbidden"))]
    Forbidden,
    /// A form that does not come from one of Ardoise's pages.
    #[error("{}", Message::new("error-csrf"))]
    Forged,
    #[error("{0}")]
    Throttled(Message),
    #[error("{}", Message::new("error-busy"))]
    Busy,
    #[error(transparent)]
    Module(#[from] ardoise_engine::Error),
    /// Not marked as the source: its text already holds its causes.
    #[error("{0}")]
    Database(sqlx::Error),
    #[error(transparent)]
    Internal(#[from] anyhow::Error),
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        Self::Database(error)
    }
}

impl Error {
    pub fn invalid(field: &'static str, key: &'static str, value: impl ToString) -> Self {
        Self::Invalid { field, message: Message::quoting(key, value) }
    }

    pub fn not_found() -> Self {
        Self::NotFound(Message::new("error-not-found"))
    }

    pub fn missing(key: &'static str, value: impl ToString) -> Self {
        Self::NotFound(Message::quoting(key, value))
    }

    pub fn internal(cause: impl Into<anyhow::Error>) -> Self {
        Self::Internal(cause.into())
    }
}

/// A module's author reads this one, so the cause goes to the log instead.
impl From<Error> for ardoise_engine::host::HostError {
    fn from(error: Error) -> Self {
        tracing::error!(%error, "a script's request to the database failed");
        Self::new("the database did not answer")
    }
}
