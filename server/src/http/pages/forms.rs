//! Typed values out of a visit's fields.

use std::{net::IpAddr, str::FromStr};

use super::visit::Visit;
use crate::{
    base::{
        error::{Error, Result},
        input,
    },
    http::proxies::address_of,
};

impl Visit {
    pub fn number(&self, name: &str) -> f64 {
        input::parse_number(self.field(name))
    }

    pub fn optional_number(&self, name: &str) -> Option<f64> {
        unless_blank(self.field(name))
    }

    /// The fields named `prefix` and an id.
    pub fn numbers_by_id(&self, prefix: &str) -> Vec<(i64, Option<f64>)> {
        let read =
            |(name, value): &(String, String)| Some((name.strip_prefix(prefix)?.parse().ok()?, unless_blank(value)));
        self.fields().iter().filter_map(read).collect()
    }

    /// The option whose place the field gives.
    pub fn one_of<T: Copy>(&self, name: &str, options: &[T]) -> Option<T> {
        options.get(self.field(name).parse::<usize>().ok()?).copied()
    }

    pub fn address(&self) -> Option<IpAddr> {
        address_of(&self.request)
    }

    pub fn is_checked(&self, name: &str) -> bool {
        !self.field(name).is_empty()
    }

    /// The `{name}` of the route.
    pub fn segment<T: FromStr>(&self, name: &str) -> Result<T> {
        self.request.match_info().query(name).parse().map_err(|_| Error::not_found())
    }

    /// The `{id}` of the route.
    pub fn id(&self) -> Result<i64> {
        self.segment("id")
    }

    /// A field that names something by its id.
    pub fn id_in(&self, name: &str) -> Result<i64> {
        self.field(name).parse().map_err(|_| Error::not_found())
    }
}

fn unless_blank(text: &str) -> Option<f64> {
    (!text.trim().is_empty()).then(|| input::parse_number(text))
}
