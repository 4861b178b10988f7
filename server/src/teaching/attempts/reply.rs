//! What a request gives the learner.

use ardoise_engine::{Content, MenuKind, Response};
use serde::{Deserialize, Serialize};

use super::Token;
use crate::{base::error::Result, teaching::classes::model::Disclosure};

pub enum Reply {
    Page(Box<PageReply>),
    File {
        name: String,
        content: Vec<u8>,
    },
    /// A draw on a sheet. Its page is stored, so that reloading it does not draw again.
    Drawn(Token),
}

pub struct PageReply {
    pub page: Page,
    pub context: Context,
    /// Whether the attempt's score entered the student's figures.
    pub counted: bool,
    /// Whether the page that gave the score was emptied, since its answers are not due.
    pub is_withheld: bool,
}

/// Where an attempt stands in the school.
#[derive(Default)]
pub struct Context {
    pub module: String,
    /// The module's settings as a query string, if the player may put it on a sheet.
    pub assignable: Option<String>,
    pub sheet: Option<i64>,
    /// Whether the draw entered a student's figures.
    pub registered: bool,
    /// Whether the attempt is on a sheet or an exam, and has no score yet.
    pub is_pending: bool,
    /// What was typed into the page and not sent, as a query string.
    pub draft: Option<String>,
    pub exam: Option<ExamContext>,
}

impl Context {
    pub fn disclosure(&self) -> Disclosure {
        self.exam.as_ref().map_or(Disclosure::Everything, |exam| exam.disclosure)
    }

    pub(super) fn withholds_answers(&self) -> bool {
        self.disclosure() < Disclosure::Everything
    }
}

#[derive(Clone)]
pub struct ExamContext {
    pub time_left: TimeLeft,
    pub disclosure: Disclosure,
}

#[derive(Clone)]
pub struct TimeLeft {
    /// 0 once the sitting is over.
    pub seconds: f64,
    /// The time of day, in the school's zone.
    pub ends_at: String,
}

/// A module's page, in the form in which it is stored.
#[derive(Serialize, Deserialize)]
pub struct Page {
    pub title: String,
    pub language: String,
    pub head: String,
    pub body: String,
    pub menu: Vec<(Menu, String)>,
    /// Set on the page that gave the attempt its score.
    pub score: Option<f64>,
    #[serde(default)]
    pub delivery: Delivery,
    /// In an exam, what is shown between two exercises of a series until `body` is due.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unmarked_body: Option<String>,
}

impl Page {
    pub(super) fn is_marked(&self) -> bool {
        self.score.is_some() || self.unmarked_body.is_some()
    }

    /// The page without what its marking put on it.
    fn unmarked(self) -> Self {
        if !self.is_marked() {
            return self;
        }
        let body = self.unmarked_body.filter(|_| self.score.is_none()).unwrap_or_default();
        Self { body, head: String::new(), menu: Vec::new(), delivery: Delivery::Markup, unmarked_body: None, ..self }
    }
}

/// What a page's `body` is.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Delivery {
    #[default]
    Markup,
    Text,
    Redirect,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Menu {
    Intro,
    Help,
    About,
    Resume,
}

pub enum Output {
    Page(Page),
    File { name: String, content: Vec<u8> },
}

impl Output {
    pub fn new(content: Content, score: Option<f64>) -> Result<Self> {
        let bare = |body| {
            let mut page = ardoise_engine::Page::default();
            page.body = body;
            page
        };
        let (page, delivery) = match content {
            Content::Page(page) => (page, Delivery::Markup),
            Content::Text(text) => (bare(text), Delivery::Text),
            Content::Redirect(address) => (bare(address), Delivery::Redirect),
            Content::File { name, bytes } => return Ok(Self::File { name, content: bytes }),
            _ => return Err(anyhow::anyhow!("the module gave neither a page nor a file").into()),
        };
        let menu = page.menu.into_iter().filter_map(|link| match link.kind {
            MenuKind::Intro => Some((Menu::Intro, link.url)),
            MenuKind::Help => Some((Menu::Help, link.url)),
            MenuKind::About => Some((Menu::About, link.url)),
            MenuKind::Resume => Some((Menu::Resume, link.url)),
            _ => None,
        });
        let (title, language, head, body) = (page.title, page.language, page.head, page.body);
        let unmarked_body = page.unmarked_body;
        Ok(Self::Page(Page { title, language, head, body, menu: menu.collect(), score, delivery, unmarked_body }))
    }

    pub fn page(&self) -> Option<&Page> {
        match self {
            Self::Page(page) => Some(page),
            Self::File { .. } => None,
        }
    }

    /// Every page that a learner plays passes here, so this is where an exam's answers are withheld.
    pub fn into_reply(self, context: Context, counted: bool) -> Reply {
        match self {
            Self::Page(page) => {
                let is_withheld = context.withholds_answers() && page.score.is_some();
                let page = if context.withholds_answers() { page.unmarked() } else { page };
                Reply::Page(Box::new(PageReply { page, context, counted, is_withheld }))
            }
            Self::File { name, content } => Reply::File { name, content },
        }
    }
}

/// The mark that a response gives, within WIMS's bounds.
pub fn score_of(response: &Response) -> Option<f64> {
    response.score.filter(|score| score.is_finite()).map(|score| score.clamp(-10.0, 10.0))
}
