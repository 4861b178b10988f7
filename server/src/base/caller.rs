//! Who asks for a use case, and their role.

use super::{
    error::{Error, Result},
    ids::SchoolId,
    input,
};

/// Each role may do what those before it may, in its own school.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    serde::Serialize,
    serde::Deserialize,
    sqlx::Type,
    clap::ValueEnum,
)]
#[serde(rename_all = "lowercase")]
#[sqlx(type_name = "account_role", rename_all = "lowercase")]
pub enum Role {
    Student,
    Teacher,
    Administrator,
    Operator,
}

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Self::Student => "student",
            Self::Teacher => "teacher",
            Self::Administrator => "administrator",
            Self::Operator => "operator",
        }
    }
}

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Account {
    pub id: i64,
    pub login: String,
    pub first_name: String,
    pub last_name: String,
    pub role: Role,
}

impl Account {
    pub fn name(&self) -> String {
        format!("{} {}", self.first_name, self.last_name).trim().to_owned()
    }

    pub fn sort(accounts: &mut [Self]) {
        accounts.sort_by_cached_key(|account| {
            (input::folded(&account.last_name), input::folded(&account.first_name), account.id)
        });
    }
}

/// Who asks for a use case. A use case reaches only the caller's school.
#[derive(Clone, Debug)]
pub struct Caller {
    pub school: SchoolId,
    pub role: Role,
    /// `None` on the command line, and for a platform.
    pub account: Option<Account>,
    /// The token or connection that a platform came with, as the audit log names it.
    pub key: Option<String>,
}

impl Caller {
    pub fn signed_in(school: SchoolId, account: Account) -> Self {
        Self { school, role: account.role, account: Some(account), key: None }
    }

    /// Whoever can run the command has the database, and so every right.
    pub fn command_line(school: SchoolId) -> Self {
        Self { school, role: Role::Operator, account: None, key: None }
    }

    pub fn account_id(&self) -> Option<i64> {
        self.account.as_ref().map(|account| account.id)
    }

    /// Empty without an account.
    pub fn login(&self) -> &str {
        self.account.as_ref().map_or("", |account| &account.login)
    }

    /// Who to name as the author of a change. Empty for the command line.
    pub fn actor(&self) -> &str {
        self.key.as_deref().unwrap_or(self.login())
    }

    pub fn require(&self, role: Role) -> Result<()> {
        if self.role >= role { Ok(()) } else { Err(Error::Forbidden) }
    }
}
