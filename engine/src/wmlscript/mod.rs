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

pub(crate) use self::machine::run;
