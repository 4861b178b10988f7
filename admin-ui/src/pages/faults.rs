//! What is wrong with modules.

use askama::Template;

use crate::Frame;

pub struct Fault {
    /// Of the exercise. Empty for a script module.
    pub title: String,
    /// Empty for a reader who could do nothing about it.
    pub cause: String,
    pub draw: Option<FaultyDraw>,
}

pub struct FaultyDraw {
    pub seed: i64,
    /// For `wims.cgi`.
    pub query: String,
}

pub struct MetFault {
    pub fault: Fault,
    pub student: String,
    pub times: i64,
    pub when: String,
}

pub struct FaultyModule {
    pub address: String,
    pub title: String,
    pub faults: Vec<Fault>,
}

#[derive(Template)]
#[template(path = "faults.html")]
pub struct FaultReport {
    pub frame: Frame,
    pub waiting: i64,
    pub modules: Vec<FaultyModule>,
    pub may_check: bool,
}
