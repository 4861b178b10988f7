//! Passes: the right to act as one member of one class, carried without a cookie.

use serde::{Deserialize, Serialize};
use sqlx::types::Json;

use super::people;
use crate::{
    base::{
        caller::Caller,
        error::{Error, Result},
        ids::SchoolId,
        secret::Secret,
    },
    database::Database,
    schools::School,
};

pub const LINK_MINUTES: i32 = 5;
const PASS_MINUTES: i32 = 12 * 60;
/// Tells a launch link from an attempt's token, in the parameter `session`.
const LINK_PREFIX: &str = "link";

#[derive(Clone, Default)]
pub struct Pass {
    pub account: i64,
    pub class: i64,
    pub sheet: Option<i64>,
    pub exercise: Option<i64>,
    pub selection: Option<Selection>,
}

/// An LTI platform's request that a teacher pick something.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Selection {
    pub deep_link_return_url: String,
    pub data: Option<serde_json::Value>,
}

impl Pass {
    pub async fn holder(&self, database: &Database, school: SchoolId) -> Result<Caller> {
        people::member(database, school, self.class, self.account).await
    }

    /// A link that works once, in the form that the clients of WIMS expect. Gives its `session` and its address.
    pub async fn link(&self, database: &Database, school: &School, origin: &str) -> Result<(String, String)> {
        let session = format!("{LINK_PREFIX}{}", self.store(database, school.id, true).await?.reveal());
        let address = format!("{origin}{}/wims.cgi?session={session}.1", school.base());
        Ok((session, address))
    }

    pub async fn issue(&self, database: &Database, school: SchoolId) -> Result<Secret> {
        self.store(database, school, false).await
    }

    async fn store(&self, database: &Database, school: SchoolId, single_use: bool) -> Result<Secret> {
        self.holder(database, school).await?;
        let secret = Secret::random();
        let mut transaction = database.enter(school).await?;
        sqlx::query!(
            "INSERT INTO passes (secret_hash, account_id, class_id, sheet_id, exercise_id, single_use, selection, expires_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7, now() + make_interval(mins => $8))",
            secret.hash(),
            self.account,
            self.class,
            self.sheet,
            self.exercise,
            single_use,
            self.selection.as_ref().map(Json) as _,
            if single_use { LINK_MINUTES } else { PASS_MINUTES }
        )
        .execute(&mut *transaction)
        .await?;
        transaction.commit().await?;
        Ok(secret)
    }
}

/// The secret of a launch link, if `session` is one.
pub fn link_secret(session: &str) -> Option<Secret> {
    Secret::parse(session.strip_prefix(LINK_PREFIX)?.split('.').next()?)
}

/// Reads a pass, or uses up a launch link. Signing out ends a pass, which a shared computer's history keeps.
pub async fn present(database: &Database, school: SchoolId, secret: &Secret, is_link: bool) -> Result<Pass> {
    let mut transaction = database.enter(school).await?;
    let row = sqlx::query!(
        r#"WITH used AS (DELETE FROM passes WHERE secret_hash = $1 AND single_use AND $2 RETURNING 1)
           SELECT account_id, class_id, sheet_id, exercise_id, selection AS "selection: Json<Selection>" FROM passes
           WHERE secret_hash = $1 AND expires_at > now() AND single_use = $2
           AND CASE WHEN $2 THEN EXISTS (SELECT FROM used) ELSE NOT EXISTS (
               SELECT FROM accounts WHERE id = account_id AND signed_out_at > expires_at - make_interval(mins => $3)
           ) END"#,
        secret.hash(),
        is_link,
        PASS_MINUTES
    );
    let row = row.fetch_optional(&mut *transaction).await?.ok_or_else(|| Error::missing("error-link-used", ""))?;
    transaction.commit().await?;
    let selection = row.selection.map(|selection| selection.0);
    Ok(Pass { account: row.account_id, class: row.class_id, sheet: row.sheet_id, exercise: row.exercise_id, selection })
}
