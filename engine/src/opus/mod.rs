//! OPUS: text with bracketed prefix expressions, typed variables and name-value databases.

mod database;
mod encoding;
mod functions;
mod machine;
mod request;
mod syntax;
mod value;

use crate::Request;
use crate::error::Result;
use crate::runtime::Runtime;
use crate::runtime::language::{Language, Outcome, Start, Texts};
use crate::text::lists::split_name;

pub(crate) struct Opus;

impl Language for Opus {
    fn name(&self) -> &'static str {
        "opus"
    }

    fn main_file(&self) -> &'static str {
        "main.opus"
    }

    fn run(&self, runtime: &mut Runtime<'_>, start: Start<'_>) -> Result<Outcome> {
        request::run(runtime, start)
    }

    fn parameters(&self, request: &Request) -> Vec<(String, String)> {
        request::parameters(request)
    }

    fn is_control(&self, name: &str) -> bool {
        request::is_control(name)
    }

    fn add_aliases(&self, variables: &mut Texts) {
        variables.insert("USER".to_owned(), variables.get("wims_user").cloned().unwrap_or_default());
    }

    /// What looks like a call to a built-in function, in any letter case.
    fn sees_code_in(&self, text: &str) -> bool {
        let mut names = text.split('[').skip(1).map(|call| split_name(call.trim_ascii_start()).0);
        names.any(|name| functions::find(&name.to_ascii_uppercase()).is_some())
    }
}
