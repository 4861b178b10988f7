//! The value of `session` in a module's links and forms.

use std::fmt;

use uuid::Uuid;

use crate::base::secret::Secret;

/// The right to play one attempt.
#[derive(Clone)]
pub struct Token {
    /// Ordered by time of creation.
    pub attempt: Uuid,
    pub secret: Secret,
    /// How many requests came before the page that holds the token. It tells the same answer
    /// given to the next question from a form that was sent twice.
    pub step: Option<i32>,
}

impl Token {
    pub fn new() -> Self {
        Self { attempt: Uuid::now_v7(), secret: Secret::random(), step: Some(0) }
    }

    pub fn parse(text: &str) -> Option<Self> {
        let (attempt, rest) = text.split_at_checked(uuid::fmt::Simple::LENGTH)?;
        // Scripts add their own suffixes, such as `_help`.
        let (secret, step) = rest.split_once('.').unwrap_or((rest, ""));
        let secret = Secret::parse(secret.split('_').next()?)?;
        Some(Self { attempt: Uuid::try_parse(attempt).ok()?, secret, step: step.parse().ok() })
    }

    pub fn at_step(&self, step: i32) -> Self {
        Self { step: Some(step), ..self.clone() }
    }
}

impl fmt::Display for Token {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.attempt.simple(), self.secret.reveal())?;
        self.step.map_or(Ok(()), |step| write!(formatter, ".{step}"))
    }
}
