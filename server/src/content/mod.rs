//! A school's modules: their versions, import, search, trust and authoring.

pub mod catalog;
pub mod check;
pub mod disk;
pub mod draft;
pub mod import;
pub mod name_value;
pub mod stored;
pub mod trust;
