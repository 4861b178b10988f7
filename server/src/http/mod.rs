//! The HTTP fronts. A handler parses its request, calls a use case and renders the result. None holds SQL.

mod api;
mod failure;
mod monitoring;
mod observe;
mod pages;
mod proxies;
mod rendering;
mod server;

pub use self::server::{routes, serve};
