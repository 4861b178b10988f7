//! Ardoise, a multi-school exercise server that runs WIMS modules from PostgreSQL.
//!
//! The supported interfaces are the `ardoise` command and its HTTP addresses. To run modules from
//! another Rust program, use the `ardoise-engine` crate.

mod cli;
pub mod programs;

pub use cli::main;
