//! One request to an OPUS, Meta-HTML or WMLScript module, by the rules of a WIMS module.

use super::language::{Language, Output, Program, Start, Texts};
use super::names::is_reserved;
use crate::error::{Error, ErrorKind, Result};
use crate::runtime::Runtime;
use crate::runtime::declarations::Declarations;
use crate::text::inert;
use crate::text::query::encode_url;
use crate::{Command, Content, Page, Response, State};

/// What the site says about the request.
pub(crate) fn site_variables(runtime: &Runtime<'_>, command: &str) -> Texts {
    let module = runtime.module;
    let own = [
        ("cmd", command),
        ("lang", module.language()),
        ("module", module.address()),
        ("module_dir", &runtime.files_url()),
        ("module_title", module.index().get("title")),
        ("module_score", ""),
        ("wims_seed", &runtime.seed.to_string()),
        ("wims_user", ""),
        ("wims_firstname", ""),
        ("wims_lastname", ""),
    ];
    let told = runtime.request.variables.iter().map(|(name, value)| (name.clone(), inert::mark(value)));
    own.into_iter().map(|(name, value)| (name.to_owned(), value.to_owned())).chain(told).collect()
}

/// The request's parameters that can be variables.
fn parameters(runtime: &Runtime<'_>, language: &dyn Language) -> Result<Texts> {
    let mut received = Texts::new();
    for (name, value) in language.parameters(runtime.request) {
        if value.len() > runtime.budget.limits.value_size {
            return Err(Error::new(ErrorKind::Request, "an answer is too long"));
        }
        let name = name.trim_ascii();
        if !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c)) {
            received.insert(language.spell(name), inert::mark(&value));
        }
    }
    Ok(received)
}

pub(crate) fn respond(mut runtime: Runtime<'_>, language: &dyn Language, command: Command) -> Result<Response> {
    let declarations = Declarations::of_module(&mut runtime, "var.def")?;
    let earlier = runtime.request.state.as_ref().filter(|_| !command.starts_attempt());
    let saved = earlier.map(|state| state.variables.clone()).unwrap_or_default();
    let mut given = parameters(&runtime, language)?;
    given.retain(|name, _| match &declarations {
        _ if is_reserved(name) => false,
        _ if language.is_control(name) || name.starts_with("special_parm") => true,
        Some(declared) => declared.class(name).is_some_and(|class| class.is_open_to(command)),
        None => !saved.contains_key(name),
    });
    // With no declarations, a kept variable is closed to requests, so a reply must not be kept.
    let replies: Vec<String> = given.keys().filter(|_| earlier.is_some()).cloned().collect();
    given.extend(site_variables(&runtime, command.name()));
    language.add_aliases(&mut given);
    // As in WIMS, a declared variable is empty until it is set.
    for name in declarations.iter().flat_map(|declared| declared.names()).filter(|name| !saved.contains_key(*name)) {
        given.entry(language.spell(name)).or_default();
    }

    let outcome = language.run(&mut runtime, Start { program: Program::File(language.main_file()), given, saved })?;
    let score = score(outcome.globals.get("module_score").map_or("", |score| &score.text), command)?;
    let lasts = |name: &String| match &declarations {
        _ if is_reserved(name) || language.is_control(name) || name.starts_with("special_parm") => false,
        Some(declared) => declared.class(name).is_some(),
        None => replies.binary_search(name).is_err(),
    };
    let kept = outcome.globals.into_iter().filter(|(name, _)| lasts(name)).map(|(name, global)| (name, global.saved));
    let state = (command != Command::Help).then(|| State { variables: kept.collect(), ..State::default() });
    let content = match outcome.output {
        Output::Html(body) => Content::Page(Page {
            unmarked_body: None,
            title: runtime.module.index().text("title"),
            language: runtime.module.language().to_owned(),
            body: inert::to_html(body),
            ..Page::default()
        }),
        Output::Text(text) => Content::Text(inert::plain(&text).into_owned()),
        Output::Redirect(url) => Content::Redirect(encode_url(&inert::plain(&url))),
    };
    Ok(Response { score, ..Response::new(command, content, state) })
}

fn score(written: &str, command: Command) -> Result<Option<f64>> {
    let written = inert::plain(written.trim_ascii());
    if written.is_empty() || !command.can_score() {
        return Ok(None);
    }
    let score = written.parse::<f64>().ok().filter(|score| score.is_finite());
    let score = score.ok_or_else(|| Error::script(format!("module_score must be a number, not `{written}`")))?;
    Ok(Some(score.clamp(-10.0, 10.0)))
}

/// Runs one file alone, every parameter being a variable. No browser reads the result, so typed text is as typed.
pub(crate) fn run_file(mut runtime: Runtime<'_>, language: &dyn Language, path: &str) -> Result<String> {
    let mut given = site_variables(&runtime, Command::New.name());
    given.extend(parameters(&runtime, language)?);
    let outcome = language.run(&mut runtime, Start { program: Program::File(path), given, saved: Texts::new() })?;
    Ok(match outcome.output {
        Output::Html(text) | Output::Text(text) => inert::plain(&text).into_owned(),
        Output::Redirect(url) => format!("Location: {}\n", inert::plain(&url)),
    })
}
