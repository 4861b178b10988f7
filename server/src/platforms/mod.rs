//! Learning platforms: LTI, `adm/raw`, WIMS classes, webhooks and API tokens.

pub mod adm_raw;
pub mod classes;
pub mod connections;
pub mod deliveries;
pub mod external_ids;
mod grade;
pub mod idempotency;
pub mod lti;
pub mod outgoing;
pub mod passes;
pub mod people;
pub mod tokens;
pub mod users;
pub mod webhooks;
pub mod wims;

use crate::{
    base::{
        caller::{Caller, Role},
        error::Result,
        ids::SchoolId,
    },
    database::Transaction,
};

/// A platform administers the school that gave it its key, and has no account there.
pub fn platform(school: SchoolId, key: Option<String>) -> Caller {
    Caller { school, role: Role::Administrator, account: None, key }
}

pub async fn delete_expired(transaction: &mut Transaction) -> Result<()> {
    sqlx::query!(
        "WITH used AS (DELETE FROM passes WHERE expires_at < now()),
              logins AS (DELETE FROM lti_logins WHERE expires_at < now())
         DELETE FROM idempotent_requests WHERE created_at < now() - interval '1 day'"
    )
    .execute(&mut **transaction)
    .await?;
    Ok(())
}
