//! Why a use case did not happen. Each front turns this into its own kind of reply.

use ardoise_engine::ErrorKind;
use ardoise_messages::Message;

use crate::base::logging::Repeats;

const NO_DATABASE: &str = "the database did not answer";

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
    #[error("{}", .0.fault)]
    StudentFault(Box<StudentFault>),
    /// Not marked as the source: its text already holds its causes.
    #[error("{0}")]
    Database(sqlx::Error),
    #[error(transparent)]
    Internal(#[from] anyhow::Error),
}

/// A module's fault on a sheet or an exam, of which the teacher is told.
#[derive(Debug)]
pub struct StudentFault {
    pub fault: ardoise_engine::Error,
    pub sheet: i64,
    /// Whether the student can leave this draw without losing a try.
    pub is_free: bool,
    /// Whether its text may quote an answer that an exam still withholds.
    pub is_concealed: bool,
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

    /// Logs a failure that is not the caller's fault. Overload and outages fail every request, so they are counted.
    pub fn log(&self, place: &str) {
        static BUSY: Repeats = Repeats::new();
        static OUTAGE: Repeats = Repeats::new();
        if matches!(self, Self::Busy) {
            BUSY.count().inspect(|times| tracing::warn!(place, times, "{self}"));
        } else if self.is_outage() {
            OUTAGE.count().inspect(|times| tracing::error!(place, times, "{self:#}"));
        } else {
            tracing::error!(place, "{self:#}");
        }
    }

    /// Whether the database is away, so that the same request may succeed later.
    pub fn is_outage(&self) -> bool {
        match self {
            // A lost connection, which a pooler reports; no room; a start or a stop; a standby.
            Self::Database(sqlx::Error::Database(error)) => error
                .code()
                .is_some_and(|code| ["08", "53", "57P", "25006"].iter().any(|class| code.starts_with(class))),
            Self::Database(error) => {
                matches!(error, sqlx::Error::Io(_) | sqlx::Error::PoolTimedOut | sqlx::Error::PoolClosed)
            }
            Self::Module(fault) => fault.kind() == ErrorKind::Host && fault.to_string().contains(NO_DATABASE),
            _ => false,
        }
    }
}

/// A module's author reads this one, so the cause goes to the log instead.
impl From<Error> for ardoise_engine::host::HostError {
    fn from(error: Error) -> Self {
        error.log("a script's request to the database");
        Self::new(NO_DATABASE)
    }
}
