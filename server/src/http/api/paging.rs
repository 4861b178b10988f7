//! Lists, a page at a time.

use std::str::FromStr;

use actix_web::web::Json;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::base::error::{Error, Result};

const USUAL: u16 = 100;
const MOST: u16 = 500;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Paging {
    /// The `next_cursor` of the page before.
    cursor: Option<String>,
    /// The most items to give. 100 by default.
    #[param(minimum = 1, maximum = 500)]
    limit: Option<u16>,
}

/// For a list whose pages have a fixed size.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Numbered {
    /// The `next_cursor` of the page before.
    cursor: Option<u16>,
}

#[derive(Serialize, ToSchema)]
pub struct Page<T> {
    items: Vec<T>,
    /// Null on the last page.
    next_cursor: Option<String>,
}

impl Paging {
    /// The key of the last item that the client has.
    pub fn after<K: FromStr>(&self) -> Result<Option<K>> {
        self.cursor
            .as_ref()
            .map(|cursor| cursor.parse().map_err(|_| Error::invalid("cursor", "error-request", cursor)))
            .transpose()
    }

    /// One more than a page, to know whether another follows.
    pub fn fetched(&self) -> Result<i64> {
        Ok(crate::base::input::from_one("limit", self.limit.unwrap_or(USUAL).into(), MOST.into())? as i64 + 1)
    }

    /// The page of `items` that follows the cursor, in the order of their keys.
    pub fn page<T, K: FromStr + Ord + ToString>(&self, mut items: Vec<T>, key: fn(&T) -> K) -> Result<Json<Page<T>>> {
        let (after, size) = (self.after::<K>()?, self.fetched()? as usize - 1);
        items.retain(|item| after.as_ref().is_none_or(|after| key(item) > *after));
        items.sort_by_key(key);
        let has_more = items.len() > size;
        items.truncate(size);
        Ok(Json(Page { next_cursor: items.last().filter(|_| has_more).map(|last| key(last).to_string()), items }))
    }
}

impl Numbered {
    /// From 1.
    pub fn number(&self) -> u32 {
        self.cursor.unwrap_or(1).max(1).into()
    }

    pub fn page<T>(&self, items: Vec<T>, has_more: bool) -> Json<Page<T>> {
        Json(Page { items, next_cursor: has_more.then(|| (self.number() + 1).to_string()) })
    }
}
