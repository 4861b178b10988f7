//! Learning platforms: the REST API, `adm/raw`, LTI, and classes that come from WIMS.

mod adm_raw;
mod api;
mod backup;
mod clients;
mod lti;
mod webhooks;

use std::time::Duration;

use crate::support::{Client, PATIENCE, Site};

async fn administrator(site: &Site, school: &str) -> Client {
    site.create_account(school, "head", "administrator");
    site.visitor(school).signed_in("head").await
}

/// Waits for background work.
async fn eventually<T>(what: &str, look: impl AsyncFn() -> Option<T>) -> T {
    let wait = async {
        loop {
            match look().await {
                Some(found) => return found,
                None => tokio::time::sleep(Duration::from_millis(100)).await,
            }
        }
    };
    tokio::time::timeout(PATIENCE, wait).await.unwrap_or_else(|_| panic!("never: {what}"))
}
