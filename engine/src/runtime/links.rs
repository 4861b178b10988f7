//! The helpers with which a page returns to its attempt.

use crate::Command;
use crate::error::{Error, Result};
use crate::runtime::Runtime;
use crate::text::query::encode_value;
use crate::text::{html, inert};

fn command(name: &str) -> Result<&'static str> {
    let unknown = || Error::script(format!("`{}` is not a value of cmd, such as reply or renew", inert::plain(name)));
    Command::parse(name).map(Command::name).ok_or_else(unknown)
}

/// The opening of a form that sends `cmd` to this attempt.
pub(crate) fn form(runtime: &Runtime<'_>, name: &str) -> Result<String> {
    let request = runtime.request;
    let fields = [("session", &*request.session), ("module", runtime.module.address()), ("cmd", command(name)?)];
    let opening = format!(r#"<form action="{}" method="post">"#, html::escape(&request.endpoint));
    Ok(opening + &html::hidden_fields(&fields))
}

/// The address that sends `cmd` to this attempt, ready for an attribute.
pub(crate) fn url(runtime: &Runtime<'_>, name: &str) -> Result<String> {
    let query = format!("module={}&cmd={}", encode_value(runtime.module.address()), command(name)?);
    Ok(html::escape(&runtime.url(&query)))
}
