//! Classes and enrolments.

use actix_web::{
    HttpResponse,
    web::{Json, Path, Query},
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::{
    Id, Lookup, external_id,
    gate::Api,
    paging::{Page, Paging},
    users::{self, Role},
};
use crate::{
    base::{
        error::{Error, Result},
        input,
    },
    teaching::classes::{
        self, members,
        settings::{self, Settings},
    },
};

#[derive(Serialize, ToSchema)]
pub struct Class {
    id: i64,
    external_id: Option<String>,
    name: String,
    /// What grades are out of.
    scale: f64,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewClass {
    /// Your own id for the class.
    external_id: Option<String>,
    #[schema(example = "Algebra 1")]
    name: String,
}

/// What is left out stays as it is.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ClassChange {
    external_id: Option<String>,
    name: Option<String>,
    scale: Option<f64>,
}

#[derive(Serialize, ToSchema)]
pub struct Member {
    user_id: i64,
    external_id: Option<String>,
    teaches: bool,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
pub struct Membership {
    id: i64,
    user_id: i64,
}

async fn select(
    api: &Api,
    id: Option<i64>,
    external_id: Option<&str>,
    after: Option<i64>,
    most: i64,
) -> Result<Vec<Class>> {
    let query = sqlx::query_as!(
        Class,
        "SELECT id, external_id, name, scale FROM classes
         WHERE ($1::bigint IS NULL OR id = $1) AND ($2::text IS NULL OR external_id = $2) AND id > coalesce($3::bigint, 0)
         ORDER BY id LIMIT $4",
        id,
        external_id,
        after,
        most
    );
    Ok(query.fetch_all(&mut *api.begin().await?).await?)
}

async fn find(api: &Api, id: i64) -> Result<Class> {
    select(api, Some(id), None, None, 1).await?.pop().ok_or_else(Error::not_found)
}

/// List classes, or find one by your own id.
#[utoipa::path(get, path = "/classes", params(Lookup, Paging), responses((status = 200, body = Page<Class>)))]
pub async fn list_classes(api: Api, lookup: Query<Lookup>, paging: Query<Paging>) -> Result<Json<Page<Class>>> {
    paging.page(select(&api, None, lookup.external_id.as_deref(), paging.after()?, paging.fetched()?).await?, |class| {
        class.id
    })
}

/// Create a class.
#[utoipa::path(post, path = "/classes", request_body = NewClass, responses((status = 201, body = Class)))]
pub async fn create_class(api: Api, new: Json<NewClass>) -> Result<HttpResponse> {
    let mut transaction = api.begin().await?;
    let id = classes::insert(&mut transaction, input::name("name", &new.name)?, external_id(&new.external_id)?).await?;
    transaction.commit().await?;
    Ok(HttpResponse::Created().json(find(&api, id).await?))
}

/// Read a class.
#[utoipa::path(get, path = "/classes/{id}", params(Id), responses((status = 200, body = Class)))]
pub async fn get_class(api: Api, path: Path<Id>) -> Result<Json<Class>> {
    find(&api, path.id).await.map(Json)
}

/// Change a class.
#[utoipa::path(patch, path = "/classes/{id}", params(Id), request_body = ClassChange,
    responses((status = 200, body = Class)))]
pub async fn change_class(api: Api, path: Path<Id>, new: Json<ClassChange>) -> Result<Json<Class>> {
    let (mut transaction, old) = classes::Class::teach(&api.database, &api.caller, path.id).await?;
    let settings = Settings {
        name: new.name.as_ref().unwrap_or(&old.name),
        scale: new.scale.unwrap_or(old.scale),
        ..Settings::of(&old)
    };
    settings::store(&mut transaction, &old, settings).await?;
    sqlx::query!(
        "UPDATE classes SET external_id = coalesce($2, external_id) WHERE id = $1",
        old.id,
        external_id(&new.external_id)?
    )
    .execute(&mut *transaction)
    .await?;
    transaction.commit().await?;
    find(&api, old.id).await.map(Json)
}

/// Delete a class, with its sheets and grades. Its users stay.
#[utoipa::path(delete, path = "/classes/{id}", params(Id), responses((status = 204)))]
pub async fn delete_class(api: Api, path: Path<Id>) -> Result<HttpResponse> {
    settings::delete(&api.database, &api.caller, path.id, &find(&api, path.id).await?.name).await?;
    Ok(HttpResponse::NoContent().finish())
}

/// List a class's students and teachers.
#[utoipa::path(get, path = "/classes/{id}/members", params(Id, Paging), responses((status = 200, body = Page<Member>)))]
pub async fn list_members(api: Api, path: Path<Id>, paging: Query<Paging>) -> Result<Json<Page<Member>>> {
    let (mut transaction, class) = classes::Class::teach(&api.database, &api.caller, path.id).await?;
    let members = sqlx::query_as!(
        Member,
        "SELECT id AS user_id, external_id, teaches FROM members JOIN accounts ON id = account_id WHERE class_id = $1",
        class.id
    );
    paging.page(members.fetch_all(&mut *transaction).await?, |member| member.user_id)
}

/// Enrol a user, as a student or a teacher according to their role.
#[utoipa::path(put, path = "/classes/{id}/members/{user_id}", params(Membership), responses((status = 204)))]
pub async fn enrol(api: Api, path: Path<Membership>) -> Result<HttpResponse> {
    let teaches = users::find(&api, path.user_id).await?.role == Role::Teacher;
    let (mut transaction, class) = classes::Class::teach(&api.database, &api.caller, path.id).await?;
    members::add(&mut transaction, class.id, path.user_id, teaches).await?;
    transaction.commit().await?;
    Ok(HttpResponse::NoContent().finish())
}

/// Take a user out of a class. Their work comes back if they are enrolled again.
#[utoipa::path(delete, path = "/classes/{id}/members/{user_id}", params(Membership), responses((status = 204)))]
pub async fn unenrol(api: Api, path: Path<Membership>) -> Result<HttpResponse> {
    members::remove(&api.database, &api.caller, path.id, path.user_id).await?;
    Ok(HttpResponse::NoContent().finish())
}
