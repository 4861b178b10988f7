//! How much a school may hold.

use crate::{
    base::error::{Error, Result},
    database::Transaction,
};

/// What a school holds, to set beside its quotas.
pub struct Usage {
    pub accounts: i64,
    pub mebibytes: i64,
}

pub async fn usage(transaction: &mut Transaction) -> Result<Usage> {
    let query = sqlx::query_as!(
        Usage,
        r#"SELECT (SELECT count(*) FROM accounts) AS "accounts!", (SELECT coalesce(sum(length(content)), 0) >> 20 FROM blobs) AS "mebibytes!""#
    );
    Ok(query.fetch_one(&mut **transaction).await?)
}

/// Call it in a transaction that has added module files.
pub async fn check_storage(transaction: &mut Transaction) -> Result<()> {
    let quota = sqlx::query_scalar!("SELECT most_mebibytes FROM schools WHERE id = current_school() AND id <> 0");
    let quota = quota.fetch_optional(&mut **transaction).await?.ok_or_else(Error::not_found)?;
    if usage(transaction).await?.mebibytes < quota.into() {
        Ok(())
    } else {
        Err(Error::invalid("", "error-storage-quota", quota))
    }
}

/// Call it in a transaction that has added an account.
pub async fn check_accounts(transaction: &mut Transaction) -> Result<()> {
    let passed = sqlx::query_scalar!(
        "SELECT most_accounts FROM schools WHERE id = current_school() AND most_accounts < (SELECT count(*) FROM accounts)"
    );
    passed
        .fetch_optional(&mut **transaction)
        .await?
        .map_or(Ok(()), |quota| Err(Error::invalid("", "error-account-quota", quota)))
}
