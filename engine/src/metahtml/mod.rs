//! Meta-HTML: HTML with executable tags.
//!
//! Whether `<name` is a tag or text depends on what the page has defined so far. So a
//! [`syntax::Source`] only notes where tags could start, and parses each one the first time it runs.

mod definitions;
mod machine;
mod syntax;
mod tags;
mod variables;

use crate::error::Result;
use crate::runtime::Runtime;
use crate::runtime::language::{Language, Outcome, Start};

pub(crate) struct MetaHtml;

impl Language for MetaHtml {
    fn name(&self) -> &'static str {
        "metahtml"
    }

    fn main_file(&self) -> &'static str {
        "main.mhtml"
    }

    fn run(&self, runtime: &mut Runtime<'_>, start: Start<'_>) -> Result<Outcome> {
        machine::run(runtime, start)
    }

    fn spell(&self, name: &str) -> String {
        name.to_ascii_lowercase()
    }
}
