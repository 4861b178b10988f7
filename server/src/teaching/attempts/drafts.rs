//! Answers that are typed and not yet sent. A sandboxed page has no storage of its own, so the server keeps them.

use super::Token;
use crate::{
    base::{
        error::{Error, Result},
        ids::SchoolId,
        input::{self, Parameters},
    },
    database::Database,
};

const LONGEST: usize = 100_000;

/// Keeps the fields of a page, unless its attempt has moved on. Its token is the right to.
pub async fn keep(database: &Database, school: SchoolId, mut fields: Parameters) -> Result<()> {
    let token = Token::parse(input::parameter(&fields, "session")).ok_or_else(Error::not_found)?;
    fields.retain(|(name, _)| name != "session");
    let draft = input::encode_query(&fields);
    if draft.len() > LONGEST {
        return Err(Error::invalid("", "error-too-large", ""));
    }
    let mut transaction = database.enter(school).await?;
    sqlx::query!(
        "UPDATE attempts SET draft = $4
         WHERE id = $1 AND secret_hash = $2 AND steps = $3 AND score IS NULL AND exercise_id IS NOT NULL
           AND NOT EXISTS (SELECT FROM accounts
                           WHERE accounts.id = account_id AND signed_out_at > coalesce(resumed_at, started_at))",
        token.attempt,
        token.secret.hash(),
        token.step,
        draft
    )
    .execute(&mut *transaction)
    .await?;
    Ok(transaction.commit().await?)
}
