//! Runs teaching modules written in WIMS, OEF, OPUS, Meta-HTML and WMLScript.
//!
//! A [`Module`] is parsed as it is first used, and answers any number of [`Request`]s. The engine
//! is synchronous and opens no file, socket or process: it reaches everything through the traits
//! of [`host`]. Between two requests of an attempt, keep the [`State`] that the first one gave.
//!
//! ```
//! use ardoise_engine::host::{MemoryHost, MemorySource};
//! use ardoise_engine::{Module, Request};
//!
//! let exercise = r"\integer{n = randint(2..9)} \statement{Halve \(2*\n\).} \answer{Half}{\n}";
//! let module = Module::new("halves.en", MemorySource::from_iter([("src/half.oef", exercise)]))?;
//! let mut host = MemoryHost::default();
//!
//! let drawn = module.run(&Request::new(42, [("cmd", "new")]), host.host())?;
//! let mut reply = Request::new(43, [("cmd", "reply"), ("reply1", "100")]);
//! reply.state = drawn.state;
//! assert_eq!(module.run(&reply, host.host())?.score, Some(0.0));
//! # Ok::<(), ardoise_engine::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations)]

// The layers, from the highest. Each uses only those below it, and the four languages do not use each other.
mod module;

pub mod oef;

mod metahtml;
mod opus;
mod wims;
mod wmlscript;

mod runtime;

mod utilities;

mod draw;

mod cas;

pub mod host;

mod math;

mod text;

mod limits;

mod error;

pub use crate::error::{Error, ErrorKind, Location};
pub use crate::host::index::Index;
pub use crate::host::module::Module;
pub use crate::host::package::Library;
pub use crate::limits::Limits;
pub use crate::runtime::privileges::{Grants, Privilege};
pub use crate::runtime::request::{Command, Request};
pub use crate::runtime::response::{Content, MenuKind, MenuLink, Page, Response, State};
pub use crate::text::decode::decode_text;
