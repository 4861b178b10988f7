//! The accounts and memberships that platforms manage.

use crate::{
    base::{
        caller::{Account, Caller, Role},
        error::{Error, Result},
        ids::SchoolId,
    },
    database::{Database, Transaction},
    schools::{
        accounts::{self, NewAccount},
        mail,
    },
};

pub struct Person<'a> {
    pub login: &'a str,
    pub first_name: &'a str,
    pub last_name: &'a str,
    pub email: &'a str,
    pub teaches: bool,
}

/// With an empty hash, the account is reached only through a platform until it is given a password.
pub async fn insert(transaction: &mut Transaction, person: &Person<'_>, password_hash: String) -> Result<Account> {
    let Person { login, first_name, last_name, email, teaches } = *person;
    let role = if teaches { Role::Teacher } else { Role::Student };
    let account = NewAccount { login, first_name, last_name, role, password: "" }.with_hash(password_hash)?;
    accounts::insert(transaction, &account.with_email(email)?).await
}

/// A member of a class, for a platform to act as. It may never act as an administrator.
pub async fn member(database: &Database, school: SchoolId, class: i64, account: i64) -> Result<Caller> {
    let mut transaction = database.enter(school).await?;
    let is_member = sqlx::query!("SELECT teaches FROM members WHERE class_id = $1 AND account_id = $2", class, account);
    is_member.fetch_optional(&mut *transaction).await?.ok_or_else(|| Error::missing("error-not-member", account))?;
    let account = accounts::load(&mut transaction, account).await?;
    if account.role > Role::Teacher { Err(Error::Forbidden) } else { Ok(Caller::signed_in(school, account)) }
}

/// Another system's text, made fit to be a name or a description.
pub fn tidy(text: &str, longest: usize) -> String {
    let line: String = text.trim().chars().map(|c| if c.is_control() { ' ' } else { c }).take(longest).collect();
    line.trim().to_owned()
}

/// Another system's mail address, or nothing if it is not one.
pub fn usable_email(text: &str) -> &str {
    if mail::optional_address("email", text).is_ok() { text.trim() } else { "" }
}
