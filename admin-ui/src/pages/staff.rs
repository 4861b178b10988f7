//! Pages of school administrators and site operators.

use askama::Template;

use super::Pager;
use crate::Frame;

#[derive(Template)]
#[template(path = "accounts.html")]
pub struct Accounts {
    pub frame: Frame,
    pub pager: Pager,
    pub accounts: Vec<Profile>,
}

pub struct Profile {
    pub id: i64,
    pub login: String,
    pub first_name: String,
    pub last_name: String,
    pub email: String,
    pub role: &'static str,
}

#[derive(Template)]
#[template(path = "account.html")]
pub struct Account {
    pub frame: Frame,
    pub account: Profile,
    /// Shown this once.
    pub new_password: Option<String>,
    /// What the last form did, here and on the other pages.
    pub done: String,
}

#[derive(Template)]
#[template(path = "recovery.html")]
pub struct Recovery {
    pub frame: Frame,
    pub link: String,
    /// Whose link it is.
    pub login: Option<String>,
    pub done: String,
}

#[derive(Template)]
#[template(path = "schools.html")]
pub struct Schools {
    pub frame: Frame,
    pub pager: Pager,
    pub schools: Vec<Terms>,
}

pub struct Terms {
    pub id: i64,
    pub slug: String,
    pub name: String,
    pub public: bool,
    pub suspended: bool,
    pub most_accounts: i32,
    pub most_mebibytes: i32,
    pub mails_per_hour: i32,
}

#[derive(Template)]
#[template(path = "school.html")]
pub struct School {
    pub frame: Frame,
    /// What the addresses of the managed school's pages start with.
    pub root: String,
    pub terms: Terms,
    pub accounts: i64,
    pub mebibytes: i64,
    /// Whether any of a student's teachers may renew their password.
    pub teachers_renew: bool,
    pub is_operator: bool,
    pub done: String,
}

#[derive(Template)]
#[template(path = "audit.html")]
pub struct Audit {
    pub frame: Frame,
    pub pager: Pager,
    pub acts: Vec<Act>,
}

pub struct Act {
    pub time: String,
    pub actor: String,
    pub action: String,
    pub subject: String,
}

#[derive(Template)]
#[template(path = "trust.html")]
pub struct Trust {
    pub frame: Frame,
    pub root: String,
    pub pager: Pager,
    pub modules: Vec<Candidate>,
}

pub struct Candidate {
    pub address: String,
    pub title: String,
    pub granted: Vec<String>,
    pub lacking: Vec<String>,
}

#[derive(Template)]
#[template(path = "review.html")]
pub struct Review {
    pub frame: Frame,
    pub root: String,
    pub address: String,
    pub version: i64,
    /// The privilege, the place and the text of each line that asks for one.
    pub uses: Vec<(&'static str, String, String)>,
    /// Each privilege, whether it is granted, and whether the reader may grant it.
    pub privileges: Vec<(&'static str, bool, bool)>,
    /// A unified diff from the last trusted version.
    pub changes: Option<String>,
    pub done: String,
}

#[derive(Template)]
#[template(path = "mail.html")]
pub struct Mail {
    pub frame: Frame,
    pub pager: Pager,
    pub letters: Vec<Letter>,
    pub can_send: bool,
    pub sender_name: String,
    pub address: String,
    /// For the operator only.
    pub server: Option<MailServer>,
    pub done: String,
}

pub struct MailServer {
    pub host: String,
    pub port: String,
    pub security: String,
    pub username: String,
    pub site_url: String,
}

pub struct Letter {
    pub id: i64,
    pub time: String,
    pub recipient: String,
    pub subject: String,
    pub status: String,
    pub tries: i32,
    pub error: String,
}
