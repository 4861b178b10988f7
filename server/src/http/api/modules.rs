//! Modules, their files, and what their scripts store. An address has slashes, so it goes in the query.

use std::io::Write;

use actix_web::{
    HttpResponse,
    web::{self, Bytes, Json, Query},
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::{
    gate::Api,
    paging::{Numbered, Page},
};
use crate::{
    base::{
        error::{Error, Result},
        paging::{Listing, ROWS},
    },
    content::{
        catalog::{
            self, PAGE_SIZE, editing,
            sharing::{self, Audience},
            versions::Change,
        },
        import::Import,
        stored,
    },
    teaching::attempts::opening,
};

#[derive(Serialize, ToSchema)]
pub struct Module {
    address: String,
    title: String,
    description: String,
    language: String,
    audience: Audience,
}

#[derive(Serialize, ToSchema)]
pub struct ModuleContents {
    address: String,
    files: Vec<String>,
    /// Its OEF exercises. On a sheet, the parameters `exo=NAME` choose one.
    exercises: Vec<OefExercise>,
    audience: Audience,
    /// The login of the teacher who may change it.
    owner: Option<String>,
    /// The ids of the open sheets and exams that use it. A change reaches the sheets at once, and not the exams.
    open_sheets: Vec<i64>,
    /// What its opening form sends if nothing is changed. Many script modules need these `parameters` on a sheet.
    default_parameters: String,
    /// What fails when it is drawn. Until the check that follows a change is over, only what the sources show.
    faults: Vec<catalog::faults::Fault>,
}

/// What is left out stays as it is.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ModuleSharing {
    audience: Option<Audience>,
    /// A teacher's login. An empty string leaves the module to the administrators.
    owner: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub struct OefExercise {
    name: String,
    title: String,
    /// Why it cannot run in this school.
    obstacle: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub struct Uploaded {
    address: String,
    /// `added`, `updated`, `unchanged` or `refused`.
    outcome: &'static str,
    /// Why it was refused.
    cause: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub struct Datum {
    /// A file that a script wrote, or a name-value database.
    path: String,
    /// The name of a record. Null for a file.
    key: Option<String>,
    content: String,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewRecord {
    key: String,
    /// The record's lines, as the database's text has them, such as `level=I 3`.
    content: String,
}

#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
pub struct Binary(#[expect(dead_code, reason = "it only describes a body")] Vec<u8>);

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Search {
    /// Words that must all be in the description, whatever their case and accents.
    q: Option<String>,
    language: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Destination {
    /// The address of an archive's only module. Otherwise each takes its path in the archive.
    address: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Address {
    /// The module's address.
    module: String,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Place {
    /// The module's address.
    module: String,
    path: String,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Key {
    /// The record to delete. Without it, the written file is deleted.
    key: Option<String>,
}

/// Search the catalog.
#[utoipa::path(get, path = "/modules", params(Search, Numbered), responses((status = 200, body = Page<Module>)))]
pub async fn search_modules(api: Api, search: Query<Search>, paging: Query<Numbered>) -> Result<Json<Page<Module>>> {
    let (words, language) = (search.q.as_deref().unwrap_or_default(), search.language.as_deref().unwrap_or_default());
    let search = catalog::Search { words, language, page: paging.number(), ..Default::default() };
    let found = catalog::search(&api.database, &api.school, Some(&api.caller), search).await?;
    let module = |entry: catalog::Entry| Module {
        address: entry.address,
        title: entry.title,
        description: entry.description,
        language: entry.language,
        audience: entry.audience,
    };
    Ok(paging
        .page(found.entries.into_iter().map(module).collect(), found.total > i64::from(paging.number()) * PAGE_SIZE))
}

/// Import the modules of a zip or tar.gz archive, of up to 64 MiB.
#[utoipa::path(post, path = "/modules", params(Destination),
    request_body(content = inline(Binary), content_type = "application/octet-stream"),
    responses((status = 200, body = Vec<Uploaded>)))]
pub async fn upload_modules(api: Api, destination: Query<Destination>, body: Bytes) -> Result<Json<Vec<Uploaded>>> {
    let read = web::block(move || {
        let folder = tempfile::tempdir().map_err(Error::internal)?;
        let path = folder.path().join("upload");
        std::fs::File::create(&path).and_then(|mut file| file.write_all(&body)).map_err(Error::internal)?;
        let refusal = |cause: anyhow::Error| format!("{cause:#}").replace(&*path.to_string_lossy(), "the archive");
        Import::modules(&path).map_err(|cause| Error::invalid("", "error-verbatim", refusal(cause)))
    });
    let mut import = read.await.map_err(Error::internal)??;
    match (&mut import.items[..], &destination.address) {
        ([only], Some(address)) => only.address = Some(address.clone()),
        (_, Some(_)) => return Err(Error::invalid("address", "error-several-modules", "")),
        (_, None) => {}
    }
    let mut report = Vec::new();
    for item in &import.items {
        let change = import.store(&api.database, &api.caller, item).await?;
        let outcome = match change {
            Ok(Change::Added) => "added",
            Ok(Change::Updated) => "updated",
            Ok(Change::Unchanged) => "unchanged",
            Err(_) => "refused",
        };
        report.push(Uploaded { address: item.address.clone().unwrap_or_default(), outcome, cause: change.err() });
    }
    Ok(Json(report))
}

/// List a module's files and exercises.
#[utoipa::path(get, path = "/module", params(Address), responses((status = 200, body = ModuleContents)))]
pub async fn get_module(api: Api, Query(Address { module }): Query<Address>) -> Result<Json<ModuleContents>> {
    let files =
        editing::contents(&api.database, &api.caller, &module).await?.files.into_iter().map(|(path, _)| path).collect();
    let exercises =
        catalog::exercises(&api.service.modules, &api.service.executor, api.school.id, &module).await?.into_iter();
    let exercises = exercises.map(|entry| OefExercise {
        name: entry.name,
        title: entry.title,
        obstacle: entry.obstacle.map(|fault| fault.to_string()),
    });
    let (access, open_work) = sharing::show(&api.database, &api.caller, &module).await?;
    let default_parameters =
        match opening::default_settings(&api.service.runner, &api.school, &api.caller, &module).await {
            // A data module cannot be played.
            Err(Error::NotFound(_)) => String::new(),
            settings => settings?,
        };
    Ok(Json(ModuleContents {
        default_parameters,
        faults: catalog::known_faults(&api.service.modules, &api.service.executor, api.school.id, &module).await?,
        address: module,
        files,
        exercises: exercises.collect(),
        audience: access.audience,
        owner: access.owner.map(|owner| owner.login),
        open_sheets: open_work.iter().map(|work| work.sheet).collect(),
    }))
}

/// Share or withhold a module, or give it an owner.
#[utoipa::path(patch, path = "/module", params(Address), request_body = ModuleSharing,
    responses((status = 200, body = ModuleContents)))]
pub async fn change_module(
    api: Api,
    address: Query<Address>,
    new: Json<ModuleSharing>,
) -> Result<Json<ModuleContents>> {
    let change = sharing::Change { audience: new.audience, owner: new.owner.as_deref() };
    sharing::change(&api.database, &api.caller, &address.module, change).await?;
    get_module(api, address).await
}

/// Read a script or a datafile.
#[utoipa::path(get, path = "/module/file", params(Place),
    responses((status = 200, body = inline(Binary), content_type = "application/octet-stream")))]
pub async fn get_file(api: Api, place: Query<Place>) -> Result<HttpResponse> {
    let content = editing::read(&api.database, &api.caller, &place.module, &place.path).await?;
    Ok(HttpResponse::Ok().content_type("application/octet-stream").body(content.ok_or_else(Error::not_found)?))
}

/// Write a script or a datafile, which makes a new version of the module.
#[utoipa::path(put, path = "/module/file", params(Place),
    request_body(content = inline(Binary), content_type = "application/octet-stream"),
    responses((status = 204)))]
pub async fn put_file(api: Api, place: Query<Place>, body: Bytes) -> Result<HttpResponse> {
    editing::write(&api.database, &api.caller, &place.module, &place.path, Some(body.into()), None).await?;
    Ok(HttpResponse::NoContent().finish())
}

/// Delete a script or a datafile, which makes a new version of the module.
#[utoipa::path(delete, path = "/module/file", params(Place), responses((status = 204)))]
pub async fn delete_file(api: Api, place: Query<Place>) -> Result<HttpResponse> {
    editing::write(&api.database, &api.caller, &place.module, &place.path, None, None).await?;
    Ok(HttpResponse::NoContent().finish())
}

/// List the files and name-value records that a module's scripts have stored.
#[utoipa::path(get, path = "/module/data", params(Address, Numbered), responses((status = 200, body = Page<Datum>)))]
pub async fn list_data(api: Api, address: Query<Address>, paging: Query<Numbered>) -> Result<Json<Page<Datum>>> {
    let data =
        stored::list(&api.database, &api.caller, &address.module, Listing { words: "", page: paging.number() }).await?;
    let has_more = data.len() as i64 > ROWS;
    let datum = |stored::Datum { path, key, content }| Datum {
        path,
        key,
        content: String::from_utf8_lossy(&content).into_owned(),
    };
    let shown = data.into_iter().take(ROWS as usize).filter(|each| !each.path.starts_with(stored::DATABASE_MARKS));
    Ok(paging.page(shown.map(datum).collect(), has_more))
}

/// Create or replace a record of the name-value database at `path`.
///
/// Until a script first writes to it, a database is a file of the module, and is changed as one.
#[utoipa::path(put, path = "/module/data", params(Place), request_body = NewRecord, responses((status = 204)))]
pub async fn put_record(api: Api, place: Query<Place>, record: Json<NewRecord>) -> Result<HttpResponse> {
    stored::put_record(&api.database, &api.caller, &place.module, &place.path, &record.key, &record.content).await?;
    Ok(HttpResponse::NoContent().finish())
}

/// Delete a record, or a file that a script wrote.
#[utoipa::path(delete, path = "/module/data", params(Place, Key), responses((status = 204)))]
pub async fn delete_data(api: Api, Query(place): Query<Place>, Query(Key { key }): Query<Key>) -> Result<HttpResponse> {
    stored::delete(&api.database, &api.caller, &place.module, place.path, key).await?;
    Ok(HttpResponse::NoContent().finish())
}
