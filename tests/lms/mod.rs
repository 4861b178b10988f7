//! Learning platforms: the REST API, `adm/raw`, LTI, and classes that come from WIMS.

mod adm_raw;
mod api;
mod backup;
pub mod clients;
mod idempotency;
pub mod lti;
pub mod webhooks;

use crate::support::{Client, Site, eventually};

async fn administrator(site: &Site, school: &str) -> Client {
    site.create_account(school, "head", "administrator");
    site.visitor(school).signed_in("head").await
}
