//! Meta-HTML: HTML with executable tags.
//!
//! Whether `<name` is a tag or text depends on what the page has defined so far. So a
//! [`syntax::Source`] only notes where tags could start, and parses each one the first time it runs.

mod definitions;
mod machine;
mod syntax;
mod tags;
mod variables;

pub(crate) use self::machine::run;
