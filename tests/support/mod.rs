mod browser;
mod client;
mod school;
mod site;
pub mod smtp;
mod teaching;

pub use browser::Browser;
pub use client::{Client, Page};
pub use school::{MARKER, School};
pub use site::{PASSWORD, Server, Site, write_files};
pub use teaching::Work;

/// Only there so that a fault fails a test instead of hanging it.
pub const PATIENCE: std::time::Duration = std::time::Duration::from_secs(90);
