//! A module's page in Ardoise's theme.

use askama::Template;

use crate::Language;

/// `head` and `body` are the author's markup, so this page must be served in a sandbox,
/// and must hold nothing that the author may not read.
#[derive(Template)]
#[template(path = "player.html")]
pub struct Player<'a> {
    pub language: Language,
    pub school: &'a str,
    pub catalog: String,
    /// The address of the sheet that the exercise was started from.
    pub sheet: Option<String>,
    pub menu: Vec<Link>,
    pub score: Option<Score>,
    /// The translation key of what stands for a marked page that an exam withholds.
    pub withheld: Option<&'static str>,
    /// Set in an exam.
    pub countdown: Option<Countdown>,
    /// Whether a draw on a sheet will not count.
    pub is_practice: bool,
    /// Whether the page is shown inside another, to be read.
    pub is_framed: bool,
    /// What to put back into the fields, as a query string, and where to send what is typed.
    pub draft: Option<&'a str>,
    pub drafts_address: Option<String>,
    pub title: &'a str,
    pub content_language: &'a str,
    pub head: &'a str,
    pub body: &'a str,
}

impl Player<'_> {
    fn has_keypad(&self) -> bool {
        self.body.contains(" data-keys=")
    }

    fn way_back(&self) -> &'static str {
        if self.countdown.is_some() { "back-to-exam" } else { "back-to-sheet" }
    }
}

pub struct Link {
    /// A translation key.
    pub label: &'static str,
    pub address: String,
}

pub struct Score {
    /// `None` while an exam withholds it.
    pub value: Option<f64>,
    /// The translation key of what became of it.
    pub verdict: &'static str,
    pub recorded: bool,
}

pub struct Countdown {
    pub seconds: u64,
    pub ends_at: String,
}
