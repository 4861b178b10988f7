mod browser;
mod client;
mod crawl;
pub mod daemon;
mod link;
mod load;
pub mod nginx;
pub mod postgres;
mod school;
mod site;
pub mod smtp;
mod teaching;
mod template;

pub use browser::Browser;
pub use client::{Client, Page, sign_in_cookie};
pub use crawl::Crawl;
pub use link::Link;
pub use load::Load;
pub use school::{MARKER, School, full_school};
pub use site::{PASSWORD, Server, Site, write_files};
pub use teaching::Work;

/// Only there so that a fault fails a test instead of hanging it.
pub const PATIENCE: std::time::Duration = std::time::Duration::from_secs(90);

/// Runs a program that must succeed, and gives what it printed.
#[track_caller]
pub fn succeed(command: &mut std::process::Command) -> String {
    let std::process::Output { status, stdout, stderr } = command.output().unwrap();
    assert!(status.success(), "{command:?}: {}", String::from_utf8_lossy(&[&stdout[..], &stderr].concat()));
    String::from_utf8(stdout).unwrap()
}

/// Waits for background work.
pub async fn eventually<T>(what: &str, look: impl AsyncFn() -> Option<T>) -> T {
    let wait = async {
        loop {
            match look().await {
                Some(found) => return found,
                None => tokio::time::sleep(std::time::Duration::from_millis(50)).await,
            }
        }
    };
    tokio::time::timeout(PATIENCE, wait).await.unwrap_or_else(|_| panic!("never: {what}"))
}
