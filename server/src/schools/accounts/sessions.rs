//! Signing in and out.

use ardoise_messages::Message;

use super::{Passwords, normal_login};
use crate::{
    base::{
        caller::{Account, Caller, Role},
        error::{Error, Result},
        ids::SchoolId,
        secret::{Secret, sha256},
    },
    database::{Database, Transaction},
};

const SESSION_HOURS: i32 = 12;

// Failures count against a login, never against an address alone, which a classroom shares.
const FAILURE_MINUTES: i32 = 5;
const FAILURES_FROM_ONE_ADDRESS: i64 = 10;
const FAILURES_FROM_ANYWHERE: i64 = 50;
/// An address with this many failures is trying many logins, and gets fewer tries at each.
const FAILURES_OF_A_SUSPECT: i64 = 200;
const FAILURES_FROM_A_SUSPECT: i64 = 2;

pub struct Credentials<'a> {
    pub login: &'a str,
    pub password: &'a str,
    /// The network address that they come from.
    pub address: &'a str,
}

/// Opens a session, and returns the secret that names it.
pub async fn sign_in(
    database: &Database,
    passwords: &Passwords,
    school: SchoolId,
    credentials: Credentials<'_>,
) -> Result<Secret> {
    let login = normal_login(credentials.login);
    let login_hash = sha256(login.as_bytes());
    let mut transaction = database.enter(school).await?;
    presume_failure(&mut transaction, &login_hash, credentials.address).await?;
    let account = sqlx::query!("SELECT id, password_hash FROM accounts WHERE login = $1", login)
        .fetch_optional(&mut *transaction)
        .await?;
    transaction.commit().await?;

    let (id, hash) = account.map(|account| (account.id, account.password_hash)).unzip();
    let legacy_hash = hash.clone().filter(|hash| super::legacy::is_legacy(hash));
    let is_right = passwords.verify(credentials.password, hash).await?;
    let id = id.filter(|_| is_right).ok_or_else(|| Error::invalid("password", "error-credentials", ""))?;
    let new_hash = match legacy_hash {
        Some(_) => Some(passwords.hash_foreign(credentials.password).await?),
        None => None,
    };
    let mut transaction = database.enter(school).await?;
    sqlx::query!(
        "WITH rehashed AS (UPDATE accounts SET password_hash = $3 WHERE id = $1 AND password_hash = $2)
         DELETE FROM sign_in_failures WHERE login_hash = $4 AND address = $5",
        id,
        legacy_hash,
        new_hash,
        login_hash,
        credentials.address
    )
    .execute(&mut *transaction)
    .await?;
    open(transaction, id).await
}

/// Opens a session for someone whose identity is established, and commits.
pub async fn open(mut transaction: Transaction, account: i64) -> Result<Secret> {
    let secret = Secret::random();
    sqlx::query!(
        "INSERT INTO sessions (secret_hash, account_id, expires_at) VALUES ($1, $2, now() + make_interval(hours => $3))",
        secret.hash(),
        account,
        SESSION_HOURS
    )
    .execute(&mut *transaction)
    .await?;
    transaction.commit().await?;
    Ok(secret)
}

/// Counts the try before the password is checked, so that guesses sent together all count.
async fn presume_failure(transaction: &mut Transaction, login_hash: &[u8], address: &str) -> Result<()> {
    sqlx::query!(
        "SELECT FROM pg_advisory_xact_lock(hashtextextended(encode($1, 'hex'), current_school()))",
        login_hash
    )
    .execute(&mut **transaction)
    .await?;
    let failures = sqlx::query!(
        r#"SELECT count(*) FILTER (WHERE login_hash = $1) AS "of_login!",
                  count(*) FILTER (WHERE address = $2) AS "of_address!",
                  count(*) FILTER (WHERE login_hash = $1 AND address = $2) AS "of_both!"
           FROM sign_in_failures WHERE (login_hash = $1 OR address = $2) AND expires_at > now()"#,
        login_hash,
        address
    )
    .fetch_one(&mut **transaction)
    .await?;
    let allowed =
        if failures.of_address >= FAILURES_OF_A_SUSPECT { FAILURES_FROM_A_SUSPECT } else { FAILURES_FROM_ONE_ADDRESS };
    if failures.of_both >= allowed || failures.of_login >= FAILURES_FROM_ANYWHERE {
        return Err(Error::Throttled(Message::quoting("error-throttled", FAILURE_MINUTES)));
    }
    sqlx::query!(
        "INSERT INTO sign_in_failures (login_hash, address, expires_at)
         VALUES ($1, $2, now() + make_interval(mins => $3))",
        login_hash,
        address,
        FAILURE_MINUTES
    )
    .execute(&mut **transaction)
    .await?;
    Ok(())
}

pub async fn identify(database: &Database, school: SchoolId, secret: &Secret) -> Result<Option<Caller>> {
    let mut transaction = database.enter(school).await?;
    let account = sqlx::query_as!(
        Account,
        r#"SELECT id, login, first_name, last_name, role AS "role: Role"
           FROM sessions JOIN accounts ON accounts.id = account_id
           WHERE secret_hash = $1 AND expires_at > now()"#,
        secret.hash()
    )
    .fetch_optional(&mut *transaction)
    .await?;
    Ok(account.map(|account| Caller::signed_in(school, account)))
}

pub async fn sign_out(database: &Database, school: SchoolId, secret: &Secret) -> Result<()> {
    let mut transaction = database.enter(school).await?;
    sqlx::query!(
        "WITH ended AS (DELETE FROM sessions WHERE secret_hash = $1 RETURNING account_id)
         UPDATE accounts SET signed_out_at = now() FROM ended WHERE id = account_id",
        secret.hash()
    )
    .execute(&mut *transaction)
    .await?;
    Ok(transaction.commit().await?)
}

/// Ends an account's sessions and clears its failures.
pub(super) async fn forget(transaction: &mut Transaction, account: i64, login: &str) -> Result<()> {
    sqlx::query!(
        "WITH forgiven AS (DELETE FROM sign_in_failures WHERE login_hash = $2)
         DELETE FROM sessions WHERE account_id = $1",
        account,
        sha256(login.as_bytes())
    )
    .execute(&mut **transaction)
    .await?;
    Ok(())
}

pub async fn delete_expired(transaction: &mut Transaction) -> Result<()> {
    sqlx::query!(
        "WITH failures AS (DELETE FROM sign_in_failures WHERE expires_at < now())
         DELETE FROM sessions WHERE expires_at < now()"
    )
    .execute(&mut **transaction)
    .await?;
    Ok(())
}
