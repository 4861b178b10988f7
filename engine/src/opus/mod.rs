//! OPUS: text with bracketed prefix expressions, typed variables and name-value databases.

pub(crate) mod database;
mod encoding;
mod functions;
mod machine;
pub(crate) mod request;
mod syntax;
mod value;

pub(crate) use self::request::run;
use crate::text::lists::split_name;

/// Whether `text` holds what looks like a call to a built-in function, in any letter case.
pub(crate) fn holds_call(text: &str) -> bool {
    let mut names = text.split('[').skip(1).map(|call| split_name(call.trim_ascii_start()).0);
    names.any(|name| functions::find(&name.to_ascii_uppercase()).is_some())
}
