//! Classes and enrolments.

use actix_web::{
    HttpResponse,
    web::{Json, Path, Query},
};
use serde::Deserialize;
use utoipa::IntoParams;

use super::{
    Id, Lookup,
    gate::Api,
    paging::{Page, Paging},
};
use crate::{
    base::error::Result,
    platforms::classes::{self, Class, ClassChange, Member, NewClass},
    teaching::classes::members,
};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
pub struct Membership {
    id: i64,
    user_id: i64,
}

/// List classes, or find one by your own id.
#[utoipa::path(get, path = "/classes", params(Lookup, Paging), responses((status = 200, body = Page<Class>)))]
pub async fn list_classes(api: Api, lookup: Query<Lookup>, paging: Query<Paging>) -> Result<Json<Page<Class>>> {
    paging.page(classes::list(&api.database, &api.caller, lookup.selection(&paging)?).await?, |class| class.id)
}

/// Create a class.
#[utoipa::path(post, path = "/classes", request_body = NewClass, responses((status = 201, body = Class)))]
pub async fn create_class(api: Api, new: Json<NewClass>) -> Result<HttpResponse> {
    Ok(HttpResponse::Created().json(classes::create(&api.database, &api.caller, &new).await?))
}

/// Read a class.
#[utoipa::path(get, path = "/classes/{id}", params(Id), responses((status = 200, body = Class)))]
pub async fn get_class(api: Api, path: Path<Id>) -> Result<Json<Class>> {
    classes::find(&api.database, &api.caller, path.id).await.map(Json)
}

/// Change a class.
#[utoipa::path(patch, path = "/classes/{id}", params(Id), request_body = ClassChange,
    responses((status = 200, body = Class)))]
pub async fn change_class(api: Api, path: Path<Id>, new: Json<ClassChange>) -> Result<Json<Class>> {
    classes::change(&api.database, &api.caller, path.id, &new).await.map(Json)
}

/// Delete a class, with its sheets and grades. Its users stay.
#[utoipa::path(delete, path = "/classes/{id}", params(Id), responses((status = 204)))]
pub async fn delete_class(api: Api, path: Path<Id>) -> Result<HttpResponse> {
    classes::delete(&api.database, &api.caller, path.id).await?;
    Ok(HttpResponse::NoContent().finish())
}

/// List a class's students and teachers.
#[utoipa::path(get, path = "/classes/{id}/members", params(Id, Paging), responses((status = 200, body = Page<Member>)))]
pub async fn list_members(api: Api, path: Path<Id>, paging: Query<Paging>) -> Result<Json<Page<Member>>> {
    paging.page(classes::list_members(&api.database, &api.caller, path.id).await?, |member| member.user_id)
}

/// Enrol a user, as a student or a teacher according to their role.
#[utoipa::path(put, path = "/classes/{id}/members/{user_id}", params(Membership), responses((status = 204)))]
pub async fn enrol(api: Api, path: Path<Membership>) -> Result<HttpResponse> {
    classes::enrol(&api.database, &api.caller, path.id, path.user_id).await?;
    Ok(HttpResponse::NoContent().finish())
}

/// Take a user out of a class. Their work comes back if they are enrolled again.
#[utoipa::path(delete, path = "/classes/{id}/members/{user_id}", params(Membership), responses((status = 204)))]
pub async fn unenrol(api: Api, path: Path<Membership>) -> Result<HttpResponse> {
    members::remove(&api.database, &api.caller, path.id, path.user_id).await?;
    Ok(HttpResponse::NoContent().finish())
}
