//! Ardoise, a multi-school exercise server that runs WIMS modules from PostgreSQL.
//!
//! The supported interfaces are the `ardoise` command and its HTTP addresses. To run modules from
//! another Rust program, use the `ardoise-engine` crate.

mod accounts;
mod api;
mod attempts;
mod audit;
mod backup;
mod catalog;
mod classes;
mod cli;
mod clock;
mod database;
mod demo;
mod disk;
mod doctor;
mod error;
mod grades;
mod hosting;
mod housekeeping;
mod import;
mod input;
mod listing;
mod lms;
mod logging;
mod lti;
mod mail;
mod metrics;
mod names;
mod pace;
mod programs;
mod raw;
mod roster;
mod schools;
mod secret;
#[cfg(test)]
mod seeded;
mod service;
mod statistics;
mod trial;
mod trust;
mod web;
mod wims;
mod workers;

pub use cli::main;
/// Not a supported interface: the test that walks every route reads them here.
#[doc(hidden)]
pub use web::routes;
