//! What a request to `wims.cgi` asks.

use std::{net::IpAddr, time::Instant};

use ardoise_engine::Command;

use super::Token;
use crate::base::{
    input::{Parameters, parameter},
    language::LanguageCode,
};

/// How a request arrived.
#[derive(Clone, Copy)]
pub struct Sender<'a> {
    /// Its HTTP method.
    pub method: &'a str,
    pub address: Option<IpAddr>,
    /// When all of it had arrived. Deadlines are judged by this, however long it then waits.
    pub arrived: Instant,
    pub language: Option<LanguageCode>,
}

pub(super) struct PlayRequest<'a> {
    pub token: Option<Token>,
    /// The address that it names, if any.
    pub module: Option<String>,
    pub action: Action,
    /// All but `session`.
    pub parameters: Parameters,
    pub sender: Sender<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    /// The attempt's page, as it was last given.
    LastPage,
    /// The module's opening page.
    Intro,
    New,
    /// Like `New`, but it needs an attempt that has not expired.
    Renew,
    /// The help, or a file. It changes nothing.
    Read,
    Reply,
    Hint,
    /// Any other command that continues the attempt, or one that the engine will refuse.
    Continue,
}

impl<'a> PlayRequest<'a> {
    pub fn parse(mut parameters: Parameters, sender: Sender<'a>) -> Self {
        let token = Token::parse(parameter(&parameters, "session")).map(|token| token.speaking(sender.language));
        parameters.retain(|(name, _)| name != "session");
        let module = Some(parameter(&parameters, "module").trim_matches('/').to_owned()).filter(|it| !it.is_empty());
        let action = match parameter(&parameters, "cmd") {
            "" if module.is_none() => Action::LastPage,
            "" => Action::Intro,
            command => match Command::parse(command) {
                Some(Command::Intro) => Action::Intro,
                Some(Command::New) => Action::New,
                Some(Command::Renew) => Action::Renew,
                Some(Command::Help | Command::GetFile) => Action::Read,
                Some(Command::Reply) => Action::Reply,
                Some(Command::Hint) => Action::Hint,
                _ => Action::Continue,
            },
        };
        Self { token, module, action, parameters, sender }
    }

    /// The same request, for a module that its token stands for.
    pub fn within(self, module: &str) -> Self {
        Self { module: Some(module.to_owned()), ..self }
    }
}
