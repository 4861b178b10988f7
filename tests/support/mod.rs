mod browser;
mod client;
mod school;
mod site;

pub use browser::Browser;
pub use client::{Client, Page};
pub use school::{MARKER, School};
pub use site::{PASSWORD, Server, Site, write_files};
