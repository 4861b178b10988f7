//! The WIMS scripting language.
//!
//! A file is parsed once into a [`script::Script`]: instructions whose jumps are resolved and
//! whose texts are [`template::Template`]s. A [`machine::Machine`] runs scripts for one request.

pub(crate) mod commands;
pub(crate) mod condition;
pub(crate) mod extension;
mod formula;
pub(crate) mod lifecycle;
pub(crate) mod loops;
pub(crate) mod machine;
mod page;
pub(crate) mod reserved;
mod run;
pub(crate) mod script;
mod selection;
pub(crate) mod site;
mod substitute;
pub(crate) mod template;
pub(crate) mod variables;
pub(crate) mod zones;
