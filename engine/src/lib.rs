//! Runs teaching modules written for WIMS, or in OPUS, Meta-HTML or WMLScript.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod cas;
mod draw;
mod error;
mod guest;
pub mod host;
mod index;
mod limits;
mod math;
mod metahtml;
mod module;
pub mod oef;
mod opus;
mod package;
mod request;
mod response;
mod runtime;
mod text;
mod wims;
mod wmlscript;

pub use crate::error::{Error, ErrorKind, Location};
pub use crate::index::Index;
pub use crate::limits::Limits;
pub use crate::module::Module;
pub use crate::package::Library;
pub use crate::request::{Command, Grants, Request};
pub use crate::response::{Content, MenuKind, MenuLink, Page, Response, State};
pub use crate::text::decode::decode_text;
