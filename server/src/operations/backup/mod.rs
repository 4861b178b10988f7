//! Backups of the site or of one school.
//!
//! Rows are read and written inside `enter_school`, like any others, so no role needs to bypass
//! row-level security. The tables come from PostgreSQL's catalog, so a new one cannot be missed.

mod archive;
mod restore;
mod save;
pub mod tables;
mod upgrade;

pub use self::{
    archive::{Backup, Writer},
    restore::restore,
    save::save,
};
