//! What a run gives back.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::report::Report;
use super::series::Series;
use crate::{Command, Error};

/// What an attempt keeps between requests. Store it with serde and hand it back in the next
/// [`Request`](crate::Request). It holds the expected answers, so keep it from the learner.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct State {
    pub(crate) variables: BTreeMap<String, String>,
    /// Typed texts that could pass for markup, and the variables made from them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) typed: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) tainted: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) series: Option<Series>,
}

impl State {
    /// The names of the OEF exercises that the attempt draws. Empty for a script module.
    pub fn exercises(&self) -> &[String] {
        self.series.as_ref().map_or(&[], |series| &series.exercises)
    }

    /// The texts that a later page may show.
    pub(crate) fn texts(&self) -> impl Iterator<Item = &String> {
        let choices = self.series.iter().flat_map(|series| &series.round.choices);
        self.variables.values().chain(choices.flat_map(|choice| &choice.options))
    }
}

/// The outcome of one request.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Response {
    /// The command that ran, which [may not be](crate::Module::run) the one that was asked for.
    pub command: Command,
    /// What to send.
    pub content: Content,
    /// What to save for the next request, or `None` to leave the saved state as it is.
    pub state: Option<State>,
    /// The mark out of 10, if this request gave one.
    pub score: Option<f64>,
    /// The OEF exercise in hand, if the request asked to [inspect](crate::Request::inspect) it.
    pub exercise: Option<Report>,
    /// Why the page cannot be used although it was made: it needs GeoGebra or Jmol, and the library lacks it.
    pub obstacle: Option<Error>,
}

impl Response {
    /// With no score and no report.
    pub(crate) fn new(command: Command, content: Content, state: Option<State>) -> Self {
        Self { command, content, state, score: None, exercise: None, obstacle: None }
    }
}

/// What a request sends to the learner.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Content {
    /// A page, in parts, for the host to put in its own theme.
    Page(Page),
    /// A file of the attempt. The module chose its name and content.
    File {
        /// Its name, whose extension gives the type.
        name: String,
        /// Its content.
        bytes: Vec<u8>,
    },
    /// `!restart`: the module asks for another request, with this query.
    Restart(String),
    /// Plain text, to send as it is.
    Text(String),
    /// The URL to send the browser to, in visible ASCII characters.
    Redirect(String),
}

/// A module's page. `head` and `body` are the author's HTML, scripts included:
/// serve them in an origin of their own.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Page {
    /// The title, as plain text.
    pub title: String,
    /// The language of the content, as an HTML `lang` value.
    pub language: String,
    /// Markup for `<head>`.
    pub head: String,
    /// Markup for `<body>`.
    pub body: String,
    /// In an [exam](crate::Request::is_exam), what to show instead of a `body` that holds verdicts or
    /// answers, until they are due. Only OEF exercises have one.
    pub unmarked_body: Option<String>,
    /// The module's other pages, for a menu.
    pub menu: Vec<MenuLink>,
}

/// An entry of a page's menu.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct MenuLink {
    /// Where it leads.
    pub kind: MenuKind,
    /// Its URL, not yet escaped for HTML.
    pub url: String,
}

/// The pages that a menu can offer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum MenuKind {
    /// The opening page, with the module's settings.
    Intro,
    /// The module's help.
    Help,
    /// About the module.
    About,
    /// Back to the exercise, from the help.
    Resume,
}
