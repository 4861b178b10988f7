//! Students and teachers. Administrators are out of the API's reach.

use actix_web::{
    HttpResponse,
    web::{Json, Path, Query},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Id, Lookup, external_id,
    gate::Api,
    paging::{Page, Paging},
};
use crate::{
    base::{
        caller,
        error::{Error, Result},
    },
    platforms::people::{self, Person},
    schools::{
        accounts::register::{self, Profile},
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
    id: i64,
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

async fn select(
    api: &Api,
    id: Option<i64>,
    external_id: Option<&str>,
    after: Option<i64>,
    most: i64,
) -> Result<Vec<User>> {
    let query = sqlx::query_as!(
        User,
        r#"SELECT id, external_id, login, first_name, last_name, email, role AS "role: Role" FROM accounts
           WHERE role <= 'teacher' AND ($1::bigint IS NULL OR id = $1) AND ($2::text IS NULL OR external_id = $2)
             AND id > coalesce($3::bigint, 0) ORDER BY id LIMIT $4"#,
        id,
        external_id,
        after,
        most
    );
    Ok(query.fetch_all(&mut *api.begin().await?).await?)
}

pub async fn find(api: &Api, id: i64) -> Result<User> {
    select(api, Some(id), None, None, 1).await?.pop().ok_or_else(Error::not_found)
}

/// List users, or find one by your own id.
#[utoipa::path(get, path = "/users", params(Lookup, Paging), responses((status = 200, body = Page<User>)))]
pub async fn list_users(api: Api, lookup: Query<Lookup>, paging: Query<Paging>) -> Result<Json<Page<User>>> {
    paging.page(select(&api, None, lookup.external_id.as_deref(), paging.after()?, paging.fetched()?).await?, |user| {
        user.id
    })
}

/// Create a user.
#[utoipa::path(post, path = "/users", request_body = NewUser, responses((status = 201, body = User)))]
pub async fn create_user(api: Api, Json(new): Json<NewUser>) -> Result<HttpResponse> {
    let hash = match &new.password {
        Some(password) => api.service.passwords.hash(password).await?,
        None => String::new(),
    };
    let person = Person {
        login: &new.login,
        first_name: new.first_name.as_deref().unwrap_or_default(),
        last_name: &new.last_name,
        email: new.email.as_deref().unwrap_or_default(),
        teaches: new.role == Some(Role::Teacher),
    };
    let mut transaction = api.begin().await?;
    let account = people::insert(&mut transaction, &person, hash).await?;
    name(&mut transaction, account.id, &new.external_id).await?;
    audit::record(&mut transaction, &api.caller, "account-created", &account.login).await?;
    transaction.commit().await?;
    Ok(HttpResponse::Created().json(find(&api, account.id).await?))
}

async fn name(transaction: &mut crate::database::Transaction, id: i64, given: &Option<String>) -> Result<()> {
    sqlx::query!("UPDATE accounts SET external_id = coalesce($2, external_id) WHERE id = $1", id, external_id(given)?)
        .execute(&mut **transaction)
        .await?;
    Ok(())
}

/// Read a user.
#[utoipa::path(get, path = "/users/{id}", params(Id), responses((status = 200, body = User)))]
pub async fn get_user(api: Api, path: Path<Id>) -> Result<Json<User>> {
    find(&api, path.id).await.map(Json)
}

/// Change a user.
#[utoipa::path(patch, path = "/users/{id}", params(Id), request_body = UserChange,
    responses((status = 200, body = User)))]
pub async fn change_user(api: Api, path: Path<Id>, Json(new): Json<UserChange>) -> Result<Json<User>> {
    let old = find(&api, path.id).await?;
    let profile = Profile {
        id: old.id,
        login: old.login,
        first_name: new.first_name.unwrap_or(old.first_name),
        last_name: new.last_name.unwrap_or(old.last_name),
        email: new.email.unwrap_or(old.email),
        role: if new.role.unwrap_or(old.role) == Role::Teacher { caller::Role::Teacher } else { caller::Role::Student },
    };
    let mut transaction = register::begin_update(&api.database, &api.caller, &profile).await?;
    name(&mut transaction, old.id, &new.external_id).await?;
    transaction.commit().await?;
    find(&api, old.id).await.map(Json)
}

/// Erase a user, with all their work.
#[utoipa::path(delete, path = "/users/{id}", params(Id), responses((status = 204)))]
pub async fn erase_user(api: Api, path: Path<Id>) -> Result<HttpResponse> {
    register::erase(&api.database, &api.caller, path.id, &find(&api, path.id).await?.login).await?;
    Ok(HttpResponse::NoContent().finish())
}
