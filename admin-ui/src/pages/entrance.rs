//! Pages that need no account.

use askama::Template;

use crate::Frame;

#[derive(Template)]
#[template(path = "welcome.html")]
pub struct Welcome {
    pub frame: Frame,
    pub public_schools: Vec<SchoolRow>,
}

pub struct SchoolRow {
    pub slug: String,
    pub name: String,
}

#[derive(Template)]
#[template(path = "sign_in.html")]
pub struct SignIn {
    pub frame: Frame,
    /// Where to go afterwards.
    pub next: String,
    pub open_to_visitors: bool,
}

#[derive(Template)]
#[template(path = "problem.html")]
pub struct Problem {
    pub frame: Frame,
    pub status: u16,
    pub message: String,
    /// For whoever can mend it, such as a script's file and line.
    pub detail: Option<String>,
    /// The one whose exercise failed.
    pub sheet: Option<i64>,
}
