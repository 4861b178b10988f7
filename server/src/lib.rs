//! Ardoise, a multi-school exercise server that runs WIMS modules from PostgreSQL.
//!
//! The supported interfaces are the `ardoise` command and its HTTP addresses. To run modules from
//! another Rust program, use the `ardoise-engine` crate.

// Each layer uses only those after it. `tests/layers.rs` reads the order from here.
mod cli;

mod http;

mod operations;

mod platforms;

mod teaching;

mod content;

mod execution;

mod schools;

mod jobs;

mod database;

mod base;

pub use cli::main;
/// Not a supported interface: the test that walks every route reads them here.
#[doc(hidden)]
pub use http::routes;
