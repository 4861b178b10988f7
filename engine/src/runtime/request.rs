//! What a run is asked.

use crate::{Grants, Limits, State};

/// WIMS's `cmd`: what a request asks of a module.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Command {
    /// The opening page.
    Intro,
    /// A first draw.
    New,
    /// Another draw of the same module.
    Renew,
    /// An answer.
    Reply,
    /// A change of settings during the exercise.
    Config,
    /// The next question of a series.
    Next,
    /// A hint.
    Hint,
    /// The current page again.
    Resume,
    /// The help or about page. It changes nothing.
    Help,
    /// A file of the attempt, named by `special_parm`.
    GetFile,
}

impl Command {
    const NAMES: [(&str, Self); 11] = [
        ("intro", Self::Intro),
        ("new", Self::New),
        ("renew", Self::Renew),
        ("reply", Self::Reply),
        ("config", Self::Config),
        ("next", Self::Next),
        ("hint", Self::Hint),
        ("resume", Self::Resume),
        ("help", Self::Help),
        ("getfile", Self::GetFile),
        ("getins", Self::GetFile),
    ];

    /// The command that this value of `cmd` asks for.
    pub fn parse(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|(known, _)| *known == name).map(|(_, command)| *command)
    }

    /// The value of `cmd` for this command.
    pub(crate) fn name(self) -> &'static str {
        let found = Self::NAMES.iter().find(|(_, command)| *command == self);
        found.map_or("", |(name, _)| name)
    }

    /// Whether the command discards the saved variables and draws afresh.
    pub fn starts_attempt(self) -> bool {
        matches!(self, Self::New | Self::Renew)
    }

    /// Whether `module_score` counts after this command.
    pub(crate) fn can_score(self) -> bool {
        !(self.starts_attempt() || matches!(self, Self::Hint | Self::Help))
    }
}

/// One request to a module. Start from [`Request::new`] and set the fields that matter.
///
/// A run is a function of its request and its host: the same ones give the same page.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// The query and form fields as the learner sent them, in order, `cmd` included.
    pub parameters: Vec<(String, String)>,
    /// What the previous request of the attempt saved. Without it, a command that
    /// continues an attempt starts one instead.
    pub state: Option<State>,
    /// Seeds the random stream. Give each request a fresh one below 2^31.
    pub seed: u32,
    /// The URL that the page's links and forms return to: `$wims_ref_name`.
    pub endpoint: String,
    /// The token that the page's links and forms carry as `session`.
    pub session: String,
    /// The URL of the module's static files, with no final slash: `$module_dir`.
    /// Default: `modules/` and the module's address.
    pub files_url: Option<String>,
    /// Variables that the site sets before the scripts run, such as `wims_user`,
    /// `wims_firstname` or `httpd_REMOTE_ADDR`. Their values are data, like parameters.
    pub variables: Vec<(String, String)>,
    /// The privileged commands that the module may use.
    pub grants: Grants,
    /// What the run may spend.
    pub limits: Limits,
    /// Called on the running thread every few steps. A host that shares its processor among
    /// several tenants can sleep in it; that time counts towards [`Limits::time`].
    pub heartbeat: Option<fn()>,
    /// Whether to report on the OEF exercise in hand, which costs a little time.
    pub inspect: bool,
    /// Whether OPUS's debug flags are honoured. They reveal answers, so set it for authors only.
    pub debug: bool,
    /// Whether the draw is an item of an exam. An OEF exercise then offers no hint and no other draw,
    /// and its marked pages have a [`Page::unmarked_body`](crate::Page::unmarked_body).
    pub is_exam: bool,
    /// The learner's language, such as `fr`, for the engine's own buttons and messages. Without it,
    /// or if the engine lacks it, they follow the module.
    pub learner_language: Option<String>,
}

/// No parameter, and the seed 0.
impl Default for Request {
    fn default() -> Self {
        Self::new(0, [("", ""); 0])
    }
}

impl Request {
    /// A request with this seed and these parameters.
    pub fn new<N: Into<String>, V: Into<String>>(seed: u32, parameters: impl IntoIterator<Item = (N, V)>) -> Self {
        let parameters = parameters.into_iter().map(|(name, value)| (name.into(), value.into())).collect();
        Self {
            parameters,
            state: None,
            seed,
            endpoint: "wims.cgi".to_owned(),
            session: String::new(),
            files_url: None,
            variables: Vec::new(),
            grants: Grants::default(),
            limits: Limits::default(),
            heartbeat: None,
            inspect: false,
            debug: false,
            is_exam: false,
            learner_language: None,
        }
    }

    /// The last value sent under this name. WIMS's links put a space before names, which is ignored.
    pub(crate) fn parameter(&self, name: &str) -> Option<&str> {
        let found = self.parameters.iter().rev().find(|(sent, _)| sent.trim_ascii() == name);
        found.map(|(_, value)| value.as_str())
    }
}
