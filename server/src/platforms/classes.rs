//! Classes and their members, as a platform manages them.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    external_ids::{self, Selection},
    users,
};
use crate::{
    base::{
        caller::{Caller, Role},
        error::{Error, Result},
        input,
    },
    database::Database,
    teaching::classes::{
        self, members,
        settings::{self, Settings},
    },
};

#[derive(Serialize, ToSchema)]
pub struct Class {
    pub id: i64,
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
    pub user_id: i64,
    external_id: Option<String>,
    teaches: bool,
}

pub async fn list(database: &Database, caller: &Caller, selection: Selection<'_>) -> Result<Vec<Class>> {
    caller.require(Role::Administrator)?;
    let query = sqlx::query_as!(
        Class,
        "SELECT id, external_id, name, scale FROM classes
         WHERE ($1::bigint IS NULL OR id = $1) AND ($2::text IS NULL OR external_id = $2) AND id > coalesce($3::bigint, 0)
         ORDER BY id LIMIT $4",
        selection.id,
        selection.external_id,
        selection.after,
        selection.most
    );
    Ok(query.fetch_all(&mut *database.enter(caller.school).await?).await?)
}

pub async fn find(database: &Database, caller: &Caller, id: i64) -> Result<Class> {
    list(database, caller, Selection { id: Some(id), ..Selection::default() }).await?.pop().ok_or_else(Error::not_found)
}

pub async fn create(database: &Database, caller: &Caller, new: &NewClass) -> Result<Class> {
    caller.require(Role::Administrator)?;
    let (name, external_id) = (input::name("name", &new.name)?, external_ids::check(new.external_id.as_deref())?);
    let mut transaction = database.enter(caller.school).await?;
    let id = classes::insert(&mut transaction, name, external_id).await?;
    transaction.commit().await?;
    find(database, caller, id).await
}

pub async fn change(database: &Database, caller: &Caller, id: i64, new: &ClassChange) -> Result<Class> {
    caller.require(Role::Administrator)?;
    let mut transaction = database.enter(caller.school).await?;
    classes::lock(&mut transaction, id).await?;
    let old = classes::Class::open(&mut transaction, caller, id).await?;
    let (name, scale) = (new.name.as_ref().unwrap_or(&old.name), new.scale.unwrap_or(old.scale));
    settings::store(&mut transaction, &old, Settings { name, scale, ..Settings::of(&old) }).await?;
    let external_id = external_ids::check(new.external_id.as_deref())?;
    sqlx::query!("UPDATE classes SET external_id = coalesce($2, external_id) WHERE id = $1", id, external_id)
        .execute(&mut *transaction)
        .await?;
    transaction.commit().await?;
    find(database, caller, id).await
}

pub async fn delete(database: &Database, caller: &Caller, id: i64) -> Result<()> {
    settings::delete(database, caller, id, &find(database, caller, id).await?.name).await
}

pub async fn list_members(database: &Database, caller: &Caller, class: i64) -> Result<Vec<Member>> {
    let (mut transaction, class) = classes::Class::teach(database, caller, class).await?;
    let query = sqlx::query_as!(
        Member,
        "SELECT id AS user_id, external_id, teaches FROM members JOIN accounts ON id = account_id WHERE class_id = $1",
        class.id
    );
    Ok(query.fetch_all(&mut *transaction).await?)
}

/// As a student or a teacher, according to the user's role.
pub async fn enrol(database: &Database, caller: &Caller, class: i64, user: i64) -> Result<()> {
    let teaches = users::find(database, caller, user).await?.role == users::Role::Teacher;
    let (mut transaction, class) = classes::Class::teach(database, caller, class).await?;
    members::add(&mut transaction, class.id, user, teaches).await?;
    Ok(transaction.commit().await?)
}
