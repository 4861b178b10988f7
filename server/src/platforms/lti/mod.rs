//! LTI 1.3 Advantage, as a tool. A platform's course is a class, and its users get accounts as they come.

pub mod deep_link;
mod jwt;
pub mod keys;
pub mod launch;
mod members;
pub mod passback;
pub mod platforms;
pub mod roster;

use crate::base::error::Error;

/// What went wrong with a platform is told as it is, for its administrator to mend.
fn refusal(cause: impl std::fmt::Display) -> Error {
    Error::invalid("", "error-lti", format!("{cause:#}"))
}
