//! The pages of Ardoise: templates, view models, translations and assets.
//!
//! This crate serves the `ardoise` binary, and its API may change in any release.

pub mod assets;
mod frame;
mod language;
pub mod pages;

pub use askama::{Error as RenderError, Template};
pub use frame::{FormState, Frame, User};
pub use language::{Language, Message, to_hundredths};
