//! Accounts.

mod legacy;
pub mod links;
mod passwords;
pub mod register;
pub mod sessions;

pub use self::passwords::{Passwords, random_password};
pub use crate::base::names::{is_login, normal_login};
use crate::{
    base::{
        caller::{Account, Caller, Role},
        error::{Error, Result},
        ids::SchoolId,
        input,
        names::LONGEST_LOGIN,
    },
    database::{Database, Transaction},
    schools::{audit, mail, quotas},
};

pub struct NewAccount<'a> {
    pub login: &'a str,
    pub first_name: &'a str,
    pub last_name: &'a str,
    pub role: Role,
    pub password: &'a str,
}

/// A [`NewAccount`] that is ready to store.
pub struct CheckedAccount<'a> {
    login: String,
    first_name: &'a str,
    last_name: &'a str,
    role: Role,
    password_hash: String,
    email: &'a str,
    creator: Option<i64>,
}

impl<'a> CheckedAccount<'a> {
    /// A teacher may renew the password of an account that they made.
    pub fn made_by(self, teacher: &Caller) -> Self {
        Self { creator: teacher.account_id(), ..self }
    }

    /// It may be empty.
    pub fn with_email(self, email: &'a str) -> Result<Self> {
        Ok(Self { email: mail::optional_address("email", email)?, ..self })
    }
}

impl<'a> NewAccount<'a> {
    /// Hashing is slow, so this comes before the transaction.
    pub async fn check(self, passwords: &Passwords) -> Result<CheckedAccount<'a>> {
        let password = self.password;
        let account = self.with_hash(String::new())?;
        Ok(CheckedAccount { password_hash: passwords.hash(password).await?, ..account })
    }

    /// Leaves its password aside. No password matches an empty hash.
    pub fn with_hash(self, password_hash: String) -> Result<CheckedAccount<'a>> {
        let first_name = input::optional_line("first_name", self.first_name, input::LONGEST_NAME)?;
        let last_name = input::name("last_name", self.last_name)?;
        let login = normal_login(input::optional_line("login", self.login, LONGEST_LOGIN)?);
        if !is_login(&login) {
            return Err(Error::invalid("login", "error-login", ""));
        }
        Ok(CheckedAccount { login, first_name, last_name, role: self.role, password_hash, email: "", creator: None })
    }
}

pub async fn create(
    database: &Database,
    passwords: &Passwords,
    caller: &Caller,
    account: NewAccount<'_>,
) -> Result<Account> {
    let (transaction, account) = begin_creation(database, passwords, caller, account, "").await?;
    transaction.commit().await?;
    Ok(account)
}

/// Leaves the new account for the caller to add to and commit.
async fn begin_creation(
    database: &Database,
    passwords: &Passwords,
    caller: &Caller,
    account: NewAccount<'_>,
    email: &str,
) -> Result<(Transaction, Account)> {
    caller.require(Role::Administrator)?;
    if (account.role == Role::Operator) != (caller.school == SchoolId::SITE) {
        return Err(Error::Forbidden);
    }
    let account = account.check(passwords).await?.with_email(email)?;
    let mut transaction = database.enter(caller.school).await?;
    let account = insert(&mut transaction, &account).await?;
    audit::record(&mut transaction, caller, "account-created", &account.login).await?;
    Ok((transaction, account))
}

pub async fn insert(transaction: &mut Transaction, account: &CheckedAccount<'_>) -> Result<Account> {
    let stored = sqlx::query_as!(
        Account,
        r#"INSERT INTO accounts (login, first_name, last_name, role, password_hash, email, creator_id)
           VALUES ($1, $2, $3, $4, $5, $6, $7)
           ON CONFLICT (school_id, login) DO NOTHING
           RETURNING id, login, first_name, last_name, role AS "role: Role""#,
        account.login,
        account.first_name,
        account.last_name,
        account.role as Role,
        account.password_hash,
        account.email,
        account.creator
    )
    .fetch_optional(&mut **transaction)
    .await?
    .ok_or_else(|| Error::invalid("login", "error-login-taken", &account.login))?;
    quotas::check_accounts(transaction).await?;
    Ok(stored)
}

pub async fn list(database: &Database, caller: &Caller) -> Result<Vec<Account>> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    let mut accounts =
        sqlx::query_as!(Account, r#"SELECT id, login, first_name, last_name, role AS "role: Role" FROM accounts"#)
            .fetch_all(&mut *transaction)
            .await?;
    Account::sort(&mut accounts);
    Ok(accounts)
}

pub async fn load(transaction: &mut Transaction, id: i64) -> Result<Account> {
    let query = sqlx::query_as!(
        Account,
        r#"SELECT id, login, first_name, last_name, role AS "role: Role" FROM accounts WHERE id = $1"#,
        id
    );
    Ok(query.fetch_one(&mut **transaction).await?)
}

/// Also signs the account out everywhere.
pub async fn set_password(
    database: &Database,
    passwords: &Passwords,
    caller: &Caller,
    login: &str,
    password: &str,
) -> Result<()> {
    caller.require(Role::Administrator)?;
    let hash = passwords.hash(password).await?;
    let login = normal_login(login);
    let mut transaction = database.enter(caller.school).await?;
    store_password(&mut transaction, &login, &hash).await?;
    audit::record(&mut transaction, caller, "password-reset", &login).await?;
    Ok(transaction.commit().await?)
}

/// Replaces a password's hash, and signs the account out everywhere.
pub async fn store_password(transaction: &mut Transaction, login: &str, hash: &str) -> Result<()> {
    let id = sqlx::query_scalar!(
        "UPDATE accounts SET password_hash = $2, signed_out_at = now() WHERE login = $1 RETURNING id",
        login,
        hash
    )
    .fetch_optional(&mut **transaction)
    .await?
    .ok_or_else(|| Error::missing("error-no-account", login))?;
    sessions::forget(transaction, id, login).await
}
