//! WMLScript (WAP-193), with the Lang, Float and String libraries (WAP-194).
//!
//! A file is compiled once into a [`syntax::Unit`], whose variables are numbered slots.

mod format;
mod lexer;
mod library;
mod machine;
mod parser;
mod strings;
mod syntax;
mod value;

use crate::error::Result;
use crate::runtime::Runtime;
use crate::runtime::language::{Language, Outcome, Start};

pub(crate) struct WmlScript;

impl Language for WmlScript {
    fn name(&self) -> &'static str {
        "wmlscript"
    }

    fn main_file(&self) -> &'static str {
        "main.wmls"
    }

    fn run(&self, runtime: &mut Runtime<'_>, start: Start<'_>) -> Result<Outcome> {
        machine::run(runtime, start)
    }
}
