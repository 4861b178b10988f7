//! What every layer uses. It knows nothing of the database or of HTTP.

pub mod caller;
pub mod clock;
pub mod error;
pub mod ids;
pub mod input;
pub mod language;
pub mod logging;
pub mod names;
pub mod paging;
#[cfg(test)]
pub mod proptest_config;
pub mod secret;
pub mod workers;
