//! The value of `session` in a module's links and forms.

use std::fmt;

use uuid::Uuid;

use crate::base::{language::LanguageCode, secret::Secret};

/// The right to play one attempt.
#[derive(Clone)]
pub struct Token {
    /// Ordered by time of creation.
    pub attempt: Uuid,
    pub secret: Secret,
    /// How many requests came before the page that holds the token. It tells the same answer
    /// given to the next question from a form that was sent twice.
    pub step: Option<i32>,
    /// The learner's. A sandboxed page sends no cookie, so this carries the one that they chose.
    pub language: Option<LanguageCode>,
}

impl Token {
    pub fn new() -> Self {
        Self { attempt: Uuid::now_v7(), secret: Secret::random(), step: Some(0), language: None }
    }

    pub fn parse(text: &str) -> Option<Self> {
        let (attempt, rest) = text.split_at_checked(uuid::fmt::Simple::LENGTH)?;
        // Scripts add their own suffixes, such as `_help`.
        let (secret, step) = rest.split_once('.').unwrap_or((rest, ""));
        let secret = Secret::parse(secret.split('_').next()?)?;
        let (step, language) = step.split_once('.').unwrap_or((step, ""));
        let (step, language) = (step.parse().ok().filter(|_| !rest.contains('_')), language.split('_').next());
        Some(Self {
            attempt: Uuid::try_parse(attempt).ok()?,
            secret,
            step,
            language: language.and_then(LanguageCode::parse),
        })
    }

    /// The first token of an attempt that a page holds.
    pub fn find_in(page: &str, attempt: Uuid) -> Option<Self> {
        let from = &page[page.find(&attempt.simple().to_string())?..];
        Self::parse(from.split(|c: char| !c.is_ascii_alphanumeric() && c != '.').next()?)
    }

    pub fn speaking(self, language: Option<LanguageCode>) -> Self {
        Self { language, ..self }
    }

    pub fn at_step(&self, step: i32) -> Self {
        Self { step: Some(step), ..self.clone() }
    }
}

impl fmt::Display for Token {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.attempt.simple(), self.secret.reveal())?;
        let step = self.step.map(|step| step.to_string()).unwrap_or_default();
        match self.language {
            Some(language) => write!(formatter, ".{step}.{language}"),
            None if step.is_empty() => Ok(()),
            None => write!(formatter, ".{step}"),
        }
    }
}
