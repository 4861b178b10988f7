//! Students and teachers.

use actix_web::{
    HttpResponse,
    web::{Json, Path, Query},
};

use super::{
    Id, Lookup,
    gate::Api,
    paging::{Page, Paging},
};
use crate::{
    base::error::Result,
    platforms::users::{self, NewUser, User, UserChange},
};

/// List users, or find one by your own id.
#[utoipa::path(get, path = "/users", params(Lookup, Paging), responses((status = 200, body = Page<User>)))]
pub async fn list_users(api: Api, lookup: Query<Lookup>, paging: Query<Paging>) -> Result<Json<Page<User>>> {
    paging.page(users::list(&api.database, &api.caller, lookup.selection(&paging)?).await?, |user| user.id)
}

/// Create a user.
#[utoipa::path(post, path = "/users", request_body = NewUser, responses((status = 201, body = User)))]
pub async fn create_user(api: Api, Json(new): Json<NewUser>) -> Result<HttpResponse> {
    Ok(HttpResponse::Created().json(users::create(&api.database, &api.service.passwords, &api.caller, new).await?))
}

/// Read a user.
#[utoipa::path(get, path = "/users/{id}", params(Id), responses((status = 200, body = User)))]
pub async fn get_user(api: Api, path: Path<Id>) -> Result<Json<User>> {
    users::find(&api.database, &api.caller, path.id).await.map(Json)
}

/// Change a user.
#[utoipa::path(patch, path = "/users/{id}", params(Id), request_body = UserChange,
    responses((status = 200, body = User)))]
pub async fn change_user(api: Api, path: Path<Id>, Json(new): Json<UserChange>) -> Result<Json<User>> {
    users::change(&api.database, &api.caller, path.id, new).await.map(Json)
}

/// Erase a user, with all their work.
#[utoipa::path(delete, path = "/users/{id}", params(Id), responses((status = 204)))]
pub async fn erase_user(api: Api, path: Path<Id>) -> Result<HttpResponse> {
    users::erase(&api.database, &api.caller, path.id).await?;
    Ok(HttpResponse::NoContent().finish())
}
