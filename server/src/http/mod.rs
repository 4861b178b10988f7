//! The HTTP fronts. A handler parses its request, calls a use case and renders the result. None holds SQL.

pub mod api;
mod failure;
mod monitoring;
mod observe;
pub mod pages;
mod proxies;
mod server;

pub use self::server::serve;
