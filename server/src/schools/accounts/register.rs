//! What an administrator does to the school's accounts.

use super::links;
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        input,
    },
    database::{Database, Transaction},
    schools::{audit, mail},
};

pub struct Profile {
    pub id: i64,
    pub login: String,
    pub first_name: String,
    pub last_name: String,
    pub email: String,
    pub role: Role,
}

impl Profile {
    pub fn searchable(&self) -> String {
        [&*self.last_name, &self.first_name, &self.login, &self.email].join(" ")
    }
}

/// By last name.
pub async fn list(database: &Database, caller: &Caller) -> Result<Vec<Profile>> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    let all = sqlx::query_as!(
        Profile,
        r#"SELECT id, login, first_name, last_name, email, role AS "role: Role" FROM accounts"#
    );
    let mut found = all.fetch_all(&mut *transaction).await?;
    found.sort_by_cached_key(|profile| input::folded(&profile.searchable()));
    Ok(found)
}

async fn open(database: &Database, caller: &Caller, id: i64) -> Result<(Transaction, Profile)> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    let profile = lock(&mut transaction, id).await?;
    Ok((transaction, profile))
}

/// Reads an account, which nobody else changes until the transaction ends.
pub async fn lock(transaction: &mut Transaction, id: i64) -> Result<Profile> {
    let query = sqlx::query_as!(
        Profile,
        r#"SELECT id, login, first_name, last_name, email, role AS "role: Role" FROM accounts WHERE id = $1
           FOR NO KEY UPDATE"#,
        id
    );
    query.fetch_optional(&mut **transaction).await?.ok_or_else(Error::not_found)
}

pub async fn profile(database: &Database, caller: &Caller, id: i64) -> Result<Profile> {
    Ok(open(database, caller, id).await?.1)
}

/// Changes all but the login. Nobody changes their own role, so a school keeps an administrator.
pub async fn update(database: &Database, caller: &Caller, new: &Profile) -> Result<()> {
    let (mut transaction, old) = open(database, caller, new.id).await?;
    store(&mut transaction, caller, &old, new).await?;
    Ok(transaction.commit().await?)
}

/// For an account that [`lock`] has read.
pub async fn store(transaction: &mut Transaction, caller: &Caller, old: &Profile, new: &Profile) -> Result<()> {
    caller.require(Role::Administrator)?;
    let first_name = input::optional_line("first_name", &new.first_name, input::LONGEST_NAME)?;
    let (last_name, email) = (input::name("last_name", &new.last_name)?, mail::optional_address("email", &new.email)?);
    if new.role != old.role {
        if caller.account_id() == Some(old.id) || [new.role, old.role].contains(&Role::Operator) {
            return Err(Error::invalid("", "error-own-account", ""));
        }
        audit::record(transaction, caller, "role-changed", &format!("{} → {}", old.login, new.role.name())).await?;
    }
    if email != old.email {
        links::withdraw(transaction, old.id).await?;
        audit::record(transaction, caller, "email-changed", &old.login).await?;
    }
    sqlx::query!(
        "WITH untaught AS (DELETE FROM members WHERE account_id = $1 AND teaches AND $5::account_role = 'student')
         UPDATE accounts SET first_name = $2, last_name = $3, email = $4, role = $5 WHERE id = $1",
        old.id,
        first_name,
        last_name,
        email,
        new.role as Role
    )
    .execute(&mut **transaction)
    .await?;
    Ok(())
}

/// Deletes an account with its attempts, marks and mail. `confirmation` must be its login.
pub async fn erase(database: &Database, caller: &Caller, id: i64, confirmation: &str) -> Result<()> {
    let (mut transaction, profile) = open(database, caller, id).await?;
    if caller.account_id() == Some(id) {
        return Err(Error::invalid("", "error-own-account", ""));
    }
    if super::normal_login(confirmation) != profile.login {
        return Err(Error::invalid("confirmation", "error-confirmation", &profile.login));
    }
    sqlx::query!(
        "WITH mail AS (DELETE FROM outbox WHERE lower(recipient) = lower($2)),
              signed AS (UPDATE versions SET author = '…' WHERE author = $3)
         DELETE FROM accounts WHERE id = $1",
        id,
        profile.email,
        profile.login
    )
    .execute(&mut *transaction)
    .await?;
    audit::forget(&mut transaction, &profile.login).await?;
    audit::record(&mut transaction, caller, "account-erased", &format!("#{id}")).await?;
    Ok(transaction.commit().await?)
}
