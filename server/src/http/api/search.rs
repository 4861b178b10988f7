//! The ranked search of single exercises.

use actix_web::web::{Json, Query};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::gate::Api;
use crate::{
    base::{error::Result, input},
    content::catalog::{Search, search},
};

const USUAL: u16 = 20;
const MOST: u16 = 100;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Wanted {
    /// What a teacher would type. Accents, plurals, a typo and a word that nothing has are forgiven.
    q: String,
    /// The most items to give. 20 by default.
    #[param(minimum = 1, maximum = 100)]
    limit: Option<u16>,
    /// The code of the language to rank higher, such as `fr`.
    prefer: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub struct SearchResult {
    /// The module's address.
    module: String,
    /// On a sheet, the parameters `exo=NAME` choose it. Null for a script module.
    exercise: Option<String>,
    title: String,
}

#[derive(Serialize, ToSchema)]
pub struct SearchResults {
    /// Best first.
    items: Vec<SearchResult>,
}

/// Search single exercises, by their titles, keywords, descriptions and statements.
#[utoipa::path(get, path = "/search", params(Wanted), responses((status = 200, body = SearchResults)))]
pub async fn search_exercises(api: Api, wanted: Query<Wanted>) -> Result<Json<SearchResults>> {
    let limit = input::from_one("limit", wanted.limit.unwrap_or(USUAL).into(), MOST.into())? as usize;
    let (search, prefer) = (Search { words: &wanted.q, ..Search::default() }, wanted.prefer.as_deref().unwrap_or(""));
    let hits = search::exercises(&api.database, &api.school, Some(&api.caller), &search, prefer, limit).await?;
    let item = |hit: search::Hit| SearchResult { module: hit.module.address, exercise: hit.exercise, title: hit.title };
    Ok(Json(SearchResults { items: hits.page.into_iter().map(item).collect() }))
}
