//! Students and teachers, as a platform manages them. Administrators are out of its reach.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    external_ids::{self, Selection},
    people::{self, Person},
};
use crate::{
    base::{
        caller::{self, Caller},
        error::{Error, Result},
    },
    database::{Database, Transaction},
    schools::{
        accounts::{
            Passwords,
            register::{self, Profile},
        },
        audit,
    },
};

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema, sqlx::Type)]
#[serde(rename_all = "lowercase")]
#[sqlx(type_name = "account_role", rename_all = "lowercase")]
pub enum Role {
    #[default]
    Student,
    Teacher,
}

#[derive(Serialize, ToSchema)]
pub struct User {
    pub id: i64,
    external_id: Option<String>,
    login: String,
    first_name: String,
    last_name: String,
    email: String,
    pub role: Role,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewUser {
    /// Your own id for the user.
    external_id: Option<String>,
    #[schema(example = "enoel")]
    login: String,
    first_name: Option<String>,
    #[schema(example = "Noël")]
    last_name: String,
    email: Option<String>,
    role: Option<Role>,
    /// Without one, the user comes in only by launch links.
    password: Option<String>,
}

/// What is left out stays as it is.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct UserChange {
    external_id: Option<String>,
    first_name: Option<String>,
    last_name: Option<String>,
    email: Option<String>,
    role: Option<Role>,
}

pub async fn list(database: &Database, caller: &Caller, selection: Selection<'_>) -> Result<Vec<User>> {
    caller.require(caller::Role::Administrator)?;
    let query = sqlx::query_as!(
        User,
        r#"SELECT id, external_id, login, first_name, last_name, email, role AS "role: Role" FROM accounts
           WHERE role <= 'teacher' AND ($1::bigint IS NULL OR id = $1) AND ($2::text IS NULL OR external_id = $2)
             AND id > coalesce($3::bigint, 0) ORDER BY id LIMIT $4"#,
        selection.id,
        selection.external_id,
        selection.after,
        selection.most
    );
    Ok(query.fetch_all(&mut *database.enter(caller.school).await?).await?)
}

pub async fn find(database: &Database, caller: &Caller, id: i64) -> Result<User> {
    list(database, caller, Selection { id: Some(id), ..Selection::default() }).await?.pop().ok_or_else(Error::not_found)
}

pub async fn create(database: &Database, passwords: &Passwords, caller: &Caller, new: NewUser) -> Result<User> {
    caller.require(caller::Role::Administrator)?;
    let hash = match &new.password {
        Some(password) => passwords.hash(password).await?,
        None => String::new(),
    };
    let person = Person {
        login: &new.login,
        first_name: new.first_name.as_deref().unwrap_or_default(),
        last_name: &new.last_name,
        email: new.email.as_deref().unwrap_or_default(),
        teaches: new.role == Some(Role::Teacher),
    };
    let mut transaction = database.enter(caller.school).await?;
    let account = people::insert(&mut transaction, &person, hash).await?;
    name(&mut transaction, account.id, new.external_id.as_deref()).await?;
    audit::record(&mut transaction, caller, "account-created", &account.login).await?;
    transaction.commit().await?;
    find(database, caller, account.id).await
}

pub async fn change(database: &Database, caller: &Caller, id: i64, new: UserChange) -> Result<User> {
    let mut transaction = database.enter(caller.school).await?;
    let old = register::lock(&mut transaction, id).await?;
    if old.role > caller::Role::Teacher {
        return Err(Error::not_found());
    }
    let profile = Profile {
        id,
        login: old.login.clone(),
        first_name: new.first_name.unwrap_or_else(|| old.first_name.clone()),
        last_name: new.last_name.unwrap_or_else(|| old.last_name.clone()),
        email: new.email.unwrap_or_else(|| old.email.clone()),
        role: match new.role {
            Some(Role::Student) => caller::Role::Student,
            Some(Role::Teacher) => caller::Role::Teacher,
            None => old.role,
        },
    };
    register::store(&mut transaction, caller, &old, &profile).await?;
    name(&mut transaction, id, new.external_id.as_deref()).await?;
    transaction.commit().await?;
    find(database, caller, id).await
}

pub async fn erase(database: &Database, caller: &Caller, id: i64) -> Result<()> {
    register::erase(database, caller, id, &find(database, caller, id).await?.login).await
}

async fn name(transaction: &mut Transaction, id: i64, given: Option<&str>) -> Result<()> {
    let given = external_ids::check(given)?;
    sqlx::query!("UPDATE accounts SET external_id = coalesce($2, external_id) WHERE id = $1", id, given)
        .execute(&mut **transaction)
        .await?;
    Ok(())
}
