//! Filling a class and setting it up.

use askama::Template;

use super::Person;
use crate::{Frame, pages::Named};

#[derive(Template)]
#[template(path = "roster.html")]
pub struct Roster {
    pub frame: Frame,
    pub class: Named,
    /// Empty until a file is read.
    pub rows: Vec<RosterRow>,
    /// What was read of it, in hexadecimal.
    pub file: String,
}

pub struct RosterRow {
    pub row: usize,
    pub login: String,
    pub first_name: String,
    pub last_name: String,
    pub email: String,
    pub fate: &'static str,
}

#[derive(Template)]
#[template(path = "slips.html")]
pub struct Slips {
    pub frame: Frame,
    pub class: Named,
    pub address: String,
    pub slips: Vec<Slip>,
    /// The students whose password the teacher may not renew.
    pub left: Vec<String>,
}

pub struct Slip {
    pub name: String,
    pub login: String,
    pub password: String,
}

#[derive(Template)]
#[template(path = "join.html")]
pub struct Join {
    pub frame: Frame,
    pub code: String,
}

#[derive(Template)]
#[template(path = "class_settings.html")]
pub struct ClassSettings {
    pub frame: Frame,
    pub class: Named,
    pub scale: String,
    pub manual_percent: String,
    pub allows_suspension: bool,
    pub checks_address: bool,
    pub allowed: String,
    pub excepted: String,
    pub zone: String,
    pub teachers: Vec<Person>,
}

#[derive(Template)]
#[template(path = "time_zone.html")]
pub struct Zone {
    pub frame: Frame,
    pub current: String,
    pub names: Vec<String>,
}
