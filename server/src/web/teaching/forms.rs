//! Typed values out of a visit's fields.

use std::str::FromStr;

use crate::{
    error::{Error, Result},
    input,
    web::visit::Visit,
};

impl Visit {
    pub fn number(&self, name: &str) -> f64 {
        input::parse_number(self.field(name))
    }

    pub fn is_checked(&self, name: &str) -> bool {
        !self.field(name).is_empty()
    }

    /// The `{name}` of the route.
    pub fn segment<T: FromStr>(&self, name: &str) -> Result<T> {
        self.request.match_info().query(name).parse().map_err(|_| Error::not_found())
    }

    /// The whole address of a page of the school, to be read on paper.
    pub fn absolute(&self, path: &str) -> String {
        let connection = self.request.connection_info();
        format!("{}://{}{}{path}", connection.scheme(), connection.host(), self.school.base())
    }
}
