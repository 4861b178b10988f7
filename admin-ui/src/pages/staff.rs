//! Pages of school administrators and site operators.

use askama::Template;

use super::SchoolRow;
use crate::Frame;

#[derive(Template)]
#[template(path = "accounts.html")]
pub struct Accounts {
    pub frame: Frame,
    pub accounts: Vec<AccountRow>,
}

pub struct AccountRow {
    pub name: String,
    pub login: String,
    pub role: &'static str,
}

#[derive(Template)]
#[template(path = "schools.html")]
pub struct Schools {
    pub frame: Frame,
    pub schools: Vec<SchoolRow>,
}
