//! A module's files, versions and data, and the editor.

use askama::Template;

use super::{Pager, teaching::Person};
use crate::{Frame, Language};

#[derive(Template)]
#[template(path = "module.html")]
pub struct ModuleFiles {
    pub frame: Frame,
    pub pager: Pager,
    pub address: String,
    pub sharing: Sharing,
    pub version: i64,
    /// Each path, with the size of its file.
    pub files: Vec<(String, i32)>,
    pub history: Vec<Past>,
    pub done: String,
}

/// Who has a module, and what depends on it.
pub struct Sharing {
    pub audience: &'static str,
    pub owner: Option<Person>,
    pub may_change: bool,
    pub open_work: Vec<OpenWork>,
}

impl Sharing {
    fn owner_login(&self) -> &str {
        self.owner.as_ref().map_or("", |owner| &owner.login)
    }
}

pub struct OpenWork {
    /// Set if the reader can open it.
    pub sheet: Option<i64>,
    pub title: String,
    pub class: String,
    pub is_exam: bool,
}

pub struct Past {
    pub id: i64,
    pub time: String,
    pub author: String,
    pub changed: Vec<String>,
}

#[derive(Template)]
#[template(path = "new_module.html")]
pub struct NewModule {
    pub frame: Frame,
}

#[derive(Template)]
#[template(path = "editor.html")]
pub struct Editor {
    pub frame: Frame,
    pub address: String,
    pub sharing: Sharing,
    pub path: String,
    pub is_exercise: bool,
    pub exists: bool,
    /// `None` if the file is not text, or is too large.
    pub content: Option<String>,
    /// Identifies the stored content.
    pub seen: String,
    pub done: String,
}

/// What the editor's frame shows. `head` and `body` are the module's own markup.
#[derive(Template, Default)]
#[template(path = "preview.html")]
pub struct Preview {
    pub language: Language,
    pub head: String,
    pub body: String,
    pub expected: Vec<String>,
    pub faults: Vec<String>,
    /// The line of the edited file that is at fault, or 0.
    pub line: u32,
    /// After a check: how many draws were made, and how many were answered to the end.
    pub draws: Option<(i64, i64)>,
}

#[derive(Template)]
#[template(path = "module_data.html")]
pub struct ModuleData {
    pub frame: Frame,
    pub pager: Pager,
    pub address: String,
    pub sharing: Sharing,
    pub data: Vec<Datum>,
    pub done: String,
}

pub struct Datum {
    pub path: String,
    pub key: Option<String>,
    pub text: Option<String>,
    pub seen: String,
}
